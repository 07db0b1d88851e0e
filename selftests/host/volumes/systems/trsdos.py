# SPDX-License-Identifier: GPL-2.0
"""TRSDOS 1.3, 2.3 and 6, and LDOS. A unit is a granule."""
import struct

from disk import Disk
from volume import Volume, dotted, field, runs, units_for

# The system, the geometry, the sectors of a granule, and the version in the allocation table.
FORMATS = [('1.3', '40x1x18x256', 3, 0), ('1.3', '40x1x18x256', 3, 0),
           ('2.3', '35x1x10x256', 5, 0x21), ('2.3', '40x1x10x256', 5, 0x21),
           ('LDOS', '40x1x10x256', 5, 0x51), ('LDOS', '40x2x10x256', 5, 0x51),
           ('6', '40x1x18x256', 6, 0x62), ('6', '40x2x18x256', 6, 0x62),
           ('6', '80x1x18x256', 6, 0x62), ('6', '80x2x18x256', 6, 0x62)]
IN_USE, SYSTEM, CONTINUATION = 0x10, 0x5e, 0x90


def name_hash(name):
    value = 0
    for byte in name:
        value ^= byte
        value = (value << 1 | value >> 7) & 255
    return value or 1


class Maker(Volume):
    suffix = '.dsk'

    def format(self):
        self.kind, geometry, granule, self.version = self.rng.choice(FORMATS)
        self.model3 = self.kind == '1.3'
        disk = Disk(geometry, first=int(self.model3))
        self.lay_out(disk, disk.places(disk.tracks()))
        home = self.rng.choice([17, disk.cyls // 2]) if self.version > 0x50 else 17
        disk.marked = [track for track in disk.tracks() if (track[0] == home) != self.model3]
        self.layout, self.unit = f'{geometry}, directory on {home}', granule * 256
        self.per_cyl, sectors = disk.heads * disk.count // granule, min(disk.heads * disk.count, 34)
        self.gat, self.hit = home * self.per_cyl * self.unit, home * self.per_cyl * self.unit + 256
        self.free = [g for g in range(1, disk.cyls * self.per_cyl) if g // self.per_cyl != home]
        self.poke(0, bytes([0xfe, home] if self.model3 else [0, 0xfe, home]))
        self.poke(self.gat, bytes(sectors * 256))
        self.system = {}
        if self.model3:
            self.slots = {c: self.hit + 256 * (1 + c // 5) + 48 * (c % 5) for c in range(80)}
            for sector in range(2, 18):
                self.poke(self.gat + sector * 256 + 240, b'(c) 1980 Tandy  ')
            return
        self.slots = {c: self.hit + 256 * (1 + c % 32) + (c & 0xe0)
                      for c in range(256) if c % 32 < sectors - 2}
        self.system = {'BOOT': (0, 5 * 256), 'DIR': (self.gat, sectors * 256)}
        for code, (stem, (at, length)) in enumerate(self.system.items()):
            self.enter([code], SYSTEM, stem, 'SYS', length,
                       [(at // self.unit, units_for(length, self.unit))])

    def enter(self, codes, flags, stem, ext, length, extents):
        name = field(stem, 8) + field(ext, 3)
        pairs = [bytes([first // self.per_cyl, first % self.per_cyl * 32 + count - 1 + self.model3])
                 for first, count in extents]
        sectors = length // 256 if self.model3 else units_for(length, 256)
        head = struct.pack('<5B11s3H', flags, 1, 80 if self.model3 else 16, length % 256, 0, name,
                           0x4296, 0x4296, sectors)
        for i, code in enumerate(codes):
            own = b''.join(pairs if self.model3 else pairs[4 * i:4 * i + 4])
            if code != codes[-1]:
                own += bytes([0xfe, codes[i + 1]])
            self.poke(self.slots[code], head + own.ljust(26 if self.model3 else 10, b'\xff'))
            self.data[self.hit + code] = name_hash(name)
            head = bytes([CONTINUATION, code]) + bytes(20)

    def add(self, stem, ext, data):
        count = units_for(len(data), self.unit)
        extents = runs(self.free[:count], 31)
        codes = [code for code in self.slots if not self.data[self.hit + code]]
        needed = 1 if self.model3 else max(1, units_for(len(extents), 4))
        if count > len(self.free) or needed > len(codes) or self.model3 and len(extents) > 13:
            return None
        units, codes = self.take(count), self.rng.sample(codes, needed)
        self.spread(units, data)
        self.enter(codes, IN_USE, stem, ext, len(data), extents)
        return dotted(stem, ext), data, units, codes

    def erase(self, codes, units):
        for code in codes:
            self.data[self.slots[code]] &= ~IN_USE
            self.data[self.hit + code] = 0

    def finish(self):
        disk = self.disk
        empty = bytes([0 if self.model3 else 255 << self.per_cyl & 255]) * disk.cyls
        table = bytearray(empty.ljust(0x60, b'\xff') + empty.ljust(0x6b, b'\xff'))
        for granule in set(range(disk.cyls * self.per_cyl)) - set(self.free):
            table[granule // self.per_cyl] |= 1 << granule % self.per_cyl
        flags = self.per_cyl // disk.heads - 1 + 0x20 * (disk.heads - 1) + 0x40 * (disk.count > 10)
        table += bytes([self.version, disk.cyls - 35, flags] if self.version > 0x50 else
                       [self.version, 0, 0])
        self.poke(self.gat, table + b'\xe0\x42VOLUME  01/02/80\r')
        for stem, (at, length) in self.system.items():
            self.files[f'{stem}.SYS'] = self.data[at:at + length]

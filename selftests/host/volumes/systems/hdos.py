# SPDX-License-Identifier: GPL-2.0
"""Heath HDOS. A unit is a group of sectors, of which a disk has 200."""
import struct

from disk import Disk
from volume import Volume, dotted, field, padded, units_for

DATE = 10 * 512 + 1 * 32 + 2
ERASED, NEVER_USED, SYSTEM = 0xff, 0xfe, 0xe0


class Maker(Volume):
    def format(self):
        rng = self.rng
        self.kind = self.layout = rng.choice(['40x1', '40x1', '40x2', '80x1', '80x2']) + 'x10x256'
        disk = Disk(self.layout)
        self.lay_out(disk, disk.places(disk.tracks()))
        self.suffix, self.group = rng.choice(['.h8d', '.img']), len(self.places) // 200
        self.unit, self.free = 256 * self.group, list(range(units_for(10, self.group), 200))
        self.table = bytearray(b'\xff' * 256)
        reserved, directory = self.take(1), self.take(units_for(18, self.group), start=66)
        self.system = {'RGT': (reserved, 256), 'GRT': (self.take(1, start=66), 256),
                       'DIRECT': (directory, len(directory) * self.unit)}
        self.poke(reserved[0] * self.unit, (b'\0\0' + b'\xff' * (reserved[0] - 2)).ljust(200, b'\1')
                  .ljust(256, b'\xff'))
        rng.shuffle(directory)
        blocks = [group * self.group + i for group in directory for i in range(0, self.group, 2)]
        for block, following in zip(blocks, blocks[1:] + [0]):
            self.poke(block * 256, (bytes([NEVER_USED]) + bytes(22)) * 22 +
                      struct.pack('<BBHH', 0, 23, block, following))
        self.slots = [block * 256 + 23 * i for block in blocks for i in range(22)]
        for stem, (groups, length) in self.system.items():
            self.enter(stem, 'SYS', SYSTEM, groups, length)
        label = struct.pack('<BHHHBB', 1, DATE, blocks[0], self.system['GRT'][0][0] * self.group,
                            self.group, 0)
        if self.group == 2 and rng.random() < 0.5:
            label += b'\x16'
        else:
            label += struct.pack('<B3HB', 0x20, reserved[0] * self.group, len(self.places), 256,
                                 disk.heads - 1 + 2 * (disk.cyls == 80))
        self.poke(9 * 256, struct.pack('17s239s', label, field('VOLUME', 60)))

    def link(self, groups):
        for group, following in zip(groups, groups[1:] + [0]):
            self.table[group] = following

    def enter(self, stem, ext, flags, groups, length):
        at = next(at for at in self.slots if self.data[at] in (ERASED, NEVER_USED))
        self.link(groups)
        self.poke(at, struct.pack('<8s5s6B2H', stem.encode(), ext.encode(), 3, flags, 0, groups[0],
                                  groups[-1], (length // 256 - 1) % self.group + 1, DATE, DATE))
        return at

    def add(self, stem, ext, data):
        data = padded(data or b'\0', 256)
        groups = self.take(units_for(len(data), self.unit))
        if not groups:
            return None
        self.spread(groups, data)
        return dotted(stem, ext), data, groups, self.enter(stem, ext, 0, groups, len(data))

    def erase(self, at, groups):
        self.data[at] = ERASED

    def finish(self):
        self.link([0] + self.free)
        self.spread(self.system['GRT'][0], self.table)
        for stem, (groups, length) in self.system.items():
            self.files[f'{stem}.SYS'] = self.gather(groups)[:length]

# SPDX-License-Identifier: GPL-2.0
"""OS-9's RBF. A unit is the sectors of one bit in the map."""
import struct

from disk import Disk
from volume import Volume, bitmap, dotted, runs, units_for

# Each geometry, the first sector's number, and the sectors on track 0.
FORMATS = [('35x1x18x256', 1, 18), ('40x1x18x256', 1, 18), ('40x2x18x256', 1, 18),
           ('80x2x18x256', 1, 18), ('40x1x10x256', 0, 10), ('77x1x16x256', 0, 16),
           ('40x2x16x256', 0, 10), ('80x2x16x256', 0, 10)]
DATE = bytes([80, 1, 2, 3, 4])
FOLDER_ENTRIES = 64


def three(number):
    return number.to_bytes(3, 'big')


def marked(name):
    return name[:-1].encode() + bytes([ord(name[-1]) | 128])


class Maker(Volume):
    suffix = '.dsk'

    def format(self):
        geometry, first, self.track0 = self.rng.choice(FORMATS)
        disk = Disk(geometry, first=first, odd={(0, 0): (self.track0, 256)})
        self.lay_out(disk, disk.places(disk.tracks()))
        self.per_bit = self.rng.choice([1, 1, 1, 2])
        self.kind = 'uniform' if self.track0 == disk.count else 'short track 0'
        self.layout = f'{geometry}, {self.per_bit} sectors a bit'
        self.unit, self.bits = 256 * self.per_bit, len(self.places) // self.per_bit
        start = self.rng.choice([1 + units_for(self.bits, 2048), 18])
        self.free = list(range(units_for(start, self.per_bit), self.bits))
        self.folders, self.folder_units = {}, {}
        for path in '', 'CMDS/', 'CMDS/Deep/':
            units = self.folder_units[path] = self.take(1 + FOLDER_ENTRIES * 32 // self.unit)
            parent, _, name = path[:-1].rpartition('/')
            parent += '/' * bool(parent)
            self.folders[path] = [self.entry('..', self.folder_units[parent]),
                                  self.entry('.', units)]
            if name:
                self.folders[parent].append(self.entry(name, units))

    def entry(self, name, units):
        return marked(name).ljust(29, b'\0') + three(units[0] * self.per_bit)

    def store(self, units, attributes, data):
        """The first of @units has the descriptor."""
        segments = b''.join(three(first * self.per_bit) + struct.pack('>H', count * self.per_bit)
                            for first, count in runs(units[1:], 2048))
        self.poke(units[0] * self.unit, struct.pack('>BH5sBI3s240s', attributes, 0, DATE, 1,
                                                    len(data), DATE, segments))
        self.spread(units[1:], data)

    def add(self, stem, ext, data):
        path, count = self.rng.choice(list(self.folders)), 1 + units_for(len(data), self.unit)
        folder = self.folders[path]
        slot = next((i for i, entry in enumerate(folder) if not entry[0]), len(folder))
        if slot == FOLDER_ENTRIES or count > len(self.free) or \
                len(runs(self.free[1:count], 2048)) > 48:
            return None
        units = self.take(count)
        self.store(units, 0x0b, data)
        folder[slot:slot + 1] = [self.entry(dotted(stem, ext), units)]
        return path + dotted(stem, ext), data, units, (folder, slot)

    def erase(self, entry, units):
        folder, slot = entry
        folder[slot] = b'\0' + folder[slot][1:]

    def finish(self):
        disk, free = self.disk, set(self.free)
        for path, folder in self.folders.items():
            self.store(self.folder_units[path], 0xbf, b''.join(folder))
        flags = disk.heads - 1 + 2 * (disk.count > 10 and disk.cyls != 77) + 4 * (disk.cyls == 80)
        self.poke(0, struct.pack(
            '>3sBHH3sHBHBH7x5s32s193s', three(len(self.places)), disk.count,
            units_for(self.bits, 8), self.per_bit, three(self.folder_units[''][0] * self.per_bit),
            0, 0xff, 1234, flags, disk.count, DATE, marked('Volume'),
            struct.pack('>5BHBBHHBB', 1, 0, 0, 0x20 * disk.first, flags >> 1, disk.cyls, disk.heads,
                        0, disk.count, self.track0, 3, 8)))
        self.poke(256, bitmap(bit not in free for bit in range(self.bits + -self.bits % 2048)))

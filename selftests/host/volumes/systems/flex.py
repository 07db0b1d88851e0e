# SPDX-License-Identifier: GPL-2.0
"""TSC FLEX. A unit is a sector."""
import struct

from disk import Disk
from volume import Volume, dotted, field, padded

# Each geometry, and the sectors on each side of its cylinder 0, which is always FM.
FORMATS = [('35x1x10x256', 10), ('40x1x10x256', 10), ('40x2x10x256', 10), ('40x1x18x256', 10),
           ('40x2x18x256', 10), ('80x2x18x256', 10), ('77x1x15x256', 15), ('77x2x15x256', 15),
           ('77x1x26x256', 15), ('77x2x26x256', 15)]


class Maker(Volume):
    suffix = '.dsk'

    def format(self):
        self.layout, short = self.rng.choice(FORMATS)
        pad = self.container != 'imd' and self.rng.random() < 0.7
        self.kind = 'track 0 padded' if pad else 'track 0 as it is'
        odd = {} if pad else {(0, 0): (short, 256), (0, 1): (short, 256)}
        disk = Disk(self.layout, 0, odd=odd, run_on=True)
        self.lay_out(disk, disk.places(disk.tracks()))
        self.addresses = [bytes([cyl, head * len(disk.sectors[cyl, 0]) + rank + 1])
                          for (cyl, head), rank in self.places]
        self.unit, self.free = 252, list(range(self.addresses.index(b'\1\1'), len(self.places)))
        self.poke(512, bytes((self.free[0] - 2) * 256))
        self.directory = list(range(4, short * disk.heads))

    def link(self, units):
        for unit, address in zip(units, [self.addresses[u] for u in units[1:]] + [bytes(2)]):
            self.poke(unit * 256, address)

    def ends(self, units):
        """The first sector, the last, and the count."""
        if not units:
            return bytes(6)
        return self.addresses[units[0]] + self.addresses[units[-1]] + struct.pack('>H', len(units))

    def slot(self):
        for unit in self.directory:
            for at in range(unit * 256 + 16, unit * 256 + 256, 24):
                if self.data[at] in (0, 0xff):
                    return at
        if not self.free:
            return None
        self.directory += self.take(1)
        self.poke(self.directory[-1] * 256, bytes(256))
        return self.slot()

    def add(self, stem, ext, data):
        data, at = padded(data or b'\0', 252), self.slot()
        units = at and self.take(len(data) // 252)
        if not units:
            return None
        self.link(units)
        for i, unit in enumerate(units):
            self.poke(unit * 256 + 2, struct.pack('>H', i + 1) + data[i * 252:(i + 1) * 252])
        self.poke(at, field(stem, 8, b'\0') + field(ext, 5, b'\0') + self.ends(units) +
                  bytes([0, 0, 1, 2, 80]))
        return dotted(stem, ext), data, units, at

    def erase(self, at, units):
        self.data[at] = 0xff

    def finish(self):
        self.link(self.directory)
        self.link(self.free)
        self.poke(512 + 16, field('VOLUME', 11, b'\0') + b'\0\1' + self.ends(self.free) +
                  bytes([1, 2, 80]) + self.addresses[-1])

# SPDX-License-Identifier: GPL-2.0
"""Acorn DFS, with Watford's second catalogue. A unit is a sector; side 1's follow side 0's."""
import struct

from disk import Disk
from volume import Volume, field, units_for


class Maker(Volume):
    def format(self):
        rng = self.rng
        self.layout = rng.choice(['40x1', '80x1', '40x2', '80x2']) + 'x10x256'
        disk = Disk(self.layout, first=0)
        self.lay_out(disk, disk.places(disk.tracks('out-out')))
        if self.container != 'imd' and disk.heads == 2:
            self.container = rng.choice(['alternate', 'out-out'])
        interleaved = disk.heads == 2 and self.container == 'alternate'
        self.suffix = rng.choice(['.img', '.dsd' if interleaved else '.ssd'])
        self.catalogues, self.total = rng.choice([1, 1, 1, 2]), disk.cyls * disk.count
        self.kind = ('Acorn', 'Watford')[self.catalogues - 1] + f', {disk.heads}-sided'
        self.unit = 256
        self.free = [i for i in range(len(self.places)) if i % self.total >= 2 * self.catalogues]

    def on_side(self, side):
        return sorted((entry[1:] for entry in self.entries.values() if entry[0] == side),
                      reverse=True)

    def add(self, stem, ext, data):
        side = self.rng.randrange(self.disk.heads)
        if any(len(self.on_side(s)) == 31 * self.catalogues for s in range(side, 2)):
            return None
        units = self.take(units_for(len(data), 256), True, side * self.total)
        if units is None:
            return None
        self.spread(units, data)
        side, start = divmod(units[0], self.total) if units else (side, 2 * self.catalogues)
        letter = self.rng.choice('$$$B')
        path = 'side1/' * side + f'{letter}.{stem}'.removeprefix('$.')
        return path, data, units, (side, start, len(data), field(stem, 7) + letter.encode())

    def finish(self):
        for side in range(self.disk.heads):
            # The second catalogue has the files that lie further in.
            files = self.on_side(side)
            for i, part in enumerate([files[-31:], files[:-31]][:self.catalogues]):
                names = b'\xaa' * 8 if i else self.rng.choice([b'VOLUME\0\0', bytes(8)])
                places = struct.pack('>4xBBH', 1, 8 * len(part), self.total)
                for start, length, name in part:
                    names += name
                    places += struct.pack('<3H2B', 0x1900, 0x8023, length & 0xffff,
                                          length >> 16 << 4 | start >> 8, start & 255)
                self.poke((side * self.total + 2 * i) * 256, struct.pack('256s256s', names, places))

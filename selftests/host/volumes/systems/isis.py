# SPDX-License-Identifier: GPL-2.0
"""Intel ISIS-II. A unit is a sector."""
import struct

from disk import Disk
from volume import Volume, bitmap, dotted, field, units_for


class Maker(Volume):
    def format(self):
        self.kind = self.layout = self.rng.choice(['77x1x26x128', '77x1x52x128'])
        disk = Disk(self.layout)
        self.lay_out(disk, disk.places(disk.tracks()))
        self.unit, count = 128, disk.count
        # The link sector and the data sectors of each of the system's files.
        self.system = {'DIR': (count, range(count + 1, count + 26)),
                       'MAP': (2 * count, range(2 * count + 1, 2 * count + 1 + count // 13)),
                       'T0': (23, range(23)),
                       'LAB': (24, [*range(25, count), *range(count + 26, 2 * count)])}
        self.free = list(range(self.system['MAP'][1].stop, len(self.places)))
        self.directory = [b'\x7f' + bytes(15)] * 200
        for ext, (link, sectors) in self.system.items():
            self.enter('ISIS', ext, 0x81, [link], sectors, 128 * len(sectors))
        self.poke(25 * 128, b'VOLUME'.ljust(49, b'\0') + b'\r\n' + b'1' * 77)

    def pointer(self, unit):
        track, rank = divmod(unit, self.disk.count)
        return bytes([rank + 1, track])

    def enter(self, stem, ext, attributes, links, sectors, length):
        chain = [bytes(2), *map(self.pointer, links), bytes(2)]
        for i, link in enumerate(links):
            pointers = b''.join(map(self.pointer, sectors[62 * i:62 * (i + 1)]))
            self.poke(link * 128, (chain[i] + chain[i + 2] + pointers).ljust(128, b'\0'))
        slot = next(i for i, entry in enumerate(self.directory) if entry[0])
        self.directory[slot] = (b'\0' + field(stem, 6, b'\0') + field(ext, 3, b'\0') + struct.pack(
            '<BBH', attributes, (length - 1) % 128 + 1, len(sectors)) + chain[1])
        return slot

    def add(self, stem, ext, data):
        count = units_for(len(data), 128)
        units = len(self.entries) < 196 and self.take(count + max(1, units_for(count, 62)))
        if not units:
            return None
        sectors = [unit for i, unit in enumerate(units) if i % 63]
        self.spread(sectors, data)
        slot = self.enter(stem, ext, 0, units[::63], sectors, len(data))
        return dotted(stem, ext), data, units, slot

    def erase(self, slot, units):
        self.directory[slot] = b'\xff' + self.directory[slot][1:]

    def finish(self):
        free = set(self.free)
        self.spread(self.system['DIR'][1], b''.join(self.directory))
        self.spread(self.system['MAP'][1], bitmap(i not in free for i in range(len(self.places))))
        for ext, (_, sectors) in self.system.items():
            self.files[f'ISIS.{ext}'] = self.gather(sectors)

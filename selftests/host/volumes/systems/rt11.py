# SPDX-License-Identifier: GPL-2.0
"""DEC RT-11."""
import struct

from disk import Disk, stepped
from systems.ibm import leave_labels
from volume import Volume, dotted, padded, runs, units_for

# The geometry, and the skew from track to track. Without one, an image is in the blocks' order.
MEDIA = {'RX01': ('77x1x26x128', 6), 'RX02': ('77x1x26x256', 6), 'RX50': ('80x1x10x512', 2),
         'RX01, logical': ('76x1x26x128', 0), 'RX50, logical': ('80x1x10x512', 0),
         '800K, logical': ('80x2x10x512', 0)}
RADIX_50 = ' ABCDEFGHIJKLMNOPQRSTUVWXYZ$.%0123456789'
TENTATIVE, FREE, PERMANENT, END = 0x100, 0x200, 0x400, 0x800


def radix_50(stem, ext):
    codes = [RADIX_50.index(c) for c in f'{stem:6}{ext:3}']
    return [1600 * codes[i] + 40 * codes[i + 1] + codes[i + 2] for i in (0, 3, 6)]


class Maker(Volume):
    def format(self):
        self.kind = self.rng.choice(list(MEDIA))
        geometry, moving = MEDIA[self.kind]
        disk = Disk(geometry)
        tracks = disk.tracks()
        if moving:
            tracks = tracks[1:] + tracks[:1] * (self.kind == 'RX50')
        else:
            self.container = 'alternate'
        self.lay_out(disk, disk.places(tracks, moving and stepped(disk.count, 2), moving))
        if self.rng.random() < 0.5:
            leave_labels(self)
        self.segments, self.extra = self.rng.choice([1, 2, 4, 4, 16]), self.rng.choice([0, 0, 0, 4])
        self.layout = f'{self.segments} segments, {self.extra} extra bytes'
        self.unit, self.free = 512, list(range(6 + 2 * self.segments, len(self.data) // 512))
        self.poke(0, bytes(1024))
        if self.rng.random() < 0.5:
            self.poke(512 + 466, struct.pack('<3H36s', 1, 6, 0x8e53,
                                             f'{"RT11A":24}{"DECRT11A":12}'.encode()))

    def add(self, stem, ext, data):
        # Each file may need a free entry beside its own.
        fits = len(self.entries) < 25 * self.segments
        blocks = self.take(units_for(len(data), 512), True) if fits else None
        if blocks is None:
            return None
        data = padded(data, 512)
        self.spread(blocks, data)
        entry = (blocks + [6 + 2 * self.segments])[0], len(blocks), PERMANENT, radix_50(stem, ext)
        return dotted(stem, ext), data, blocks, entry

    def finish(self):
        gaps = [(*run, self.rng.choice([FREE] * 9 + [TENTATIVE]), radix_50('OLD', 'TMP'))
                for run in runs(self.free, 65535)]
        entries = sorted([*self.entries.values(), *gaps])
        parts = [entries[i:i + 52] for i in range(0, len(entries), 52)]
        # Segments are linked in the order in which they were split, not that of their numbers.
        numbers = [1] + self.rng.sample(range(2, len(parts) + 1), len(parts) - 1)
        for part, number, following in zip(parts, numbers, numbers[1:] + [0]):
            segment = struct.pack('<5H', self.segments, following, len(parts), self.extra,
                                  part[0][0])
            for _, length, status, name in part:
                segment += struct.pack('<7H', status, *name, length, 0, 0x448) + bytes(self.extra)
            self.poke((4 + 2 * number) * 512, segment + struct.pack('<H', END))

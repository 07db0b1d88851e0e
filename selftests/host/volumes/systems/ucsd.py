# SPDX-License-Identifier: GPL-2.0
"""The UCSD p-System, whose disks do not record the order of their sectors."""
import struct

from disk import Disk, stepped
from volume import Volume, padded, units_for

# The geometry, the order of sides, the first track, the interleave and the skew between tracks.
MACHINES = [('77x1x26x128', 'alternate', 1, 2, 6), ('77x1x26x128', 'alternate', 1, 1, 0),
            ('77x1x26x256', 'alternate', 1, 2, 6), ('80x1x10x512', 'alternate', 0, 2, 0)]
GEOMETRIES = ['77x1x26x128', '77x2x26x256', '77x1x8x1024', '35x1x16x256', '40x1x10x512',
              '40x2x8x512', '80x2x9x512']
CODE, TEXT, DATA = 2, 3, 5
DATE = 80 * 512 + 2 * 16 + 1


def text_file(text):
    """The editor's header, and then pages of whole lines."""
    pages = [b'']
    for line in text.replace(b'\r\n', b'\r').splitlines():
        if len(pages[-1]) + len(line[:200]) > 1022:
            pages.append(b'')
        pages[-1] += line[:200] + b'\r'
    return bytes(1024) + b''.join(page.ljust(1024, b'\0') for page in pages)


class Maker(Volume):
    promised = False

    def format(self):
        rng = self.rng
        self.kind = rng.choice(['machine', 'any'])
        if self.kind == 'machine':
            self.layout = rng.choice(MACHINES)
        else:
            geometry = rng.choice(GEOMETRIES)
            sides = ['alternate', 'out-out', 'out-back'] if 'x2x' in geometry else ['alternate']
            self.layout = (geometry, rng.choice(sides), rng.randrange(2), rng.randint(1, 4),
                           rng.choice([0, rng.randrange(8)]))
        geometry, sides, first, interleave, moving = self.layout
        disk = Disk(geometry)
        self.lay_out(disk, disk.places(disk.tracks(sides)[first:], stepped(disk.count, interleave),
                                       moving))
        self.order, self.start = rng.choice('<<<>'), rng.choice([6, 6, 10])
        self.unit, self.free = 512, list(range(self.start, len(self.data) // 512))

    def add(self, stem, ext, data):
        kind = DATA if self.holds == 'real' else self.rng.choice([CODE, TEXT, DATA, DATA])
        if self.adding == 'text':
            kind, data = TEXT, text_file(data)
        elif self.adding == 'programs':
            data = data[:32000]
            # One segment, in the second place of the dictionary.
            kind, data = CODE, padded(struct.pack(f'{self.order}4xHH56x128s320x', 1, len(data),
                                                  f'{"":8}{stem:120}'.encode()) + data, 512)
        data = data or b'\0'
        blocks = len(self.entries) < 77 and self.take(units_for(len(data), 512), True)
        if not blocks:
            return None
        self.spread(blocks, data)
        name = f'{stem}.{ {CODE: "CODE", TEXT: "TEXT", DATA: "DATA"}[kind]}'
        return name, data, blocks, (blocks[0], blocks[-1] + 1, kind, name.encode(),
                                    (len(data) - 1) % 512 + 1, DATE)

    def finish(self):
        directory = struct.pack(f'{self.order}3H8p4H4x', 0, self.start, 0, b'VOLUME',
                                len(self.data) // 512, len(self.entries), 0, DATE)
        for entry in sorted(self.entries.values()):
            directory += struct.pack(f'{self.order}3H16p2H', *entry)
        self.poke(1024, padded(directory, 2048) * (self.start // 4))

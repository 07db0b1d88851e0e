# SPDX-License-Identifier: GPL-2.0
"""CP/M 2.2, in real machines' layouts and in arbitrary ones."""
import collections
import struct

from disk import Disk, stepped
from systems.ibm import leave_labels
from volume import Volume, dotted, field, padded, units_for

Layout = collections.namedtuple('Layout', 'geometry sides boot skew block blocks entries exm '
                                'dir_blocks moving', defaults=(0, 0))
STANDARD = Layout('77x1x26x128', 'alternate', 2, 6, 1024, 243, 64, 0)
MACHINES = [STANDARD] * 4 + [Layout(*row) for row in [
    ('77x1x52x128', 'alternate', 2, 1, 2048, 243, 128, 1),      # Intel MDS
    ('77x1x8x1024', 'alternate', 1, 1, 2048, 304, 128, 0),      # ADC Super Six
    ('77x2x8x1024', 'alternate', 2, 1, 2048, 608, 256, 0),
    ('77x1x16x512', 'alternate', 2, 11, 2048, 254, 128, 0),     # Cromemco, Micah
    ('77x2x16x512', 'alternate', 2, 4, 2048, 608, 256, 0),      # Cromemco, ITC
    ('77x1x16x512', 'alternate', 2, 1, 2048, 300, 128, 0),      # Pickles & Trout
    ('40x1x10x256', 'alternate', 3, 4, 1024, 92, 64, 0),        # Heath H17
    ('40x2x9x512', 'out-back', 3, 1, 2048, 173, 96, 1),         # Heath, MMS
    ('40x1x10x256', 'alternate', 3, 2, 2048, 46, 64, 1),        # Osborne 1
    ('40x1x10x512', 'alternate', 1, 1, 1024, 195, 64, 0, 4),    # Kaypro II
    ('40x2x10x512', 'alternate', 1, 1, 2048, 197, 64, 1, 2),    # Kaypro 4
    ('35x1x18x128', 'alternate', 3, 4, 1024, 72, 64, 0),        # Omikron
    ('40x1x18x256', 'alternate', 2, 2, 2048, 85, 128, 1),       # Montezuma
    ('35x2x10x512', 'alternate', 2, 1, 2048, 170, 128, 1),      # Gemini
    ('80x2x10x512', 'out-out', 2, 1, 4096, 197, 128, 3),
    ('80x2x10x512', 'alternate', 4, 1, 2048, 390, 192, 0),      # Genie IIIs
    ('80x2x5x1024', 'alternate', 6, 1, 4096, 192, 256, 3),
    ('80x2x5x1024', 'alternate', 4, 1, 2048, 390, 128, 0),      # Robotron
    ('80x2x16x256', 'alternate', 4, 1, 2048, 312, 128, 0),      # PC/M
    ('80x2x10x256', 'out-back', 3, stepped(10, 2, 2), 2048, 196, 128, 1),       # Acorn
]]
SIDES = ['alternate', 'out-out', 'out-back', 'side1-first']
EIGHT_INCH = ['26x128', '26x128', '26x256', '15x512', '16x512', '8x1024']
MINI = ['18x128', '10x256', '16x256', '18x256', '8x512', '9x512', '10x512', '5x1024']


def arbitrary(rng, kind):
    cyls, heads = rng.choice([35, 40, 40, 77, 77, 80]), rng.choice([1, 2])
    track = rng.choice(EIGHT_INCH if cyls == 77 else MINI)
    count, size = map(int, track.split('x'))
    sides = rng.choice(SIDES)
    skew = rng.randint(1, count - 1) if rng.random() < 0.8 else 1
    if kind == 'pairs':
        skew = stepped(count, rng.randint(2, max(2, count // 2 - 1)), 2) + [count - 1] * (count % 2)
    if kind == 'table':
        skew = rng.sample(range(count), count)
    boot = rng.randint(0, 4)
    room = (cyls * heads - boot) * count * size
    block = rng.choice([b for b in (1024, 2048, 2048, 4096, 8192)
                        if room // b > 30 and (b > 1024 or room // b <= 256)])
    blocks = room // block - rng.choice([0, 0, 0, rng.randrange(10)])
    exm = block // (2048 if blocks > 256 else 1024) - 1
    entries = rng.choice([32, 48, 64, 64, 96, 128, 128, 192, 256])
    return Layout(f'{cyls}x{heads}x{track}', sides if heads == 2 else 'alternate', boot, skew,
                  block, blocks, entries, exm >> (rng.random() < 0.1), 0,
                  rng.randint(1, count - 1) if kind == 'moving' else 0)


def altered(rng, layout):
    """A machine's layout, but for what the directory need not show."""
    if 'x2x' in layout.geometry and rng.random() < 0.5:
        return layout._replace(sides=rng.choice(SIDES))
    return layout._replace(skew=rng.randint(1, 4))


def places(disk, layout):
    skew = stepped(disk.count, layout.skew) if isinstance(layout.skew, int) else layout.skew
    sectors = disk.places(disk.tracks(layout.sides)[layout.boot:], skew, layout.moving)
    return sectors[:layout.blocks * layout.block // disk.size]


def data_blocks(layout):
    return range(layout.dir_blocks or units_for(layout.entries * 32, layout.block), layout.blocks)


def pointers(layout):
    return struct.Struct('<8H' if layout.blocks > 256 else '16B')


def read(data, layout):
    """As the BDOS reads: one extent after another, until one is missing or short."""
    entries, files, free = {}, {}, set(data_blocks(layout))
    for entry in (data[at:at + 32] for at in range(0, layout.entries * 32, 32)):
        if entry[0] != 0xe5:
            name = bytes(c & 127 for c in entry[1:12]).decode()
            path = f'{entry[0]}/{name[:8].strip()}.{name[8:].strip()}'.removeprefix('0/')
            key = path.rstrip('.'), (entry[14] * 32 + entry[12]) // (layout.exm + 1)
            assert key not in entries, f'{path} has an extent twice'
            entries[key] = entry
    for (path, index), entry in sorted(entries.items()):
        before, blocks = files.get(path, b''), pointers(layout).unpack(entry[16:])
        assert len(before) == index * (layout.exm + 1) * 16384, f'{path} lacks an extent'
        length = (entry[12] & layout.exm) * 16384 + entry[15] * 128 - -entry[13] % 128
        for block in blocks[:units_for(length, layout.block)]:
            assert block in free, f'{path} cannot have block {block}'
            free.remove(block)
        files[path] = before + b''.join(data[b * layout.block:(b + 1) * layout.block]
                                        for b in blocks)[:length]
    return files


class Maker(Volume):
    promised = False

    def format(self):
        rng = self.rng
        self.kind = 'step' if self.ordinary else rng.choice(
            ['machine', 'altered', 'step', 'pairs', 'table', 'moving'])
        self.counted = self.ordinary
        known = self.kind in ('machine', 'altered')
        layout = rng.choice(MACHINES) if known else arbitrary(rng, self.kind)
        if self.kind == 'altered':
            layout = altered(rng, layout)
        disk = Disk(layout.geometry)
        # Dumps of disks that fill one side first are found in that order too.
        if self.container != 'imd' and layout.sides.startswith('out'):
            self.container = rng.choice(['alternate', layout.sides])
        if self.container == 'imd' and layout.boot and layout.sides != 'side1-first' and \
                disk.cyls == 77 and rng.random() < 0.5:
            disk = Disk(layout.geometry, odd={(0, 0): (26, 128)})
        self.lay_out(disk, places(disk, layout))
        if rng.random() < 0.5:
            self.scribble(disk.places(disk.tracks(layout.sides)[:layout.boot]), 'programs')
        elif self.fullness:
            leave_labels(self)
        self.layout, self.unit, self.free = layout, layout.block, list(data_blocks(layout))
        self.poke(0, b'\xe5' * self.free[0] * self.unit)

    def add(self, stem, ext, data):
        layout, user = self.layout, self.rng.choice([0] * 30 + [1, 3, 15])
        data = padded(data, 128, b'\x1a' if self.adding == 'text' else data[-1:])
        span = (layout.exm + 1) * 16384
        # The BDOS opens the next extent as soon as one is full.
        starts = range(0, len(data) + (self.rng.random() < 0.5 or not data), span)
        slots = [at for at in range(0, layout.entries * 32, 32) if self.data[at] == 0xe5]
        blocks = self.take(units_for(len(data), self.unit)) if len(slots) >= len(starts) else None
        if blocks is None:
            return None
        self.spread(blocks, data)
        for at, start in zip(slots, starts):
            end = min(len(data), start + span)
            extent = max(start, end - 1) // 16384
            own = blocks[start // self.unit:units_for(end, self.unit)] + [0] * 16
            self.poke(at, bytes([user]) + field(stem, 8) + field(ext, 3) +
                      bytes([extent % 32, 0, extent // 32, (end - extent * 16384) // 128]) +
                      pointers(layout).pack(*own[:8 if layout.blocks > 256 else 16]))
        return f'{user}/{dotted(stem, ext)}'.removeprefix('0/'), data, blocks, slots[:len(starts)]

    def erase(self, slots, blocks):
        for at in slots:
            self.data[at] = 0xe5

    def read(self, data):
        return read(data, self.layout)

    def presumed(self):
        """A standard disk's standard layout, unless 2 KiB of text or programs show the skew."""
        telling = sum(len(data) for path, data in self.files.items()
                      if self.plain[path] in ('text', 'programs'))
        if self.disk.geometry != STANDARD.geometry or telling >= 2048:
            return None
        try:
            return read(self.disk.read(places(self.disk, STANDARD)), STANDARD)
        except AssertionError:
            return None

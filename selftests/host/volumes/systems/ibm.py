# SPDX-License-Identifier: GPL-2.0
"""IBM's labels and data sets. A unit is a sector, counted from the start of cylinder 1."""
from disk import Disk
from volume import Volume, padded, units_for

# Each geometry, with VOL1's code for its surfaces.
FORMATS = [('77x1x26x128', ' ')] * 3 + [
    ('77x1x15x256', ' '), ('77x1x8x512', ' '), ('77x2x26x128', '2'), ('77x2x15x256', '2'),
    ('77x2x26x256', 'M'), ('77x2x15x512', 'M'), ('77x2x8x1024', 'M')]
SIZE_CODES = {128: ' ', 256: '1', 512: '2', 1024: '3'}


def label(code, columns):
    text = ''
    for column, value in sorted(columns.items()):
        text = text.ljust(column - 1) + value
    return text.ljust(80).encode(code).ljust(128, b'\0')


def index_track(code, surface=' ', size=128):
    return (label(code, {}) * 4 + label(code, {1: 'ERMAP'}) + label(code, {}) +
            label(code, {1: 'VOL1IBMIRD', 72: surface, 76: SIZE_CODES[size], 80: 'W'}) +
            b''.join(label(code, {1: f'DDR1 DATA{sector:02}', 25: '080 74001 73026', 75: '74001'})
                     for sector in range(8, 27)))


def leave_labels(volume):
    """Other systems leave the factory's labels on a track that they do not use."""
    disk, track = volume.disk, index_track('cp037')
    if disk.geometry == FORMATS[0][0] and ((0, 0), 0) not in volume.places:
        first = label('cp037', {1: 'HDR1 DATA', 25: '080 01001 73026', 75: '01001'})
        disk.write(disk.places([(0, 0)]), track[:7 * 128] + first + track[8 * 128:])


class Maker(Volume):
    def format(self):
        self.layout, surface = self.rng.choice(FORMATS)
        self.kind = self.code = self.rng.choice(['cp037', 'cp037', 'ascii'])
        side1 = 256 if surface == 'M' else 128
        disk = Disk(self.layout, odd={(0, 0): (26, 128), (0, 1): (26, side1)})
        self.lay_out(disk, disk.places(disk.tracks()))
        self.unit, self.base = disk.size, 26 * (128 + side1 * (disk.heads - 1))
        track = index_track(self.code, surface, disk.size)
        self.poke(0, (track + track[-128:] * 52)[:self.base])
        self.free = list(range(73 * disk.heads * disk.count))
        self.slots = list(range(7 * 128, 26 * 128, 128))

    def address(self, unit):
        track, rank = divmod(unit, self.disk.count)
        return f'{track // self.disk.heads + 1:02}{track % self.disk.heads}{rank + 1:02}'

    def unit_at(self, address):
        track = (int(address[:2]) - 1) * self.disk.heads + int(address[2])
        return track * self.disk.count + int(address[3:]) - 1

    def add(self, stem, ext, data):
        block = self.rng.choice([80, 128, self.unit])
        used = units_for(len(data), block)
        # An extent has at least a sector, and often room to grow.
        units = self.slots and self.take(used + self.rng.choice([not used, 1, 20]), True)
        if not units:
            return None
        simple = self.unit == 128
        if simple:
            data = padded(data, block)
        self.spread(units[:used], b''.join(padded(data[at:at + block], self.unit)
                                           for at in range(0, len(data), block)), self.base)
        at = self.slots.pop(0)
        self.poke(at, label(self.code, {
            1: 'HDR1', 6: stem, 23: f'{block:05}', 29: self.address(units[0]),
            34: SIZE_CODES[self.unit], 35: self.address(units[-1]), 44: ' ' if simple else 'E',
            48: '800102', 58: '' if simple else f'{-len(data) % block:05}',
            75: self.address(units[0] + used)}))
        return stem, data, units, at

    def erase(self, at, units):
        self.poke(at, 'D'.encode(self.code))
        self.slots = sorted(self.slots + [at])

    def read(self, data):
        files, free = {}, set(range(74 * self.disk.heads * self.disk.count))
        for at in range(7 * 128, self.base, 128):
            text = ' ' + data[at:at + 80].decode('latin-1' if data[at] < 128 else 'cp037')
            if text[1:5] != 'HDR1':
                continue
            name, block = text[6:23].strip(), int(text[23:28])
            first, last, end = (self.unit_at(text[i:i + 5]) for i in (29, 35, 75))
            extent = set(range(first, last + 1))
            assert name not in files and extent <= free and first <= end <= last + 1, \
                f'{name} has a bad label'
            free -= extent
            body = b''.join(data[self.base + unit * self.unit:][:block]
                            for unit in range(first, end, units_for(block, self.unit)))
            files[name] = body[:len(body) - int(text[58:63].strip() or 0)]
        return files

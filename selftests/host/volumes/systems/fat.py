# SPDX-License-Identifier: GPL-2.0
"""FAT12, with a BIOS parameter block (BPB) and without."""
import collections
import struct

from disk import Disk
from volume import Volume, dotted, field, units_for

# Reserved and fat_size are in sectors, root in entries, and cluster and entry in bytes.
Layout = collections.namedtuple('Layout', 'geometry media reserved fats fat_size root cluster '
                                'entry', defaults=(32,))
MACHINES = [Layout(*row) for row in [
    ('40x1x8x512', 0xfe, 1, 2, 1, 64, 512), ('40x1x9x512', 0xfc, 1, 2, 2, 64, 512),
    ('40x2x8x512', 0xff, 1, 2, 1, 112, 1024), ('40x2x9x512', 0xfd, 1, 2, 2, 112, 1024),
    ('80x2x9x512', 0xf9, 1, 2, 3, 112, 1024), ('80x2x15x512', 0xf9, 1, 2, 7, 224, 512),
    ('80x2x18x512', 0xf0, 1, 2, 9, 224, 512), ('80x2x9x512', 0xfd, 1, 2, 2, 112, 2048),
    ('77x2x8x1024', 0xfe, 1, 2, 2, 192, 1024), ('77x1x26x128', 0xfe, 1, 2, 6, 68, 512),
    # These have no room for a BPB, or are older than it: Acorn's, and 86-DOS's.
    ('80x2x5x1024', 0xfd, 0, 1, 2, 192, 1024), ('77x1x26x128', 0xfe, 52, 2, 6, 64, 512),
    ('77x1x26x128', 0xff, 52, 2, 6, 64, 512, 16),
]]
GEOMETRIES = [layout.geometry for layout in MACHINES] + ['80x1x9x512', '80x2x10x512', '80x2x16x256']
FOLDER, LABEL, END = 0x10, 0x08, 0xfff


def arbitrary(rng):
    geometry = rng.choice(GEOMETRIES)
    cyls, heads, count, size = map(int, geometry.split('x'))
    cluster = size << rng.randrange(4)
    fat_size = units_for(cyls * heads * count * size // cluster * 3 // 2 + 4, size)
    return Layout(geometry, rng.choice([0xf0, *range(0xf8, 0x100)]), rng.choice([1, 1, 1, 2, 4]),
                  rng.choice([1, 2, 2, 2]), fat_size + rng.randrange(2),
                  rng.randint(2, 16) * max(16, size // 32), cluster)


class Maker(Volume):
    def format(self):
        rng, known = self.rng, self.rng.random() < 0.5
        self.promised = self.ordinary or rng.random() < 0.4
        self.kind = ('machine' if known else 'any') + (', BPB' if self.promised else ', no BPB')
        machines = MACHINES[:-3] if self.promised else MACHINES
        layout = rng.choice(machines) if known else arbitrary(rng)
        disk = Disk(layout.geometry, rng.choice([0xf6, 0xf6, 0xe5, 0]))
        self.lay_out(disk, disk.places(disk.tracks()))
        self.layout, self.unit, size = layout, layout.cluster, disk.size
        self.fats = [(layout.reserved + i * layout.fat_size) * size for i in range(layout.fats)]
        root = self.fats[-1] + layout.fat_size * size
        self.root = range(root, root + layout.root * layout.entry, layout.entry)
        self.base = root + units_for(layout.root * layout.entry, size) * size - 2 * self.unit
        self.clusters = range(2, (len(self.data) - self.base) // self.unit)
        self.free = list(self.clusters)
        self.fat = [0xf00 | layout.media, END] + [0] * len(self.free)
        # Before DOS 2 there were no folders, and a free entry began with E5 and not 00.
        self.old = not self.promised and (layout.entry == 16 or rng.random() < 0.5)
        self.poke(root, (b'\xe5' if self.old else b'\0') * layout.root * layout.entry)
        self.slots, self.chains = {'': list(self.root)}, {}
        if layout.reserved:
            self.poke(0, b'\xeb\x3c\x90' + rng.choice([bytes(125), rng.randbytes(125)]))
        if self.promised:
            self.poke(3, struct.pack('<8sHBHBHHBHHH', b'MSDOS3.3', size, self.unit // size,
                                     layout.reserved, layout.fats, layout.root, len(self.places),
                                     layout.media, layout.fat_size, disk.count, disk.heads) +
                      bytes(34))
            if size >= 512 and rng.random() < 0.7:
                self.poke(510, b'\x55\xaa')
        if not self.old and rng.random() < 0.3:
            self.poke(root, self.entry('VOLUME', '', LABEL, 0, 0))
        if not self.old and self.fullness > 0.1 and rng.random() < 0.4:
            self.add_folder('', 'SUB')
            self.add_folder('SUB/', 'DEEP')

    def entry(self, stem, ext, attributes, first, length):
        name = field(stem, 8) + field(ext, 3)
        if self.layout.entry == 16:
            return name + struct.pack('<HI', first, length)[:5]
        return name + struct.pack('<B10xHHHI', attributes, 0x6000, 0x0a21, first, length)

    def link(self, chain):
        for cluster, following in zip(chain, chain[1:] + [END]):
            self.fat[cluster] = following

    def slot(self, folder):
        """A free entry's place in @folder, which grows if it can."""
        for at in self.slots[folder]:
            if self.data[at] in (0, 0xe5):
                return at
        if not folder or not self.free:
            return None
        self.chains[folder] += self.take(1)
        self.link(self.chains[folder])
        at = self.base + self.chains[folder][-1] * self.unit
        self.poke(at, bytes(self.unit))
        self.slots[folder] += range(at, at + self.unit, 32)
        return at

    def add_folder(self, parent, name):
        path = f'{parent}{name}/'
        self.slots[path], self.chains[path] = [], []
        at, first = self.slot(path), self.chains[path][0]
        self.poke(at, self.entry('.', '', FOLDER, first, 0) +
                  self.entry('..', '', FOLDER, self.chains.get(parent, [0])[0], 0))
        self.poke(self.slot(parent), self.entry(name, '', FOLDER, first, 0))

    def add(self, stem, ext, data):
        folder = self.rng.choice(list(self.slots))
        at = self.slot(folder)
        chain = self.take(units_for(len(data), self.unit)) if at else None
        if chain is None:
            return None
        self.spread(chain, data, self.base)
        self.link(chain)
        self.poke(at, self.entry(stem, ext, 0 if self.old else 0x20, (chain + [0])[0], len(data)))
        return folder + dotted(stem, ext), data, chain, at

    def erase(self, at, chain):
        self.data[at] = 0xe5
        for cluster in chain:
            self.fat[cluster] = 0

    def finish(self):
        table = sum(value << 12 * i for i, value in enumerate(self.fat))
        for at in self.fats:
            self.poke(at, table.to_bytes(self.layout.fat_size * self.disk.size, 'little'))

    def read(self, data):
        copies = {data[at:at + self.layout.fat_size * self.disk.size] for at in self.fats}
        assert len(copies) == 1, 'the FATs differ'
        table, free, files = int.from_bytes(copies.pop(), 'little'), set(self.clusters), {}

        def follow(cluster):
            while cluster < 0xff8:
                assert cluster in free, f'a chain cannot have cluster {cluster}'
                free.remove(cluster)
                yield data[self.base + cluster * self.unit:][:self.unit]
                cluster = table >> 12 * cluster & END

        def walk(folder, entries):
            for at in range(0, len(entries), self.layout.entry):
                entry = entries[at:at + self.layout.entry]
                if entry[0] == 0:
                    # DOS 1 knows no end mark, and would list this as a file.
                    assert not self.old, 'an entry starts with 00'
                    break
                attributes = entry[11] if len(entry) == 32 else 0
                if entry[0] in b'\xe5.' or attributes & LABEL:
                    continue
                first, length = struct.unpack('<HI', entry[26:] or entry[11:] + b'\0')
                name = entry[:11].decode('cp437')
                path = f'{folder}{name[:8].strip()}.{name[8:].strip()}'.rstrip('.')
                body = b''.join(follow(first or END))
                if attributes & FOLDER:
                    walk(path + '/', body)
                else:
                    assert path not in files, f'{path} is there twice'
                    files[path] = body[:length]

        walk('', data[self.root.start:self.root.stop])
        assert not any(table >> 12 * cluster & END for cluster in free), 'clusters are lost'
        return files

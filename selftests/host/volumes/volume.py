# SPDX-License-Identifier: GPL-2.0
"""What the makers share: a volume's bytes, its free room, and a history of files."""
import bisect
import string

import contents


def units_for(length, unit):
    return -(-length // unit)


def padded(data, unit, pad=b'\0'):
    return data + pad * (-len(data) % unit)


def field(text, width, pad=b' '):
    return text.encode().ljust(width, pad)


def dotted(stem, ext):
    return f'{stem}.{ext}' if ext else stem


def runs(units, longest):
    """The [first, count] of each run of consecutive units."""
    found = []
    for unit in units:
        if found and unit == sum(found[-1]) and found[-1][1] < longest:
            found[-1][1] += 1
        else:
            found.append([unit, 1])
    return found


def bitmap(bits):
    """Top bit first, and filled out with ones."""
    text = ''.join('01'[bit] for bit in bits)
    return bytes(int(text[i:i + 8].ljust(8, '1'), 2) for i in range(0, len(text), 8))


class Volume:
    """
    A file system's maker derives from this, as Maker in systems/NAME.py, and gives:

    format()              Choose a layout, call lay_out(), and write an empty volume. Set kind,
                          layout, unit (the bytes of a file in a unit of room) and free (units).
    add(stem, ext, data)  Store a file, whose kind of contents is self.adding. Return its path and
                          bytes as extract should give them, its units, and anything that erase()
                          and finish() will want from self.entries; or None if it does not fit.
    erase(entry, units)   If need be, erase a file as the system does.
    finish()              If need be, write the directory and the maps, and add the system's files.
    read(data)            If fdemu writes the system: the files in a volume of this layout. It
                          asserts that the volume is sound.
    """
    # Whether the volume must come out whole, or else counts towards the share that must.
    promised, counted = True, False
    read, suffix = None, '.img'

    def __init__(self, rng, tool, ordinary):
        """An @ordinary volume has a fair amount of real programs and text."""
        self.rng, self.tool, self.ordinary = rng, tool, ordinary
        self.holds = 'real' if ordinary else rng.choice(contents.KINDS)
        self.fullness = rng.choice([0.2, 0.4, 0.7, 1] + [0, 0.002, 0.01, 0.05] * (not ordinary))
        self.past = rng.choice(['fresh', 'fresh', 'erased', 'stale'])
        self.container = rng.choice(['imd', 'alternate'])
        self.files, self.plain, self.units, self.entries = {}, {}, {}, {}
        self.format()
        self.room = len(self.free)
        self.fill()
        if self.past != 'fresh':
            self.erase_some(len(self.files) // 2)
            self.fill()
            self.erase_some(len(self.files) // 5)
        self.finish()
        self.disk.write(self.places, self.data)

    def lay_out(self, disk, places):
        """Put the volume on those sectors of @disk. Stale data is in an order of its own."""
        self.disk, self.places = disk, places
        if self.past == 'stale':
            self.scribble(disk.places(disk.tracks()))
        self.data = bytearray(disk.read(places))

    def scribble(self, places, kind=None):
        length, data = len(self.disk.read(places)), bytearray()
        while len(data) < length:
            data += padded(contents.pick(self.rng, self.tool, kind or self.holds)[2], 128)
        self.disk.write(places, data)

    def poke(self, at, data):
        assert at + len(data) <= len(self.data)
        self.data[at:at + len(data)] = data

    def take(self, count, contiguous=False, start=0):
        """The first @count free units from @start on, or None."""
        for i in range(bisect.bisect_left(self.free, start), len(self.free) - count + 1):
            if not contiguous or not count or self.free[i + count - 1] - self.free[i] == count - 1:
                units, self.free[i:i + count] = self.free[i:i + count], []
                return units
        return None

    def spread(self, units, data, base=0):
        for i, unit in enumerate(units):
            self.poke(base + unit * self.unit, data[i * self.unit:(i + 1) * self.unit])

    def gather(self, units):
        return b''.join(self.data[unit * self.unit:(unit + 1) * self.unit] for unit in units)

    def fill(self):
        misses = 0
        while misses < 4:
            wanted = (len(self.free) - self.room * (1 - self.fullness)) * self.unit
            if wanted < 1:
                break
            plain, extension, data = contents.pick(self.rng, self.tool, self.holds)
            letters = self.rng.choices(string.ascii_uppercase, k=self.rng.randint(1, 3))
            self.adding = plain
            added = self.add(''.join(letters) + str(len(self.plain)), extension,
                             data[:int(wanted) >> misses])
            if added:
                path, self.files[path], self.units[path], self.entries[path] = added
                self.plain[path] = plain
            else:
                misses += 1

    def erase_some(self, count):
        for path in self.rng.sample(list(self.files), count):
            self.free = sorted(self.free + self.units[path])
            self.erase(self.entries.pop(path), self.units.pop(path))
            del self.files[path]

    def erase(self, entry, units):
        pass

    def finish(self):
        pass

    def presumed(self):
        """The files of another layout that fdemu may take this volume for, if there is one."""
        return None

# SPDX-License-Identifier: GPL-2.0
"""A disk's sectors, the orders in which systems count them, and raw and ImageDisk files."""


def stepped(count, step, group=1):
    """The skew table that moves @step places at a time, for sectors in groups of @group."""
    places, place = [], 0
    while len(places) < count // group:
        while place in places:
            place = (place + 1) % (count // group)
        places.append(place)
        place = (place + step) % (count // group)
    return [place * group + i for place in places for i in range(group)]


class Disk:
    """
    @geometry is like 77x1x26x128, and @odd gives (sectors, bytes) for tracks of another shape.
    Sector numbers start at @first, and if @run_on, side 1's go on from side 0's.
    """

    def __init__(self, geometry, fill=0xe5, first=1, odd=None, run_on=False):
        self.geometry, self.first, self.odd, self.run_on = geometry, first, odd or {}, run_on
        self.cyls, self.heads, self.count, self.size = map(int, geometry.split('x'))
        # The sectors of each (cylinder, head), and the tracks that have deleted-data marks.
        self.sectors, self.marked = {}, []
        for track in self.tracks():
            count, size = self.odd.get(track, (self.count, self.size))
            self.sectors[track] = [bytes([fill]) * size] * count

    def tracks(self, order='alternate'):
        """Each track's (cylinder, head), in that order of sides."""
        sides = [[(cyl, head) for cyl in range(self.cyls)] for head in range(self.heads)]
        if order == 'side1-first':
            sides.reverse()
        if order == 'out-back':
            sides[1].reverse()
        if order.startswith('out'):
            return sum(sides, [])
        return [track for cylinder in zip(*sides) for track in cylinder]

    def places(self, tracks, skew=None, moving=0):
        """Each sector's (track, rank). The table @skew turns by @moving from track to track."""
        return [(track, (rank + moving * i) % len(self.sectors[track]))
                for i, track in enumerate(tracks)
                for rank in skew or range(len(self.sectors[track]))]

    def read(self, places):
        return b''.join([self.sectors[track][rank] for track, rank in places])

    def write(self, places, data):
        at = 0
        for track, rank in places:
            size = len(self.sectors[track][rank])
            self.sectors[track][rank] = bytes(data[at:at + size])
            at += size
        assert at <= len(data)

    def save(self, container):
        """The image file. @container is imd, or a raw image's order of sides."""
        if container != 'imd':
            return self.read(self.places(self.tracks(container)))
        out = [b'IMD 1.18: 01/01/2000 00:00:00\r\n\x1a']
        fast = self.cyls == 77 or self.count * self.size > 5632
        for track, sectors in self.sectors.items():
            count, size, kind = len(sectors), len(sectors[0]), 1 + 2 * (track in self.marked)
            mfm = count * size > (4096 if fast else 2560)
            first = self.first + self.run_on * track[1] * count
            out.append(bytes([3 * mfm + 2 * (not fast), *track, count, size.bit_length() - 8,
                              *range(first, first + count)]))
            out += [bytes([kind + 1, s[0]]) if s.count(s[0]) == size else bytes([kind]) + s
                    for s in sectors]
        return b''.join(out)

    def load(self, container, image):
        """Take the sectors back from a file that save() made, and that may since have changed."""
        if container != 'imd':
            assert len(image) == len(self.save(container)), 'the image has another length'
            return self.write(self.places(self.tracks(container)), image)
        at, tracks = image.index(b'\x1a') + 1, {}
        while at < len(image):
            _, cyl, head, count, code = image[at:at + 5]
            numbers, sectors = image[at + 5:at + 5 + count], []
            at += 5 + count * (1 + (head >> 7) + (head >> 6 & 1))
            for _ in numbers:
                assert 1 <= image[at] <= 4, 'a sector has gone bad'
                length = 128 << code if image[at] % 2 else 1
                sectors.append(image[at + 1:at + 1 + length] * ((128 << code) // length))
                at += 1 + length
            tracks[cyl, head & 1] = [sector for _, sector in sorted(zip(numbers, sectors))]
        assert tracks.keys() == self.sectors.keys(), 'the image has other tracks'
        self.sectors = tracks

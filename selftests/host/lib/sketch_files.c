// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "disk/disk.h"
#include "model/medium/medium.h"
#include "sketch_files.h"

#define MAX_FILE_BYTES	(4 << 20)
#define HAS(flag)	(s->flags & FDEMU_SECTOR_##flag)

#define for_each_sector(s, track) \
	for (const struct sketch_sector *s = (track)->sectors; \
	     s < (track)->sectors + (track)->count; s++)

/* A file in the making, of which all that is not set is zeros. */
struct writer {
	const struct sketch *sketch;
	unsigned int cylinders, sides, tracks;
	uint8_t *start, *at;
};

static struct writer begin(const struct sketch *sketch, const void *header, size_t size)
{
	struct writer w = { .sketch = sketch, .start = calloc(1, MAX_FILE_BYTES) };

	while (sketch->tracks[w.cylinders][0].listed)
		w.cylinders++;
	w.sides = 1 + sketch->tracks[0][1].listed;
	w.tracks = w.cylinders * w.sides;
	w.at = mempcpy(w.start, header, size);
	return w;
}

/* Only as long as it is, so that the sanitizer sees a reader go past its end. */
static struct fdemu_bytes end(struct writer *w)
{
	size_t size = w->at - w->start;

	return (struct fdemu_bytes) { realloc(w->start, size), size };
}

static const struct sketch_track *track_of(const struct writer *w, unsigned int index)
{
	return &w->sketch->tracks[index / w->sides][index % w->sides];
}

static bool is_high(const struct sketch_track *track)
{
	return track->mode == FM_500 || track->mode == MFM_500;
}

static bool is_fm(const struct sketch_track *track, const struct sketch_sector *s)
{
	return (track->mode < MFM_500) != !!(s->flags & SKETCH_OTHER_ENCODING);
}

static uint8_t mark_of(const struct sketch_sector *s)
{
	if (s->flags & SKETCH_OTHER_MARK)
		return HAS(DELETED) ? 0xf9 : 0xfa;
	return HAS(DELETED) ? 0xf8 : 0xfb;
}

static void set(uint8_t *at, uint32_t value, unsigned int bytes)
{
	for (unsigned int i = 0; i < bytes; i++)
		at[i] = value >> 8 * i;
}

static void put(struct writer *w, uint32_t value, unsigned int bytes)
{
	set(w->at, value, bytes);
	w->at += bytes;
}

static void put_run(struct writer *w, uint8_t byte, size_t count)
{
	w->at = (uint8_t *)memset(w->at, byte, count) + count;
}

static void put_id(struct writer *w, const struct sketch_sector *s)
{
	w->at = mempcpy(w->at, (uint8_t[]) { s->cyl, s->side, s->number, s->code }, 4);
}

static void put_data(struct writer *w, const struct sketch_sector *s)
{
	sketch_data(s->seed, w->at, 128 << s->code);
	w->at += 128 << s->code;
}

static uint16_t crc_step(uint16_t crc, uint8_t byte)
{
	crc ^= byte << 8;
	for (int bit = 0; bit < 8; bit++)
		crc = crc << 1 ^ (crc & 0x8000 ? 0x1021 : 0);
	return crc;
}

/* Gap, sync, and then @field, which starts with its mark, and a CRC. Returns where the mark is. */
static uint8_t *put_dmk_field(struct writer *w, bool fm, unsigned int copies, const uint8_t *field,
			      size_t size, bool bad)
{
	uint16_t crc = 0xffff;
	uint8_t *mark;

	put_run(w, fm ? 0xff : 0x4e, (fm ? 11 : 22) * copies);
	put_run(w, 0, (fm ? 6 : 12) * copies);
	for (int i = 0; !fm && i < 3; i++) {
		put_run(w, 0xa1, 1);
		crc = crc_step(crc, 0xa1);
	}
	mark = w->at;
	for (size_t i = 0; i < size; i++) {
		put_run(w, field[i], copies);
		crc = crc_step(crc, field[i]);
	}
	put_run(w, crc >> 8, copies);
	put_run(w, crc ^ bad, copies);
	return mark;
}

/* Returns the ID's mark. A missing data field leaves its room. */
static uint8_t *put_dmk_sector(struct writer *w, const struct sketch_sector *s, bool fm, bool once)
{
	uint8_t field[1 + 8192] = { 0xfe, s->cyl, s->side, s->number, s->code }, *id, *gap;
	unsigned int copies = fm && !once ? 2 : 1;

	id = put_dmk_field(w, fm, copies, field, 5, HAS(ID_CRC));
	gap = w->at;
	field[0] = mark_of(s);
	sketch_data(s->seed, field + 1, 128 << s->code);
	put_dmk_field(w, fm, copies, field, 1 + (128 << s->code), HAS(DATA_CRC));
	if (HAS(NO_DATA))
		memset(gap, 0x4e, w->at - gap);
	return id;
}

static struct fdemu_bytes dmk(const struct sketch *sketch, bool once)
{
	unsigned int length = is_high(sketch->tracks[0]) ? 0x2940 : 0x1900;
	struct writer w = begin(sketch, "", 1);

	put(&w, w.cylinders, 1);
	put(&w, length, 2);
	put(&w, (w.sides == 1 ? 0x10 : 0) | (once ? 0x40 : 0), 1);
	w.at += 11;
	for (unsigned int i = 0; i < w.tracks; i++) {
		const struct sketch_track *track = track_of(&w, i);
		uint8_t *table = w.at;

		w.at += 128;
		for_each_sector(s, track) {
			bool fm = is_fm(track, s);

			set(table + 2 * (s - track->sectors),
			    (put_dmk_sector(&w, s, fm, once) - table) | (fm ? 0 : 0x8000), 2);
		}
		put_run(&w, 0x4e, table + length - w.at);
	}
	return end(&w);
}

struct fdemu_bytes sketch_dmk(const struct sketch *sketch)
{
	return dmk(sketch, false);
}

struct fdemu_bytes sketch_dmk_once(const struct sketch *sketch)
{
	return dmk(sketch, true);
}

struct fdemu_bytes sketch_jv3(const struct sketch *sketch)
{
	struct writer w = begin(sketch, "", 0);
	uint8_t *entry = NULL;
	unsigned int count = 0;

	for (unsigned int i = 0; i < w.tracks; i++) {
		for_each_sector(s, track_of(&w, i)) {
			if (count++ % 2901 == 0) {
				entry = w.at;
				put_run(&w, 0xff, 8704);
			}
			*entry++ = s->cyl;
			*entry++ = s->number;
			*entry++ = (is_fm(track_of(&w, i), s) ? (0xfb - mark_of(s)) << 5 :
								HAS(DELETED) ? 0xa0 : 0x80) |
				   s->side << 4 | (HAS(DATA_CRC) ? 0x08 : 0) | (s->code ^ 1);
			put_data(&w, s);
		}
	}
	return end(&w);
}

static void put_d88_sector(struct writer *w, const struct sketch_track *track,
			   const struct sketch_sector *s)
{
	put_id(w, s);
	put(w, track->count, 2);
	put(w, is_fm(track, s) ? 0x40 : 0, 1);
	put(w, HAS(DELETED) ? 0x10 : 0, 1);
	put(w, HAS(ID_CRC) ? 0xa0 : HAS(DATA_CRC) ? 0xb0 : HAS(NO_DATA) ? 0xf0 : 0, 1);
	w->at += 5;
	put(w, HAS(NO_DATA) ? 0 : 128 << s->code, 2);
	if (!HAS(NO_DATA))
		put_data(w, s);
}

struct fdemu_bytes sketch_d88(const struct sketch *sketch)
{
	struct writer w = begin(sketch, "A title", 7);

	w.start[27] = is_high(sketch->tracks[0]) ? 0x20 : w.cylinders > 42 ? 0x10 : 0;
	w.at = w.start + 688;
	for (unsigned int i = 0; i < w.tracks; i++) {
		set(w.start + 32 + 4 * (2 * (i / w.sides) + i % w.sides), w.at - w.start, 4);
		for_each_sector(s, track_of(&w, i))
			put_d88_sector(&w, track_of(&w, i), s);
	}
	set(w.start + 28, w.at - w.start, 4);
	return end(&w);
}

static void put_cpc_track(struct writer *w, unsigned int index, bool extended)
{
	const struct sketch_track *track = track_of(w, index);
	uint8_t *header = w->at;

	w->at = mempcpy(header, "Track-Info\r\n\0\0\0", 16);
	w->at = mempcpy(w->at, (uint8_t[]) {
		index / w->sides, index % w->sides, 1 + is_high(track),
		track->mode < MFM_500 ? 1 : 2, track->sectors[0].code, track->count, 0x2a, 0xe5
	}, 8);
	for_each_sector(s, track) {
		put_id(w, s);
		put(w, (HAS(ID_CRC) || HAS(DATA_CRC) ? 0x20 : 0) | !!HAS(NO_DATA), 1);
		put(w, (HAS(DELETED) ? 0x40 : 0) | (HAS(DATA_CRC) ? 0x20 : 0) | !!HAS(NO_DATA), 1);
		put(w, extended && !HAS(NO_DATA) ? 128 << s->code : 0, 2);
	}
	w->at = header + 256;
	for_each_sector(s, track)
		if (!extended || !HAS(NO_DATA))
			put_data(w, s);
	w->at += (header - w->at) & 255;
}

static struct fdemu_bytes cpc(const struct sketch *sketch, const char *signature)
{
	struct writer w = begin(sketch, signature, strlen(signature));
	bool extended = signature[0] == 'E';
	unsigned int room = is_high(sketch->tracks[0]) ? 0x2100 : 0x1500;

	w.at = w.start + 48;
	put(&w, w.cylinders, 1);
	put(&w, w.sides, 1);
	put(&w, extended ? 0 : room, 2);
	w.at = w.start + 256;
	for (unsigned int i = 0; i < w.tracks; i++) {
		uint8_t *header = w.at;

		put_cpc_track(&w, i, extended);
		if (extended)
			w.start[52 + i] = (w.at - header) / 256;
		else
			w.at = header + room;
	}
	return end(&w);
}

struct fdemu_bytes sketch_cpcdsk(const struct sketch *sketch)
{
	return cpc(sketch, "MV - CPC format, by another program");
}

struct fdemu_bytes sketch_edsk(const struct sketch *sketch)
{
	return cpc(sketch, "EXTENDED CPC DSK File\r\nDisk-Info\r\n");
}

/* The tracks come last first, and a sector of one byte is packed. */
struct fdemu_bytes sketch_apridisk(const struct sketch *sketch)
{
	struct writer w = begin(sketch, "ACT Apricot disk image\x1a\x04", 24);
	uint8_t data[8192];

	w.at = w.start + 128;
	for (unsigned int i = w.tracks; i--;) {
		for_each_sector(s, track_of(&w, i)) {
			size_t size = 128 << s->code;
			bool packed;

			sketch_data(s->seed, data, size);
			packed = !memcmp(data, data + 1, size - 1);
			put(&w, 0xe31d0001, 4);
			put(&w, packed ? 0x3e5a : 0x9e90, 2);
			put(&w, 16, 2);
			put(&w, packed ? 3 : size, 4);
			put(&w, s->side | s->number << 8 | s->cyl << 16, 4);
			if (packed)
				put(&w, size | data[0] << 16, 3);
			else
				put_data(&w, s);
		}
	}
	return end(&w);
}

struct fdemu_bytes sketch_anadisk(const struct sketch *sketch)
{
	struct writer w = begin(sketch, "", 0);

	for (unsigned int i = 0; i < w.tracks; i++) {
		for_each_sector(s, track_of(&w, i)) {
			put(&w, i / w.sides, 1);
			put(&w, i % w.sides, 1);
			put_id(&w, s);
			put(&w, HAS(NO_DATA) ? 0 : 128 << s->code, 2);
			if (!HAS(NO_DATA))
				put_data(&w, s);
		}
	}
	return end(&w);
}

struct fdemu_bytes sketch_plain(const struct sketch *sketch, const void *header, size_t size)
{
	struct writer w = begin(sketch, header, size);

	for (unsigned int i = 0; i < w.tracks; i++)
		for_each_sector(s, track_of(&w, i))
			put_data(&w, s);
	return end(&w);
}

static const char *differs(const struct sketch_sector *s, const struct fdemu_disk *disk,
			   const struct fdemu_disk_sector *found)
{
	uint8_t data[8192];

	if (found->id_cyl != s->cyl || found->id_side != s->side || found->id_number != s->number ||
	    found->id_size != s->code || found->size != 128 << s->code)
		return "ID";
	if (found->flags != (s->flags & (FDEMU_SECTOR_FLAWS | FDEMU_SECTOR_DELETED)))
		return "flags";
	if (HAS(NO_DATA))
		return NULL;
	if (fdemu_data_mark(found) != mark_of(s))
		return "mark";
	sketch_data(s->seed, data, found->size);
	return memcmp(data, found->data, found->size) ? "data" : NULL;
}

/* The sector that is the @nth in its encoding at that place, or NULL. */
static const struct fdemu_disk_sector *find(const struct fdemu_disk *disk, unsigned int cyl,
					    unsigned int side, bool fm, unsigned int nth)
{
	const struct fdemu_disk_track *t;

	for (t = disk->tracks; t < disk->tracks + disk->nr_tracks; t++)
		if (t->cyl == cyl && t->side == side && (t->encoding == FDEMU_ENCODING_FM) == fm)
			return nth < t->nr_sectors ? &t->sectors[nth] : NULL;
	return NULL;
}

bool sketch_is(const struct sketch *sketch, const struct fdemu_disk *disk)
{
	unsigned int left = 0;

	for (unsigned int i = 0; i < disk->nr_tracks; i++)
		left += disk->tracks[i].nr_sectors;
	for (unsigned int i = 0; i < 2 * ARRAY_SIZE(sketch->tracks); i++) {
		unsigned int cyl = i / 2, side = i % 2, seen[2] = {};
		const struct sketch_track *track = &sketch->tracks[cyl][side];
		const struct fdemu_disk_sector *found;
		const char *what;

		for_each_sector(s, track) {
			bool fm = is_fm(track, s);

			found = find(disk, cyl, side, fm, seen[fm]++);
			what = found ? differs(s, disk, found) : "presence";
			if (what) {
				printf("# %u/%u/%u differs in %s\n", cyl, side, s->number, what);
				return false;
			}
			left--;
		}
	}
	return !left;
}

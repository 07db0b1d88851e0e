// SPDX-License-Identifier: GPL-2.0
/*
 * D88 and D77, from emulators of Japanese machines: a table of tracks, each a run
 * of sectors that have a header apiece. More disks may follow the first.
 */
#include "image/containers/rewrite.h"

enum { TITLE_BYTES = 17, PROTECTED = 26, MEDIUM, DISK_BYTES, TABLE = 32 };
enum { MEDIUM_2D, MEDIUM_2DD = 0x10, MEDIUM_2HD = 0x20, MEDIUM_1D = 0x30, MEDIUM_1DD = 0x40 };

#define IS_PROTECTED	0x10
#define MAX_TRACKS	164
#define MIN_TRACKS	160
#define ENTRY(index)	(TABLE + 4 * (index))

enum { ID_C, ID_H, ID_R, ID_N, COUNT, DENSITY = 6, MARK, STATUS, STORED = 14, HEADER_BYTES = 16 };

#define DENSITY_FM	0x40
#define MARK_DELETED	0x10

/* As the PC-98's BIOS reports a read. */
enum {
	STATUS_DELETED = 0x10, STATUS_ID_CRC = 0xa0, STATUS_DATA_CRC = 0xb0,
	STATUS_NOT_FOUND = 0xc0, STATUS_NO_DATA = 0xf0,
};

/* The table ends where the first track starts. */
static unsigned int table_tracks(const struct fdemu_bytes *file)
{
	for (unsigned int i = 0; i < MIN_TRACKS; i++)
		if (fdemu_le32(file->data + ENTRY(i)) == ENTRY(MIN_TRACKS))
			return MIN_TRACKS;
	return MAX_TRACKS;
}

static size_t disk_end(const struct fdemu_bytes *file)
{
	return min((size_t)fdemu_le32(file->data + DISK_BYTES), file->size);
}

/* 0 for an absent track, which some programs give the disk's end instead. */
static size_t track_start(const struct fdemu_bytes *file, unsigned int index)
{
	size_t at = fdemu_le32(file->data + ENTRY(index));

	return at >= ENTRY(MIN_TRACKS) && at + HEADER_BYTES <= disk_end(file) ? at : 0;
}

/* Some programs get the count of a track's sectors wrong, so the next track sets a bound too. */
static size_t track_end(const struct fdemu_bytes *file, size_t start)
{
	size_t end = disk_end(file);

	for (unsigned int i = table_tracks(file); i--;)
		if (track_start(file, i) > start)
			end = min(end, track_start(file, i));
	return end;
}

/* Programs differ on whether a one-sided disk has entries for side 1. The second one's ID tells. */
static unsigned int table_sides(const struct fdemu_bytes *file)
{
	size_t second = track_start(file, 1);

	return file->data[MEDIUM] >= MEDIUM_1D && second && file->data[second + ID_C] ? 1 : 2;
}

/* There is no signature: the flags must be known ones, and the first track follow the table. */
static bool d88_probe(const struct fdemu_bytes *file)
{
	uint32_t size, first = UINT32_MAX;

	if (file->size < ENTRY(MAX_TRACKS) || (file->data[PROTECTED] & ~(IS_PROTECTED | 1)) ||
	    (file->data[MEDIUM] & 0x0f) || file->data[MEDIUM] > MEDIUM_1DD)
		return false;
	for (unsigned int i = 0; i < MIN_TRACKS; i++)
		first = min(first, fdemu_le32(file->data + ENTRY(i)) ?: UINT32_MAX);
	size = fdemu_le32(file->data + DISK_BYTES);
	if (first == ENTRY(MAX_TRACKS) || first == ENTRY(MIN_TRACKS))
		return size >= first;
	return first == UINT32_MAX && size == file->size;
}

static unsigned int flags_of(const uint8_t *header)
{
	unsigned int status = header[STATUS] & 0xf0;

	/* From here up: no such sector, a bad cylinder, no ID mark, and no data mark. */
	if (status >= STATUS_NOT_FOUND)
		return FDEMU_SECTOR_NO_DATA;
	return (header[MARK] || status == STATUS_DELETED ? FDEMU_SECTOR_DELETED : 0) |
	       (status == STATUS_ID_CRC ? FDEMU_SECTOR_ID_CRC : 0) |
	       (status == STATUS_DATA_CRC ? FDEMU_SECTOR_DATA_CRC : 0);
}

static int read_track(const struct fdemu_bytes *file, unsigned int index, struct fdemu_disk *disk,
		      struct fdemu_error *err)
{
	unsigned int sides = table_sides(file);
	size_t at = track_start(file, index);
	const struct fdemu_bytes so_far = { file->data, track_end(file, at) };
	unsigned int count = at ? fdemu_le16(file->data + at + COUNT) : 0;
	int ret = 0;

	for (; !ret && count && at + HEADER_BYTES <= so_far.size; count--) {
		const uint8_t *header = file->data + at;
		struct fdemu_record record = {
			.track = {
				.cyl = index / sides,
				.side = index % sides,
				.encoding = header[DENSITY] & DENSITY_FM ? FDEMU_ENCODING_FM :
									   FDEMU_ENCODING_MFM,
			},
			.sector = {
				.id_cyl = header[ID_C],
				.id_side = header[ID_H],
				.id_number = header[ID_R],
				.id_size = header[ID_N],
				.flags = flags_of(header),
				.origin.header_at = at,
			},
		};

		fdemu_set_stored(&record, &so_far, at + HEADER_BYTES, fdemu_le16(header + STORED));
		ret = fdemu_add_record(disk, &record, err);
		at += HEADER_BYTES + fdemu_le16(header + STORED);
	}
	return ret;
}

/* Only the kind of medium tells the size of a disk that was never formatted. */
static int add_blank_tracks(unsigned int medium, struct fdemu_disk *disk, struct fdemu_error *err)
{
	unsigned int cylinders = medium == MEDIUM_2D || medium == MEDIUM_1D ? 40 : 80;
	unsigned int sides = medium >= MEDIUM_1D ? 1 : 2;
	int ret = 0;

	for (unsigned int i = 0; !ret && i < cylinders * sides; i++) {
		const struct fdemu_disk_track track = {
			.cyl = i / sides, .side = i % sides, .encoding = FDEMU_ENCODING_MFM,
		};

		ret = fdemu_add_place(disk, &track, err);
	}
	return ret;
}

static int d88_read(const struct fdemu_bytes *file, struct fdemu_disk *disk,
		    struct fdemu_error *err)
{
	size_t end = disk_end(file), title = strnlen((char *)file->data, TITLE_BYTES);
	const struct fdemu_bytes rest = { file->data + end, file->size - end };
	uint32_t size = fdemu_le32(file->data + DISK_BYTES);
	int ret = fdemu_add_comment(disk, file->data, title, err);

	disk->write_protected = file->data[PROTECTED];
	for (unsigned int i = 0; !ret && i < table_tracks(file); i++)
		ret = read_track(file, i, disk, err);
	if (!ret && !disk->nr_tracks && size <= file->size)
		ret = add_blank_tracks(file->data[MEDIUM], disk, err);
	if (ret)
		return ret;

	if (size > file->size)
		fdemu_warn(err, "this D88 file is cut short: it has %zu of its %u bytes",
			   file->size, size);
	if (d88_probe(&rest))
		fdemu_warn(err, "this D88 file holds further disks, from offset %u; only the first is read",
			   size);
	fdemu_settle_rates(disk, file->data[MEDIUM] == MEDIUM_2HD ? FDEMU_HIGH_RPM : 0);
	fdemu_report_mixed(disk, err);
	return 0;
}

static void put_state(uint8_t *header, unsigned int flags)
{
	header[MARK] = flags & FDEMU_SECTOR_DELETED ? MARK_DELETED : 0;
	if (flags & FDEMU_SECTOR_ID_CRC)
		header[STATUS] = STATUS_ID_CRC;
	else if (flags & FDEMU_SECTOR_NO_DATA)
		header[STATUS] = STATUS_NO_DATA;
	else if (flags & FDEMU_SECTOR_DATA_CRC)
		header[STATUS] = STATUS_DATA_CRC;
	else
		header[STATUS] = flags & FDEMU_SECTOR_DELETED ? STATUS_DELETED : 0;
}

static bool d88_patch(struct fdemu_bytes *file, const struct fdemu_record *record)
{
	uint8_t *header = file->data + record->sector.origin.header_at;

	if (fdemu_le16(header + STORED) < record->stored ||
	    record->sector.origin.data_at + record->stored > disk_end(file))
		return false;
	if (flags_of(header) != record->sector.flags)
		put_state(header, record->sector.flags);
	memcpy(header + HEADER_BYTES, record->sector.data, record->stored);
	return true;
}

/* Returns the sector's length in the file. With @header NULL, only measures. */
static size_t put_sector(uint8_t *header, const struct fdemu_record *record, unsigned int count,
			 const struct fdemu_bytes *original)
{
	const struct fdemu_disk_sector *sector = &record->sector;
	const uint8_t *old = original && sector->origin.header_at ?
			     original->data + sector->origin.header_at : NULL;
	size_t stored = old ? min((size_t)fdemu_le16(old + STORED),
				  disk_end(original) - sector->origin.data_at) : record->stored;

	if (!header)
		return HEADER_BYTES + stored;
	if (old) {
		memcpy(header, old, HEADER_BYTES + stored);
	} else {
		header[ID_C] = sector->id_cyl;
		header[ID_H] = sector->id_side;
		header[ID_R] = sector->id_number;
		header[ID_N] = sector->id_size;
		header[DENSITY] = record->track.encoding == FDEMU_ENCODING_FM ? DENSITY_FM : 0;
		put_state(header, sector->flags);
		memcpy(header + HEADER_BYTES, sector->data, stored);
	}
	fdemu_put_le16(header + COUNT, count);
	fdemu_put_le16(header + STORED, stored);
	return HEADER_BYTES + stored;
}

/* Returns where the disk ends. With @out NULL, that is all it does. */
static size_t put_tracks(uint8_t *out, const struct fdemu_disk *disk, unsigned int tracks,
			 unsigned int sides, const struct fdemu_bytes *original)
{
	struct fdemu_listing listing;
	size_t at = ENTRY(tracks);

	for (unsigned int i = 0; i < tracks; i++) {
		fdemu_list_place(disk, i / sides, i % sides, &listing);
		if (out && listing.count)
			fdemu_put_le32(out + ENTRY(i), at);
		for (unsigned int j = 0; j < listing.count; j++)
			at += put_sector(out ? out + at : NULL, &listing.records[j], listing.count,
					 original);
	}
	return at;
}

static unsigned int medium_of(const struct fdemu_disk *disk)
{
	if (fdemu_track_is_high(&disk->tracks[disk->nr_tracks - 1]))
		return MEDIUM_2HD;
	return fdemu_disk_cylinders(disk) > FDEMU_48TPI_LIMIT ? MEDIUM_2DD : MEDIUM_2D;
}

static int d88_build(const struct fdemu_disk *disk, const struct fdemu_bytes *original,
		     struct fdemu_bytes *file, struct fdemu_error *err)
{
	unsigned int tracks = original ? table_tracks(original) : MAX_TRACKS;
	unsigned int sides = original ? table_sides(original) : 2;
	size_t rest = original ? original->size - disk_end(original) : 0;
	size_t end = put_tracks(NULL, disk, tracks, sides, original);
	int ret;

	if (fdemu_disk_cylinders(disk) > tracks / sides || fdemu_disk_sides(disk) > sides)
		return fdemu_fail(err, -EMEDIUMTYPE,
				  "D88 has room for only %u cylinders; use ImageDisk",
				  tracks / sides);
	ret = fdemu_check_ibm(disk, "D88", err) ?: fdemu_start_file(file, end + rest, NULL, err);
	if (ret)
		return ret;

	if (original) {
		memcpy(file->data, original->data, TABLE);
		memcpy(file->data + end, original->data + disk_end(original), rest);
	} else {
		file->data[PROTECTED] = disk->write_protected ? IS_PROTECTED : 0;
		file->data[MEDIUM] = medium_of(disk);
	}
	fdemu_put_le32(file->data + DISK_BYTES, end);
	put_tracks(file->data, disk, tracks, sides, original);
	return 0;
}

static int d88_write(const struct fdemu_disk *disk, const struct fdemu_bytes *original,
		     struct fdemu_bytes *file, struct fdemu_error *err)
{
	return fdemu_patch_or_build(disk, original, file, d88_patch, d88_build, err);
}

const struct fdemu_container fdemu_container_d88 = {
	.name	= "d88",
	.title	= "D88",
	.exact	= true,
	.loses	= BIT(FDEMU_LOSS_COMMENT),
	.no_signature = true,
	.probe	= d88_probe,
	.read	= d88_read,
	.write	= d88_write,
};

// SPDX-License-Identifier: GPL-2.0
/*
 * JV3, from TRS-80 emulators: a table of sector headers, then the sectors' data
 * in the same order. A second such block may follow.
 */
#include <stdlib.h>

#include "image/containers/rewrite.h"

enum { ENTRY_CYL, ENTRY_NUMBER, ENTRY_FLAGS, ENTRY_BYTES };

#define ENTRIES		2901
#define WRITABLE_AT	(ENTRIES * ENTRY_BYTES)
#define TABLE_BYTES	(WRITABLE_AT + 1)
#define MAX_BLOCKS	2
#define FREE		0xff

#define FLAG_MFM	0x80
#define FLAG_MARK	0x60	/* counts down from FB in FM; 1 is F8 in MFM */
#define FLAG_MARK_SHIFT	5
#define FLAG_SIDE	0x10
#define FLAG_DATA_CRC	0x08
#define FLAG_SIZE	0x03
#define MAX_SIZE	1024

/* The probe rejects a sector table that exceeds these bounds. */
#define MAX_CYLINDERS		100
#define MAX_TRACK_SECTORS	64
#define CONVINCING_SECTORS	100

/**
 * struct walk - the used entries of a file in turn; start with only @file
 * @file: the file
 * @entry: the present one
 * @data_at: the offset of its data
 * @next_at: that of the next one's
 * @table_at: that of its table
 * @count: entries passed, free ones too
 */
struct walk {
	const struct fdemu_bytes *file;
	const uint8_t *entry;
	size_t data_at;
	size_t next_at;
	size_t table_at;
	unsigned int count;
};

/* A free entry owns space too, and has another code for its size. */
static unsigned int size_code(const uint8_t *entry)
{
	return (entry[ENTRY_FLAGS] & FLAG_SIZE) ^ (entry[ENTRY_CYL] == FREE ? 2 : 1);
}

static bool next_entry(struct walk *walk)
{
	do {
		if (walk->count % ENTRIES == 0) {
			walk->table_at = walk->next_at;
			walk->next_at += TABLE_BYTES;
			if (walk->count == MAX_BLOCKS * ENTRIES || walk->next_at > walk->file->size)
				return false;
		}
		walk->entry = walk->file->data + walk->table_at +
			      walk->count++ % ENTRIES * ENTRY_BYTES;
		walk->data_at = walk->next_at;
		walk->next_at += 128U << size_code(walk->entry);
	} while (walk->entry[ENTRY_CYL] == FREE);
	return true;
}

/*
 * There is no signature. The first table must be one that a disk could have, and
 * either end where the file does or list too many different sectors for chance.
 */
static bool jv3_probe(const struct fdemu_bytes *file)
{
	uint8_t counts[MAX_CYLINDERS][2] = {};
	struct walk walk = { .file = file };
	unsigned int used = 0, in_step = 0;
	const uint8_t *last = NULL;
	size_t end = 0;

	while (next_entry(&walk) && walk.count <= ENTRIES) {
		const uint8_t *entry = walk.entry;

		if (entry[ENTRY_CYL] >= MAX_CYLINDERS ||
		    ++counts[entry[ENTRY_CYL]][!!(entry[ENTRY_FLAGS] & FLAG_SIDE)] >
		    MAX_TRACK_SECTORS)
			return false;
		in_step += last && last[ENTRY_CYL] == entry[ENTRY_CYL] &&
			   last[ENTRY_NUMBER] != entry[ENTRY_NUMBER];
		used++;
		last = entry;
		end = walk.next_at;
	}
	return used && (end == file->size || (used >= CONVINCING_SECTORS && 2 * in_step > used));
}

static uint8_t mark_of(unsigned int flags)
{
	if (flags & FLAG_MFM)
		return flags & FLAG_MARK ? FDEMU_DAM_DELETED : FDEMU_DAM_DATA;
	return FDEMU_DAM_DATA - ((flags & FLAG_MARK) >> FLAG_MARK_SHIFT);
}

static struct fdemu_record record_of(const struct walk *walk)
{
	const uint8_t *entry = walk->entry;
	unsigned int flags = entry[ENTRY_FLAGS];
	struct fdemu_record record = {
		.track = {
			.cyl = entry[ENTRY_CYL],
			.side = !!(flags & FLAG_SIDE),
			.encoding = flags & FLAG_MFM ? FDEMU_ENCODING_MFM : FDEMU_ENCODING_FM,
		},
		.sector = {
			.size = 128U << size_code(entry),
			.id_cyl = entry[ENTRY_CYL],
			.id_side = !!(flags & FLAG_SIDE),
			.id_number = entry[ENTRY_NUMBER],
			.id_size = size_code(entry),
			.flags = (flags & FLAG_DATA_CRC ? FDEMU_SECTOR_DATA_CRC : 0) |
				 (mark_of(flags) <= FDEMU_DAM_F9 ? FDEMU_SECTOR_DELETED : 0),
			.origin = { entry - walk->file->data, walk->data_at, mark_of(flags) },
		},
	};

	if (walk->next_at > walk->file->size) {
		record.sector.flags = FDEMU_SECTOR_NO_DATA;
	} else {
		record.sector.data = walk->file->data + walk->data_at;
		record.stored = record.sector.size;
	}
	return record;
}

static int jv3_read(const struct fdemu_bytes *file, struct fdemu_disk *disk,
		    struct fdemu_error *err)
{
	struct walk walk = { .file = file };
	unsigned int missing = 0;

	disk->write_protected = !file->data[WRITABLE_AT];
	while (next_entry(&walk)) {
		struct fdemu_record record = record_of(&walk);
		int ret = fdemu_add_record(disk, &record, err);

		if (ret)
			return ret;
		missing += !record.stored;
	}
	if (missing)
		fdemu_warn(err, "this JV3 file is cut short; sectors without their data: %u",
			   missing);
	fdemu_settle_rates(disk, 0);
	fdemu_report_mixed(disk, err);
	return 0;
}

/* JV3 has only a data CRC flag, so that stands for every reason why a sector is unreadable. */
static unsigned int state_of(const struct fdemu_record *record)
{
	unsigned int mark = FDEMU_DAM_DATA - record->sector.origin.mark;

	if (record->track.encoding != FDEMU_ENCODING_FM)
		mark = !!(record->sector.flags & FDEMU_SECTOR_DELETED);
	return mark << FLAG_MARK_SHIFT |
	       (fdemu_flags_readable(record->sector.flags) ? 0 : FLAG_DATA_CRC);
}

static bool jv3_patch(struct fdemu_bytes *file, const struct fdemu_record *record)
{
	uint8_t *flags = file->data + record->sector.origin.header_at + ENTRY_FLAGS;

	if (record->sector.origin.data_at + record->sector.size > file->size)
		return false;
	*flags = (*flags & ~(FLAG_MARK | FLAG_DATA_CRC)) | state_of(record);
	memcpy(file->data + record->sector.origin.data_at, record->sector.data,
	       record->sector.size);
	return true;
}

static int add_entry(struct walk *walk, const struct fdemu_record *record,
		     const struct fdemu_bytes *original, struct fdemu_error *err)
{
	const struct fdemu_disk_track *track = &record->track;
	uint8_t *out = walk->file->data, *entry;

	if (record->sector.size > MAX_SIZE || track->cyl >= MAX_CYLINDERS ||
	    walk->count == MAX_BLOCKS * ENTRIES)
		return fdemu_fail(err, -EMEDIUMTYPE,
				  "JV3 has no room for cylinder %u side %u sector %u, of %u bytes; use ImageDisk",
				  track->cyl, track->side, record->sector.id_number,
				  record->sector.size);
	if (walk->count % ENTRIES == 0) {
		walk->table_at = walk->next_at;
		walk->next_at += TABLE_BYTES;
		memset(out + walk->table_at, FREE, TABLE_BYTES);
	}

	entry = out + walk->table_at + walk->count++ % ENTRIES * ENTRY_BYTES;
	entry[ENTRY_CYL] = track->cyl;
	entry[ENTRY_NUMBER] = record->sector.id_number;
	entry[ENTRY_FLAGS] = (track->encoding == FDEMU_ENCODING_FM ? 0 : FLAG_MFM) |
			     (track->side ? FLAG_SIDE : 0) | state_of(record) |
			     (fdemu_size_code(record->sector.size) ^ 1);
	if (original && record->sector.origin.data_at && record->stored)
		entry[ENTRY_FLAGS] = original->data[record->sector.origin.header_at + ENTRY_FLAGS];
	memcpy(out + walk->next_at, record->sector.data, record->sector.size);
	walk->next_at += 128U << size_code(entry);
	return 0;
}

static int jv3_build(const struct fdemu_disk *disk, const struct fdemu_bytes *original,
		     struct fdemu_bytes *file, struct fdemu_error *err)
{
	size_t most = MAX_BLOCKS * (TABLE_BYTES + ENTRIES * MAX_SIZE);
	unsigned int places = 2 * fdemu_disk_cylinders(disk);
	struct walk walk = { .file = file };
	struct fdemu_listing listing;
	int ret = fdemu_check_ibm(disk, "JV3", err) ?: fdemu_start_file(file, most, NULL, err);

	if (ret)
		return ret;
	for (unsigned int place = 0; !ret && place < places; place++) {
		fdemu_list_place(disk, place / 2, place % 2, &listing);
		for (unsigned int i = 0; !ret && i < listing.count; i++)
			ret = add_entry(&walk, &listing.records[i], original, err);
	}
	if (!ret && !walk.count)
		ret = fdemu_fail(err, -EMEDIUMTYPE, "JV3 cannot hold a blank disk; use ImageDisk");
	file->data[WRITABLE_AT] = disk->write_protected ? 0 : 0xff;
	file->size = walk.next_at;
	if (ret)
		free(file->data);
	return ret;
}

static int jv3_write(const struct fdemu_disk *disk, const struct fdemu_bytes *original,
		     struct fdemu_bytes *file, struct fdemu_error *err)
{
	return fdemu_patch_or_build(disk, original, file, jv3_patch, jv3_build, err);
}

const struct fdemu_container fdemu_container_jv3 = {
	.name		= "jv3",
	.title		= "JV3",
	.exact		= true,
	.four_marks	= true,
	.loses		= BIT(FDEMU_LOSS_NO_DATA) | BIT(FDEMU_LOSS_ID_CRC) | BIT(FDEMU_LOSS_IDS) |
			  BIT(FDEMU_LOSS_COMMENT),
	.no_signature	= true,
	.probe		= jv3_probe,
	.read		= jv3_read,
	.write		= jv3_write,
};

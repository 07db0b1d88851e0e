// SPDX-License-Identifier: GPL-2.0
/*
 * DSK files of Amstrad CPC emulators. Each track has a list of what a uPD765 said
 * of its sectors, and then their data. In the plain form all tracks take the same
 * room, as do the sectors of a track; the extended form gives each its own length.
 */
#include "image/encodings/codec.h"
#include "image/containers/rewrite.h"

#define PLAIN_SIGNATURE		"MV - CPCEMU Disk-File\r\nDisk-Info\r\n"
#define EXTENDED_SIGNATURE	"EXTENDED CPC DSK File\r\nDisk-Info\r\n"
#define TRACK_SIGNATURE		"Track-Info\r\n"

/* Headers, and the tracks of an extended file, are multiples of this. */
#define UNIT		256U

enum { CREATOR = 34, CYLINDERS = 48, SIDES, TRACK_BYTES, TRACK_UNITS = 52 };
enum { TRACK_CYL = 16, TRACK_SIDE, RATE, ENCODING, TRACK_N, COUNT, GAP3, FILLER, LIST };
enum { ID_C, ID_H, ID_R, ID_N, ST1, ST2, STORED, ENTRY_BYTES = 8 };
enum { RATE_NORMAL = 1, RATE_HIGH };
enum { ENCODING_FM = 1, ENCODING_MFM };

#define ST1_NO_MARK	0x01
#define ST1_NOT_FOUND	0x04
#define ST1_OVERRUN	0x10
#define ST1_CRC		0x20
#define ST2_NO_DATA	0x01
#define ST2_DATA_CRC	0x20
#define ST2_DELETED	0x40

#define MAX_TRACKS		(UNIT - TRACK_UNITS)
#define MAX_TRACK_BYTES		(UINT8_MAX * UNIT)
#define MAX_PLAIN_SECTORS	((UNIT - LIST) / ENTRY_BYTES)

/* Of a sector of 8 KiB, the plain form keeps what a track can hold. */
#define MAX_PLAIN_STORED	0x1800U

/* Programs agree on only the start of a signature. */
static bool plain_probe(const struct fdemu_bytes *file)
{
	return fdemu_starts_with(file, "MV - CPC");
}

static bool extended_probe(const struct fdemu_bytes *file)
{
	return fdemu_starts_with(file, "EXTENDED") &&
	       memmem(file->data, min(file->size, (size_t)CREATOR), "DSK", strlen("DSK"));
}

/* The top bit of the count of sides is a flag of some programs' own. */
static unsigned int sides_of(const struct fdemu_bytes *file)
{
	return file->data[SIDES] & 0x7f;
}

static unsigned int tracks_of(const struct fdemu_bytes *file)
{
	return file->data[CYLINDERS] * sides_of(file);
}

static size_t track_start(const struct fdemu_bytes *file, unsigned int index)
{
	size_t at = UNIT;

	if (plain_probe(file))
		return at + index * fdemu_le16(file->data + TRACK_BYTES);
	while (index--)
		at += file->data[TRACK_UNITS + index] * UNIT;
	return at;
}

/* As much of a track as the file has. */
static struct fdemu_bytes track_at(const struct fdemu_bytes *file, unsigned int index)
{
	size_t start = min(track_start(file, index), file->size);

	return (struct fdemu_bytes) {
		file->data + start, min(track_start(file, index + 1), file->size) - start
	};
}

static size_t whole_units(size_t bytes)
{
	return (bytes + UNIT - 1) / UNIT * UNIT;
}

static size_t list_bytes(unsigned int count)
{
	return whole_units(LIST + count * ENTRY_BYTES);
}

static size_t plain_stored(unsigned int code)
{
	return min(128U << min(code, 6U), MAX_PLAIN_STORED);
}

static size_t stored_of(const struct fdemu_bytes *file, const uint8_t *track, const uint8_t *entry)
{
	return plain_probe(file) ? plain_stored(track[TRACK_N]) : fdemu_le16(entry + STORED);
}

/* ST1's "end of cylinder" is no error: the CPC ends every sound read with it. */
static unsigned int flags_of(const uint8_t *entry)
{
	unsigned int id_crc = (entry[ST1] & ST1_CRC) && !(entry[ST2] & ST2_DATA_CRC) ?
			      FDEMU_SECTOR_ID_CRC : 0;
	bool bad_data = (entry[ST2] & ST2_DATA_CRC) || (entry[ST1] & ST1_OVERRUN);

	if ((entry[ST1] & (ST1_NO_MARK | ST1_NOT_FOUND)) || (entry[ST2] & ST2_NO_DATA))
		return id_crc | FDEMU_SECTOR_NO_DATA;
	return id_crc | (bad_data ? FDEMU_SECTOR_DATA_CRC : 0) |
	       (entry[ST2] & ST2_DELETED ? FDEMU_SECTOR_DELETED : 0);
}

/* A weak sector is stored as several readings. If they differ, none can be trusted. */
static bool readings_differ(const struct fdemu_record *record)
{
	const uint8_t *data = record->sector.data;
	size_t size = record->sector.size;

	return size == fdemu_size_of_code(record->sector.id_size) && record->stored > size &&
	       !(record->stored % size) && memcmp(data, data + size, record->stored - size);
}

static int read_sectors(const struct fdemu_bytes *file, const struct fdemu_bytes *track,
			struct fdemu_disk_track model, struct fdemu_disk *disk,
			struct fdemu_error *err)
{
	const uint8_t *header = track->data;
	const struct fdemu_bytes so_far = { file->data, header + track->size - file->data };
	size_t at = header - file->data + list_bytes(header[COUNT]);
	int ret = 0;

	if (header[ENCODING] == ENCODING_FM)
		model.encoding = FDEMU_ENCODING_FM;
	if (header[RATE] == RATE_HIGH)
		model.rate_kbps = fdemu_rate_kbps(model.encoding, FDEMU_HIGH_RPM);
	if (!header[COUNT])
		return fdemu_add_place(disk, &model, err);

	for (unsigned int i = 0; !ret && i < header[COUNT]; i++) {
		const uint8_t *entry = header + LIST + i * ENTRY_BYTES;
		struct fdemu_record record = {
			.track = model,
			.sector = {
				.id_cyl = entry[ID_C],
				.id_side = entry[ID_H],
				.id_number = entry[ID_R],
				.id_size = entry[ID_N],
				.flags = flags_of(entry),
				.origin.header_at = entry - file->data,
			},
		};

		fdemu_set_stored(&record, &so_far, at, stored_of(file, header, entry));
		if (!plain_probe(file) && fdemu_flags_readable(record.sector.flags) &&
		    readings_differ(&record))
			record.sector.flags |= FDEMU_SECTOR_DATA_CRC;
		ret = fdemu_add_record(disk, &record, err);
		at += stored_of(file, header, entry);
	}
	return ret;
}

static int read_track(const struct fdemu_bytes *file, unsigned int index, struct fdemu_disk *disk,
		      struct fdemu_error *err)
{
	const struct fdemu_bytes track = track_at(file, index);
	const struct fdemu_disk_track model = {
		.cyl = index / sides_of(file),
		.side = index % sides_of(file),
		.encoding = FDEMU_ENCODING_MFM,
	};

	if (track.size < UNIT || track.size < list_bytes(track.data[COUNT]))
		return track_start(file, index + 1) > file->size ? 0 :
		       fdemu_add_place(disk, &model, err);
	if (track.data[COUNT] && !fdemu_starts_with(&track, "Track-Info"))
		return fdemu_fail(err, -EINVAL,
				  "this CPC DSK file is corrupt: cylinder %u side %u has no header at offset %zu",
				  model.cyl, model.side, track_start(file, index));
	return read_sectors(file, &track, model, disk, err);
}

static int cpc_read(const struct fdemu_bytes *file, struct fdemu_disk *disk,
		    struct fdemu_error *err)
{
	int ret = 0;

	if (file->size < UNIT)
		return fdemu_fail(err, -EINVAL,
				  "this CPC DSK file ends inside its header; fetch or copy it again");
	if (sides_of(file) - 1 > 1 || tracks_of(file) > MAX_TRACKS)
		return fdemu_fail(err, -EINVAL,
				  "this CPC DSK file is corrupt: it states %u cylinders and %u sides",
				  file->data[CYLINDERS], sides_of(file));

	for (unsigned int i = 0; !ret && i < tracks_of(file); i++)
		ret = read_track(file, i, disk, err);
	if (!ret && file->size < track_start(file, tracks_of(file)))
		fdemu_warn(err, "this CPC DSK file is cut short: it has %zu of its %zu bytes",
			   file->size, track_start(file, tracks_of(file)));
	fdemu_settle_rates(disk, 0);
	return ret;
}

static void put_state(uint8_t *entry, unsigned int flags)
{
	bool data_crc = (flags & FDEMU_SECTOR_DATA_CRC) && !(flags & FDEMU_SECTOR_ID_CRC);

	entry[ST1] = (flags & (FDEMU_SECTOR_ID_CRC | FDEMU_SECTOR_DATA_CRC) ? ST1_CRC : 0) |
		     (flags & FDEMU_SECTOR_NO_DATA ? ST1_NO_MARK : 0);
	entry[ST2] = (data_crc ? ST2_DATA_CRC : 0) |
		     (flags & FDEMU_SECTOR_NO_DATA ? ST2_NO_DATA : 0) |
		     (flags & FDEMU_SECTOR_DELETED ? ST2_DELETED : 0);
}

static bool cpc_patch(struct fdemu_bytes *file, const struct fdemu_record *record)
{
	const struct fdemu_bytes track = track_at(file, record->track.cyl * sides_of(file) +
							record->track.side);
	uint8_t *entry = file->data + record->sector.origin.header_at;
	size_t stored = stored_of(file, track.data, entry), size = record->sector.size;
	size_t at = record->sector.origin.data_at;

	/* A multiple of the size is several readings of a weak sector, which it is no longer. */
	size_t copies = plain_probe(file) || stored % size ? 1 : stored / size;

	if (stored < size || at + copies * size > (size_t)(track.data + track.size - file->data))
		return false;
	if (flags_of(entry) != record->sector.flags)
		put_state(entry, record->sector.flags);
	for (size_t i = 0; i < copies; i++)
		memcpy(file->data + at + i * size, record->sector.data, size);
	return true;
}

/**
 * struct builder - a file in the making
 * @disk: what it is to hold
 * @original: the one it replaces, or NULL
 * @plain: it has the plain form
 * @sides: how many
 */
struct builder {
	const struct fdemu_disk *disk;
	const struct fdemu_bytes *original;
	bool plain;
	unsigned int sides;
};

static void put_track_header(uint8_t *out, const struct fdemu_disk_track *track, unsigned int count,
			     unsigned int code)
{
	const struct fdemu_disk_sector *sectors = track->sectors;
	int gap = track->nr_sectors > 1 ?
		  sectors[1].position - sectors[0].position - sectors[0].length : 0;

	memcpy(out, TRACK_SIGNATURE, strlen(TRACK_SIGNATURE));
	out[TRACK_CYL] = track->cyl;
	out[TRACK_SIDE] = track->side;
	out[RATE] = fdemu_track_is_high(track) ? RATE_HIGH : RATE_NORMAL;
	out[ENCODING] = track->encoding == FDEMU_ENCODING_FM ? ENCODING_FM : ENCODING_MFM;
	out[TRACK_N] = code;
	out[COUNT] = count;
	out[GAP3] = gap > 0 ? min(gap, UINT8_MAX) : 0x4e;
	out[FILLER] = 0xe5;
}

/* The bytes of a sector in an extended file: the old ones, weak readings and all, if it can. */
static struct fdemu_bytes data_of(const struct builder *builder, const struct fdemu_record *record)
{
	const struct fdemu_bytes *old = builder->original;
	size_t at = record->sector.origin.data_at, stored;

	if (builder->plain || !old || !at || at > old->size)
		return (struct fdemu_bytes) { record->sector.data, record->stored };
	stored = fdemu_le16(old->data + record->sector.origin.header_at + STORED);
	return (struct fdemu_bytes) { old->data + at, min(stored, old->size - at) };
}

static void put_entry(uint8_t *entry, const struct fdemu_disk_sector *sector, size_t stored)
{
	entry[ID_C] = sector->id_cyl;
	entry[ID_H] = sector->id_side;
	entry[ID_R] = sector->id_number;
	entry[ID_N] = sector->id_size;
	put_state(entry, sector->flags);
	fdemu_put_le16(entry + STORED, stored);
}

/* Returns the track's length, or SIZE_MAX if it does not fit. With @out NULL, only measures. */
static size_t put_track(uint8_t *out, const struct builder *builder, unsigned int index)
{
	struct fdemu_disk_track blank = { .cyl = index / builder->sides,
					  .side = index % builder->sides };
	const struct fdemu_disk_track *track = fdemu_disk_find_track(builder->disk, blank.cyl,
								     blank.side);
	struct fdemu_listing listing;
	unsigned int code = 0;
	size_t at;

	fdemu_list_place(builder->disk, blank.cyl, blank.side, &listing);
	if (builder->original && !listing.written && index < tracks_of(builder->original)) {
		const struct fdemu_bytes old = track_at(builder->original, index);

		if (out)
			memcpy(out, old.data, old.size);
		return whole_units(old.size);
	}

	for (unsigned int i = 0; i < listing.count; i++)
		code = max(code, fdemu_size_code(listing.records[i].sector.size));
	if (out)
		put_track_header(out, track ?: &blank, listing.count, code);
	at = list_bytes(listing.count);
	for (unsigned int i = 0; i < listing.count; i++) {
		const struct fdemu_record *record = &listing.records[i];
		const struct fdemu_bytes data = data_of(builder, record);
		size_t room = builder->plain ? plain_stored(code) : data.size;

		if ((builder->plain && i == MAX_PLAIN_SECTORS) ||
		    (room < data.size && fdemu_flags_readable(record->sector.flags)))
			return SIZE_MAX;
		if (out) {
			put_entry(out + LIST + i * ENTRY_BYTES, &record->sector,
				  builder->plain ? 0 : room);
			memcpy(out + at, data.data, min(data.size, room));
		}
		at += room;
	}
	return whole_units(at);
}

static void put_header(uint8_t *out, const struct builder *builder, unsigned int cylinders)
{
	if (builder->original) {
		memcpy(out, builder->original->data, UNIT);
	} else {
		memcpy(out, builder->plain ? PLAIN_SIGNATURE : EXTENDED_SIGNATURE, CREATOR);
		memcpy(out + CREATOR, "fdemu", strlen("fdemu"));
		out[SIDES] = builder->sides;
	}
	out[CYLINDERS] = cylinders;
}

static int build(const struct builder *builder, struct fdemu_bytes *file, struct fdemu_error *err)
{
	const struct fdemu_bytes *old = builder->original;
	unsigned int cylinders = max(fdemu_disk_cylinders(builder->disk),
				     old ? old->data[CYLINDERS] : 0U);
	size_t rest = old ? old->size - min(track_start(old, tracks_of(old)), old->size) : 0;
	size_t sizes[MAX_TRACKS], most = 0, at = UNIT;
	unsigned int tracks = cylinders * builder->sides;
	int ret = fdemu_check_ibm(builder->disk, "CPC DSK", err);

	for (unsigned int i = 0; !ret && i < tracks; i++) {
		if (i == MAX_TRACKS || put_track(NULL, builder, i) > MAX_TRACK_BYTES)
			return fdemu_fail(err, -EMEDIUMTYPE,
					  "CPC DSK has no room for cylinder %u side %u; use ImageDisk",
					  i / builder->sides, i % builder->sides);
		sizes[i] = put_track(NULL, builder, i);
		most = max(most, sizes[i]);
	}
	ret = ret ?: fdemu_start_file(file, UNIT + tracks * most + rest, NULL, err);
	if (ret)
		return ret;

	put_header(file->data, builder, cylinders);
	if (builder->plain)
		fdemu_put_le16(file->data + TRACK_BYTES, most);
	for (unsigned int i = 0; i < tracks; i++) {
		if (!builder->plain)
			file->data[TRACK_UNITS + i] = sizes[i] / UNIT;
		put_track(file->data + at, builder, i);
		at += builder->plain ? most : sizes[i];
	}
	if (rest)
		memcpy(file->data + at, old->data + old->size - rest, rest);
	file->size = at + rest;
	return 0;
}

static int extended_build(const struct fdemu_disk *disk, const struct fdemu_bytes *original,
			  struct fdemu_bytes *file, struct fdemu_error *err)
{
	const struct builder builder = {
		disk, original, original && plain_probe(original),
		original ? sides_of(original) : fdemu_disk_sides(disk),
	};

	return build(&builder, file, err);
}

static int extended_write(const struct fdemu_disk *disk, const struct fdemu_bytes *original,
			  struct fdemu_bytes *file, struct fdemu_error *err)
{
	return fdemu_patch_or_build(disk, original, file, cpc_patch, extended_build, err);
}

/* A saved file stays plain or extended, so the two writers differ only for a new file. */
static int plain_write(const struct fdemu_disk *disk, const struct fdemu_bytes *original,
		       struct fdemu_bytes *file, struct fdemu_error *err)
{
	const struct builder builder = { disk, NULL, true, fdemu_disk_sides(disk) };

	return original ? extended_write(disk, original, file, err) : build(&builder, file, err);
}

const struct fdemu_container fdemu_container_cpcdsk = {
	.name	= "cpcdsk",
	.title	= "CPC DSK",
	.exact	= true,
	.loses	= BIT(FDEMU_LOSS_COMMENT),
	.probe	= plain_probe,
	.read	= cpc_read,
	.write	= plain_write,
};

const struct fdemu_container fdemu_container_edsk = {
	.name	= "edsk",
	.title	= "extended CPC DSK",
	.exact	= true,
	.loses	= BIT(FDEMU_LOSS_COMMENT),
	.probe	= extended_probe,
	.read	= cpc_read,
	.write	= extended_write,
};

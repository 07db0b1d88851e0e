// SPDX-License-Identifier: GPL-2.0
#include "medium.h"

#define MAX_TRACKS	(2 * FDEMU_MAX_CYLINDERS)
#define MIN_RATE_KBPS	125
#define MAX_RATE_KBPS	1000

int fdemu_medium_check(const struct fdemu_medium_desc *desc, char *reason)
{
	static const u8 zeros[sizeof(desc->reserved)];

	if ((desc->flags & ~FDEMU_MEDIUM_DOUBLE_STEP) ||
	    memcmp(desc->reserved, zeros, sizeof(zeros)))
		return fdemu_refuse(reason, -EINVAL, "the medium has unknown flags");
	if (desc->rpm != 300 && desc->rpm != 360)
		return fdemu_refuse(reason, -EINVAL, "disks turn at 300 or 360 rpm, not %u",
				    desc->rpm);
	if ((desc->flags & FDEMU_MEDIUM_DOUBLE_STEP) && desc->rpm != 300)
		return fdemu_refuse(reason, -EINVAL, "only 300 rpm disks are double-stepped");
	if (desc->cylinders > FDEMU_MAX_CYLINDERS || desc->sides < 1 || desc->sides > 2)
		return fdemu_refuse(reason, -EINVAL, "no disk has %u cylinders and %u sides",
				    desc->cylinders, desc->sides);
	if (desc->holes && desc->holes != FDEMU_SECTOR_HOLES &&
	    (desc->rpm != 300 || (desc->holes != 10 && desc->holes != 16)))
		return fdemu_refuse(reason, -EINVAL,
				    "disks have 0 or %u sector holes, or 10 or 16 at 300 rpm, not %u",
				    FDEMU_SECTOR_HOLES, desc->holes);
	if (desc->nr_tracks > MAX_TRACKS ||
	    desc->nr_sectors > desc->nr_tracks * FDEMU_MAX_TRACK_SECTORS)
		return fdemu_refuse(reason, -EINVAL, "no disk has %u sectors on %u tracks",
				    desc->nr_sectors, desc->nr_tracks);
	if (desc->data_bytes > FDEMU_MAX_DATA_BYTES || desc->bytes > desc->data_bytes)
		return fdemu_refuse(reason, -EINVAL, "no disk maps %u of %u bytes",
				    desc->bytes, desc->data_bytes);
	return 0;
}

size_t fdemu_medium_size(const struct fdemu_medium_desc *desc)
{
	return sizeof(struct fdemu_medium) + desc->nr_tracks * sizeof(struct fdemu_track) +
	       desc->nr_sectors * sizeof(struct fdemu_sector) + desc->data_bytes;
}

/* The checks below return what is wrong, or NULL. */
static const char *check_track(const struct fdemu_medium *medium,
			       const struct fdemu_track_desc *track)
{
	if (track->cyl >= medium->desc.cylinders || track->side >= medium->desc.sides)
		return "it is not on the disk";
	if (medium->numbers[track->cyl][track->side])
		return "it is listed twice";
	if (track->encoding >= FDEMU_NR_ENCODINGS || track->framing >= FDEMU_NR_FRAMINGS)
		return "its encoding or framing is unknown";
	if (track->rate_kbps < MIN_RATE_KBPS || track->rate_kbps > MAX_RATE_KBPS)
		return "its data rate is out of range";
	if (track->nr_sectors > FDEMU_MAX_TRACK_SECTORS)
		return "it has too many sectors";
	if (!track->nr_sectors)
		return NULL;
	if (fdemu_track_holes(track, medium->desc.rpm) != medium->desc.holes)
		return "its framing does not suit the disk's holes";
	if (medium->desc.holes % track->nr_sectors)
		return "its sectors cannot share the holes evenly";
	if (track->framing == FDEMU_FRAMING_INDEX && track->nr_sectors > 1)
		return "its framing allows one record";
	return NULL;
}

static const char *check_sector(const struct fdemu_sector_desc *sector)
{
	if ((sector->flags & ~(FDEMU_SECTOR_FLAWS | FDEMU_SECTOR_DELETED)) ||
	    sector->fault || sector->fault_count || sector->reserved)
		return "a sector has unknown flags";
	if (!sector->size || sector->size > FDEMU_MAX_SECTOR_SIZE)
		return "a sector's size is out of range";
	if (!(sector->flags & FDEMU_SECTOR_FLAWS) && !fdemu_sector_has_room(sector))
		return "a readable sector is shorter than its data";
	if (!(sector->flags & FDEMU_SECTOR_NO_ID) && !sector->length)
		return "a sector with an ID has no length";
	return NULL;
}

static const char *check_sectors(const struct fdemu_track_desc *track,
				 const struct fdemu_sector_desc *sectors, u32 rpm)
{
	u32 room = fdemu_track_bytes(track, rpm);
	u32 first = 0, end = 0, i;

	for (i = 0; i < track->nr_sectors; i++) {
		const struct fdemu_sector_desc *sector = &sectors[i];
		const char *wrong = check_sector(sector);

		if (wrong)
			return wrong;
		if (!sector->length)
			continue;
		if (sector->position < end)
			return "its sectors overlap or are not in rotational order";
		if (!end)
			first = sector->position;
		end = sector->position + sector->length;
		if (sector->position >= room || end > first + room)
			return "it does not fit in one revolution";
		if (fdemu_hard_sectored(track) &&
		    sector->position != fdemu_hole_position(track, rpm, i))
			return "a sector does not start at its hole";
	}
	return NULL;
}

/* An insertion sort, as nearly all tracks are in order already. */
static void take_sectors(struct fdemu_track *track, const struct fdemu_sector_desc *sectors)
{
	u32 slot, i;

	for (slot = 0; slot < track->desc.nr_sectors; slot++) {
		for (i = slot; i && track->sectors[i - 1].desc.offset > sectors[slot].offset; i--)
			track->sectors[i] = track->sectors[i - 1];
		track->sectors[i].desc = sectors[slot];
		track->sectors[i].slot = slot;
		track->troubled |= sectors[slot].flags;
	}
}

/* The gap between neighbours is part of a transfer; any other wait is latency. */
static void chain_sectors(struct fdemu_track *track)
{
	u32 i;

	for (i = 1; i < track->desc.nr_sectors; i++) {
		const struct fdemu_sector *prev = &track->sectors[i - 1];
		struct fdemu_sector *next = &track->sectors[i];
		bool wraps = next->desc.position <= prev->desc.position;

		next->turn = prev->turn + wraps;
		if (!wraps && next->slot == prev->slot + 1)
			next->passed = prev->passed + next->desc.position - prev->desc.position;
		else
			next->passed = prev->passed + prev->desc.length;
	}
}

/* @mapped and @unmapped are where the next sector of each kind has to start. */
static const char *map_sectors(struct fdemu_track *track, u32 bytes, u32 *mapped, u32 *unmapped)
{
	u32 i;

	track->start = *mapped;
	for (i = 0; i < track->desc.nr_sectors; i++) {
		const struct fdemu_sector_desc *sector = &track->sectors[i].desc;
		u32 *next = sector->offset < bytes ? mapped : unmapped;

		if (sector->offset != *next)
			return "its sectors leave a gap in the data, or overlap there";
		*next += sector->size;
		track->nr_mapped += next == mapped;
	}
	track->end = *mapped;
	return NULL;
}

int fdemu_medium_init(struct fdemu_medium *medium, const struct fdemu_medium_desc *desc,
		      const struct fdemu_track_desc *tracks,
		      const struct fdemu_sector_desc *sectors, char *reason)
{
	struct fdemu_sector *store = (void *)&medium->tracks[desc->nr_tracks];
	u32 mapped = 0, unmapped = desc->bytes, used = 0, i;

	medium->desc = *desc;
	medium->desc.tracks = 0;
	medium->desc.sectors = 0;
	medium->desc.data = 0;
	medium->density = fdemu_medium_density(desc);
	medium->data = (u8 *)&store[desc->nr_sectors];

	for (i = 0; i < desc->nr_tracks; i++) {
		struct fdemu_track *track = &medium->tracks[i];
		const char *wrong = check_track(medium, &tracks[i]);

		if (!wrong && tracks[i].nr_sectors > desc->nr_sectors - used)
			wrong = "it has more sectors than were given";
		if (!wrong)
			wrong = check_sectors(&tracks[i], &sectors[used], desc->rpm);
		if (!wrong) {
			track->desc = tracks[i];
			track->sectors = &store[used];
			take_sectors(track, &sectors[used]);
			wrong = map_sectors(track, desc->bytes, &mapped, &unmapped);
		}
		if (wrong)
			return fdemu_refuse(reason, -EINVAL, "cylinder %u side %u: %s",
					    tracks[i].cyl, tracks[i].side, wrong);

		chain_sectors(track);
		track->byte_ns = 8 * NSEC_PER_MSEC / track->desc.rate_kbps;
		medium->numbers[track->desc.cyl][track->desc.side] = i + 1;
		used += track->desc.nr_sectors;
	}

	if (used != desc->nr_sectors || mapped != desc->bytes || unmapped != desc->data_bytes)
		return fdemu_refuse(reason, -EINVAL,
				    "the tracks do not account for all the sectors and data given");
	return 0;
}

struct fdemu_track *fdemu_medium_track_at(struct fdemu_medium *medium, u32 offset)
{
	/* This guess is right unless the tracks differ in size. */
	u32 i = offset * medium->desc.nr_tracks / medium->desc.bytes;
	struct fdemu_track *track = &medium->tracks[i];

	while (track->start > offset)
		track--;
	while (track->end <= offset)
		track++;
	return track;
}

struct fdemu_sector *fdemu_track_sector_at(const struct fdemu_track *track, u32 offset)
{
	/* This guess is right unless the sectors differ in size. */
	u32 i = (offset - track->start) / track->sectors[0].desc.size;
	struct fdemu_sector *sector = &track->sectors[min(i, track->nr_mapped - 1U)];

	while (sector->desc.offset > offset)
		sector--;
	while (fdemu_sector_end(sector) <= offset)
		sector++;
	return sector;
}

struct fdemu_sector *fdemu_track_find(const struct fdemu_track *track, u8 number)
{
	u32 i;

	for (i = 0; track && i < track->desc.nr_sectors; i++)
		if (track->sectors[i].desc.id_number == number)
			return &track->sectors[i];
	return NULL;
}

struct fdemu_track_desc fdemu_medium_track_desc(const struct fdemu_medium *medium, u32 track)
{
	return medium->tracks[track].desc;
}

void fdemu_medium_copy_sector(const struct fdemu_medium *medium, u32 track, u32 i,
			      struct fdemu_sector_desc *sectors, u8 *data)
{
	const struct fdemu_sector *sector = &medium->tracks[track].sectors[i];

	sectors[sector->slot] = sector->desc;
	memcpy(data + sector->desc.offset, medium->data + sector->desc.offset, sector->desc.size);
}

/* One from the middle, since the first tracks often have a layout of their own. */
struct fdemu_typical_track fdemu_medium_typical_track(struct fdemu_medium *medium)
{
	struct fdemu_typical_track typical = { };
	const struct fdemu_track *track;

	if (!medium || !medium->desc.bytes)
		return typical;

	track = fdemu_medium_track_at(medium, medium->desc.bytes / 2);
	typical.desc = track->desc;
	typical.first = track->sectors[0].desc;
	typical.sectors = track->nr_mapped;
	typical.bytes = track->end - track->start;
	if (track->nr_mapped > 1 && track->sectors[1].slot == track->sectors[0].slot + 1)
		typical.gap = track->sectors[1].passed - typical.first.length;
	return typical;
}

// SPDX-License-Identifier: GPL-2.0
#include "faults.h"

static const u8 fault_flaws[FDEMU_NR_FAULT_KINDS] = {
	[FDEMU_FAULT_DATA_CRC] = FDEMU_SECTOR_DATA_CRC,
	[FDEMU_FAULT_ID_CRC] = FDEMU_SECTOR_ID_CRC,
	[FDEMU_FAULT_NO_ID] = FDEMU_SECTOR_NO_ID,
	[FDEMU_FAULT_SOFT] = FDEMU_SECTOR_DATA_CRC,
	[FDEMU_FAULT_DEFECT] = FDEMU_SECTOR_DATA_CRC,
};

static void give(struct fdemu_track *track, struct fdemu_sector *sector, u8 kind, u16 count)
{
	sector->desc.fault = kind;
	sector->desc.fault_count = count;
	track->troubled |= kind;
}

static void clear_all(struct fdemu_medium *medium)
{
	struct fdemu_track *track;
	u32 i;

	for (track = medium->tracks; track < &medium->tracks[medium->desc.nr_tracks]; track++)
		for (i = 0; i < track->desc.nr_sectors; i++)
			give(track, &track->sectors[i], FDEMU_FAULT_NONE, 0);
}

int fdemu_fault_set(struct fdemu_medium *medium, const struct fdemu_fault *fault, char *reason)
{
	struct fdemu_track *track = fdemu_medium_track(medium, fault->cyl, fault->side);
	struct fdemu_sector *sector = fdemu_track_find(track, fault->number);

	if ((fault->flags & ~FDEMU_FAULT_CLEAR_ALL) || fault->reserved ||
	    fault->kind >= FDEMU_NR_FAULT_KINDS)
		return fdemu_refuse(reason, -EINVAL, "unknown flags or kind of fault");
	if ((fault->kind == FDEMU_FAULT_SOFT) != !!fault->count)
		return fdemu_refuse(reason, -EINVAL, "a soft fault, and no other, needs a count");

	if (fault->flags & FDEMU_FAULT_CLEAR_ALL) {
		if (fault->cyl || fault->side || fault->number || fault->kind)
			return fdemu_refuse(reason, -EINVAL, "clearing all faults takes no sector");
		clear_all(medium);
		return 0;
	}

	if (!sector)
		return fdemu_refuse(reason, -ENOENT, "cylinder %u side %u has no sector %u",
				    fault->cyl, fault->side, fault->number);
	give(track, sector, fault->kind, fault->count);
	return 0;
}

/* The defect goes to the sector that now lies nearest to where it was. */
static void place_defect(struct fdemu_track *to, const struct fdemu_track *from,
			 const struct fdemu_sector_desc *defect)
{
	u32 angle_ns = (defect->position + defect->length / 2) * from->byte_ns;
	struct fdemu_sector *nearest = NULL;
	u32 best_ns = ~0U, i;

	for (i = 0; to && i < to->desc.nr_sectors; i++) {
		const struct fdemu_sector_desc *desc = &to->sectors[i].desc;
		u32 ns = (desc->position + desc->length / 2) * to->byte_ns;

		ns = ns > angle_ns ? ns - angle_ns : angle_ns - ns;
		if (ns < best_ns) {
			best_ns = ns;
			nearest = &to->sectors[i];
		}
	}
	if (nearest)
		give(to, nearest, FDEMU_FAULT_DEFECT, 0);
}

void fdemu_fault_copy_defects(struct fdemu_medium *to, const struct fdemu_medium *from)
{
	const struct fdemu_track *track;
	u32 i;

	for (track = from->tracks; track < &from->tracks[from->desc.nr_tracks]; track++)
		for (i = 0; i < track->desc.nr_sectors; i++)
			if (track->sectors[i].desc.fault == FDEMU_FAULT_DEFECT)
				place_defect(fdemu_medium_track(to, track->desc.cyl,
								track->desc.side),
					     track, &track->sectors[i].desc);
}

void fdemu_odds_seed(struct fdemu_odds *odds, u64 seed)
{
	odds->seed = seed;
	odds->random = seed;
}

/* SplitMix64: the kernel's generators are not there on the host, nor stable. */
static u64 next_random(struct fdemu_odds *odds)
{
	u64 x = odds->random += 0x9e3779b97f4a7c15ULL;

	x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9ULL;
	x = (x ^ (x >> 27)) * 0x94d049bb133111ebULL;
	return x ^ (x >> 31);
}

bool fdemu_odds_strike(struct fdemu_odds *odds, enum fdemu_rate rate, u32 chances)
{
	u64 one_in = odds->rates[rate];
	u64 x;

	if (!one_in)
		return false;
	x = next_random(odds);
	return x - div64_u64(x, one_in) * one_in < chances;
}

u8 fdemu_fault_flags(const struct fdemu_sector_desc *desc)
{
	return desc->flags | fault_flaws[desc->fault];
}

bool fdemu_fault_lasts(const struct fdemu_sector_desc *desc)
{
	u8 flags = desc->fault == FDEMU_FAULT_SOFT ? desc->flags : fdemu_fault_flags(desc);

	return flags & FDEMU_SECTOR_FLAWS;
}

static u8 meet_data(struct fdemu_odds *odds, struct fdemu_track *track,
		    struct fdemu_sector *sector)
{
	struct fdemu_sector_desc *desc = &sector->desc;
	u8 flaws = fdemu_fault_flags(desc);

	if (flaws & FDEMU_SECTOR_NO_DATA)
		return FDEMU_SECTOR_NO_DATA;
	if (desc->fault == FDEMU_FAULT_SOFT && !--desc->fault_count)
		desc->fault = FDEMU_FAULT_NONE;
	if (flaws & FDEMU_SECTOR_DATA_CRC)
		return FDEMU_SECTOR_DATA_CRC;

	if (fdemu_odds_strike(odds, FDEMU_RATE_HARD_BITS, 8 * desc->size)) {
		give(track, sector, FDEMU_FAULT_DATA_CRC, 0);
		return FDEMU_SECTOR_DATA_CRC;
	}
	if (fdemu_odds_strike(odds, FDEMU_RATE_SOFT_BITS, 8 * desc->size))
		return FDEMU_SECTOR_DATA_CRC;
	return 0;
}

u8 fdemu_sector_meet(struct fdemu_odds *odds, struct fdemu_track *track,
		     struct fdemu_sector *sector, bool write)
{
	struct fdemu_sector_desc *desc = &sector->desc;
	u8 flaws = fdemu_fault_flags(desc);

	if (desc->fault == FDEMU_FAULT_DOOR || desc->fault == FDEMU_FAULT_PULL) {
		bool pulled = desc->fault == FDEMU_FAULT_PULL;

		desc->fault = FDEMU_FAULT_NONE;
		return pulled ? FDEMU_FLAW_PULL : FDEMU_FLAW_DOOR;
	}
	if (flaws & FDEMU_SECTOR_NO_ID)
		return FDEMU_SECTOR_NO_ID;
	if (flaws & FDEMU_SECTOR_ID_CRC)
		return FDEMU_SECTOR_ID_CRC;
	if (write)
		return fdemu_sector_has_room(desc) ? 0 : FDEMU_SECTOR_NO_DATA;
	return meet_data(odds, track, sector);
}

void fdemu_fault_heal(struct fdemu_sector *sector, bool id)
{
	struct fdemu_sector_desc *desc = &sector->desc;
	u8 kept = id ? 0 : FDEMU_ID_FLAWS;

	desc->flags &= kept;
	if (desc->fault != FDEMU_FAULT_DEFECT && (fault_flaws[desc->fault] & ~kept)) {
		desc->fault = FDEMU_FAULT_NONE;
		desc->fault_count = 0;
	}
}

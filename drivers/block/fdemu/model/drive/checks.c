// SPDX-License-Identifier: GPL-2.0
/* Why a model cannot read a disk, or a drive as strapped cannot be used, in words. */
#include "mechanism.h"

static const u16 mfm_rate_kbps[FDEMU_NR_DENSITIES] = {
	[FDEMU_DENSITY_HIGH] = 500,
	[FDEMU_DENSITY_NORMAL] = 250,
};

u32 fdemu_model_reach(const struct fdemu_model *model, u32 medium_flags)
{
	if (medium_flags & FDEMU_MEDIUM_DOUBLE_STEP)
		return (model->cylinders + 1) / 2;
	return model->cylinders;
}

static int refuse_density(const struct fdemu_model *model, const struct fdemu_medium_desc *desc,
			  const struct fdemu_track_desc *tracks, char *reason)
{
	enum fdemu_density density = fdemu_medium_density(desc);
	u32 rate_kbps = max(mfm_rate_kbps[density], tracks->rate_kbps);
	const char *kind = "high";

	if (density == FDEMU_DENSITY_NORMAL)
		kind = rate_kbps > mfm_rate_kbps[density] ? "3.5-inch high" : "5.25-inch normal";
	return fdemu_refuse(reason, -EMEDIUMTYPE,
			    "the disk is %s density (%u rpm, up to %u kbit/s), which the %s does not read",
			    kind, desc->rpm, rate_kbps, model->name);
}

static int check_rate(const struct fdemu_model *model, const struct fdemu_medium_desc *desc,
		      const struct fdemu_track_desc *track, char *reason)
{
	u32 rate_kbps = mfm_rate_kbps[fdemu_medium_density(desc)];

	if (track->encoding == FDEMU_ENCODING_FM)
		rate_kbps /= 2;
	if (model->micro && track->rate_kbps > rate_kbps)
		rate_kbps *= 2;
	if (track->rate_kbps == rate_kbps)
		return 0;
	return fdemu_refuse(reason, -EMEDIUMTYPE,
			    "cylinder %u side %u is recorded at %u kbit/s, and at %u rpm the %s reads %u",
			    track->cyl, track->side, track->rate_kbps, desc->rpm, model->name,
			    rate_kbps);
}

static bool takes_holes(const struct fdemu_model *model, u32 holes)
{
	return fdemu_model_offers(model, FDEMU_OPT_SECTORS_ON_INDEX) ||
	       (holes == FDEMU_SECTOR_HOLES && fdemu_model_offers(model, FDEMU_OPT_HARD_SECTOR));
}

int fdemu_model_suits(const struct fdemu_model *model, const struct fdemu_medium_desc *desc,
		      const struct fdemu_track_desc *tracks, char *reason)
{
	enum fdemu_density density = fdemu_medium_density(desc);
	u32 reach = fdemu_model_reach(model, desc->flags);
	u32 i;

	if (desc->holes && !takes_holes(model, desc->holes))
		return fdemu_refuse(reason, -EMEDIUMTYPE,
				    "the disk is hard-sectored, and the %s cannot tell %u sector holes from the index",
				    model->name, desc->holes);
	if (!desc->nr_tracks)
		return 0;

	if (!model->speeds[density].rpm)
		return refuse_density(model, desc, tracks, reason);
	if (desc->sides > model->heads)
		return fdemu_refuse(reason, -EMEDIUMTYPE,
				    "the disk has two sides, and the %s has one head", model->name);
	if (desc->cylinders > reach)
		return fdemu_refuse(reason, -EMEDIUMTYPE,
				    "the disk has %u cylinders, and the %s reaches %u",
				    desc->cylinders, model->name, reach);

	for (i = 0; i < desc->nr_tracks; i++)
		if (tracks[i].nr_sectors && check_rate(model, desc, &tracks[i], reason))
			return -EMEDIUMTYPE;
	return 0;
}

int fdemu_drive_check_medium(const struct fdemu_drive *drive, const struct fdemu_medium *medium,
			     char *reason)
{
	u32 pulses, i;

	if (!medium->desc.holes || FDEMU_HAS(drive, SECTORS_ON_INDEX))
		return 0;
	pulses = fdemu_drive_sector_pulses(drive);
	if (!pulses)
		return fdemu_refuse(reason, -EMEDIUMTYPE,
				    "the disk is hard-sectored, and %s is not strapped to give sector pulses",
				    drive->log->name);

	for (i = 0; i < medium->desc.nr_tracks; i++)
		if (medium->tracks[i].desc.nr_sectors > pulses)
			return fdemu_refuse(reason, -EMEDIUMTYPE,
					    "the disk has %u hard sectors a track, and %s is strapped for %u",
					    medium->tracks[i].desc.nr_sectors, drive->log->name,
					    pulses);
	return 0;
}

static int check_step(const struct fdemu_drive *drive, char *reason)
{
	if (drive->at[FDEMU_AT_POWER] == FDEMU_NEVER)
		return fdemu_refuse(reason, -EIO, "the stepper has no power: %s",
				    FDEMU_HAS(drive, POWER_BY_HEAD) ?
				    "it comes with head load, and the head is not loaded" :
				    "fit HL or DS");
	if (!fdemu_stepper_stride(drive))
		return fdemu_refuse(reason, -EIO, "stepping needs strap WT or ST");
	return 0;
}

static int check_read(const struct fdemu_drive *drive, char *reason)
{
	const struct fdemu_medium *medium = drive->medium;

	if (drive->at[FDEMU_AT_USABLE] == FDEMU_NEVER)
		return fdemu_refuse(reason, -EIO, "not ready: %s", fdemu_spindle_sees_index(drive) ?
				    "with these straps the motor does not run" :
				    "the disk is turned over, which needs a memorex-550-1977 with ALT");
	if (drive->at[FDEMU_AT_HEAD_UNLOAD] != FDEMU_NEVER)
		return fdemu_refuse(reason, -EIO, "with these straps nothing loads the head");
	if (drive->side1 && FDEMU_HAS(drive, READY_NEEDS_SIDE) && medium->desc.sides == 1)
		return fdemu_refuse(reason, -EIO, "not ready: the disk has no side 1");
	if (drive->density != medium->density && medium->desc.nr_tracks)
		return fdemu_refuse(reason, -EIO, "a normal-density disk needs strap SS or SB");
	return medium->desc.holes && fdemu_drive_check_medium(drive, medium, reason) ? -EIO : 0;
}

static int check_write(const struct fdemu_drive *drive, char *reason)
{
	bool hard = drive->medium->desc.holes;

	if (!fdemu_rw_may_write(drive))
		return fdemu_refuse(reason, -EROFS, "%s",
				    drive->protected ? "the disk is write-protected" :
				    "writing needs strap WP or NP");
	if (!FDEMU_HAS(drive, ERASE_INTERNAL) && !FDEMU_HAS(drive, ERASE_BY_LINE))
		return fdemu_refuse(reason, -EIO, "writing needs the erase head: fit EG or LG");
	if (FDEMU_HAS(drive, ERASE_INTERNAL) &&
	    !(hard ? FDEMU_HAS(drive, ERASE_HARD) : FDEMU_HAS(drive, ERASE_SOFT)))
		return fdemu_refuse(reason, -EIO, "writing %s sectors needs the erase timing of %s",
				    hard ? "hard" : "soft", hard ? "HSE" : "SSE");
	return 0;
}

int fdemu_drive_check(const struct fdemu_drive *drive, enum fdemu_use use, char *reason)
{
	if (!drive->selected)
		return fdemu_refuse(reason, -EIO, "with these straps nothing selects the drive");

	switch (use) {
	case FDEMU_USE_STEP:
		return check_step(drive, reason);
	case FDEMU_USE_READ:
		return check_read(drive, reason);
	case FDEMU_USE_WRITE:
		return check_read(drive, reason) ?: check_write(drive, reason);
	default:
		return 0;
	}
}

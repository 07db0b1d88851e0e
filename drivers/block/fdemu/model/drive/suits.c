// SPDX-License-Identifier: GPL-2.0
/* Whether a drive can read a disk, by physics alone. */
#include "model/medium/medium.h"
#include "straps.h"

static const u16 mfm_rate_kbps[FDEMU_NR_DENSITIES] = {
	[FDEMU_DENSITY_HIGH] = 500,
	[FDEMU_DENSITY_NORMAL] = 250,
};

u32 fdemu_model_reach(const struct fdemu_model *model, u32 medium_flags)
{
	return model->cylinders / (medium_flags & FDEMU_MEDIUM_DOUBLE_STEP ? 2 : 1);
}

int fdemu_model_suits(const struct fdemu_model *model, const struct fdemu_medium_desc *desc,
		      const struct fdemu_track_desc *tracks, char *reason)
{
	enum fdemu_density density = fdemu_medium_density(desc);
	u32 reach = fdemu_model_reach(model, desc->flags);
	u32 i;

	if (desc->holes && !fdemu_model_offers(model, FDEMU_OPT_HARD_SECTOR))
		return fdemu_refuse(reason, -EMEDIUMTYPE,
				    "the disk is hard-sectored, and the %s cannot tell sector holes from the index",
				    model->name);
	if (!desc->nr_tracks)
		return 0;

	if (!model->speeds[density].rpm)
		return fdemu_refuse(reason, -EMEDIUMTYPE,
				    "the disk is %s density (%u rpm, up to %u kbit/s), which the %s does not read",
				    density == FDEMU_DENSITY_HIGH ? "high" : "5.25-inch normal",
				    desc->rpm, mfm_rate_kbps[density], model->name);
	if (desc->sides > model->heads)
		return fdemu_refuse(reason, -EMEDIUMTYPE,
				    "the disk has two sides, and the %s has one head", model->name);
	if (desc->cylinders > reach)
		return fdemu_refuse(reason, -EMEDIUMTYPE,
				    "the disk has %u cylinders, and the %s reaches %u",
				    desc->cylinders, model->name, reach);

	for (i = 0; i < desc->nr_tracks; i++) {
		u32 rate_kbps = mfm_rate_kbps[density];

		if (tracks[i].encoding == FDEMU_ENCODING_FM)
			rate_kbps /= 2;
		if (tracks[i].nr_sectors && tracks[i].rate_kbps != rate_kbps)
			return fdemu_refuse(reason, -EMEDIUMTYPE,
					    "cylinder %u side %u is recorded at %u kbit/s, and at %u rpm the %s reads %u",
					    tracks[i].cyl, tracks[i].side, tracks[i].rate_kbps,
					    desc->rpm, model->name, rate_kbps);
	}
	return 0;
}

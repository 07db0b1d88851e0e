// SPDX-License-Identifier: GPL-2.0
/* Which drive and which disk to try, and the search for the best sector order. */
#include "disk/formats/formats.h"
#include "drive/device.h"
#include "drive/models.h"
#include "drive/replica.h"
#include "trial.h"

static int set_up(struct fdemu_trial *trial, const struct fdemu_medium_desc *desc,
		  const struct fdemu_estimate_options *options, struct fdemu_error *err)
{
	const char *name = options->model;

	*trial = (struct fdemu_trial){
		.list = options->list,
		.delay_ns = min(options->delay_ns, FDEMU_TIME_MAX_NS),
	};
	return (name ? fdemu_model_reads(name, desc, err) : fdemu_model_choose(desc, &name, err)) ?:
	       fdemu_model_named(name, &trial->model, err) ?:
	       fdemu_model_strapped(trial->model, &options->straps, &trial->fitted, err);
}

int fdemu_estimate_medium(const struct fdemu_medium_desc *desc,
			  const struct fdemu_estimate_options *options,
			  struct fdemu_estimate *estimate, struct fdemu_error *err)
{
	struct fdemu_trial trial;

	return set_up(&trial, desc, options, err) ?: fdemu_trial_run(&trial, desc, estimate, err);
}

int fdemu_estimate_format(const struct fdemu_format *format,
			  const struct fdemu_estimate_options *options,
			  struct fdemu_estimate *estimate, struct fdemu_error *err)
{
	struct fdemu_medium_desc desc;
	int ret = fdemu_format_desc(format, &desc, err);

	if (ret)
		return ret;
	ret = fdemu_estimate_medium(&desc, options, estimate, err);
	fdemu_desc_free(&desc);
	return ret;
}

/* Add 1 to the skew of a new disk, which is much quicker than making another. */
static void add_skew(const struct fdemu_medium_desc *desc)
{
	struct fdemu_sector_desc *sectors = fdemu_desc_sectors(desc);
	struct fdemu_sector_desc before[FDEMU_MAX_TRACK_SECTORS];

	for (unsigned int track = 0; track < desc->nr_tracks; track++) {
		unsigned int count = fdemu_desc_tracks(desc)[track].nr_sectors;

		memcpy(before, sectors, count * sizeof(*sectors));
		for (unsigned int from = 0; from < count; from++) {
			unsigned int to = (from + track) % count;

			sectors[to] = before[from];
			sectors[to].position = before[to].position;
		}
		sectors += count;
	}
}

/* Try all skews with @format's interleave; any that beats *@least_ns goes into @best. */
static int try_skews(struct fdemu_format format, const struct fdemu_estimate_options *options,
		     struct fdemu_format *best, uint64_t *least_ns, struct fdemu_error *err)
{
	struct fdemu_medium_desc desc;
	struct fdemu_estimate estimate;
	struct fdemu_trial trial;
	int ret = fdemu_format_desc(&format, &desc, err);

	if (ret)
		return ret;
	ret = set_up(&trial, &desc, options, err);
	for (; !ret && format.skew < format.data.sectors; format.skew++) {
		trial.give_up_ns = *least_ns;
		ret = fdemu_trial_run(&trial, &desc, &estimate, err);
		if (!ret && (!*least_ns || estimate.time_ns < *least_ns)) {
			*least_ns = estimate.time_ns;
			*best = format;
		}
		add_skew(&desc);
	}
	fdemu_desc_free(&desc);
	return ret;
}

int fdemu_estimate_best(struct fdemu_format *format, const struct fdemu_estimate_options *options,
			struct fdemu_estimate *estimate, struct fdemu_error *err)
{
	struct fdemu_format tried = *format;
	uint64_t least_ns = 0;
	int ret;

	if (format->framing != FDEMU_FRAMING_SOFT)
		return fdemu_fail(err, -EINVAL,
				  "only soft sectors can be given an interleave or a skew");
	tried.interleave = 1;
	tried.skew = 0;
	do {
		ret = try_skews(tried, options, format, &least_ns, err);
	} while (!ret && ++tried.interleave < tried.data.sectors);
	return ret ?: fdemu_estimate_format(format, options, estimate, err);
}

int fdemu_device_estimate(struct fdemu_device *device, struct fdemu_estimate *estimate,
			  struct fdemu_error *err)
{
	struct fdemu_snapshot snapshot;
	struct fdemu_controller controller = {};
	struct fdemu_unit unit;
	struct fdemu_trial trial = {};
	struct fdemu_sector_desc *sectors;
	int ret = fdemu_replicate(device, &unit, &controller, err) ?:
		  fdemu_device_snapshot(device, &snapshot, err);

	if (ret)
		return ret;
	trial.model = fdemu_unit_model(&unit);
	trial.fitted = fdemu_drive_state(unit.drive).fitted;
	trial.spindle_ppm = fdemu_drive_state(unit.drive).spindle_ppm;

	/* A description may not bring injected faults with it. */
	sectors = fdemu_desc_sectors(&snapshot.medium);
	for (unsigned int i = 0; i < snapshot.medium.nr_sectors; i++) {
		sectors[i].fault = FDEMU_FAULT_NONE;
		sectors[i].fault_count = 0;
	}
	ret = fdemu_trial_run(&trial, &snapshot.medium, estimate, err);
	fdemu_snapshot_free(&snapshot);
	return ret;
}

// SPDX-License-Identifier: GPL-2.0
/* A host that gives the model's controller one job after another. */
#include <stdlib.h>

#include "trial.h"
#include "base/notation.h"

/* The run starts long after any spindle on mains power is up to speed. */
#define INSERTED_NS	(10LL * NSEC_PER_SEC)

/**
 * struct host - one run
 * @trial: what to do
 * @medium: the disk
 * @controller: its controller
 * @unit: the drive
 * @next_ns: when the host will ask for something next
 * @done_ns: when its last access or wait ended
 * @stop_ns: when to give up
 * @sector: what commands read and write
 */
struct host {
	const struct fdemu_trial *trial;
	struct fdemu_medium *medium;
	struct fdemu_controller controller;
	struct fdemu_unit unit;
	s64 next_ns;
	s64 done_ns;
	s64 stop_ns;
	u8 sector[FDEMU_MAX_SECTOR_SIZE];
};

static int insert(struct host *host, struct fdemu_error *err)
{
	const struct fdemu_model *model = host->trial->model;
	struct fdemu_unit *unit = &host->unit;
	char reason[FDEMU_REASON_LEN];
	int ret;

	host->controller = (struct fdemu_controller){};
	ret = fdemu_unit_attach(unit, &host->controller, model, "the drive", 0, reason) ?:
	      fdemu_unit_set_straps(unit, 0, host->trial->fitted, reason) ?:
	      fdemu_unit_set_spindle(unit, 0, host->trial->spindle_ppm, reason) ?:
	      fdemu_unit_check_medium(unit, host->medium, reason);
	if (ret)
		return fdemu_fail(err, ret, "%s: %s", model->name, reason);
	fdemu_unit_set_medium(unit, INSERTED_NS, host->medium, false);
	host->next_ns = INSERTED_NS;
	return 0;
}

/* An unreadable sector is no failure here: it takes time like any other. */
static int execute(struct host *host, struct fdemu_job *job, struct fdemu_error *err)
{
	fdemu_unit_submit(&host->unit, job, host->next_ns);
	fdemu_controller_run(&host->controller, FDEMU_NEVER);
	host->done_ns = host->controller.time;
	host->next_ns = host->done_ns + host->trial->delay_ns;
	if (job->error && job->error != -ENODATA)
		return fdemu_fail(err, job->error, "%s", host->unit.last_error);
	return 0;
}

static bool goes_on(const struct host *host)
{
	return host->done_ns <= host->stop_ns;
}

static u32 end_of_sector_at(struct fdemu_medium *medium, u32 offset)
{
	struct fdemu_track *track = fdemu_medium_track_at(medium, offset);

	return fdemu_sector_end(fdemu_track_sector_at(track, offset));
}

static int access_bytes(struct host *host, const struct fdemu_access *access,
			struct fdemu_error *err)
{
	u32 size = host->medium->desc.bytes, offset = access->offset;
	u64 end = (u64)offset + access->bytes;
	int ret = 0;

	/* The padding of the last block is there to be asked for, but takes no time. */
	if (offset >= size || (end - 1) / FDEMU_BLOCK_BYTES > (size - 1) / FDEMU_BLOCK_BYTES)
		return fdemu_fail(err, -ERANGE, "%u bytes from %u run past the disk's %u bytes",
				  access->bytes, offset, size);
	end = min(end, size);

	while (!ret && offset < end && goes_on(host)) {
		struct fdemu_job job = {
			.kind = access->write ? FDEMU_JOB_WRITE : FDEMU_JOB_READ,
			.offset = offset,
			.end = end,
		};

		if (host->trial->delay_ns)
			job.end = min(end, end_of_sector_at(host->medium, offset));
		ret = execute(host, &job, err);
		offset = job.error ? end_of_sector_at(host->medium, job.offset) : job.end;
	}
	return ret;
}

static int access_sectors(struct host *host, const struct fdemu_access *access,
			  struct fdemu_error *err)
{
	const struct fdemu_sectors *address = &access->address;
	struct fdemu_track *track = fdemu_medium_track(host->medium, address->cyl, address->side);
	int ret = 0;

	for (unsigned int number = address->first; !ret && number <= address->last; number++) {
		const struct fdemu_sector *sector = fdemu_track_find(track, number);
		struct fdemu_command command = {
			.op = access->write ? FDEMU_OP_WRITE : FDEMU_OP_READ,
			.cyl = address->cyl,
			.side = address->side,
			.number = number,
			.length = sector ? sector->desc.size : 0,
		};
		struct fdemu_job job = {
			.kind = FDEMU_JOB_COMMAND,
			.command = &command,
			.buffer = host->sector,
		};

		if (!sector)
			return fdemu_fail(err, -ENOENT, "cylinder %u side %u has no sector %u",
					  address->cyl, address->side, number);
		ret = execute(host, &job, err);
	}
	return ret;
}

static int perform(struct host *host, const struct fdemu_access_list *list,
		   const struct fdemu_access *access, struct fdemu_error *err)
{
	int ret = 0;

	if (access->kind == FDEMU_ACCESS_BYTES) {
		ret = access_bytes(host, access, err);
	} else if (access->kind == FDEMU_ACCESS_SECTORS) {
		ret = access_sectors(host, access, err);
	} else {
		host->next_ns += min(access->wait_ns, FDEMU_TIME_MAX_NS);
		host->done_ns = host->next_ns;
	}
	if (!ret && host->next_ns >= FDEMU_CLOCK_LIMIT)
		ret = fdemu_fail(err, -ERANGE, "the work would take more than nine years");
	if (ret && list->name)
		return fdemu_fail(err, ret, "%s:%u: %s", list->name, access->line, err->message);
	return ret;
}

/* Read the first sector alone, once, and see when it began. */
static int find_start(struct host *host, const struct fdemu_access_list *list, s64 *start_ns,
		      struct fdemu_error *err)
{
	int ret = insert(host, err);

	host->unit.settings[FDEMU_SET_RETRIES] = 0;
	host->stop_ns = FDEMU_NEVER;
	for (size_t i = 0; !ret && i < list->count; i++) {
		struct fdemu_access first = list->accesses[i];

		first.write = false;
		first.bytes = 1;
		first.address.last = first.address.first;
		if (first.kind == FDEMU_ACCESS_BYTES && first.offset >= host->medium->desc.bytes)
			first.bytes = list->accesses[i].bytes;
		ret = perform(host, list, &first, err);
		if (first.kind != FDEMU_ACCESS_WAIT)
			break;
	}
	*start_ns = host->done_ns - host->unit.log.stats[FDEMU_STAT_TRANSFER_NS];
	return ret;
}

static int work(struct host *host, struct fdemu_estimate *estimate, struct fdemu_error *err)
{
	const struct fdemu_trial *trial = host->trial;
	struct fdemu_access all = { .kind = FDEMU_ACCESS_BYTES, .bytes = host->medium->desc.bytes };
	const struct fdemu_access_list whole = { .accesses = &all, .count = 1 };
	const struct fdemu_access_list *list = trial->list ?: &whole;
	const u64 *stats = host->unit.log.stats;
	s64 start_ns = 0;
	int ret;

	if (!all.bytes)
		return fdemu_fail(err, -ENODATA, "the disk is blank, so there is nothing to time");
	ret = find_start(host, list, &start_ns, err) ?: insert(host, err);
	if (trial->give_up_ns)
		host->stop_ns = start_ns + trial->give_up_ns;
	for (size_t i = 0; !ret && i < list->count && goes_on(host); i++)
		ret = perform(host, list, &list->accesses[i], err);

	*estimate = (struct fdemu_estimate){
		.model = trial->model->name,
		.start_ns = start_ns - INSERTED_NS,
		.time_ns = host->done_ns - start_ns,
		.host_ns = host->done_ns - INSERTED_NS - stats[FDEMU_STAT_BUSY_NS],
	};
	memcpy(estimate->stats.count, stats, sizeof(host->unit.log.stats));
	return ret;
}

int fdemu_trial_run(const struct fdemu_trial *trial, const struct fdemu_medium_desc *desc,
		    struct fdemu_estimate *estimate, struct fdemu_error *err)
{
	struct host host = { .trial = trial, .done_ns = INSERTED_NS };
	char reason[FDEMU_REASON_LEN];
	int ret = fdemu_medium_check(desc, reason);

	if (ret)
		return fdemu_fail(err, ret, "%s", reason);
	host.medium = calloc(1, fdemu_medium_size(desc));
	if (!host.medium)
		return fdemu_fail(err, -ENOMEM, "out of memory");
	ret = fdemu_medium_init(host.medium, desc, fdemu_desc_tracks(desc),
				fdemu_desc_sectors(desc), reason);
	ret = ret ? fdemu_fail(err, ret, "%s", reason) : work(&host, estimate, err);
	free(host.medium);
	return ret;
}

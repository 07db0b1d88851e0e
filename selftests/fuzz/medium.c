// SPDX-License-Identifier: GPL-2.0
/*
 * The kernel's check of a medium, and then I/O on whatever it lets through. An
 * input is a struct fdemu_medium_desc, its tracks, its sectors, and jobs. The
 * field that would point to the tracks can ask for totals and offsets that add
 * up, and for a layout, so that the fuzzer gets beyond those checks.
 */
#include "model/controller/controller.h"

#include "lib/fuzz.h"

#define MEND_TOTALS	1
#define MEND_LAYOUT	2

#define MAX_TRACKS	(2 * FDEMU_MAX_CYLINDERS)
#define MAX_SECTORS	4096
#define MAX_JOBS	16
#define BUFFER_BYTES	(16U << 10)

static void take_sectors(struct fuzz_input *input, struct fdemu_medium_desc *desc)
{
	struct fdemu_sector_desc *sectors = reallocarray(NULL, desc->nr_sectors, sizeof(*sectors));

	require(sectors, "out of memory");
	fuzz_take(input, sectors, desc->nr_sectors * sizeof(*sectors));
	desc->sectors = (uintptr_t)sectors;
}

static void mend_offsets(struct fdemu_medium_desc *desc)
{
	struct fdemu_sector_desc *sectors = fdemu_desc_sectors(desc);
	uint32_t unmapped = desc->bytes % (desc->nr_sectors + 1);

	desc->data_bytes = 0;
	desc->bytes = 0;
	for (unsigned int i = 0; i < desc->nr_sectors; i++) {
		sectors[i].offset = desc->data_bytes;
		desc->data_bytes += sectors[i].size;
		if (i < desc->nr_sectors - unmapped)
			desc->bytes = desc->data_bytes;
	}
}

static void mend_layout(const struct fdemu_medium_desc *desc)
{
	const struct fdemu_track_desc *tracks = fdemu_desc_tracks(desc);
	struct fdemu_sector_desc *sectors = fdemu_desc_sectors(desc);
	char reason[FDEMU_REASON_LEN];

	for (unsigned int i = 0; i < desc->nr_tracks; sectors += tracks[i++].nr_sectors)
		if (tracks[i].encoding < FDEMU_NR_ENCODINGS &&
		    tracks[i].framing < FDEMU_NR_FRAMINGS && desc->rpm)
			fdemu_lay_out(&tracks[i], sectors, desc->rpm, reason);
}

/* The arrays are exactly as long as the description says, so that ASan sees any overrun. */
static bool take_desc(struct fuzz_input *input, struct fdemu_medium_desc *desc)
{
	struct fdemu_track_desc *tracks;
	uint64_t mend;

	fuzz_take(input, desc, sizeof(*desc));
	mend = desc->tracks;
	desc->nr_tracks %= 2 * MAX_TRACKS;
	tracks = reallocarray(NULL, desc->nr_tracks, sizeof(*tracks));
	require(tracks, "out of memory");
	fuzz_take(input, tracks, desc->nr_tracks * sizeof(*tracks));
	desc->tracks = (uintptr_t)tracks;
	desc->sectors = 0;
	desc->data = 0;

	if (mend & MEND_TOTALS) {
		desc->nr_sectors = 0;
		for (unsigned int i = 0; i < desc->nr_tracks; i++)
			desc->nr_sectors += tracks[i].nr_sectors;
	}
	if (desc->nr_sectors > MAX_SECTORS)
		return false;
	take_sectors(input, desc);
	if (mend & MEND_TOTALS)
		mend_offsets(desc);
	if (mend & MEND_TOTALS && mend & MEND_LAYOUT)
		mend_layout(desc);
	return true;
}

static void check_clock(const struct fdemu_unit *unit, s64 before)
{
	const u64 *stats = unit->log.stats;
	u64 parts = 0;

	for (int i = FDEMU_STAT_SPINUP_NS; i <= FDEMU_STAT_TRANSFER_NS; i++)
		parts += stats[i];
	require(parts == stats[FDEMU_STAT_BUSY_NS], "the parts of the busy time do not add up");
	require(unit->controller->time >= before, "time ran backwards");
}

static bool take_transfer(struct fuzz_input *input, struct fdemu_job *job, u32 bytes)
{
	uint16_t where[2];

	fuzz_take(input, where, sizeof(where));
	if (!bytes)
		return false;
	job->offset = where[0] * 128U % bytes;
	job->end = min(job->offset + 1 + where[1] % BUFFER_BYTES, bytes);
	job->buffer = calloc(job->end - job->offset, 1);
	return true;
}

static void take_command(struct fuzz_input *input, struct fdemu_job *job)
{
	struct fdemu_command *command = job->command;

	command->op = fuzz_byte(input) % FDEMU_NR_OPS;
	command->cyl = fuzz_byte(input);
	command->side = fuzz_byte(input) % 2;
	command->number = fuzz_byte(input);
	command->length = 128U << fuzz_byte(input) % 7;
	job->buffer = calloc(command->length, 1);
}

static void run_job(struct fuzz_input *input, struct fdemu_unit *unit)
{
	const struct fdemu_medium *medium = unit->medium;
	struct fdemu_job job = { .kind = fuzz_byte(input) % (FDEMU_JOB_COMMAND + 1) };
	struct fdemu_command command = {};
	s64 before = unit->controller->time;
	u32 start;
	uint8_t *buffer;

	if (job.kind == FDEMU_JOB_COMMAND) {
		job.command = &command;
		take_command(input, &job);
	} else if (!take_transfer(input, &job, medium->desc.bytes)) {
		return;
	}
	/* The controller moves both along. */
	start = job.offset;
	buffer = job.buffer;
	if (job.kind == FDEMU_JOB_WRITE)
		memset(buffer, input->size, job.end - start);

	fdemu_unit_submit(unit, &job, before + fuzz_byte(input) * 7 * NSEC_PER_MSEC);
	require(fdemu_controller_run(unit->controller, FDEMU_NEVER) == &job, "a job did not end");
	check_clock(unit, before);
	if (job.kind != FDEMU_JOB_COMMAND && !job.error)
		require(!memcmp(buffer, medium->data + start, job.end - start),
			"a transfer that succeeded did not move its bytes");
	free(buffer);
}

static void run_drive(struct fuzz_input *input, struct fdemu_medium *medium,
		      const struct fdemu_model *model)
{
	struct fdemu_unit unit = {};
	struct fdemu_controller controller = {};
	char reason[FDEMU_REASON_LEN];

	require(!fdemu_unit_attach(&unit, &controller, model, "fuzz", 0, reason), reason);
	if (fdemu_unit_check_medium(&unit, medium, reason))
		return;
	fdemu_unit_set_medium(&unit, 0, medium, false);
	for (int i = 0; i < MAX_JOBS && input->size; i++)
		run_job(input, &unit);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct fuzz_input input = { data, size };
	struct fdemu_medium *medium = NULL;
	const struct fdemu_model *model;
	struct fdemu_medium_desc desc;
	char reason[FDEMU_REASON_LEN];

	if (take_desc(&input, &desc))
		medium = fuzz_medium(&desc, reason);
	for (unsigned int i = 0; medium && (model = fdemu_model_at(i)); i++) {
		struct fuzz_input jobs = input;

		if (!fdemu_model_suits(model, &desc, fdemu_desc_tracks(&desc), reason))
			run_drive(&jobs, medium, model);
	}
	free(medium);
	fdemu_desc_free(&desc);
	return 0;
}

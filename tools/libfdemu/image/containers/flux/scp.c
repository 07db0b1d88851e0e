// SPDX-License-Identifier: GPL-2.0
/* Reading SuperCard Pro files. */
#include <endian.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "scp.h"

/* No spindle is slower. A turn that is this much shorter than another is only a part. */
#define MAX_REVOLUTION_NS	500000000U
#define PARTIAL_TENTHS		9

/* Sector holes are at most this far apart: ten of them at 300 rpm, and a margin. */
#define MAX_HOLE_NS		21000000U

/* Twice the samples of the densest disk. This keeps all counts within 32 bits. */
#define MAX_REVOLUTION_SAMPLES	400000U

#define NS(ns)			((double)(ns) / SCP_TICK_NS)

/*
 * Cells of 0.5, 1, 2 and 4 us, also as they come from a drive that turns at
 * 360 rpm for 300, or the reverse. The loop's range covers what lies between.
 */
static const double cell_ticks[] = {
	NS(2000), NS(1000), NS(4000), NS(1667), NS(3333), NS(1200), NS(2400), NS(833), NS(500), 0
};

/**
 * struct reader - a file that is being read
 * @file: its bytes
 * @header: its header
 * @offsets: of each track, or 0
 * @samples_left: how many more samples the file's size can account for
 * @flux: the track in hand
 */
struct reader {
	const struct fdemu_bytes *file;
	struct scp_header header;
	uint32_t offsets[SCP_MAX_TRACKS];
	size_t samples_left;
	struct fdemu_flux flux;
};

/* Three letters are too few to tell it from a raw image that starts with text. */
static bool scp_probe(const struct fdemu_bytes *file)
{
	struct scp_header header;

	if (file->size < sizeof(header))
		return false;
	memcpy(&header, file->data, sizeof(header));
	return !memcmp(header.signature, SCP_SIGNATURE, SCP_SIGNATURE_BYTES) &&
	       header.sample_bits <= 16 && header.sides <= SCP_SIDE_1;
}

static const char *scp_read_only(const struct fdemu_bytes *file __attribute__((__unused__)))
{
	return "SuperCard Pro captures are only read";
}

uint32_t fdemu_scp_checksum(const struct fdemu_bytes *file)
{
	uint32_t sum = 0;

	for (size_t i = sizeof(struct scp_header); i < file->size; i++)
		sum += file->data[i];
	return sum;
}

static int read_header(struct reader *rd, struct fdemu_error *err)
{
	struct scp_header *header = &rd->header;

	memcpy(header, rd->file->data, sizeof(*header));
	if (header->flags & SCP_FLAG_EXTENDED)
		return fdemu_fail(err, -EMEDIUMTYPE,
				  "this SCP file is a capture of a tape or hard disk, not a floppy disk");
	if (header->sample_bits && header->sample_bits != 16)
		return fdemu_fail(err, -EINVAL,
				  "this SCP file has samples of %u bits; only 16 can be read",
				  header->sample_bits);
	if (!header->revolutions)
		return fdemu_fail(err, -EINVAL, "the SCP header is corrupt: it has no revolutions");
	return 0;
}

/* A table may be short: it ends where the first track's data begins. */
static int read_table(struct reader *rd, struct fdemu_error *err)
{
	size_t at = sizeof(rd->header), end = rd->file->size;
	bool any = false;

	for (unsigned int i = 0; i < SCP_MAX_TRACKS && at + sizeof(uint32_t) <= end; i++) {
		uint32_t offset;

		memcpy(&offset, rd->file->data + at, sizeof(offset));
		at += sizeof(offset);
		rd->offsets[i] = le32toh(offset);
		if (rd->offsets[i] && rd->offsets[i] < end)
			end = rd->offsets[i];
		any |= rd->offsets[i];
	}
	return any ? 0 : fdemu_fail(err, -EINVAL, "this SCP file has no tracks");
}

/* Some programs number the tracks of one side 0, 1, 2 where the rule is 0, 2, 4. */
static bool numbered_in_a_row(const struct reader *rd)
{
	bool seen[2] = {};

	for (unsigned int i = 0; i < SCP_MAX_TRACKS; i++)
		seen[i % 2] |= rd->offsets[i];
	return rd->header.sides != SCP_BOTH_SIDES && seen[0] && seen[1];
}

static int cut_short(const struct reader *rd, unsigned int number, struct fdemu_error *err)
{
	return fdemu_fail(err, -EINVAL,
			  "the file is cut short or corrupt: track %u (cylinder %u), at offset %u, needs more than its %zu bytes",
			  number, number / 2, rd->offsets[number], rd->file->size);
}

static uint32_t sample_at(const uint8_t *samples, uint32_t index)
{
	return samples[2 * index] << 8 | samples[2 * index + 1];
}

/* Flux that outlasts its revolution shows that the duration is wrong, or was never set. */
static uint64_t duration_of(const uint8_t *samples, const struct scp_revolution *rev)
{
	uint64_t sum = 0;

	for (uint32_t i = 0; i < rev->samples; i++)
		sum += sample_at(samples, i) ?: SCP_OVERFLOW_TICKS;
	return sum > rev->ticks * 1.01 ? sum : rev->ticks;
}

static int check_duration(const struct reader *rd, unsigned int number, unsigned int turn,
			  struct scp_revolution *rev, struct fdemu_error *err)
{
	uint64_t ticks = duration_of(rd->file->data + rd->offsets[number] + rev->offset, rev);
	uint64_t ns = ticks * (rd->header.resolution + 1) * SCP_TICK_NS;

	if (ns > MAX_REVOLUTION_NS || rev->samples > MAX_REVOLUTION_SAMPLES)
		return fdemu_fail(err, -EINVAL,
				  "a revolution of track %u is too long for a floppy disk; capture it again with the index signal",
				  number);
	if (turn == 1 && ns < MAX_HOLE_NS)
		return fdemu_fail(err, -EMEDIUMTYPE,
				  "track %u has an index pulse every few milliseconds: flux of a hard-sectored disk cannot be decoded",
				  number);
	rev->ticks = ticks;
	return 0;
}

/* Fetch the track's revolutions up to the first empty one, and return how many. */
static int read_revolutions(struct reader *rd, unsigned int number, struct scp_revolution *revs,
			    struct fdemu_error *err)
{
	size_t start = rd->offsets[number], size = rd->file->size;
	const uint8_t *track;
	int count, ret;

	if (start + sizeof(struct scp_track) + rd->header.revolutions * sizeof(*revs) > size)
		return cut_short(rd, number, err);
	track = rd->file->data + start;
	if (memcmp(track, SCP_TRACK_SIGNATURE, SCP_SIGNATURE_BYTES))
		return fdemu_fail(err, -EINVAL,
				  "the file is corrupt: track %u is not at offset %zu, where the table has it",
				  number, start);

	for (count = 0; count < rd->header.revolutions && count < FDEMU_MAX_REVOLUTIONS; count++) {
		struct scp_revolution *rev = &revs[count];

		memcpy(rev, track + sizeof(struct scp_track) + count * sizeof(*rev), sizeof(*rev));
		*rev = (struct scp_revolution){
			le32toh(rev->ticks), le32toh(rev->samples), le32toh(rev->offset)
		};
		if (!rev->samples)
			break;
		if ((uint64_t)start + rev->offset + 2ULL * rev->samples > size ||
		    rev->samples > rd->samples_left)
			return cut_short(rd, number, err);
		ret = check_duration(rd, number, count, rev, err);
		if (ret)
			return ret;
		rd->samples_left -= rev->samples;
	}
	return count;
}

/* Returns the time of the first sample: a capture that began after an index starts late. */
static uint32_t set_index(struct fdemu_flux *flux, const struct scp_revolution *revs,
			  unsigned int count, unsigned int scale)
{
	uint32_t missed = 0;

	if (count > 1 && revs[0].ticks < revs[1].ticks / 10 * PARTIAL_TENTHS)
		missed = revs[1].ticks - revs[0].ticks;
	flux->nr_revolutions = count ?: 1;
	flux->index[1] = 1;
	for (unsigned int i = 0; i < count; i++)
		flux->index[i + 1] = flux->index[i] + (revs[i].ticks + (i ? 0 : missed)) * scale;
	return missed * scale;
}

/* The samples run on from one revolution to the next, whatever the index does. */
static int read_flux(struct reader *rd, unsigned int number, struct fdemu_error *err)
{
	struct scp_revolution revs[FDEMU_MAX_REVOLUTIONS];
	unsigned int scale = rd->header.resolution + 1;
	int count = read_revolutions(rd, number, revs, err);
	struct fdemu_flux *flux = &rd->flux;
	size_t samples = 1;
	uint64_t tick;

	if (count < 0)
		return count;
	for (int i = 0; i < count; i++)
		samples += revs[i].samples;
	free(flux->ticks);
	*flux = (struct fdemu_flux){ .ticks = reallocarray(NULL, samples, sizeof(uint32_t)) };
	if (!flux->ticks)
		return fdemu_fail(err, -ENOMEM, "out of memory");

	tick = set_index(flux, revs, count, scale);
	for (int i = 0; i < count; i++) {
		const uint8_t *at = rd->file->data + rd->offsets[number] + revs[i].offset;

		for (uint32_t n = 0; n < revs[i].samples; n++) {
			uint32_t sample = sample_at(at, n);

			tick += (sample ?: SCP_OVERFLOW_TICKS) * scale;
			if (sample && tick <= fdemu_flux_ticks(flux))
				flux->ticks[flux->count++] = tick - 1;
		}
	}
	return 0;
}

static int read_tracks(struct reader *rd, struct fdemu_capture *cap, struct fdemu_error *err)
{
	bool in_a_row = numbered_in_a_row(rd);
	int ret = 0;

	for (unsigned int i = 0; i < SCP_MAX_TRACKS && !ret; i++) {
		unsigned int cyl = in_a_row ? i : i / 2;
		unsigned int side = in_a_row ? rd->header.sides == SCP_SIDE_1 : i % 2;

		if (rd->offsets[i])
			ret = read_flux(rd, i, err) ?:
			      fdemu_capture_add(cap, cyl, side, &rd->flux, err);
	}
	free(rd->flux.ticks);
	return ret;
}

static int scp_read(const struct fdemu_bytes *file, struct fdemu_disk *disk,
		    struct fdemu_error *err)
{
	/* Revolutions may share their samples, as they do in some exported files. */
	struct reader rd = { .file = file, .samples_left = file->size / 2 * 5 };
	struct fdemu_capture cap;
	int ret;

	ret = read_header(&rd, err) ?: read_table(&rd, err) ?:
	      fdemu_capture_begin(&cap, disk, cell_ticks, err);
	if (ret)
		return ret;
	ret = fdemu_capture_end(&cap, read_tracks(&rd, &cap, err), err);

	if (!ret && rd.header.checksum && !(rd.header.flags & SCP_FLAG_WRITABLE) &&
	    le32toh(rd.header.checksum) != fdemu_scp_checksum(file))
		fdemu_warn(err, "the file's checksum is wrong; each sector's own CRC was checked");
	return ret;
}

const struct fdemu_container fdemu_container_scp = {
	.name		= "scp",
	.title		= "SuperCard Pro",
	.bitstream	= true,
	.four_marks	= true,
	.loses		= 1U << FDEMU_LOSS_COMMENT,
	.probe		= scp_probe,
	.read		= scp_read,
	.read_only	= scp_read_only,
	.write		= fdemu_scp_create,
};

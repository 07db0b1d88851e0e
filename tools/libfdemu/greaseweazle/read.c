// SPDX-License-Identifier: GPL-2.0
/* Reading: flux while the drive asserts READ DATA, and every edge of its INDEX line. */
#include "stream.h"
#include "track.h"

#define LINGER_TICKS	(500 * GW_TICKS_PER_US)

/**
 * struct reading - a read in progress; times are the claim's
 * @gw: the adapter
 * @out: its stream
 * @start_ns: when it began
 * @end_ns: when it ends, as far as is known
 * @give_up_ns: when it ends for want of an index pulse
 * @linger_ns: how long it goes on after its last one
 * @indexes: how many are still wanted; 0 if they do not count
 * @cells: of this revolution; no bits if it has no flux
 * @turn_ns: when that began
 * @period_ns: how long it lasts
 * @had_data: the drive has given some flux
 */
struct reading {
	struct fdemu_gw *gw;
	struct fdemu_gw_sender out;
	int64_t start_ns;
	int64_t end_ns;
	int64_t give_up_ns;
	int64_t linger_ns;
	unsigned int indexes;
	struct fdemu_cells cells;
	int64_t turn_ns;
	uint32_t period_ns;
	bool had_data;
};

/* Injected faults can make each revolution differ. */
static int load_revolution(struct reading *read)
{
	struct fdemu_gw *gw = read->gw;
	int64_t now = fdemu_gw_time(gw);
	struct fdemu_read_track head = { .read_ns = min(read->end_ns - now, NSEC_PER_SEC) };
	const struct fdemu_track *track;
	struct fdemu_medium *medium;
	int ret = gw->cable->ops->read_track(gw->cable, &head, &medium, gw->err);

	if (ret)
		return ret;
	read->turn_ns = now - head.turned_ns;
	read->period_ns = head.revolution_ns ?: NSEC_PER_MSEC;
	read->had_data = true;

	fdemu_cells_release(&read->cells);
	track = fdemu_gw_track(medium, &head);
	if (track && fdemu_gw_track_cells(medium, track, head.sectors, &read->cells, gw->err) &&
	    fdemu_gw_is_news(gw, FDEMU_GW_NO_FLUX))
		fdemu_warn(gw->err, "no_flux: cylinder %d side %u reads as blank: %s", head.cyl,
			   head.side, gw->err->message);
	return 0;
}

static void send_flux(struct reading *read, int64_t from_ns, int64_t to_ns)
{
	const struct fdemu_cells *cells = &read->cells;
	uint32_t i = (from_ns - read->turn_ns) * cells->count / read->period_ns;

	for (; i < cells->count; i++) {
		int64_t ns;

		if (!fdemu_cell(cells, i))
			continue;
		ns = read->turn_ns + fdemu_gw_cell_time(cells, i, read->period_ns);
		if (ns >= to_ns)
			break;
		if (ns >= from_ns)
			fdemu_gw_send_transition(&read->out, gw_ticks(ns - read->start_ns));
	}
}

static void note_index(struct reading *read, int64_t now)
{
	fdemu_gw_send_index(&read->out, gw_ticks(now - read->start_ns));
	if (!read->indexes)
		return;
	read->give_up_ns = --read->indexes ? now + GW_INDEX_TIMEOUT_NS : FDEMU_NEVER;
	if (!read->indexes)
		read->end_ns = min(read->end_ns, now + read->linger_ns);
}

/* Up to the next edge on any line. */
static int read_on(struct reading *read)
{
	struct fdemu_gw *gw = read->gw;
	int64_t from = fdemu_gw_time(gw), until = min(read->end_ns, read->give_up_ns);
	bool data = gw->now.lines & FDEMU_BIT(READ_DATA);
	int ret = data && from >= read->turn_ns + read->period_ns ? load_revolution(read) : 0;

	if (data)
		until = min(until, read->turn_ns + read->period_ns);
	ret = ret ?: fdemu_gw_drive(gw, until - from, 0);
	if (ret)
		return ret;

	if (data && read->cells.bits)
		send_flux(read, from, fdemu_gw_time(gw));
	if (gw->index_edge)
		note_index(read, fdemu_gw_time(gw));
	return fdemu_gw_send_time(&read->out, gw_ticks(fdemu_gw_time(gw) - read->start_ns));
}

static int explain_silence(struct fdemu_gw *gw)
{
	struct fdemu_read_track head = {};
	struct fdemu_medium *medium;
	int ret = gw->cable->ops->read_track(gw->cable, &head, &medium, gw->err);

	if (!ret && medium)
		fdemu_gw_misplaced(gw, &head, medium);
	return ret;
}

static int stream(struct reading *read)
{
	struct fdemu_gw *gw = read->gw;
	int ret = fdemu_gw_drive(gw, 0, FDEMU_LINES_READ);

	while (!ret && fdemu_gw_time(gw) < read->end_ns) {
		if (fdemu_gw_time(gw) >= read->give_up_ns) {
			fdemu_gw_advise(gw, FDEMU_GW_NO_INDEX);
			return GW_NO_INDEX;
		}
		ret = read_on(read);
	}
	return ret ?: read->had_data ? 0 : explain_silence(gw);
}

int fdemu_gw_read(struct fdemu_gw *gw, const struct fdemu_gw_command *command)
{
	uint32_t ticks = gw_le32(command->args);
	struct reading read = {
		.gw = gw,
		.out.gw = gw,
		.indexes = gw_le16(command->args + 4),
		.linger_ns = gw_ns(command->length > 8 ? gw_le32(command->args + 6) : LINGER_TICKS),
		.turn_ns = FDEMU_LONG_AGO,
	};
	int ret = fdemu_gw_engage(gw) ?: fdemu_gw_wait_until(gw, gw->settled_ns) ?:
		  fdemu_gw_accept(gw, command->op);

	if (ret)
		return ret;
	read.start_ns = fdemu_gw_time(gw);
	read.end_ns = ticks ? read.start_ns + gw_ns(ticks) : FDEMU_NEVER;
	read.give_up_ns = read.indexes ? read.start_ns + GW_INDEX_TIMEOUT_NS : FDEMU_NEVER;

	ret = stream(&read);
	fdemu_cells_release(&read.cells);
	if (ret == -ECANCELED || fdemu_gw_pace(gw))
		return -ECANCELED;
	gw->flux_status = fdemu_gw_status(gw, ret);
	return fdemu_gw_send_end(&read.out);
}

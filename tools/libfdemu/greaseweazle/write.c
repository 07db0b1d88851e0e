// SPDX-License-Identifier: GPL-2.0
/*
 * Writing and erasing. The whole stream is taken first, so a client that dies on
 * the way leaves the track as it was. The protocol has one status for a write
 * that did not happen, "write-protected", so a report gives the true reason.
 */
#include "stream.h"
#include "track.h"

/* If one of these rules is broken, a real write would not read back. */
#define SPOILING_RULES	(BIT(FDEMU_RULE_NOT_READY) | BIT(FDEMU_RULE_HEAD_LOAD) | \
			 BIT(FDEMU_RULE_SETTLE) | BIT(FDEMU_RULE_SIDE_CHANGE) | \
			 BIT(FDEMU_RULE_WRITE_PROTECT))

#define WRITE_LINES	(FDEMU_BIT(WRITE_GATE) | FDEMU_BIT(WRITE_DATA))

/**
 * struct writing - a write or an erase
 * @flux: what is to be written
 * @ticks: for how long; afterwards, how long the gate was open
 * @cue: it starts at the index
 * @stop: it ends at the next, if not before
 * @sector_ns: from one sector hole to the next; 0 for a soft-sectored disk
 * @gap_ns: from the last index edge but one to the last
 * @head: where the head was as the gate opened
 * @medium: the disk there
 * @broken: the rules that opening it broke
 */
struct writing {
	struct fdemu_gw_flux flux;
	uint32_t ticks;
	bool cue;
	bool stop;
	int64_t sector_ns;
	int64_t gap_ns;
	struct fdemu_read_track head;
	struct fdemu_medium *medium;
	uint32_t broken;
};

/* Returns 1 at the index, or 0 at @end_ns. With sector holes, the index follows two short gaps. */
static int wait_for_index(struct fdemu_gw *gw, struct writing *write, int64_t end_ns)
{
	int64_t short_ns = write->sector_ns * 3 / 4;

	while (fdemu_gw_time(gw) < end_ns) {
		int64_t last_ns = gw->index_ns, gap_before_ns = write->gap_ns;
		int ret = fdemu_gw_drive(gw, end_ns - fdemu_gw_time(gw), 0);

		if (ret)
			return ret;
		if (!gw->index_edge)
			continue;
		write->gap_ns = gw->index_ns - last_ns;
		if (!short_ns || max(gap_before_ns, write->gap_ns) < short_ns)
			return 1;
	}
	return 0;
}

static int work_gate(struct fdemu_gw *gw, struct writing *write)
{
	int64_t start_ns;
	int ret = fdemu_gw_engage(gw) ?:
		  fdemu_gw_wait_until(gw, max(gw->settled_ns, max(gw->write_ns, gw->held_ns)));

	write->gap_ns = FDEMU_NEVER;
	if (!ret && write->cue) {
		ret = wait_for_index(gw, write, fdemu_gw_time(gw) + GW_INDEX_TIMEOUT_NS);
		if (!ret) {
			fdemu_gw_advise(gw, FDEMU_GW_NO_INDEX);
			return GW_NO_INDEX;
		}
	}
	if (ret < 0)
		return ret;

	start_ns = fdemu_gw_time(gw);
	ret = fdemu_gw_signal(gw, write->flux.count ? WRITE_LINES : FDEMU_BIT(WRITE_GATE), true);
	write->broken = gw->now.violations;
	ret = ret ?: gw->cable->ops->read_track(gw->cable, &write->head, &write->medium, gw->err) ?:
	      write->stop ? wait_for_index(gw, write, start_ns + gw_ns(write->ticks)) :
			    fdemu_gw_wait(gw, gw_ns(write->ticks));
	gw->signals &= ~WRITE_LINES;
	if (ret < 0)
		return ret;

	if (ret)
		write->ticks = gw_ticks(fdemu_gw_time(gw) - start_ns);
	gw->held_ns = fdemu_gw_time(gw) + fdemu_gw_delay_ns(gw, GW_POST_WRITE_US);
	return fdemu_gw_drive(gw, 0, 0) ?: fdemu_gw_pace(gw);
}

/* What the gate did not reach stays as it was. */
static int add_old_flux(struct fdemu_gw_flux *ring, const struct writing *write, uint32_t period,
			struct fdemu_error *err)
{
	const struct fdemu_track *track = fdemu_gw_track(write->medium, &write->head);
	uint32_t start = gw_ticks(write->head.turned_ns);
	struct fdemu_cells cells;
	int ret;

	if (!track || write->ticks >= period - GW_TICKS_PER_US)
		return 0;
	ret = fdemu_gw_track_cells(write->medium, track, NULL, &cells, err);
	if (ret)
		return ret;
	for (uint32_t i = 0; !ret && i < cells.count; i++) {
		uint32_t tick = fdemu_gw_cell_time(&cells, i, period);

		if (fdemu_cell(&cells, i) && (tick + period - start) % period > write->ticks &&
		    !fdemu_gw_flux_add(ring, tick))
			ret = fdemu_fail(err, -ENOMEM, "out of memory");
	}
	fdemu_cells_release(&cells);
	return ret;
}

/* A write of more than a revolution goes over its own beginning. */
static int add_new_flux(struct fdemu_gw_flux *ring, const struct writing *write, uint32_t period,
			struct fdemu_error *err)
{
	uint64_t start = gw_ticks(write->head.turned_ns);

	for (uint32_t i = 0; i < write->flux.count; i++) {
		uint32_t tick = write->flux.ticks[i];

		if (tick <= write->ticks && write->ticks - tick < period &&
		    !fdemu_gw_flux_add(ring, (start + tick) % period))
			return fdemu_fail(err, -ENOMEM, "out of memory");
	}
	return 0;
}

static int by_tick(const void *left, const void *right)
{
	const uint32_t *a = left, *b = right;

	return (*a > *b) - (*a < *b);
}

static int decode_track(const struct writing *write, struct fdemu_medium_desc *desc,
			struct fdemu_error *err)
{
	uint32_t period = gw_ticks(write->head.revolution_ns);
	struct fdemu_gw_flux ring = {};
	int ret = add_old_flux(&ring, write, period, err) ?:
		  add_new_flux(&ring, write, period, err);
	const struct fdemu_flux flux = {
		.ticks = ring.ticks, .count = ring.count,
		.nr_revolutions = 1, .index = { 0, period },
	};

	if (!ret && ring.count)
		qsort(ring.ticks, ring.count, sizeof(*ring.ticks), by_tick);
	ret = ret ?: fdemu_gw_track_decode(write->medium, &write->head, &flux, desc, err);
	free(ring.ticks);
	return ret;
}

static int record(struct fdemu_gw *gw, const struct writing *write, struct fdemu_gw_change *change)
{
	uint32_t spoiling = write->broken & SPOILING_RULES;
	struct fdemu_error *err = gw->err;
	int ret;

	if (write->head.drive == FDEMU_ANY) {
		fdemu_gw_advise(gw, FDEMU_RULE_NOT_READY);
		return fdemu_fail(err, -EIO, "no drive is selected");
	}
	if (!write->medium)
		return fdemu_fail(err, -ENOMEDIUM, "the drive is empty");
	ret = decode_track(write, &change->desc, err);
	if (!ret && !change->desc.nr_tracks)
		return 0;
	if (fdemu_gw_misplaced(gw, &write->head, write->medium))
		return fdemu_fail(err, -EIO, "the drive is not set for this disk");
	if (!ret && spoiling)
		return fdemu_fail(err, -EIO, "the write broke the rule %s",
				  fdemu_rule_name(__builtin_ctz(spoiling)));
	return ret ?: fdemu_gw_change_prepare(change, write->medium, err) ?:
	       gw->cable->ops->write_track(gw->cable, write->head.drive, change, err);
}

static int commit(struct fdemu_gw *gw, const struct writing *write)
{
	struct fdemu_gw_change change = {};
	int ret = record(gw, write, &change);

	fdemu_gw_change_release(&change);
	if (!ret)
		return GW_OK;
	if (write->head.cyl < 0)
		fdemu_warn(gw->err, "the track was not written: %s", gw->err->message);
	else
		fdemu_warn(gw->err, "cylinder %d side %u was not written: %s", write->head.cyl,
			   write->head.side, gw->err->message);
	return GW_PROTECTED;
}

static int begin(struct fdemu_gw *gw, const struct fdemu_gw_command *command)
{
	int ret = fdemu_gw_engage(gw);

	if (ret || !(gw->now.lines & FDEMU_BIT(WRITE_PROTECT)))
		return ret ?: fdemu_gw_accept(gw, command->op);
	fdemu_gw_advise(gw, FDEMU_GW_PROTECTED);
	return GW_PROTECTED;
}

static int finish(struct fdemu_gw *gw, struct writing *write, int ret)
{
	ret = ret ?: work_gate(gw, write) ?: commit(gw, write);
	free(write->flux.ticks);
	if (ret == -ECANCELED)
		return ret;
	gw->flux_status = fdemu_gw_status(gw, ret);
	return fdemu_gw_send(gw, &gw->flux_status, 1);
}

int fdemu_gw_write(struct fdemu_gw *gw, const struct fdemu_gw_command *command)
{
	struct writing write = {
		.cue = command->args[0],
		.stop = command->args[1],
		.sector_ns = gw_ns(gw_le32(command->args + 2)),
	};
	int ret = begin(gw, command);

	if (ret)
		return ret;
	ret = fdemu_gw_receive_flux(gw, &write.flux);

	/* The gate closes as soon as the last interval has been loaded. */
	if (write.flux.count > 1)
		write.ticks = write.flux.ticks[write.flux.count - 2];
	return finish(gw, &write, ret);
}

int fdemu_gw_erase(struct fdemu_gw *gw, const struct fdemu_gw_command *command)
{
	struct writing write = { .ticks = gw_le32(command->args) };

	return begin(gw, command) ?: finish(gw, &write, 0);
}

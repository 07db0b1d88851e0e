// SPDX-License-Identifier: GPL-2.0
/* The cable of one of the kernel's drives, and every drive on it. */
#include <unistd.h>

#include "drive/keeper/keeper.h"
#include "drive/replica.h"

#include "cable.h"

/**
 * struct device_cable - a cable in the kernel
 * @cable: the part that all kinds of cable share
 * @device: the drive that was named
 * @claim_fd: the control descriptor that holds the cable, or -1
 * @steps: all that the cable's heads had made when it was last given back
 * @medium: a copy of the disk that was last under the selected head, or NULL
 */
struct device_cable {
	struct fdemu_gw_cable cable;
	struct fdemu_device *device;
	int claim_fd;
	uint64_t steps;
	struct fdemu_medium *medium;
};

static struct device_cable *device_cable(struct fdemu_gw_cable *cable)
{
	return (struct device_cable *)cable;
}

static uint64_t steps_of(const struct fdemu_device *device)
{
	struct fdemu_error quiet = {};
	uint64_t steps = 0;

	fdemu_device_get_u64(device, "stats/steps", &steps, &quiet);
	return steps;
}

static uint64_t count_steps(const struct fdemu_device *device)
{
	uint64_t steps = steps_of(device);
	struct fdemu_device *other;
	int after = -1;

	while ((other = fdemu_next_on_cable(device, after))) {
		steps += steps_of(other);
		after = other->number;
		fdemu_device_close(other);
	}
	return steps;
}

static int call(struct device_cable *dc, unsigned long request, void *arg, char *reason,
		struct fdemu_error *err)
{
	int ret = fdemu_ioctl(dc->claim_fd, request, arg, reason, dc->device->path, err);

	if (ret != -ESTALE)
		return ret;
	return fdemu_fail(err, ret, "%s: the kernel took the cable back, for I/O that could not wait",
			  dc->device->path);
}

static int device_claim(struct fdemu_gw_cable *cable, struct fdemu_error *err)
{
	struct device_cable *dc = device_cable(cable);
	struct fdemu_target target = { .drive = dc->device->number };
	struct fdemu_error quiet = {};
	uint64_t openers = 0;
	char speed[16];
	int ret = fdemu_device_get(dc->device, "speed", speed, sizeof(speed), err);

	if (ret)
		return ret;
	cable->speed = fdemu_gw_speed_of(speed);
	cable->stands_still = !cable->speed;

	/* A failure here is reported to the program whose writes Linux had cached. */
	fdemu_device_get_u64(dc->device, "openers", &openers, &quiet);
	if (openers)
		fdemu_device_write_back(dc->device, &quiet);

	dc->claim_fd = fdemu_control_open(err);
	if (dc->claim_fd < 0)
		return dc->claim_fd;
	ret = call(dc, FDEMU_CTL_CLAIM, &target, target.reason, err);
	if (ret)
		close(dc->claim_fd);
	return ret ?: count_steps(dc->device) != dc->steps;
}

static void device_release(struct fdemu_gw_cable *cable)
{
	struct device_cable *dc = device_cable(cable);

	dc->steps = count_steps(dc->device);
	close(dc->claim_fd);
	free(dc->medium);
	dc->medium = NULL;
}

static int device_lines(struct fdemu_gw_cable *cable, struct fdemu_lines *lines,
			struct fdemu_error *err)
{
	return call(device_cable(cable), FDEMU_CTL_LINES, lines, NULL, err);
}

static int copy_medium(struct device_cable *dc, int drive, struct fdemu_error *err)
{
	struct fdemu_snapshot snapshot;
	struct fdemu_device *device;
	int ret = fdemu_device_open_number(drive, &device, err);

	if (ret)
		return ret;
	ret = fdemu_device_snapshot(device, &snapshot, err);
	fdemu_device_close(device);
	if (ret)
		return ret;

	/* Faults stay in the kernel, which says what they do at each revolution. */
	for (unsigned int i = 0; i < snapshot.medium.nr_sectors; i++) {
		fdemu_desc_sectors(&snapshot.medium)[i].fault = FDEMU_FAULT_NONE;
		fdemu_desc_sectors(&snapshot.medium)[i].fault_count = 0;
	}
	ret = fdemu_gw_medium_new(&snapshot.medium, &dc->medium, err);
	if (!ret)
		fdemu_medium_set_generation(dc->medium, snapshot.generation);
	fdemu_snapshot_free(&snapshot);
	return ret;
}

static int device_read_track(struct fdemu_gw_cable *cable, struct fdemu_read_track *read,
			     struct fdemu_medium **medium, struct fdemu_error *err)
{
	struct device_cable *dc = device_cable(cable);
	int ret = call(dc, FDEMU_CTL_READ_TRACK, read, read->reason, err);

	if (dc->medium && fdemu_medium_generation(dc->medium) != read->generation) {
		free(dc->medium);
		dc->medium = NULL;
	}
	if (!ret && !dc->medium && read->generation)
		ret = copy_medium(dc, read->drive, err);
	*medium = dc->medium;
	return ret == -ENOMEDIUM ? 0 : ret;
}

/* Check that the keeper can save the new track, by trying that on a copy of its file. */
static int rehearse_save(struct device_cable *dc, struct fdemu_device *device,
			 const struct fdemu_gw_change *change, struct fdemu_error *err)
{
	struct fdemu_keeper keeper = {};
	struct fdemu_bytes bytes = {};
	int ret = fdemu_device_get(device, "medium/container", keeper.container,
				   sizeof(keeper.container), err);

	if (ret || !strcmp(keeper.container, "raw"))
		return ret ?: fdemu_gw_check_raw(dc->medium, change, err);
	ret = fdemu_keeper_open_origin(&keeper, device, err) ?:
	      fdemu_keeper_reload(&keeper, device, err) ?:
	      fdemu_gw_keep(keeper.image, fdemu_keeper_options(&keeper), change, &bytes, err);
	free(bytes.data);
	fdemu_keeper_release(&keeper);
	return ret;
}

static int write_and_save(struct device_cable *dc, struct fdemu_device *device,
			  const struct fdemu_gw_change *change, struct fdemu_error *err)
{
	struct fdemu_write_track write = { .drive = device->number, .medium = change->desc };
	struct fdemu_state state;
	int ret = fdemu_device_state(device, &state, err);

	if (ret || state.insert_flags & FDEMU_INSERT_SCRATCH)
		return ret ?: call(dc, FDEMU_CTL_WRITE_TRACK, &write, write.reason, err);
	if (!(state.flags & FDEMU_STATE_KEPT))
		return fdemu_fail(err, -EIO,
				  "the disk has no keeper to save it; run 'fdemuctl adopt %s' first",
				  device->path);

	ret = fdemu_device_sync(device, err) ?: rehearse_save(dc, device, change, err) ?:
	      call(dc, FDEMU_CTL_WRITE_TRACK, &write, write.reason, err);
	if (ret)
		return ret;
	ret = fdemu_device_sync(device, err);
	return ret ? fdemu_fail(err, ret, "%s; the track is only in the drive", err->message) : 0;
}

static int device_write_track(struct fdemu_gw_cable *cable, int drive,
			      struct fdemu_gw_change *change, struct fdemu_error *err)
{
	struct fdemu_device *device;
	int ret = fdemu_device_open_number(drive, &device, err);

	if (ret)
		return ret;
	ret = write_and_save(device_cable(cable), device, change, err);
	fdemu_device_close(device);
	return ret;
}

static int read_board(const struct fdemu_device *device, struct fdemu_gw_board *board,
		      struct fdemu_error *err)
{
	struct fdemu_controller controller = {};
	struct fdemu_unit unit;
	uint64_t present;
	int ret = fdemu_replicate(device, &unit, &controller, err) ?:
		  fdemu_device_get_u64(device, "medium/present", &present, err);

	if (!ret)
		*board = (struct fdemu_gw_board){
			.model = fdemu_unit_model(&unit),
			.fitted = fdemu_drive_state(fdemu_unit_drive(&unit)).fitted,
			.empty = !present,
		};
	return ret;
}

static int device_board(struct fdemu_gw_cable *cable, struct fdemu_gw_board *board,
			struct fdemu_error *err)
{
	struct device_cable *dc = device_cable(cable);
	struct fdemu_read_track read = {};
	struct fdemu_device *device;
	int ret = call(dc, FDEMU_CTL_READ_TRACK, &read, read.reason, err);

	if (ret || read.drive == FDEMU_ANY)
		return ret ?: read_board(dc->device, board, err);
	ret = fdemu_device_open_number(read.drive, &device, err);
	if (ret)
		return ret;
	ret = read_board(device, board, err);
	fdemu_device_close(device);
	return ret;
}

static void device_close(struct fdemu_gw_cable *cable)
{
	fdemu_device_close(device_cable(cable)->device);
	free(cable);
}

static const struct fdemu_gw_cable_ops device_ops = {
	.claim		= device_claim,
	.release	= device_release,
	.lines		= device_lines,
	.read_track	= device_read_track,
	.write_track	= device_write_track,
	.board		= device_board,
	.close		= device_close,
};

int fdemu_gw_cable_for_device(const char *name, struct fdemu_gw_cable **cable,
			      struct fdemu_error *err)
{
	struct device_cable *dc = calloc(1, sizeof(*dc));
	struct fdemu_gw_board board;
	struct fdemu_state state;
	int ret;

	*cable = (struct fdemu_gw_cable *)dc;
	if (!dc)
		return fdemu_fail(err, -ENOMEM, "out of memory");
	dc->cable.ops = &device_ops;

	/* Ask for the state, so that a lack of rights is reported before a client connects. */
	ret = fdemu_device_open(name, &dc->device, err) ?:
	      fdemu_device_state(dc->device, &state, err) ?: read_board(dc->device, &board, err);
	if (!ret)
		dc->cable.model = board.model;
	return ret;
}

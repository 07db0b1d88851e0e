// SPDX-License-Identifier: GPL-2.0
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include "calls.h"

#define CALL(call, type, known) \
	.name = #call, .request = FDEMU_CTL_##call, .known_flags = known, \
	.flags_at = offsetof(struct fdemu_##type, flags)
#define DRIVE_CALL(call, type, known)	CALL(call, type, known), .names_drive = true
#define RESERVED(type, field) \
	.reserved_at = offsetof(struct fdemu_##type, field), \
	.reserved_size = sizeof(((struct fdemu_##type *)NULL)->field)

const struct control_call control_calls[] = {
	{ CALL(ADD, add, 0), RESERVED(add, reserved) },
	{ DRIVE_CALL(REMOVE, target, 0) },
	{ DRIVE_CALL(INSERT, insert,
		     FDEMU_INSERT_PROTECT | FDEMU_INSERT_SCRATCH | FDEMU_INSERT_NO_MARKS),
	  RESERVED(insert, medium.reserved) },
	{ DRIVE_CALL(EJECT, target, FDEMU_EJECT_FORCE | FDEMU_EJECT_DISCARD) },
	{ DRIVE_CALL(SYNC, target, 0) },
	{ DRIVE_CALL(GET_MEDIUM, snapshot, 0), RESERVED(snapshot, reserved) },
	/* Its flags are output. */
	{ DRIVE_CALL(GET_STATE, state, ~0U) },
	{ DRIVE_CALL(KEEP, keep, 0) },
	{ DRIVE_CALL(SAVED, saved, FDEMU_SAVED_RESCUE), RESERVED(saved, reserved) },
	{ DRIVE_CALL(SET_STRAPS, straps, FDEMU_STRAPS_FACTORY), RESERVED(straps, reserved) },
	{ DRIVE_CALL(SET_FAULT, fault, FDEMU_FAULT_CLEAR_ALL), RESERVED(fault, reserved) },
	{ DRIVE_CALL(GET_WEAR, wear, 0) },
	{ DRIVE_CALL(FORMAT_BEGIN, format_begin, FDEMU_FORMAT_VERIFY),
	  RESERVED(format_begin, medium.reserved) },
	{ CALL(FORMAT_NEXT, format_next, 0), RESERVED(format_next, reserved) },
	{ DRIVE_CALL(CLAIM, target, 0) },
	{ CALL(LINES, lines, FDEMU_LINES_READ), RESERVED(lines, reserved) },
	{ CALL(READ_TRACK, read_track, 0), RESERVED(read_track, reserved) },
	{ DRIVE_CALL(WRITE_TRACK, write_track, 0), RESERVED(write_track, medium.reserved) },
	{ }
};

static struct fdemu_medium_desc tiny_disk(void)
{
	static struct fdemu_medium_desc desc;
	struct fdemu_error err = { };

	if (!desc.bytes && pattern_desc("ibm-3740 cylinders=2", &desc, &err))
		abort();
	return desc;
}

void control_arg_init(union control_arg *arg, unsigned long request, const struct drive *drive)
{
	memset(arg, 0, sizeof(*arg));
	if (request != FDEMU_CTL_FORMAT_NEXT && request != FDEMU_CTL_LINES &&
	    request != FDEMU_CTL_READ_TRACK)
		arg->drive = drive->number;

	switch (request) {
	case FDEMU_CTL_ADD:
		arg->add.cable = FDEMU_ANY;
		strcpy(arg->add.model, "memorex-552");
		break;
	case FDEMU_CTL_INSERT:
		arg->insert.medium = tiny_disk();
		break;
	case FDEMU_CTL_FORMAT_BEGIN:
		arg->format_begin.medium = tiny_disk();
		break;
	case FDEMU_CTL_WRITE_TRACK:
		arg->write_track.medium = tiny_disk();
		arg->write_track.medium.nr_tracks = 1;
		arg->write_track.medium.nr_sectors /= 2;
		arg->write_track.medium.data_bytes /= 2;
		arg->write_track.medium.bytes /= 2;
		break;
	case FDEMU_CTL_SET_FAULT:
		arg->fault.number = 1;
		arg->fault.kind = FDEMU_FAULT_DEFECT;
		break;
	}
}

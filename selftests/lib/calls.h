/* SPDX-License-Identifier: GPL-2.0 */
/* Every ioctl of the control node, each with an argument that is well formed. */
#ifndef SELFTESTS_CALLS_H
#define SELFTESTS_CALLS_H

#include "drive.h"

union control_arg {
	int32_t drive;
	struct fdemu_add add;
	struct fdemu_target target;
	struct fdemu_insert insert;
	struct fdemu_snapshot snapshot;
	struct fdemu_state state;
	struct fdemu_keep keep;
	struct fdemu_saved saved;
	struct fdemu_straps straps;
	struct fdemu_fault fault;
	struct fdemu_wear wear;
	struct fdemu_format_begin format_begin;
	struct fdemu_format_next format_next;
	struct fdemu_lines lines;
	struct fdemu_read_track read_track;
	struct fdemu_write_track write_track;
};

/**
 * struct control_call - one ioctl
 * @name: less the FDEMU_CTL_
 * @request: its number
 * @names_drive: the argument starts with the number of a drive that must exist
 * @flags_at: the offset of its flags
 * @known_flags: those that have a meaning
 * @reserved_at: the offset of its reserved bytes
 * @reserved_size: how many it has
 */
struct control_call {
	const char *name;
	unsigned long request;
	bool names_drive;
	size_t flags_at;
	uint32_t known_flags;
	size_t reserved_at;
	size_t reserved_size;
};

/* Ends with one that has no name. */
extern const struct control_call control_calls[];

#define for_each_control_call(c) \
	for (const struct control_call *c = control_calls; c->name; c++)

/* FDEMU_CTL_ADD asks for the number that @drive has, so that it never leaves a drive behind. */
void control_arg_init(union control_arg *arg, unsigned long request, const struct drive *drive);

#endif /* SELFTESTS_CALLS_H */

/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Playing the keeper, the formatter or the holder of a cable through the bare ioctls. Calls return
 * 0 or a negative errno unless they say otherwise. Those that take a role return its descriptor,
 * and closing that ends the role.
 */
#ifndef SELFTESTS_ROLES_H
#define SELFTESTS_ROLES_H

#include "drive.h"

#define CONTROL_PATH	"/dev/fdemu-control"

/* What a system call returned, or its negative errno. */
long checked(long result);

int open_control(void);
int call(int fd, unsigned long request, void *arg);

/* One of the calls that take a struct fdemu_target, on a descriptor of its own. */
int call_target(int number, unsigned long request, unsigned int flags);

/* Make a call on a new descriptor, and return that. */
int call_for_role(unsigned long request, void *arg);

/* Insert a disk as drive_insert() does, but as its keeper; or take over one that has none. */
int keeper_insert(struct drive *drive, const char *format);
int keeper_adopt(struct drive *drive);

/* Wait up to @timeout_ms for one of @events. Returns those that came. */
int keeper_poll(int keeper, int events, int timeout_ms);

/* The generation that a save begun now would hold. */
int64_t generation_of(struct drive *drive);

/* Say that @generation is saved, or with a positive @error that it could not be. */
int keeper_report(int keeper, struct drive *drive, int64_t generation, int error);

/* Say, as somebody other than the keeper, that @generation is safe. */
int report_rescue(struct drive *drive, int64_t generation);

/* Set the module's keeper_timeout_ms. Returns what it was. */
int set_keeper_timeout(int ms);

int claim_cable(struct drive *drive);

/* Begin to turn the disk into one of @format that is full of @fill. */
int format_begin(struct drive *drive, const char *format, uint8_t fill, unsigned int flags);

/* Write up to @tracks more. Returns how many remain. */
int format_tracks(int formatter, unsigned int tracks);

#endif /* SELFTESTS_ROLES_H */

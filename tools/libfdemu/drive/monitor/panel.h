/* SPDX-License-Identifier: GPL-2.0 */
/* The front of a drive: the state that 'fdemuctl watch' shows. */
#ifndef LIBFDEMU_PANEL_H
#define LIBFDEMU_PANEL_H

#include <stdbool.h>

#include <fdemu/device.h>

#define FDEMU_PANEL_PATH_LEN	4096

/**
 * struct fdemu_panel - a drive at one moment
 * @lines: those that are asserted, as bits of enum fdemu_line
 * @position: the head's, in the drive's own tracks; -1 is outside track 00
 * @positions: how many of those tracks hold data
 * @cylinder: the disk's cylinder at that position
 * @cable: the number of its cable
 * @present: there is a disk in it
 * @write_protect: that disk is protected
 * @dirty: it has writes that its file has not
 * @model: the drive's model
 * @speed: "real", "instant" or a factor
 * @format: of the disk
 * @last_transfer: such as "read 3/0/1-26"; empty before the first
 * @last_error: why the last request that failed did so
 * @file: the disk's image file
 */
struct fdemu_panel {
	uint64_t lines;
	int position;
	int positions;
	int cylinder;
	int cable;
	bool present;
	bool write_protect;
	bool dirty;
	char model[FDEMU_NAME_LEN];
	char speed[FDEMU_NAME_LEN];
	char format[FDEMU_NAME_LEN];
	char last_transfer[FDEMU_NAME_LEN];
	char last_error[FDEMU_REASON_LEN];
	char file[FDEMU_PANEL_PATH_LEN];
};

/* Needs no rights, and takes no drive time. */
int fdemu_device_panel(const struct fdemu_device *device, struct fdemu_panel *panel,
		       struct fdemu_error *err);

#endif /* LIBFDEMU_PANEL_H */

/* SPDX-License-Identifier: GPL-2.0 */
/* The cable and what is on it: the kernel's drives, or one in this process. */
#ifndef LIBFDEMU_GW_CABLE_H
#define LIBFDEMU_GW_CABLE_H

#include <stdlib.h>

#include <fdemu/insert.h>

#include "model/controller/controller.h"

struct fdemu_gw_cable;

/**
 * struct fdemu_gw_change - a track that is to be replaced
 * @desc: the new track
 * @patch: the same, as the model has it
 * @after: the disk with that track; whoever keeps it leaves NULL here
 */
struct fdemu_gw_change {
	struct fdemu_medium_desc desc;
	struct fdemu_medium *patch;
	struct fdemu_medium *after;
};

/* How a drive is set up. */
struct fdemu_gw_board {
	const struct fdemu_model *model;
	u64 fitted;
	bool empty;
};

/**
 * struct fdemu_gw_cable_ops - what each kind of cable provides
 * @claim: take the cable, with all lines off. Returns 1 if somebody else has moved a head.
 * @release: give it back
 * @lines: as FDEMU_CTL_LINES
 * @read_track: as FDEMU_CTL_READ_TRACK; and the disk, or NULL, until the next call
 * @write_track: as FDEMU_CTL_WRITE_TRACK, and save it; or else change nothing
 * @board: the selected drive's, or if there is none that of the one that was named
 * @close: free it all
 */
struct fdemu_gw_cable_ops {
	int (*claim)(struct fdemu_gw_cable *cable, struct fdemu_error *err);
	void (*release)(struct fdemu_gw_cable *cable);
	int (*lines)(struct fdemu_gw_cable *cable, struct fdemu_lines *lines,
		     struct fdemu_error *err);
	int (*read_track)(struct fdemu_gw_cable *cable, struct fdemu_read_track *read,
			  struct fdemu_medium **medium, struct fdemu_error *err);
	int (*write_track)(struct fdemu_gw_cable *cable, int drive, struct fdemu_gw_change *change,
			   struct fdemu_error *err);
	int (*board)(struct fdemu_gw_cable *cable, struct fdemu_gw_board *board,
		     struct fdemu_error *err);
	void (*close)(struct fdemu_gw_cable *cable);
};

/**
 * struct fdemu_gw_cable - the first member of each kind
 * @ops: the operations of this kind of cable
 * @model: of the drive that was named, which has the lines that can be used
 * @speed: model time for each unit of real time; 0 for instant
 * @stands_still: no model time passes while it is not claimed
 */
struct fdemu_gw_cable {
	const struct fdemu_gw_cable_ops *ops;
	const struct fdemu_model *model;
	unsigned int speed;
	bool stands_still;
};

/* @speed has passed fdemu_speed_check(). */
static inline unsigned int fdemu_gw_speed_of(const char *speed)
{
	return strcmp(speed, "real") ? strtoul(speed, NULL, 10) : 1;
}

/* cable_image.c and cable_device.c. After a failure, close *@cable unless it is NULL. */
int fdemu_gw_cable_for_image(const char *path, const struct fdemu_insert_options *options,
			     struct fdemu_gw_cable **cable, struct fdemu_error *err);
int fdemu_gw_cable_for_device(const char *name, struct fdemu_gw_cable **cable,
			      struct fdemu_error *err);

/* medium.c: between the model's disks, which are for free(), and descriptions */

int fdemu_gw_medium_new(const struct fdemu_medium_desc *desc, struct fdemu_medium **medium,
			struct fdemu_error *err);
int fdemu_gw_medium_describe(const struct fdemu_medium *medium, struct fdemu_medium_desc *desc,
			     struct fdemu_error *err);
/* Fill in the rest of @change from its description, for the disk @medium. */
int fdemu_gw_change_prepare(struct fdemu_gw_change *change, const struct fdemu_medium *medium,
			    struct fdemu_error *err);
void fdemu_gw_change_release(struct fdemu_gw_change *change);

/* keep.c */

/*
 * Make @file, for free(): @image as it will be saved after @change. Fails unless
 * that opens with @options and has the new track. @image is spent. If the change
 * makes no difference to the file, there is no data.
 */
int fdemu_gw_keep(struct fdemu_image *image, const struct fdemu_format_options *options,
		  const struct fdemu_gw_change *change, struct fdemu_bytes *file,
		  struct fdemu_error *err);
/* Check that a raw image can hold the new track. @before is the disk without @change. */
int fdemu_gw_check_raw(struct fdemu_medium *before, const struct fdemu_gw_change *change,
		       struct fdemu_error *err);

#endif /* LIBFDEMU_GW_CABLE_H */

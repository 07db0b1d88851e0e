/* SPDX-License-Identifier: GPL-2.0 */
/* The keeper: what ties a disk in a drive to its file. */
#ifndef LIBFDEMU_KEEPER_H
#define LIBFDEMU_KEEPER_H

#include <fdemu/insert.h>

#include "drive/device.h"
#include "drive/saving.h"

/* Changes with the layout of struct fdemu_note. */
#define FDEMU_NOTE_MAGIC	0x316b6466

/**
 * struct fdemu_version - one state of the file
 * @digest: of its bytes
 * @formats: how often the disk that it holds had been formatted in the drive
 */
struct fdemu_version {
	struct fdemu_digest digest;
	uint64_t formats;
};

/**
 * struct fdemu_noted_options - a struct fdemu_format_options as the note stores it
 * @given: as in the options
 * @name: as in their format
 * @numbering: likewise
 * @track0_cylinders: likewise
 * @layout: the format's members from data to labelled
 *
 * A disk stays in its drive through an upgrade, so every release must read this.
 * The sector order changes no address, and is left out.
 */
struct fdemu_noted_options {
	uint32_t given;
	char name[30];
	uint8_t numbering;
	uint8_t track0_cylinders;
	uint8_t layout[30];
};

/**
 * struct fdemu_note - what the kernel stores for a later keeper, or for 'fdemuctl save'
 * @magic: FDEMU_NOTE_MAGIC
 * @saved: the file after the last save
 * @next: the file after the save in progress. A keeper that dies in the middle
 *	leaves one or the other.
 * @options: with which the file was read
 * @losses: what it could not record
 */
struct fdemu_note {
	uint64_t magic;
	struct fdemu_version saved;
	struct fdemu_version next;
	struct fdemu_noted_options options;
	struct fdemu_losses losses;
};

_Static_assert(sizeof(struct fdemu_note) <= FDEMU_NOTE_LEN, "the note must fit the ABI");

/**
 * struct fdemu_keeper - a disk and its file
 * @device: the drive, through a handle of the keeper's own
 * @file: the file
 * @image: its contents with the writes so far; NULL if nothing of the file
 *	needs keeping and a snapshot says it all
 * @options: with which the file is read
 * @note: as the kernel has it, or is about to
 * @formats: how often the disk in @image had been formatted
 * @ahead: @image holds changes that the file does not
 * @renamed: tracks in a new layout have made @image another format
 * @container: the file's
 */
struct fdemu_keeper {
	struct fdemu_device *device;
	struct fdemu_file *file;
	struct fdemu_image *image;
	struct fdemu_format_options options;
	struct fdemu_note note;
	uint64_t formats;
	bool ahead;
	bool renamed;
	char container[FDEMU_NAME_LEN];
};

/* The layout options for reading the file; NULL after a format, which makes them invalid. */
static inline const struct fdemu_format_options *
fdemu_keeper_options(const struct fdemu_keeper *keeper)
{
	return keeper->formats ? NULL : &keeper->options;
}

/* Fails with -EINVAL unless @speed is one that a drive can have. */
int fdemu_speed_check(const char *speed, struct fdemu_error *err);

/* What the disk's file, as last saved, could not record of it. */
int fdemu_device_losses(struct fdemu_device *device, struct fdemu_losses *losses,
			struct fdemu_error *err);

/*
 * For a daemon that a disk depends on, as it does on its keeper: under systemd,
 * outlive the caller's session or service and, at shutdown, the last unmount.
 * This overwrites the first character of argv[0]. The daemon must end by itself
 * once its disk has gone.
 */
int fdemu_outlast_shutdown(struct fdemu_error *err);

/* origin.c */

/* Start the note for @keeper->image, which has just been read with @options. */
void fdemu_keeper_begin(struct fdemu_keeper *keeper, const struct fdemu_format_options *options);
/* Read @keeper->file as the file that the disk in @device came from. -ESTALE if it has changed. */
int fdemu_keeper_reload(struct fdemu_keeper *keeper, struct fdemu_device *device,
			struct fdemu_error *err);
/* Open the file that sysfs names, following no link that has come since. */
int fdemu_keeper_open_origin(struct fdemu_keeper *keeper, const struct fdemu_device *device,
			     struct fdemu_error *err);
void fdemu_keeper_describe(const struct fdemu_keeper *keeper, const char *format,
			   struct fdemu_source *source);
void fdemu_keeper_release(struct fdemu_keeper *keeper);

/* save.c */

/* Bring @keeper->image up to @snapshot. @flags is 0 or FDEMU_KEEP_FAULTS. */
int fdemu_keeper_merge(struct fdemu_keeper *keeper, const struct fdemu_snapshot *snapshot,
		       unsigned int flags, struct fdemu_error *err);
/* The disk, once merged, as a file in @container. */
int fdemu_keeper_encode(const struct fdemu_keeper *keeper, const struct fdemu_snapshot *snapshot,
			const char *container, unsigned int flags, struct fdemu_bytes *bytes,
			struct fdemu_losses *losses, struct fdemu_error *err);
/* Tell the kernel that this process is the keeper, and give it the note. */
int fdemu_keeper_announce(struct fdemu_keeper *keeper, struct fdemu_error *err);
/* Save the disk, and tell the kernel how that went. */
int fdemu_keeper_save(struct fdemu_keeper *keeper, struct fdemu_error *err);

/* idle.c: save at idle priority, unless the CPUs are too busy for that. */
int fdemu_keeper_save_idly(struct fdemu_keeper *keeper, struct fdemu_error *err);

/* detach.c: hand over to a process of its own. The caller still releases its copy. */
int fdemu_keeper_start(struct fdemu_keeper *keeper, struct fdemu_error *err);

/* serve.c: that process's work. SIGTERM and its like arrive on @signal_fd. */
void fdemu_keeper_serve(struct fdemu_keeper *keeper, int signal_fd);

/* shutdown.c: say so if the file may be out of reach before the disk's last write. */
void fdemu_keeper_warn_of_host(const struct fdemu_keeper *keeper, struct fdemu_error *err);

#endif /* LIBFDEMU_KEEPER_H */

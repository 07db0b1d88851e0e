/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A drive for a test. Calls return 0 or a negative errno unless they say
 * otherwise, and leave the words of a refusal in the drive's err.message.
 */
#ifndef SELFTESTS_DRIVE_H
#define SELFTESTS_DRIVE_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

#include <fdemu/device.h>
#include <fdemu/format.h>

#define US	1000LL
#define MS	(1000 * US)
#define SECOND	(1000 * MS)

/**
 * struct drive - start from zeros, as a fixture does
 * @device: NULL until it is added
 * @number: the N of /dev/fdemuN
 * @path: that name
 * @bytes: the size of the disk in it
 * @fd: private; see drive_fd()
 * @text: what drive_text() returned last
 * @err: why the last call failed
 */
struct drive {
	struct fdemu_device *device;
	int number;
	const char *path;
	size_t bytes;
	int fd;
	char text[256];
	struct fdemu_error err;
};

/* Why no test can run here, or NULL if they can: for SKIP(). */
const char *drives_unavailable(void);

/* Whether the clock counts instructions, so that time can be measured from outside. */
bool exact_clock(void);
int64_t now_ns(void);
void sleep_ns(int64_t ns);

#define NEED_EXACT_CLOCK()						\
	do {								\
		if (!exact_clock())					\
			SKIP(return, "needs the instruction clock");	\
	} while (0)

/* An empty drive at real speed, on the cable of @cable, or on its own if that is NULL. */
int drive_add(struct drive *drive, const char *model, const struct drive *cable);

/* Close, eject by force and remove. Does nothing to a drive that is not there. */
int drive_remove(struct drive *drive);

/* The byte that a new disk has at @offset. No two sectors are alike. */
uint8_t pattern_byte(size_t offset);
bool is_pattern(const void *data, size_t size, size_t offset);

/*
 * Insert a scratch disk full of the pattern. drive_insert() takes a format's name and then any
 * options, as in "ibm-3740 interleave=2 skew=3". @flags are FDEMU_INSERT_*.
 */
int drive_insert(struct drive *drive, const char *format, unsigned int flags);
int drive_insert_desc(struct drive *drive, const struct fdemu_medium_desc *desc,
		      unsigned int flags);

/* The medium that drive_insert() would use, to be released with fdemu_desc_free(). */
int pattern_desc(const char *format, struct fdemu_medium_desc *desc, struct fdemu_error *err);

/* Close the drive's own descriptor, then eject. @flags are FDEMU_EJECT_*. */
int drive_eject(struct drive *drive, unsigned int flags);

/* Values in sysfs, such as "medium/bytes". A failure gives a negative errno, or "(unreadable)". */
int64_t drive_get(struct drive *drive, const char *name);
const char *drive_text(struct drive *drive, const char *name);
int drive_set(struct drive *drive, const char *name, uint64_t value);
int drive_set_text(struct drive *drive, const char *name, const char *text);

/* Make all of "HS=0 HM=1" in one step: to the present straps, or to the factory's. */
int drive_strap(struct drive *drive, const char *settings);
int drive_restrap(struct drive *drive, const char *settings);

struct stats {
	int64_t busy_ns, spinup_ns, seek_ns, settle_ns, head_load_ns, rotation_ns, transfer_ns;
	int64_t sectors_read, sectors_written, lost_revolutions;
	int64_t seeks, steps, lost_steps, recalibrations;
	int64_t retries, soft_errors, hard_errors, seek_errors, violations;
	int64_t head_loads, motor_starts, insertions, timer_wakeups;
};

/* All of stats/. drive_lap() gives the change since *@mark, and moves that up to now. */
struct stats drive_stats(struct drive *drive);
struct stats drive_lap(struct drive *drive, struct stats *mark);

/*
 * The block device with O_DIRECT, writable if the disk is, opened on first use and kept until
 * drive_close(). It opens on an empty drive too. Returns the descriptor.
 */
int drive_fd(struct drive *drive);
void drive_close(struct drive *drive);

/* One O_DIRECT transfer, from memory of any alignment. A short one gives -EMSGSIZE. */
int drive_read(struct drive *drive, void *data, size_t size, size_t offset);
int drive_write(struct drive *drive, const void *data, size_t size, size_t offset);

/* Read, and give -EILSEQ unless it is the pattern, with zeros past the last sector. */
int drive_verify(struct drive *drive, size_t size, size_t offset);

/* Controller commands. */
int drive_command(struct drive *drive, struct fdemu_command *command);
int drive_seek(struct drive *drive, unsigned int cyl);

/* FDEMU_OP_READ or FDEMU_OP_WRITE of one sector of @size bytes. */
int drive_sector(struct drive *drive, enum fdemu_op op, unsigned int cyl, unsigned int side,
		 unsigned int number, void *data, size_t size);

#endif /* SELFTESTS_DRIVE_H */

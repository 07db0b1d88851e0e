/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How long work would take, from the same model that the module runs. The disk
 * has just been put in a drive that has power and has its head at cylinder 0.
 * Only fdemu_device_estimate() needs the module or any rights.
 */
#ifndef LIBFDEMU_ESTIMATE_H
#define LIBFDEMU_ESTIMATE_H

#include <fdemu/format.h>

#include "base/notation.h"
#include "drive/monitor/stats.h"

enum fdemu_access_kind {
	FDEMU_ACCESS_BYTES,
	FDEMU_ACCESS_SECTORS,
	FDEMU_ACCESS_WAIT,
};

/**
 * struct fdemu_access - one thing that the host asks for
 * @kind: which of the following count
 * @write: it writes the bytes or sectors; otherwise it reads them
 * @offset: the first byte, in the block device
 * @bytes: how many
 * @address: the sectors
 * @wait_ns: how long the host does nothing
 * @line: where it stands in its file, for messages
 */
struct fdemu_access {
	enum fdemu_access_kind kind;
	bool write;
	uint32_t offset;
	uint32_t bytes;
	struct fdemu_sectors address;
	uint64_t wait_ns;
	unsigned int line;
};

/* Accesses in order. @name is for messages. */
struct fdemu_access_list {
	const char *name;
	struct fdemu_access *accesses;
	size_t count;
};

/* Read a list, which keeps @name. Release it with free(@list->accesses). */
int fdemu_access_list_read(int fd, const char *name, struct fdemu_access_list *list,
			   struct fdemu_error *err);

/**
 * struct fdemu_estimate_options - the drive and the work; all zeros will do
 * @model: or NULL for the usual one for the disk
 * @straps: changes to its factory straps
 * @list: or NULL to read the whole block device in order
 * @delay_ns: the host's time between the end of a sector and asking for the next
 */
struct fdemu_estimate_options {
	const char *model;
	struct fdemu_straps straps;
	const struct fdemu_access_list *list;
	uint64_t delay_ns;
};

/**
 * struct fdemu_estimate - the answer
 * @model: the drive's; a static string
 * @start_ns: until the first sector begins to pass the head
 * @time_ns: from then until the work is done
 * @host_ns: of those two together, the time that the drive waits for the host
 * @stats: the rest of that time and its parts, and what the drive would count
 */
struct fdemu_estimate {
	const char *model;
	uint64_t start_ns;
	uint64_t time_ns;
	uint64_t host_ns;
	struct fdemu_stats stats;
};

/* An unreadable sector costs its retries and counts as a hard error; the work goes on. */
int fdemu_estimate_medium(const struct fdemu_medium_desc *desc,
			  const struct fdemu_estimate_options *options,
			  struct fdemu_estimate *estimate, struct fdemu_error *err);

/* The same for a newly formatted disk. */
int fdemu_estimate_format(const struct fdemu_format *format,
			  const struct fdemu_estimate_options *options,
			  struct fdemu_estimate *estimate, struct fdemu_error *err);

/*
 * Try every interleave and skew, and set @format's to those with the least
 * time_ns; of equals, the lowest interleave and then the lowest skew.
 */
int fdemu_estimate_best(struct fdemu_format *format, const struct fdemu_estimate_options *options,
			struct fdemu_estimate *estimate, struct fdemu_error *err);

/* Reading the whole disk that is in a drive, with that drive's straps and spindle speed. */
int fdemu_device_estimate(struct fdemu_device *device, struct fdemu_estimate *estimate,
			  struct fdemu_error *err);

#endif /* LIBFDEMU_ESTIMATE_H */

/* SPDX-License-Identifier: GPL-2.0 */
/* How users write times and sectors, on the command line and in files. */
#ifndef LIBFDEMU_NOTATION_H
#define LIBFDEMU_NOTATION_H

#include <stdint.h>

#include <fdemu/error.h>

#pragma GCC visibility push(default)

/* The longest time that can be written: an hour. */
#define FDEMU_TIME_MAX_NS	3600000000000ULL

/* A number and its unit, which is s, ms, us or ns: "15ms", "0.8us". 0 needs none. */
int fdemu_time_parse(const char *text, uint64_t *ns, struct fdemu_error *err);

/**
 * struct fdemu_sectors - sectors of one track
 * @cyl: the track's cylinder
 * @side: its side
 * @first: the lowest sector number
 * @last: the highest
 */
struct fdemu_sectors {
	uint8_t cyl;
	uint8_t side;
	uint8_t first;
	uint8_t last;
};

/* CYL/SIDE/SECTOR, or CYL/SIDE/FIRST-LAST. */
int fdemu_address_parse(const char *text, struct fdemu_sectors *address, struct fdemu_error *err);

#pragma GCC visibility pop

#endif /* LIBFDEMU_NOTATION_H */

/* SPDX-License-Identifier: GPL-2.0 */
/* Setting up a drive and putting a disk in it: the options, and advice afterwards. */
#ifndef FDEMUCTL_INSERT_H
#define FDEMUCTL_INSERT_H

#include <fdemu/insert.h>

#include "cli/format_options.h"
#include "drive/models.h"

#define INSERT_OPTION_STRAP	(FORMAT_OPTION_BASE - 1)
#define INSERT_OPTION_SCRATCH	(FORMAT_OPTION_BASE - 2)

/* Entries for a getopt_long() table, and their help. */
#define INSERT_OPTIONS OPTION_LIST(				\
	{ "model", required_argument, NULL, 'm' },		\
	{ "speed", required_argument, NULL, 's' },		\
	{ "strap", required_argument, NULL, INSERT_OPTION_STRAP },\
	{ "read-only", no_argument, NULL, 'r' },		\
	{ "scratch", no_argument, NULL, INSERT_OPTION_SCRATCH })

#define INSERT_OPTIONS_HELP \
	"  -m, --model MODEL   use a drive of this model; see 'fdemuctl models'\n" \
	"  -s, --speed SPEED   real (default), instant, or N times real\n" \
	"  --strap NAME=0|1    set one of the drive's straps first; may be repeated\n" \
	"  -r, --read-only     write-protect the disk\n" \
	"  --scratch           keep writes in memory only\n"

/* For one of those or of FORMAT_OPTIONS. Exits with status 2 on a bad value. */
void take_insert_option(int option, const char *value, struct fdemu_insert_options *wanted);

/* A slow disk can look like a hang: on a terminal, say how slow, and that @option helps. */
void advise_on_speed(struct fdemu_device *device, const char *option);

/* I/O fails while two drives on a cable have one address: say so, and how to mend it. */
void warn_of_shared_address(const struct fdemu_device *device);

#endif /* FDEMUCTL_INSERT_H */

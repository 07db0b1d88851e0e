/* SPDX-License-Identifier: GPL-2.0 */
/* --format and the options that describe a layout, for every command that takes them. */
#ifndef FDEMUCTL_FORMAT_OPTIONS_H
#define FDEMUCTL_FORMAT_OPTIONS_H

#include <getopt.h>

#include <fdemu/format.h>

/* Above the values that commands give their own long options. */
#define FORMAT_OPTION_BASE	0x1000

#define FORMAT_OPTION(name, n)	{ name, required_argument, NULL, FORMAT_OPTION_BASE + (n) }
#define OPTION_LIST(...)	__VA_ARGS__

/* Entries for a getopt_long() table. */
#define FORMAT_OPTIONS OPTION_LIST(				\
	FORMAT_OPTION("format", 0),				\
	FORMAT_OPTION("cylinders", 1),				\
	FORMAT_OPTION("sides", 2),				\
	FORMAT_OPTION("sectors", 3),				\
	FORMAT_OPTION("sector-size", 4),			\
	FORMAT_OPTION("encoding", 5),				\
	FORMAT_OPTION("rate", 6),				\
	FORMAT_OPTION("framing", 7),				\
	FORMAT_OPTION("first-sector", 8),			\
	FORMAT_OPTION("track0", 9),				\
	FORMAT_OPTION("interleave", 10),			\
	FORMAT_OPTION("skew", 11),				\
	FORMAT_OPTION("side-order", 12),			\
	FORMAT_OPTION("skip-tracks", 13),			\
	FORMAT_OPTION("fill", 14),				\
	FORMAT_OPTION("side1-numbers", 15),			\
	FORMAT_OPTION("track0-cylinders", 16),			\
	FORMAT_OPTION("sector-order", 17))

/* The end of such a command's help. */
#define FORMAT_OPTIONS_HELP								\
	"\nLayout options, which describe a format or adjust a named one:\n"		\
	"  --format NAME       one that 'fdemuctl formats' lists\n"			\
	"  --cylinders N       1 to 84\n"						\
	"  --sides N           1 (default) or 2\n"					\
	"  --sectors N         on each track\n"						\
	"  --sector-size N     in bytes\n"						\
	"  --encoding E        fm, mfm or m2fm (default: fm for 128 bytes, else mfm)\n"	\
	"  --rate KBITS        125 or 250 for FM, 250 or 500 for MFM (default: to suit)\n" \
	"  --framing F         soft (default), hard, bare or index\n"			\
	"  --first-sector N    the lowest sector number (default: 1)\n"			\
	"  --side1-numbers N   restart (default); continue, on from side 0; or kaypro\n" \
	"  --track0 T[,T]      cylinder 0, by side, such as fm:26x128; or 'same'\n"	\
	"  --track0-cylinders N  how many cylinders are like that (default: 1)\n"	\
	"  --interleave N      places from one sector to the next (default: 1)\n"	\
	"  --sector-order LIST  the sectors as they pass the head, such as 1,4,2,5,3\n"	\
	"  --skew N            places by which each track is turned on from the last\n"	\
	"  --side-order O      alternate (default), out-out or out-back\n"		\
	"  --skip-tracks N     leading tracks to leave out of the block device\n"	\
	"  --fill BYTE         the byte in new sectors, such as 0xe5\n"

/*
 * Call this with what getopt_long() returned, and optarg. It returns false if
 * @option is not one of FORMAT_OPTIONS, and exits with status 2 on a bad value.
 */
bool take_format_option(int option, const char *value, struct fdemu_format_options *options);

/* The format that @options name or describe; exits with status 2 if there is none. */
void resolve_format(const struct fdemu_format_options *options, struct fdemu_format *format);

#endif /* FDEMUCTL_FORMAT_OPTIONS_H */

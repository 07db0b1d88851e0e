/* SPDX-License-Identifier: GPL-2.0 */
/* What create and convert share: making an image file with no drive. */
#ifndef FDEMUCTL_IMAGES_OUTPUT_H
#define FDEMUCTL_IMAGES_OUTPUT_H

#include <getopt.h>

#include <fdemu/image.h>

#include "cli/cli.h"

#define CONTAINER_HELP \
	"  -c, --container C   raw, imd, hfe, scp, dmk, jv3, d88, cpcdsk or edsk\n" \
	"                      (default: by the extension, else raw)\n" \
	"      --force         replace the file if it exists\n"

enum { OPT_FORCE = CLI_LONG, OPT_BLANK, OPT_COMMENT, OPT_OUTPUT_ORDER };

struct request {
	struct fdemu_format_options layout;
	enum fdemu_side_order output_order;
	const char *container;
	const char *comment;
	const char *path;
	bool force;
	bool blank;
	bool reorder;
};

void parse_request(int argc, char **argv, const struct option *options, struct request *request);
void set_output(struct request *request, const char *path);

/* Frees @file's data. */
int write_output(const struct request *request, struct fdemu_bytes *file);

/* @format is NULL if there is none that describes the disk. */
void report_losses(const struct request *request, const struct fdemu_format *format,
		   struct fdemu_losses losses);

#endif /* FDEMUCTL_IMAGES_OUTPUT_H */

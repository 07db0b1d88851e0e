// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "cli/cli.h"
#include "options.h"

bool take_files_option(int option, const char *value, struct files_options *options)
{
	char *fstype = options->fstype;
	bool has_layout = strchr(fstype, ':');

	if (option != OPT_FSTYPE && option != OPT_DISKDEF)
		return take_format_option(option, value, &options->layout);
	if (!*value || strlen(value) >= sizeof(options->fstype) - strlen("cpm:"))
		cli_misuse("--%s needs a name", option == OPT_FSTYPE ? "fstype" : "diskdef");
	if (option == OPT_FSTYPE && has_layout && !strcasecmp(value, "cpm"))
		return true;
	if (option == OPT_FSTYPE ? has_layout : *fstype && strncasecmp(fstype, "cpm", 3))
		cli_misuse("--diskdef is for CP/M; leave it out, or --fstype");
	sprintf(fstype, "%s%s", option == OPT_DISKDEF ? "cpm:" : "", value);
	return true;
}

int open_files(const char *path, const struct files_options *options, unsigned int flags,
	       struct fdemu_files **files)
{
	return fdemu_files_open(path, &options->layout, *options->fstype ? options->fstype : NULL,
				flags, files, &cli_err);
}

int open_named(const char *path, const struct files_options *options, unsigned int flags,
	       struct fdemu_files **files)
{
	int ret = open_files(path, options, flags | FDEMU_FILES_ANY, files);
	const char *refusal = ret ? NULL : fdemu_files_about(*files)->refusal;

	return refusal ? fdemu_fail(&cli_err, -EMEDIUMTYPE, "%s: %s", path, refusal) : ret;
}

bool is_stdio(const char *path)
{
	return !path || !strcmp(path, "-");
}

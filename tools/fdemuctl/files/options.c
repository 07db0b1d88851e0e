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

int open_files_or_labels(const char *path, const struct files_options *options, unsigned int flags,
			 struct fdemu_files **files, struct fdemu_volume **volume)
{
	const struct fdemu_about *about;
	int ret;

	*files = NULL;
	*volume = NULL;
	ret = open_files(path, options, flags | FDEMU_FILES_ANY, files);
	if (ret)
		return ret;
	about = fdemu_files_about(*files);
	if (about->refusal)
		return fdemu_fail(&cli_err, -EMEDIUMTYPE, "%s: %s", path, about->refusal);
	if (about->contents.kind == FDEMU_CONTENTS_IBM_LABELS)
		return fdemu_files_volume(*files, volume, &cli_err);
	return 0;
}

void close_files(struct fdemu_files *files, struct fdemu_volume *volume)
{
	fdemu_volume_close(volume);
	fdemu_files_close(files);
}

/* Entries and data sets are both in the order of their labels. */
const char *dataset_flaw(const struct fdemu_files *files, const struct fdemu_volume *volume,
			 const struct fdemu_dataset *set)
{
	const struct fdemu_entry *entry;

	for (unsigned int i = 0; (entry = fdemu_files_at(files, i)); i++)
		if (fdemu_dataset_at(volume, i) == set)
			return entry->flaw;
	return NULL;
}

int only_for_datasets(const struct fdemu_files *files, const char *option)
{
	return fdemu_fail(&cli_err, -EINVAL, "--%s is for IBM data sets, and the disk holds %s",
			  option, fdemu_files_about(files)->contents.title);
}

bool is_stdio(const char *path)
{
	return !path || !strcmp(path, "-");
}

// SPDX-License-Identifier: GPL-2.0
/* The shell command that opens a disk. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include <fdemu/contents.h>
#include <fdemu/text.h>

__attribute__((__format__(printf, 1, 2)))
static char *compose(const char *fmt, ...)
{
	va_list args;
	char *text;

	va_start(args, fmt);
	if (vasprintf(&text, fmt, args) < 0)
		text = NULL;
	va_end(args);
	return text;
}

static char *mount_command(const struct fdemu_contents *contents, const char *file,
			   const char *format)
{
	const char *options = contents->mount_options;

	if (format)
		return compose("mount -t fdemu -o format=%s%s%s %s /mnt", format,
			       options ? "," : "", options ?: "", file);
	if (options)
		return compose("mount -t fdemu -o %s %s /mnt", options, file);
	return compose("mount -t fdemu %s /mnt", file);
}

/* @device is a word for something that reads as the block device. */
static char *tool_command(const struct fdemu_contents *contents, const char *device)
{
	switch (contents->kind) {
	case FDEMU_CONTENTS_FAT:
	case FDEMU_CONTENTS_FAT_NO_BPB:
		return compose("mdir -i %s ::", device);
	case FDEMU_CONTENTS_TAR:
		return compose("tar --force-local -tvf %s", device);
	case FDEMU_CONTENTS_CPM:
		/* A word that cpmtools refuses is better than a layout that misreads. */
		return compose("cpmls -f %s %s", contents->cpm_format ?: "DISKDEF", device);
	default:
		return NULL;
	}
}

static char *command_for(const struct fdemu_contents *contents, const char *file,
			 const char *format, bool raw)
{
	char *operands, *device, *command;

	if (contents->mount_type)
		return mount_command(contents, file, format);
	operands = format ? compose("--format %s %s", format, file) : compose("%s", file);
	if (!operands)
		return NULL;

	device = raw ? compose("%s", file) : compose("\"$(fdemuctl insert %s)\"", operands);
	if (contents->kind == FDEMU_CONTENTS_IBM_LABELS)
		command = compose("fdemuctl ls %s", operands);
	else
		command = device ? tool_command(contents, device) : NULL;
	free(device);
	free(operands);
	return command;
}

char *fdemu_contents_command(const struct fdemu_contents *contents, const char *path,
			     const char *format, bool raw)
{
	char *not_an_option = compose("%s%s", path[0] == '-' ? "./" : "", path);
	char *file = not_an_option ? fdemu_quote_shell(not_an_option) : NULL;
	char *command = file ? command_for(contents, file, format, raw) : NULL;

	free(file);
	free(not_an_option);
	return command;
}

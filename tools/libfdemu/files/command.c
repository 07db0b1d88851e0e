// SPDX-License-Identifier: GPL-2.0
/* The shell command that opens a disk. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include <fdemu/contents.h>

#include "base/text.h"
#include "disk/formats/formats.h"
#include "files.h"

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

/* mount splits its options at each comma that is not within double quotes. */
static void put_mount_options(FILE *out, const struct fdemu_format_options *options,
			      const char *more)
{
	bool comma = fdemu_given(options, FDEMU_GIVEN_TRACK0) && options->values.track0[1].sectors;
	const char *separator = "";

	fputs(comma ? "-o '" : "-o ", out);
	for (unsigned int i = 0; i < FDEMU_NR_GIVEN; i++) {
		const char *quote = comma && i == FDEMU_GIVEN_TRACK0 ? "\"" : "";

		if (!fdemu_given(options, i))
			continue;
		fprintf(out, "%s%s=%s", separator, fdemu_format_option_name(i), quote);
		fdemu_format_put_value(out, options, i);
		fputs(quote, out);
		separator = ",";
	}
	if (more)
		fprintf(out, "%s%s", separator, more);
	fputs(comma ? "' " : " ", out);
}

static void put_flags(FILE *out, const struct fdemu_format_options *options)
{
	for (unsigned int i = 0; i < FDEMU_NR_GIVEN; i++) {
		if (!fdemu_given(options, i))
			continue;
		fprintf(out, "--%s ", fdemu_format_option_name(i));
		fdemu_format_put_value(out, options, i);
		fputc(' ', out);
	}
}

/* The options and the file, as mount takes them if the disk is mounted, or else fdemuctl. */
static char *operands_for(const struct fdemu_contents *contents, const char *file,
			  const struct fdemu_format_options *options)
{
	char *text = NULL;
	size_t length;
	FILE *out = open_memstream(&text, &length);

	if (!out)
		return NULL;
	if (!contents->mount_type)
		put_flags(out, options);
	else if (options->given || contents->mount_options)
		put_mount_options(out, options, contents->mount_options);
	fputs(file, out);
	if (!fclose(out))
		return text;
	free(text);
	return NULL;
}

static char *command_for(const struct fdemu_contents *contents, const char *file,
			 const struct fdemu_format_options *options, bool raw)
{
	char *operands = operands_for(contents, file, options), *command = NULL;
	const struct fdemu_fs_type *type = contents->type;

	if (!operands)
		return NULL;

	if (contents->mount_type)
		command = compose("mount -t fdemu %s /mnt", operands);
	else if (type && !type->signature_only)
		command = compose("fdemuctl ls %s", operands);
	else if (type && type->lister && raw)
		command = compose("%s %s", type->lister, file);
	else if (type && type->lister)
		command = compose("%s \"$(fdemuctl insert %s)\"", type->lister, operands);
	free(operands);
	return command;
}

char *fdemu_contents_command(const struct fdemu_contents *contents, const char *path,
			     const struct fdemu_format_options *options, bool raw)
{
	static const struct fdemu_format_options none;
	char *not_an_option = compose("%s%s", path[0] == '-' ? "./" : "", path);
	char *file = not_an_option ? fdemu_quote_shell(not_an_option) : NULL;
	char *command = file ? command_for(contents, file, options ?: &none, raw) : NULL;

	free(file);
	free(not_an_option);
	return command;
}

// SPDX-License-Identifier: GPL-2.0
/*
 * The library words its advice for fdemuctl: "give --format pc-360". Here that
 * becomes "give -o format=pc-360", so that no message has to know its reader.
 */
#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/mount.h>
#include <unistd.h>

#include "cli/cli.h"
#include "advice.h"

#define NAME_CHARS	"abcdefghijklmnopqrstuvwxyz0123456789-"
#define QUOTED_COMMAND	"'fdemuctl "
#define MAX_NAME_LEN	24

/* mount's name for the flag that starts @text, or NULL. Sets the flag's @length. */
static const char *option_for_flag(const char *text, size_t *length, bool *takes_value)
{
	static const char *const switches[][2] = {
		{ "read-only", "ro" }, { "scratch", "scratch" },
	};
	char flag[MAX_NAME_LEN];
	const char *name;

	if (strncmp(text, "--", 2))
		return NULL;
	*length = 2 + strspn(text + 2, NAME_CHARS);
	snprintf(flag, sizeof(flag), "%.*s", (int)*length - 2, text + 2);
	*takes_value = false;
	for (size_t i = 0; i < ARRAY_SIZE(switches); i++)
		if (!strcmp(flag, switches[i][0]))
			return switches[i][1];
	*takes_value = true;
	for (size_t n = 0; (name = mount_setting_name(n)) && strcmp(name, flag); n++)
		;
	return name;
}

/* The length of the word that starts @text if it is a value for @name, or 0 if it is prose. */
static size_t value_length(const char *name, const char *text)
{
	static const char *const prose[] = {
		"and", "cannot", "chooses", "for", "if", "is", "names", "needs", "or", "takes",
		"to", "with",
	};
	size_t length = strcspn(text, " ");
	struct fdemu_format_options options = {};
	struct fdemu_error quiet = {};
	char word[FDEMU_MESSAGE_LEN];

	/* It is quoted for the shell. */
	if (*text == '\'' && strchr(text + 1, '\''))
		return strchr(text + 1, '\'') + 1 - text;
	while (length && strchr(",;.:)'", text[length - 1]))
		length--;
	if (*text == '-' || *text == '(')
		return 0;
	if (strspn(text, "abcdefghijklmnopqrstuvwxyz") < length)
		return length;
	snprintf(word, sizeof(word), "%.*s", (int)length, text);
	for (size_t i = 0; i < ARRAY_SIZE(prose); i++)
		if (!strcmp(word, prose[i]))
			return 0;
	return fdemu_format_option(&options, name, word, &quiet) == -EINVAL ? 0 : length;
}

/* Print a run of flags as one argument of -o, and return the text that follows it. */
static const char *reword_flags(const char *text, FILE *out)
{
	const char *before = "-o ", *name;
	bool takes_value;
	size_t length;

	for (const char *flag = text; (name = option_for_flag(flag, &length, &takes_value));
	     flag = text + (*text == ' ')) {
		fprintf(out, "%s%s%s", before, name, takes_value ? "=" : "");
		before = ",";
		text = flag + length;
		length = takes_value && *text == ' ' ? value_length(name, text + 1) : 0;
		if (length) {
			fwrite(text + 1, 1, length, out);
			text += 1 + length;
		}
	}
	return text;
}

/* How much of @text stays as it is: the image's name, a whole command, or else a word. */
static size_t kept_length(const struct mount_request *request, const char *text)
{
	const char *image = request->image;

	if (image && *image && !strncmp(text, image, strlen(image)))
		return strlen(image);
	if (!strncmp(text, QUOTED_COMMAND, strlen(QUOTED_COMMAND)))
		return 1 + strcspn(text + 1, "'");
	return strcspn(text, " ('") ?: 1;
}

static char *reword(const struct mount_request *request, const char *text)
{
	char *reworded;
	size_t size;
	FILE *out = cli_need(open_memstream(&reworded, &size));

	while (*(text = reword_flags(text, out)))
		text += fwrite(text, 1, kept_length(request, text), out) ?: 1;
	fclose(out);
	return cli_need(reworded);
}

static void print_warning(void *request, const char *message)
{
	char *text = reword(request, message);

	cli_warn("%s", text);
	free(text);
}

void mount_reword_warnings(struct mount_request *request)
{
	cli_err.warn = print_warning;
	cli_err.context = request;
}

int mount_failure(const struct mount_request *request)
{
	char *text = reword(request, cli_err.message);

	cli_error("%s", text);
	free(text);
	return MOUNT_EXIT_FAILURE;
}

/* Whether @slips letters dropped, added, changed or swapped make @option's name into @name. */
static bool is_near(const char *option, const char *name, int slips)
{
	bool more;

	while (*name && tolower((unsigned char)*option) == *name)
		option++, name++;
	more = *option && *option != '=';
	if (!more && !*name)
		return true;
	if (!slips--)
		return false;
	if (!more || !*name)
		return is_near(option + more, name + !more, slips);
	return is_near(option + 1, name, slips) || is_near(option, name + 1, slips) ||
	       is_near(option + 1, name + 1, slips) ||
	       (option[0] == name[1] && option[1] == name[0] &&
		is_near(option + 2, name + 2, slips));
}

static const char *meant_by(const char *option)
{
	static const char *const others[] = { "scratch", "uid", "gid", "umask" };
	const char *name;

	for (size_t n = 0; (name = mount_setting_name(n)); n++)
		if (is_near(option, name, strlen(name) > 6 ? 2 : 1))
			return name;
	for (size_t i = 0; i < ARRAY_SIZE(others); i++)
		if (is_near(option, others[i], 1) && !mount_option_value(option, others[i]))
			return others[i];
	return is_near(option, "read-only", 2) ? "ro" : NULL;
}

void mount_name_misspelt(const struct mount_request *request)
{
	for (size_t i = 0; i < request->specific.count; i++) {
		const char *option = request->specific.at[i], *meant = meant_by(option);

		if (meant)
			cli_note("is '%s' meant to be the option %s?", option, meant);
	}
}

static int set_option(int context_fd, const char *option)
{
	char *name = cli_need(strdup(option)), *value = strchr(name, '=');
	int ret;

	if (value)
		*value++ = '\0';
	ret = fsconfig(context_fd, value ? FSCONFIG_SET_STRING : FSCONFIG_SET_FLAG, name, value, 0);
	free(name);
	return ret;
}

/* Have Linux read the file system with some options, but write nothing and mount it nowhere. */
static int try_options(const char *type, const char *device, const char **options, size_t count)
{
	int fd = fsopen(type, FSOPEN_CLOEXEC), ret;

	if (fd < 0)
		return -errno;
	ret = fsconfig(fd, FSCONFIG_SET_STRING, "source", device, 0) ?: set_option(fd, "ro");
	for (size_t i = 0; i < count && !ret; i++)
		ret = set_option(fd, options[i]);
	if (ret || fsconfig(fd, FSCONFIG_CMD_CREATE, NULL, NULL, 0))
		ret = -errno;
	close(fd);
	return ret;
}

/* mount(8) can only say "wrong fs type, bad option, bad superblock". */
int mount_name_refused(const struct mount_request *request, const char *type, const char *needed,
		       const char *device)
{
	const char *options[2] = { needed };
	size_t first = needed ? 1 : 0;
	int ret = try_options(type, device, options, first);

	if (ret)
		return ret;
	for (size_t i = 0; i < request->specific.count; i++) {
		options[first] = request->specific.at[i];
		if (try_options(type, device, options, first + 1) == -EINVAL)
			cli_error("neither fdemu nor %s takes the option '%s'", type,
				  options[first]);
	}
	return 0;
}

// SPDX-License-Identifier: GPL-2.0
/* After a failed mount: which of the options was wrong. */
#include <ctype.h>
#include <errno.h>
#include <string.h>
#include <sys/mount.h>
#include <unistd.h>

#include "cli/cli.h"
#include "advice.h"

/* Whether @option's name is @name but for @slips letters dropped, added, changed or swapped. */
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

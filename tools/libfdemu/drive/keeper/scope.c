// SPDX-License-Identifier: GPL-2.0
/*
 * systemd ends a login session or a service, and all its processes, before it
 * unmounts anything. The keeper has to outlive the unmount of its disk, and
 * end before that of its file: so it asks for a scope of its own.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <syslog.h>
#include <unistd.h>

#include <fdemu/text.h>

#include "drive/run.h"
#include "keeper.h"

/* A mount unit's processes already outlive its unmount, and at boot there is no bus yet. */
static bool in_mount_unit(void)
{
	FILE *groups = fopen("/proc/self/cgroup", "re");
	char line[PATH_MAX];
	bool found = false;

	if (!groups)
		return false;
	while (!found && fgets(line, sizeof(line), groups))
		found = strstr(line, ".mount\n");
	fclose(groups);
	return found;
}

static int start_scope(const char *device, const char *folder, char *output, size_t size)
{
	char unit[64], description[64], pid[16];
	const char *const argv[] = {
		"busctl", "--timeout=5", "--quiet", "call", "org.freedesktop.systemd1",
		"/org/freedesktop/systemd1", "org.freedesktop.systemd1.Manager",
		"StartTransientUnit", "ssa(sv)a(sa(sv))", unit, "fail", "5",
		"Description", "s", description,
		"PIDs", "au", "1", pid,
		"Slice", "s", "system.slice",
		"CollectMode", "s", "inactive-or-failed",
		"RequiresMountsFor", "as", "1", folder,
		"0", NULL
	};

	snprintf(pid, sizeof(pid), "%d", getpid());
	snprintf(unit, sizeof(unit), "fdemu-keeper-%s.scope", pid);
	snprintf(description, sizeof(description), "Keeper of the disk in %s", device);
	return fdemu_run(argv, output, size);
}

void fdemu_keeper_leave_session(const struct fdemu_keeper *keeper)
{
	const char *path = keeper->file->path;
	char folder[PATH_MAX], output[256] = "";
	char *safe;

	if (access("/run/systemd/system", F_OK) || in_mount_unit())
		return;
	/* The bus carries only UTF-8. An odd name is escaped, and its parents still count. */
	snprintf(folder, sizeof(folder), "%.*s", (int)(strrchr(path, '/') - path) + 1, path);
	safe = fdemu_escape_terminal(folder);
	if (start_scope(keeper->device->path, safe ? safe : "/", output, sizeof(output)))
		syslog(LOG_DAEMON | LOG_WARNING,
		       "the keeper of %s stays in its caller's unit, so unmount before that ends: %s",
		       keeper->device->path, output);
	free(safe);
}

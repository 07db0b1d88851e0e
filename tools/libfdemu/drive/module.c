// SPDX-License-Identifier: GPL-2.0
/* Loading the module, through modprobe so that the system's configuration holds. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "device.h"
#include "run.h"

bool fdemu_module_is_loaded(void)
{
	return !access("/sys/class/misc/fdemu-control", F_OK);
}

/* A kernel that Secure Boot has locked down refuses an unsigned module with EPERM. */
static bool is_locked_down(void)
{
	int fd = open("/sys/kernel/security/lockdown", O_RDONLY | O_CLOEXEC);
	char modes[64] = "";
	bool locked;

	if (fd < 0)
		return false;
	locked = read(fd, modes, sizeof(modes) - 1) > 0 && !strstr(modes, "[none]");
	close(fd);
	return locked;
}

static int explain_failure(const char *output, struct fdemu_error *err)
{
	bool denied = strstr(output, "Operation not permitted");
	struct utsname system;

	uname(&system);
	if (strstr(output, "Key was rejected") || strstr(output, "Required key not available") ||
	    (denied && is_locked_down()))
		return fdemu_fail(err, -EKEYREJECTED,
				  "Secure Boot rejected the fdemu module's signature; enrol the DKMS key with 'mokutil --import /var/lib/dkms/mok.pub' and reboot");
	if (denied)
		return fdemu_fail(err, -EPERM,
				  "loading modules is not permitted here; run 'modprobe fdemu' as root, outside any container");
	if (strstr(output, "not found"))
		return fdemu_fail(err, -ENOENT,
				  "the fdemu module is not installed for Linux %s; install that kernel's headers, then fdemu-dkms or 'make install'",
				  system.release);
	return fdemu_fail(err, -ENODEV, "cannot load the fdemu module: %.*s",
			  (int)strcspn(output, "\n"), output);
}

int fdemu_module_load(struct fdemu_error *err)
{
	static const char *const argv[] = { "modprobe", "fdemu", NULL };
	char output[512];
	int status = fdemu_run(argv, output, sizeof(output));

	if (status < 0)
		return fdemu_fail(err, status,
				  "the fdemu module is not loaded, and modprobe cannot be run: %s",
				  strerror(-status));
	return status ? explain_failure(output, err) : 0;
}

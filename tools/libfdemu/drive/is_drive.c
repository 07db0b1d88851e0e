// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include <sys/stat.h>

#include <fdemu/device.h>

#include "device.h"

bool fdemu_is_drive(const char *name)
{
	static const char *const prefixes[] = { "/dev/fdemu", "fdemu", "" };
	struct stat status;

	if (!stat(name, &status))
		return S_ISBLK(status.st_mode);

	for (size_t i = 0; i < sizeof(prefixes) / sizeof(*prefixes); i++) {
		size_t length = strlen(prefixes[i]);

		if (!strncmp(name, prefixes[i], length) && name[length] &&
		    !name[length + strspn(name + length, "0123456789")])
			return true;
	}
	return false;
}

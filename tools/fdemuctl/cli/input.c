// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "cli.h"
#include "input.h"

int open_input(const char **name)
{
	int fd;

	if (!*name || !strcmp(*name, "-")) {
		*name = "stdin";
		return STDIN_FILENO;
	}
	fd = open(*name, O_RDONLY | O_CLOEXEC);
	if (fd < 0)
		exit(cli_error("cannot open %s: %s", *name, strerror(errno)));
	return fd;
}

// SPDX-License-Identifier: GPL-2.0
/* fdemuctl write: one sector, at its true size. */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "cli/cli.h"
#include "command.h"
#include "drive/controller.h"

enum { OPT_DELETED = CLI_LONG };

/* One byte more than any sector holds tells that there was too much. */
static size_t read_data(const char *name, uint8_t *data)
{
	int fd = cli_open_input(&name);
	size_t size;
	FILE *file;

	if (isatty(fd))
		cli_misuse("the sector's data cannot be typed; name a file, or use a pipe");
	file = cli_need(fdopen(fd, "r"));
	size = fread(data, 1, FDEMU_MAX_SECTOR_SIZE + 1, file);
	if (ferror(file))
		exit(cli_error("cannot read %s: %s", name, strerror(errno)));
	if (size > FDEMU_MAX_SECTOR_SIZE)
		exit(cli_error("%s is larger than any sector, which holds at most %d bytes", name,
			       FDEMU_MAX_SECTOR_SIZE));
	fclose(file);
	return size;
}

static int run_write(int argc, char **argv)
{
	static const struct option options[] = {
		{ "deleted", no_argument, NULL, OPT_DELETED },
		{}
	};
	struct fdemu_command command = { .op = FDEMU_OP_WRITE };
	uint8_t data[FDEMU_MAX_SECTOR_SIZE + 1];
	struct fdemu_device *device;
	char **operands;
	int ret;

	while (cli_option(argc, argv, options) != -1)
		command.flags = FDEMU_COMMAND_DELETED;
	operands = cli_operands(argc, argv, 2, 3);
	set_address(&command, operands[1]);

	device = cli_open_device(operands[0]);
	command.length = read_data(operands[2], data);
	ret = fdemu_device_command(device, &command, data, &cli_err);
	fdemu_device_close(device);
	return cli_status(ret);
}

CLI_COMMAND(write) = {
	.name = "write",
	.group = CLI_GROUP_CONTROLLER,
	.order = 60,
	.summary = "write one sector, at its true size",
	.usage = "[--deleted] DEV CYL/SIDE/SECTOR [FILE]",
	.help = "Write FILE, or standard input, to one sector, whose size it must have. The disk\n"
		"must not be mounted. The image file is saved before the command returns.\n\n"
		"  --deleted  write a deleted-data mark; without this, the ordinary one\n",
	.run = run_write,
};

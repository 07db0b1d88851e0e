// SPDX-License-Identifier: GPL-2.0
/* fdemuctl read: one sector, at its true size. */
#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <unistd.h>

#include "cli/cli.h"
#include "command.h"
#include "drive/controller.h"

#define DUMP_ROW_BYTES	16

static void dump_row(const uint8_t *data, unsigned int offset, unsigned int count)
{
	printf("%04x ", offset);
	for (unsigned int i = 0; i < DUMP_ROW_BYTES; i++)
		printf(i < count ? " %02x" : "   ", i < count ? data[offset + i] : 0);
	fputs("  |", stdout);
	for (const uint8_t *byte = data + offset; count--; byte++)
		putchar(isascii(*byte) && isprint(*byte) ? *byte : '.');
	puts("|");
}

static void print_data(const uint8_t *data, unsigned int size, bool hex)
{
	if (!hex) {
		fwrite(data, 1, size, stdout);
		return;
	}
	for (unsigned int at = 0; at < size; at += DUMP_ROW_BYTES)
		dump_row(data, at, size - at < DUMP_ROW_BYTES ? size - at : DUMP_ROW_BYTES);
}

static int run_read(int argc, char **argv)
{
	static const struct option options[] = { { "hex", no_argument, NULL, 'x' }, {} };
	uint8_t data[FDEMU_MAX_SECTOR_SIZE];
	struct fdemu_command command = { .op = FDEMU_OP_READ, .length = sizeof(data) };
	bool hex = isatty(STDOUT_FILENO);
	struct fdemu_device *device;
	char **operands;
	int ret;

	while (cli_option(argc, argv, options) != -1)
		hex = true;
	operands = cli_operands(argc, argv, 2, 2);
	set_address(&command, operands[1]);

	device = cli_open_device(operands[0]);
	ret = fdemu_device_command(device, &command, data, &cli_err);
	fdemu_device_close(device);
	if (ret && (ret != -ENODATA || !command.length))
		return cli_status(ret);

	print_data(data, command.length, hex);
	if (command.sector.flags & FDEMU_SECTOR_DELETED)
		cli_note("sector %s has a deleted-data mark", operands[1]);
	return ret ? cli_error("%s; its %u bytes are given as they were read", cli_err.message,
			       command.length) : EXIT_SUCCESS;
}

CLI_COMMAND(read) = {
	.name = "read",
	.group = CLI_GROUP_CONTROLLER,
	.order = 50,
	.summary = "read one sector, at its true size",
	.usage = "[--hex] DEV CYL/SIDE/SECTOR",
	.help = "Copy one sector to standard output, and say if it has a deleted-data mark. After\n"
		"a data CRC error the data is still given, and the exit status is 1.\n\n"
		"  -x, --hex  print a hex dump, as is always done on a terminal\n",
	.run = run_read,
};

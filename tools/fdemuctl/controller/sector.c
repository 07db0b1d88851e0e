// SPDX-License-Identifier: GPL-2.0
/* fdemuctl read and write: one sector, at its true size. */
#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include <fdemu/controller.h>
#include <fdemu/notation.h>

#include "cli/cli.h"
#include "cli/input.h"

#define DUMP_ROW_BYTES	16

enum { OPT_DELETED = CLI_LONG };

static void set_address(struct fdemu_command *command, const char *text)
{
	struct fdemu_sectors address;

	cli_check_usage(fdemu_address_parse(text, &address, &cli_err));
	if (address.last != address.first)
		cli_misuse("name one sector, not '%s'", text);
	command->cyl = address.cyl;
	command->side = address.side;
	command->number = address.first;
}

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

/* One byte more than any sector holds tells that there was too much. */
static size_t read_data(const char *name, uint8_t *data)
{
	int fd = open_input(&name);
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

// SPDX-License-Identifier: GPL-2.0
/* fdemuctl mount */
#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "cli/cli.h"
#include "options.h"
#include "fuse/server.h"

static int mount_files(char **operands, const struct files_options *options, bool read_only)
{
	char *image = realpath(operands[0], NULL), *folder = realpath(operands[1], NULL);
	static struct server_settings settings;
	const struct fdemu_about *about;
	struct fdemu_files *files;
	bool hidden = image && folder && server_covers(folder, image);
	int ret;

	settings = (struct server_settings){
		.source = image ?: operands[0], .folder = operands[1], .uid = getuid(),
		.gid = getgid(), .umask = umask(0),
	};
	umask(settings.umask);
	free(folder);
	/* A save goes through the image's folder, and the server would wait for itself. */
	if (hidden && !read_only)
		return fdemu_fail(&cli_err, -EINVAL,
				  "the mount would hide %s, which then could not be saved; choose another folder, or --read-only",
				  operands[0]);
	ret = open_files(operands[0], options, read_only ? 0 : FDEMU_FILES_MAY_WRITE, &files);
	if (ret)
		return ret;
	about = fdemu_files_about(files);
	if (about->read_only && !read_only)
		cli_warn("%s is mounted read-only: %s", operands[0], about->read_only);
	if (!about->read_only)
		fdemu_file_warn_of_links(operands[0], &cli_err);
	return server_mount(files, &settings);
}

static int run_mount(int argc, char **argv)
{
	static const struct option options[] = {
		{ "read-only", no_argument, NULL, 'r' },
		{ "foreground", no_argument, NULL, 'f' },
		FILES_OPTIONS,
		{}
	};
	bool read_only = false, foreground = false;
	struct files_options how = {};
	int option, ret;

	while ((option = cli_option(argc, argv, options)) != -1) {
		take_files_option(option, optarg, &how);
		read_only |= option == 'r';
		foreground |= option == 'f';
	}
	ret = mount_files(cli_operands(argc, argv, 2, 2), &how, read_only);
	if (ret)
		return cli_status(ret);
	return server_detach(foreground) ?: server_run();
}

CLI_COMMAND(mount) = {
	.name = "mount",
	.group = CLI_GROUP_FILES,
	.order = 6,
	.summary = "show a disk's files in a folder, with no root",
	.usage = "[OPTIONS] IMAGE|DEV DIR",
	.help = "Mount the files on DIR through FUSE. This needs no root and no module. The image\n"
		"is saved whenever a file is closed. 'fusermount3 -u DIR' unmounts it.\n"
		"\n"
		"  -r, --read-only     never change the image\n"
		"  -f, --foreground    stay, and print why a read or a write failed\n"
		FILES_OPTIONS_HELP,
	.run = run_mount,
};

// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include <fdemu/models.h>

#include "cli.h"
#include "mount_options.h"

static const char help[] =
	"Usage: mount -t fdemu [-o OPTION,...] IMAGE DIRECTORY\n\n"
	"Put IMAGE in a drive and mount it. Unmounting saves and ejects the disk.\n\n"
	"  model=MODEL     use a drive of this model; see 'fdemuctl models'\n"
	"  device=DEV      use this drive, as it is set up\n"
	"  speed=SPEED     real (default), instant, or N times real\n"
	"  strap=NAME=0|1  set one of the drive's straps first\n"
	"  ro              write-protect the disk\n"
	"  scratch         keep writes in memory only\n"
	"  fstype=TYPE     the file system's type, if it is not recognised\n"
	"  format=NAME     the image's format; so too the other layout options of\n"
	"                  'fdemuctl insert', such as interleave=2\n\n"
	"All other options go to the file system.\n";

static void check_usage(int ret)
{
	if (ret < 0) {
		cli_status(ret);
		exit(MOUNT_EXIT_USAGE);
	}
}

void pass_mount_option(struct mount_request *request, const char *option)
{
	char *joined;

	if (asprintf(&joined, "%s,%s", request->passed ? request->passed : "", option) < 0)
		joined = NULL;
	free(request->passed);
	request->passed = cli_need(joined);
}

/* Returns whether the option is fdemu's. */
static bool take_setting(struct mount_request *request, const char *name, const char *value)
{
	struct fdemu_insert_options *insert = &request->insert;
	struct fdemu_model_info model;
	int ret = 0;

	if (!strcmp(name, "model")) {
		ret = fdemu_model_info_find(value, &model, &cli_err);
		insert->model = value;
	} else if (!strcmp(name, "speed")) {
		ret = fdemu_speed_check(value, &cli_err);
		insert->speed = value;
	} else if (!strcmp(name, "strap")) {
		ret = fdemu_straps_parse(&insert->straps, value, &cli_err);
	} else if (!strcmp(name, "device")) {
		insert->device = value;
	} else if (!strcmp(name, "fstype")) {
		request->fstype = value;
	} else {
		ret = fdemu_format_option(&insert->format, name, value, &cli_err);
		if (ret == -ENOENT)
			return false;
	}
	check_usage(ret);
	return true;
}

/* Quotes let a value hold commas. */
static const char *unquote(char *value)
{
	size_t length = strlen(value);

	if (length < 2 || value[0] != '"' || value[length - 1] != '"')
		return value;
	value[length - 1] = '\0';
	return value + 1;
}

static void take_option(struct mount_request *request, char *option)
{
	char *whole = cli_need(strdup(option));
	char *value = strchr(option, '=');

	if (value) {
		*value++ = '\0';
		if (!take_setting(request, option, unquote(value)))
			pass_mount_option(request, whole);
	} else if (!strcmp(option, "scratch")) {
		request->insert.scratch = true;
	} else if (!strcmp(option, "ro") || !strcmp(option, "rw")) {
		request->insert.read_only = !strcmp(option, "ro");
	} else if (*option) {
		request->remount |= !strcmp(option, "remount");
		pass_mount_option(request, option);
	}
	free(whole);
}

static void take_options(struct mount_request *request, char *list)
{
	bool quoted = false;
	char *option = list;

	for (char *c = list; *c; c++) {
		quoted ^= *c == '"';
		if (*c != ',' || quoted)
			continue;
		*c = '\0';
		take_option(request, option);
		option = c + 1;
	}
	take_option(request, option);
}

static void take_flag(struct mount_request *request, int flag)
{
	if (!strchr(request->flags, flag))
		request->flags[strlen(request->flags)] = flag;
	request->fake |= flag == 'f';
	request->verbose |= flag == 'v';
}

void parse_mount_request(int argc, char **argv, struct mount_request *request)
{
	static const struct option options[] = { { "help", no_argument, NULL, 'h' }, {} };
	int option;

	/* -i keeps mount(8) from calling this helper again. */
	*request = (struct mount_request){ .flags = "-i" };
	while ((option = getopt_long(argc, argv, ":fnsvho:t:N:", options, NULL)) != -1) {
		switch (option) {
		case 'h':
			fputs(help, stdout);
			exit(EXIT_SUCCESS);
		case 'o':
			take_options(request, optarg);
			break;
		case 't':
			if (!strncmp(optarg, "fdemu.", strlen("fdemu.")))
				request->fstype = optarg + strlen("fdemu.");
			break;
		case 'N':
			check_usage(fdemu_fail(&cli_err, -EINVAL,
				"-N is not supported; run mount in that namespace, with nsenter"));
			break;
		case '?':
		case ':':
			check_usage(fdemu_fail(&cli_err, -EINVAL,
				"unknown or incomplete option; try 'mount.fdemu --help'"));
			break;
		default:
			take_flag(request, option);
		}
	}
	if (argc - optind != 2)
		check_usage(fdemu_fail(&cli_err, -EINVAL,
			"an image and a directory are needed; try 'mount.fdemu --help'"));
	request->image = argv[optind];
	request->target = argv[optind + 1];
}

// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include <fdemu/files.h>

#include "cli/cli.h"
#include "cli/format_options.h"
#include "disk/formats/formats.h"
#include "drive/keeper/keeper.h"
#include "drive/models.h"
#include "options.h"

static const char help[] =
	"Usage: mount -t fdemu [-o OPTION,...] IMAGE|DEV DIRECTORY\n\n"
	"Put IMAGE in a drive and mount it. Unmounting saves and ejects the disk.\n"
	"With DEV, mount the disk that is in that drive, and leave it there.\n\n"
	"  model=MODEL     use a drive of this model; see 'fdemuctl models'\n"
	"  device=DEV      use this drive, as it is set up\n"
	"  speed=SPEED     real (default), instant, or N times real\n"
	"  strap=NAME=0|1  set one of the drive's straps first\n"
	"  ro              write-protect the disk\n"
	"  scratch         keep writes in memory only\n"
	"  fstype=TYPE     the file system: one of fdemu's, such as cpm, or of Linux's\n"
	"  diskdef=NAME    the layout of a CP/M disk\n"
	"  uid=N, gid=N    the owner of the files\n"
	"  umask=MASK      the permissions that they lack\n"
	"  format=NAME     the image's format; so too the other layout options of\n"
	"                  'fdemuctl insert', such as interleave=2\n\n"
	"The options that mount(8) has for any file system work too. Where Linux's own\n"
	"file system mounts the disk, so do its options.\n";

/* From mount(8), "Filesystem-independent mount options". Most have a form with "no" too. */
static const char *const generic_names[] = {
	"async", "atime", "auto", "comment", "defaults", "dev", "diratime", "dirsync", "exec",
	"fail", "group", "helper", "iversion", "lazytime", "loud", "mand", "_netdev", "owner",
	"relatime", "remount", "silent", "strictatime", "suid", "symfollow", "sync", "uhelper",
	"user", "users",
};

int mount_failure(void)
{
	cli_error("%s", cli_err.message);
	return MOUNT_EXIT_FAILURE;
}

static void check_usage(int ret)
{
	if (ret < 0) {
		mount_failure();
		exit(MOUNT_EXIT_USAGE);
	}
}

void add_mount_option(struct option_list *list, const char *option)
{
	list->at = cli_need(reallocarray(list->at, list->count + 1, sizeof(*list->at)));
	list->at[list->count++] = option;
}

static bool is_called(const char *option, const char *name)
{
	return strcspn(option, "=") == strlen(name) && !strncmp(option, name, strlen(name));
}

const char *mount_option_value(const char *option, const char *name)
{
	return is_called(option, name) && option[strlen(name)] ? option + strlen(name) + 1 : NULL;
}

const char *mount_setting_name(size_t n)
{
	static const char *const own[] = {
		"model", "device", "speed", "strap", "fstype", "diskdef",
	};
	static const struct option layout[] = { FORMAT_OPTIONS, {} };

	return n < ARRAY_SIZE(own) ? own[n] : layout[n - ARRAY_SIZE(own)].name;
}

static const char *find_setting(const char *option)
{
	const char *name;

	for (size_t n = 0; (name = mount_setting_name(n)) && !is_called(option, name); n++)
		;
	return name;
}

static bool is_generic(const char *option)
{
	if (!strncasecmp(option, "x-", 2))
		return true;
	if (!strncmp(option, "no", 2))
		option += 2;
	for (size_t i = 0; i < ARRAY_SIZE(generic_names); i++)
		if (is_called(option, generic_names[i]))
			return true;
	return false;
}

static int take_setting(struct mount_request *request, const char *name, const char *value)
{
	struct fdemu_insert_options *insert = &request->insert;
	const struct fdemu_model *model;

	if (!*value)
		return fdemu_fail(&cli_err, -EINVAL, "the option %s= needs a value", name);
	if (!strcmp(name, "model")) {
		insert->model = value;
		return fdemu_model_named(value, &model, &cli_err);
	}
	if (!strcmp(name, "speed")) {
		insert->speed = value;
		return fdemu_speed_check(value, &cli_err);
	}
	if (!strcmp(name, "strap"))
		return fdemu_straps_parse(&insert->straps, value, &cli_err);
	if (!strcmp(name, "device"))
		insert->device = value;
	else if (!strcmp(name, "fstype"))
		request->fstype = strcmp(value, "auto") ? value : NULL;
	else if (!strcmp(name, "diskdef"))
		request->diskdef = value;
	else
		return fdemu_format_option(&insert->format, name, value, &cli_err);
	return 0;
}

/* Quotes let a value hold commas. */
static const char *unquoted_value(char *option)
{
	char *value = strchr(option, '=');
	size_t length;

	if (!value++)
		return "";
	length = strlen(value);
	if (length < 2 || value[0] != '"' || value[length - 1] != '"')
		return value;
	value[length - 1] = '\0';
	return value + 1;
}

static void take_option(struct mount_request *request, char *option)
{
	const char *setting = find_setting(option);

	if (setting)
		check_usage(take_setting(request, setting, unquoted_value(option)));
	else if (!strcmp(option, "scratch"))
		request->insert.scratch = true;
	else if (!strcmp(option, "ro") || !strcmp(option, "rw"))
		request->insert.read_only = !strcmp(option, "ro");
	else if (*option)
		add_mount_option(is_generic(option) ? &request->generic : &request->specific,
				 option);
	request->remount |= !strcmp(option, "remount");
}

/* Whether @text, after a comma, continues a value, as in track0=fm:26x128,same. */
static bool continues_value(const char *text)
{
	size_t length = strcspn(text, ",=:");

	return isdigit((unsigned char)*text) || text[length] == ':' ||
	       (length == strlen("same") && !strncmp(text, "same", length));
}

static void take_options(struct mount_request *request, char *list)
{
	bool quoted = false;
	char *option = list;

	for (char *c = list; *c; c++) {
		quoted ^= *c == '"';
		if (*c != ',' || quoted || (find_setting(option) && continues_value(c + 1)))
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
	request->sloppy |= flag == 's';
	request->verbose |= flag == 'v';
}

static bool is_served(const char *fstype)
{
	size_t length = strcspn(fstype, ":");
	const char *name;

	for (unsigned int i = 0; (name = fdemu_fstype_at(i)); i++)
		if (length == strlen(name) && !strncasecmp(fstype, name, length))
			return true;
	return false;
}

/* A type that is fdemu's own also says how a raw image is cut into tracks. */
static void choose_served(struct mount_request *request)
{
	if (request->diskdef && request->fstype && strcasecmp(request->fstype, "cpm"))
		check_usage(fdemu_fail(&cli_err, -EINVAL,
			"diskdef= is for CP/M, not for fstype=%s", request->fstype));
	if (request->diskdef && asprintf(&request->served, "cpm:%s", request->diskdef) < 0)
		cli_need(NULL);
	if (!request->diskdef && request->fstype && is_served(request->fstype))
		request->served = cli_need(strdup(request->fstype));
	request->insert.format.fstype = request->served;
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
	choose_served(request);
	request->image = argv[optind];
	request->target = argv[optind + 1];
}

void free_mount_request(struct mount_request *request)
{
	free(request->served);
	free(request->generic.at);
	free(request->specific.at);
}

// SPDX-License-Identifier: GPL-2.0
/* mount.fdemu: insert a disk, have Linux or FUSE mount it, and let the unmount eject it. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <sys/wait.h>
#include <unistd.h>

#include <fdemu/files.h>

#include "base/spelling.h"
#include "cli/cli.h"
#include "disks/insert.h"
#include "fs/fs.h"
#include "advice.h"
#include "drive/device.h"
#include "served.h"

static struct fdemu_device *open_if_holder(int number, dev_t dev, const char *image)
{
	struct fdemu_device *device;
	char file[PATH_MAX];
	struct stat node;

	if (fdemu_device_open_number(number, &device, &cli_err))
		return NULL;
	if (!stat(fdemu_device_path(device), &node) && node.st_rdev == dev &&
	    !fdemu_device_get(device, "medium/file", file, sizeof(file), &cli_err) &&
	    !strcmp(file, image))
		return device;
	fdemu_device_close(device);
	return NULL;
}

/* The mount table names the drive and fstab the image, so "mount -a" cannot tell. */
static struct fdemu_device *find_mounted(const struct mount_request *request)
{
	char image[PATH_MAX], parent[PATH_MAX];
	struct fdemu_device *found = NULL;
	struct stat target, above;
	int *numbers;
	size_t count;

	snprintf(parent, sizeof(parent), "%s/..", request->target);
	if (!realpath(request->image, image) || stat(request->target, &target) ||
	    stat(parent, &above) || above.st_dev == target.st_dev ||
	    fdemu_device_list(&numbers, &count, &cli_err))
		return NULL;
	for (size_t i = 0; i < count && !found; i++)
		found = open_if_holder(numbers[i], target.st_dev, image);
	free(numbers);
	return found;
}

/* A mount with ro or scratch must not succeed while writes can reach the file. */
static int mount_again(const struct mount_request *request, const struct fdemu_device *device)
{
	uint64_t scratch;

	if (fdemu_device_get_u64(device, "medium/scratch", &scratch, &cli_err))
		return mount_failure();
	if (!scratch && (request->insert.read_only || request->insert.scratch)) {
		cli_error("%s is already mounted on %s, and writes reach it; unmount it first",
			  request->image, request->target);
		return MOUNT_EXIT_FAILURE;
	}
	if (request->verbose)
		cli_print("%s is already mounted on %s", request->image, request->target);
	return EXIT_SUCCESS;
}

/* The argument of -o. The request's options come after @first, which may be NULL. */
static char *join_options(const struct mount_request *request, const char *first)
{
	char *joined;
	size_t size;
	FILE *out = cli_need(open_memstream(&joined, &size));

	fputs(request->insert.read_only ? "ro" : "rw", out);
	if (first)
		fprintf(out, ",%s", first);
	for (size_t i = 0; i < request->generic.count; i++)
		fprintf(out, ",%s", request->generic.at[i]);
	for (size_t i = 0; i < request->specific.count; i++)
		fprintf(out, ",%s", request->specific.at[i]);
	fclose(out);
	return cli_need(joined);
}

/* Run mount(8) and return its exit status. Unlike this process, it can be interrupted. */
static int call_mount(const struct mount_request *request, const char *type, const char *needed,
		      const char *source)
{
	char *options = join_options(request, needed);
	const char *argv[10] = { "mount", request->flags, "-o", options };
	posix_spawn_file_actions_t actions;
	posix_spawnattr_t attr;
	int argc = 4, status, error;
	sigset_t none;
	pid_t pid;

	if (type) {
		argv[argc++] = "-t";
		argv[argc++] = type;
	}
	argv[argc++] = "--";
	if (source)
		argv[argc++] = source;
	argv[argc++] = request->target;

	sigemptyset(&none);
	posix_spawnattr_init(&attr);
	posix_spawnattr_setsigmask(&attr, &none);
	posix_spawnattr_setflags(&attr, POSIX_SPAWN_SETSIGMASK);
	posix_spawn_file_actions_init(&actions);
	/* If mount(8) has to guess the type and fails, the caller has a better message. */
	if (!type && !needed && source && !request->verbose)
		posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
	fflush(stdout);
	error = posix_spawnp(&pid, argv[0], &actions, &attr, (char **)argv, environ);
	posix_spawn_file_actions_destroy(&actions);
	posix_spawnattr_destroy(&attr);
	free(options);
	if (error) {
		cli_error("cannot run mount: %s", strerror(error));
		return MOUNT_EXIT_FAILURE;
	}
	if (waitpid(pid, &status, 0) < 0 || !WIFEXITED(status))
		return MOUNT_EXIT_FAILURE;
	return WEXITSTATUS(status);
}

/* Whether @type, which may be NULL, is a driver of Linux's for what the disk holds. */
static bool is_driver_for(const struct fdemu_contents *contents, const char *type)
{
	const struct fdemu_fs_type *found = contents->type;

	for (size_t i = 0; found && type && i < ARRAY_SIZE(found->linux_types); i++)
		if (found->linux_types[i] && !strcmp(found->linux_types[i], type))
			return true;
	return false;
}

static int mount_by_server(struct mount_request *request, const char *device)
{
	struct mount_request again = *request;
	int status = mount_start_server(request, device, &again.insert.read_only);

	if (status || !request->generic.count)
		return status;
	/* Only mount(8) knows all its own options, and where those like _netdev are noted. */
	again.specific.count = 0;
	status = call_mount(&again, NULL, "remount,nosuid,nodev", device);
	if (status)
		umount2(request->target, MNT_DETACH);
	return status;
}

/* With no type from the user or the disk, mount(8) tries those that fdemu does not know. */
static int mount_by_linux(const struct mount_request *request, const struct fdemu_about *about,
			  const char *device)
{
	const struct fdemu_contents *found = &about->contents;
	const char *type = request->fstype ?: found->mount_type;
	const char *needed = is_driver_for(found, type) ? found->mount_options : NULL;
	int status, ret;

	if (about->damage)
		cli_warn("the directory is damaged: %s", about->damage);
	status = call_mount(request, type, needed, device);
	if (status != MOUNT_EXIT_FAILURE)
		return status;

	ret = type ? mount_name_refused(request, type, needed, device) : -EINVAL;
	if (!ret)
		return status;
	if (ret == -ENODEV)
		cli_error("Linux has no file system '%s'", type);
	if (about->refusal)
		fdemu_fail(&cli_err, ret, "%s", about->refusal);
	else
		fdemu_fail(&cli_err, ret,
			   "the disk holds %s; -o fstype=%s has fdemu serve its files",
			   found->title, found->type->name);
	return mount_failure();
}

static int mount_as_found(struct mount_request *request, const struct fdemu_about *about,
			  const char *device)
{
	const struct fdemu_contents *contents = &about->contents;

	if (!contents->mount_type && is_driver_for(contents, request->fstype)) {
		cli_warn("Linux's %s would not read this disk rightly, and is not used",
			 request->fstype);
		request->fstype = NULL;
	}
	if (!contents->type ||
	    (!contents->type->empty && (request->fstype || contents->mount_type)))
		return mount_by_linux(request, about, device);
	if (!about->refusal)
		return mount_by_server(request, device);
	fdemu_fail(&cli_err, -EMEDIUMTYPE, "%s: %s", request->image, about->refusal);
	return mount_failure();
}

/* Looking at a snapshot takes no drive time, as mount's own probing would. */
static int mount_contents(struct mount_request *request, struct fdemu_device *device)
{
	const char *path = fdemu_device_path(device);
	struct fdemu_snapshot snapshot = {};
	struct fdemu_files *files = NULL;
	struct fdemu_error quiet = {};
	int status;

	if (request->served)
		return mount_by_server(request, path);
	if (fdemu_device_snapshot(device, &snapshot, &quiet) ||
	    fdemu_files_open_desc(&snapshot.medium, NULL, FDEMU_FILES_ANY, &files, &quiet)) {
		cli_error("%s", quiet.message);
		status = MOUNT_EXIT_FAILURE;
	} else {
		status = mount_as_found(request, fdemu_files_about(files), path);
	}
	fdemu_files_close(files);
	fdemu_snapshot_free(&snapshot);
	return status;
}

/* Go by the mount table, since statfs() may give the type of the server's own file system. */
static bool is_on_network(const char *path)
{
	static const char *const types[] = {
		"9p", "afs", "ceph", "cifs", "fuse.glusterfs", "fuse.sshfs", "nfs", "nfs4", "smb3",
	};
	char line[3 * PATH_MAX], type[32] = "";
	unsigned int major, minor;
	struct stat status;
	FILE *table = stat(path, &status) ? NULL : fopen("/proc/self/mountinfo", "re");

	if (!table)
		return false;
	while (fgets(line, sizeof(line), table))
		if (sscanf(line, "%*u %*u %u:%u", &major, &minor) == 2 &&
		    makedev(major, minor) == status.st_dev &&
		    sscanf(strstr(line, " - ") ?: "", " - %31s", type) == 1)
			break;
	fclose(table);
	for (size_t i = 0; i < ARRAY_SIZE(types); i++)
		if (!strcmp(type, types[i]))
			return true;
	return false;
}

static int mount_drive(struct mount_request *request, struct fdemu_device *device)
{
	uint64_t protected;

	if (fdemu_device_get_u64(device, "medium/write_protect", &protected, &cli_err))
		return mount_failure();
	request->insert.read_only |= protected;
	/* This has systemd unmount the disk while its file can still be reached. */
	if (is_on_network(request->image))
		add_mount_option(&request->generic, "_netdev");
	if (request->insert.device)
		warn_of_shared_address(device);
	return mount_contents(request, device);
}

/* Eject the disk at its last close, or now if it is not open. @remove takes the drive too. */
static int let_go(struct fdemu_device *device, bool remove)
{
	uint64_t openers;
	int ret = fdemu_device_set(device, "medium/autoclear", "1", &cli_err);

	if (!ret)
		ret = fdemu_device_get_u64(device, "openers", &openers, &cli_err);
	if (ret || (openers && !remove))
		return ret;
	ret = fdemu_device_eject(device, false, &cli_err);
	if (ret && ret != -ENOMEDIUM)
		return ret;
	return remove ? fdemu_device_remove(device, &cli_err) : 0;
}

/*
 * A drive holds its disk in one geometry, so what is mounted from it cannot know that a raw
 * image might have another. Any other trouble with the image is met when it is inserted.
 */
static int check_geometry(struct mount_request *request)
{
	const struct fdemu_about *about;
	struct fdemu_error quiet = {};
	struct fdemu_files *files;
	struct stat source;
	int ret = 0;

	if (stat(request->image, &source) == 0 && !S_ISREG(source.st_mode))
		return 0;
	if (fdemu_files_open(request->image, &request->insert.format, request->served, 0, &files,
			     &quiet))
		return 0;
	about = fdemu_files_about(files);
	if (about->other_format_differs) {
		ret = fdemu_fail(&cli_err, -EMEDIUMTYPE,
				 "%s: its files depend on its geometry, which is a guess; give the right one, such as %s or %s",
				 request->image, about->format, about->other_format);
	} else if (about->other_format_known && !about->contents.mount_type && !about->unsafe &&
		   !request->insert.read_only && !request->insert.scratch) {
		fdemu_warn(&cli_err, "%s: it is mounted read-only, as its geometry is a guess; if that is right, %s allows writing",
			   request->image, about->format);
		request->insert.read_only = true;
	}
	fdemu_files_close(files);
	return ret;
}

static int insert_and_mount(struct mount_request *request)
{
	struct fdemu_device *device;
	sigset_t all;
	bool added;
	int status;

	/* Whatever ends the mount, this process has to tidy up after it. */
	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, NULL);
	if (fdemu_device_insert(request->image, &request->insert, &device, &added, &cli_err))
		return mount_failure();

	advise_on_speed(device, "-o speed=instant");
	status = mount_drive(request, device);
	if (let_go(device, status && added))
		cli_warn("%s", cli_err.message);
	fdemu_device_close(device);
	return status;
}

/* A second server would be given the first one's mount, and have nothing to serve. */
static int check_unmounted(const struct fdemu_device *device)
{
	int fd = open(fdemu_device_path(device), O_RDONLY | O_EXCL | O_CLOEXEC);

	if (fd < 0)
		return fdemu_fail_errno(&cli_err, "cannot mount %s", fdemu_device_path(device));
	close(fd);
	return 0;
}

/* Mount a disk that is already in a drive. The unmount does not eject it. */
static int mount_inserted(struct mount_request *request)
{
	const struct fdemu_insert_options *insert = &request->insert;
	struct fdemu_device *device = NULL;
	int status;

	if (insert->device || insert->model || insert->speed || insert->format.given ||
	    insert->straps.nr_settings || insert->scratch) {
		cli_error("%s is a drive; give the options for it and its image to 'fdemuctl insert'",
			  request->image);
		return MOUNT_EXIT_USAGE;
	}
	if (fdemu_device_open(request->image, &device, &cli_err) || check_unmounted(device))
		status = mount_failure();
	else
		status = request->fake ? EXIT_SUCCESS : mount_drive(request, device);
	fdemu_device_close(device);
	return status;
}

/* All that can be checked without a drive. */
static int fake_mount(const struct mount_request *request)
{
	struct fdemu_image *image;

	if (fdemu_image_open(request->image, &request->insert.format, &image, &cli_err))
		return mount_failure();
	fdemu_image_free(image);
	if (request->verbose)
		cli_print("%s would be mounted on %s", request->image, request->target);
	return EXIT_SUCCESS;
}

int cli_mount_main(int argc, char **argv)
{
	struct fdemu_device *mounted;
	struct mount_request request;
	struct stat source;
	int status;

	fdemu_spelling = (struct fdemu_spelling){
		.first = "-o ", .next = ",", .equals = "=", .bare = "=",
	};
	parse_mount_request(argc, argv, &request);
	mounted = find_mounted(&request);
	if (request.remount)
		status = call_mount(&request, NULL, NULL, NULL);
	else if (mounted)
		status = mount_again(&request, mounted);
	else if (!stat(request.image, &source) && S_ISBLK(source.st_mode))
		status = mount_inserted(&request);
	else if (check_geometry(&request))
		status = mount_failure();
	else
		status = request.fake ? fake_mount(&request) : insert_and_mount(&request);
	fdemu_device_close(mounted);
	if (status)
		mount_name_misspelt(&request);
	free_mount_request(&request);
	return status;
}

// SPDX-License-Identifier: GPL-2.0
/* mount.fdemu: insert a disk, have mount(8) mount it, and let the unmount eject it. */
#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <fdemu/contents.h>

#include "cli.h"
#include "insert.h"
#include "mount_options.h"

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

/* Whoever asks for ro or scratch goes on to trust that the file cannot change. */
static int mount_again(const struct mount_request *request, const struct fdemu_device *device)
{
	uint64_t scratch;

	if (cli_status(fdemu_device_get_u64(device, "medium/scratch", &scratch, &cli_err)))
		return MOUNT_EXIT_FAILURE;
	if (!scratch && (request->insert.read_only || request->insert.scratch)) {
		cli_error("%s is already mounted on %s, and writes reach it; unmount it first",
			  request->image, request->target);
		return MOUNT_EXIT_FAILURE;
	}
	if (request->verbose)
		cli_print("%s is already mounted on %s", request->image, request->target);
	return EXIT_SUCCESS;
}

/* Returns its exit status. It can be interrupted, though this process cannot. */
static int call_mount(struct mount_request *request, const char *source)
{
	const char *argv[10] = { "mount", request->flags, "-o" };
	posix_spawnattr_t attr;
	int argc = 3, status, error;
	sigset_t none;
	pid_t pid;

	pass_mount_option(request, request->insert.read_only ? "ro" : "rw");
	argv[argc++] = request->passed + 1;
	if (request->fstype) {
		argv[argc++] = "-t";
		argv[argc++] = request->fstype;
	}
	argv[argc++] = "--";
	if (source)
		argv[argc++] = source;
	argv[argc++] = request->target;

	sigemptyset(&none);
	posix_spawnattr_init(&attr);
	posix_spawnattr_setsigmask(&attr, &none);
	posix_spawnattr_setflags(&attr, POSIX_SPAWN_SETSIGMASK);
	fflush(stdout);
	error = posix_spawnp(&pid, argv[0], NULL, &attr, (char **)argv, environ);
	posix_spawnattr_destroy(&attr);
	if (error) {
		cli_error("cannot run mount: %s", strerror(error));
		return MOUNT_EXIT_FAILURE;
	}
	if (waitpid(pid, &status, 0) < 0 || !WIFEXITED(status))
		return MOUNT_EXIT_FAILURE;
	return WEXITSTATUS(status);
}

/* Looking at a snapshot takes no drive time, as mount's own probing would. */
static int choose_file_system(struct mount_request *request, struct fdemu_device *device)
{
	struct fdemu_contents contents;
	struct fdemu_snapshot snapshot;
	int ret = fdemu_device_snapshot(device, &snapshot, &cli_err);
	bool unformatted;

	if (ret)
		return ret;
	fdemu_contents_guess(&snapshot.medium, &contents);
	fdemu_snapshot_free(&snapshot);
	unformatted = contents.kind == FDEMU_CONTENTS_UNFORMATTED;
	if (unformatted || contents.kind == FDEMU_CONTENTS_BLANK)
		return fdemu_fail(&cli_err, -EMEDIUMTYPE,
				  "%s is blank; put it in a drive with 'fdemuctl insert', and run %smkfs on that",
				  request->image, unformatted ? "'fdemuctl format' and " : "");
	if (!request->fstype && !contents.mount_type && contents.kind != FDEMU_CONTENTS_UNKNOWN)
		return fdemu_fail(&cli_err, -EMEDIUMTYPE,
				  "%s seems to hold %s, which Linux cannot mount; 'fdemuctl info' says what opens it, and fstype=TYPE tries all the same",
				  request->image, contents.title);
	if (!request->fstype)
		request->fstype = contents.mount_type;
	if (contents.mount_options &&
	    (!strcmp(request->fstype, "vfat") || !strcmp(request->fstype, "msdos")))
		pass_mount_option(request, contents.mount_options);
	return 0;
}

static int mount_drive(struct mount_request *request, struct fdemu_device *device)
{
	uint64_t protected;
	int ret = choose_file_system(request, device);

	if (!ret)
		ret = fdemu_device_get_u64(device, "medium/write_protect", &protected, &cli_err);
	if (cli_status(ret))
		return MOUNT_EXIT_FAILURE;
	request->insert.read_only |= protected;
	if (request->insert.device)
		warn_of_shared_address(device);
	advise_on_speed(device, "-o speed=instant");
	return call_mount(request, fdemu_device_path(device));
}

/* The disk leaves at its last close, or now if that has been. A drive that was added may go too. */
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

static int insert_and_mount(struct mount_request *request)
{
	struct fdemu_device *device;
	sigset_t all;
	bool added;
	int status;

	/* Whatever ends the mount, this process has to tidy up after it. */
	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, NULL);
	if (cli_status(fdemu_device_insert(request->image, &request->insert, &device, &added,
					   &cli_err)))
		return MOUNT_EXIT_FAILURE;

	status = mount_drive(request, device);
	if (let_go(device, status && added))
		cli_warn("%s", cli_err.message);
	fdemu_device_close(device);
	return status;
}

/* All that can be checked without a drive. */
static int fake_mount(const struct mount_request *request)
{
	struct fdemu_image *image;

	if (cli_status(fdemu_image_open(request->image, &request->insert.format, &image, &cli_err)))
		return MOUNT_EXIT_FAILURE;
	fdemu_image_free(image);
	if (request->verbose)
		cli_print("%s would be mounted on %s", request->image, request->target);
	return EXIT_SUCCESS;
}

int cli_mount_main(int argc, char **argv)
{
	struct fdemu_device *mounted;
	struct mount_request request;
	int status;

	parse_mount_request(argc, argv, &request);
	mounted = find_mounted(&request);
	if (request.remount)
		status = call_mount(&request, NULL);
	else if (mounted)
		status = mount_again(&request, mounted);
	else
		status = request.fake ? fake_mount(&request) : insert_and_mount(&request);
	fdemu_device_close(mounted);
	free(request.passed);
	return status;
}

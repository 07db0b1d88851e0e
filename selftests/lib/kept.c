// SPDX-License-Identifier: GPL-2.0
#include <dirent.h>
#include <errno.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mount.h>
#include <unistd.h>

#include "base/file.h"
#include "image/image.h"
#include "kept.h"

#define WORDS	(KEPT_BLOCK / sizeof(uint32_t))

static void note_warning(void *context, const char *message)
{
	struct kept *kept = context;

	snprintf(kept->warning, sizeof(kept->warning), "%s", message);
}

int kept_begin(struct kept *kept)
{
	*kept = (struct kept){
		.folder = "/run/fdemu-kept-XXXXXX",
		.err = { .warn = note_warning, .context = kept },
	};
	if (!mkdtemp(kept->folder) || mount("kept", kept->folder, "tmpfs", 0, "size=16m") ||
	    chdir(kept->folder))
		return -errno;
	return 0;
}

void kept_end(struct kept *kept)
{
	if (!kept->folder[0] || chdir("/"))
		return;
	if (kept->device)
		kept_signal(kept, SIGCONT);
	umount2(kept->folder, MNT_DETACH);
	rmdir(kept->folder);
	if (kept->device)
		fdemu_device_eject(kept->device, true, &kept->err);
	if (kept->added)
		fdemu_device_remove(kept->device, &kept->err);
	fdemu_device_close(kept->device);
}

int kept_create(struct kept *kept, const char *path, const struct fdemu_format_options *options)
{
	struct fdemu_losses losses;
	struct fdemu_format format;
	struct fdemu_bytes bytes;
	struct fdemu_disk *disk;
	int ret = fdemu_format_resolve(options, &format, &kept->err);

	format.fill = 0;
	if (!ret)
		ret = fdemu_format_disk(&format, &disk, &kept->err);
	if (ret)
		return ret;
	ret = fdemu_disk_encode(disk, fdemu_container_for(path), &bytes, &losses, &kept->err);
	fdemu_disk_free(disk);
	if (ret)
		return ret;
	ret = fdemu_file_create(path, bytes.data, bytes.size, 0, &kept->err);
	free(bytes.data);
	return ret;
}

int kept_insert(struct kept *kept, const char *path, struct fdemu_insert_options options)
{
	struct fdemu_device *device;
	bool added;
	int ret;

	if (kept->device)
		options.device = fdemu_device_path(kept->device);
	ret = fdemu_device_insert(path, &options, &device, &added, &kept->err);
	if (ret)
		return ret;
	fdemu_device_close(kept->device);
	kept->device = device;
	kept->added |= added;
	return 0;
}

long long kept_value(struct kept *kept, const char *name)
{
	uint64_t value;

	return fdemu_device_get_u64(kept->device, name, &value, &kept->err) ? -1 : (long long)value;
}

const char *kept_text(struct kept *kept, const char *name)
{
	static char text[FDEMU_MESSAGE_LEN];

	fdemu_device_get(kept->device, name, text, sizeof(text), &kept->err);
	return text;
}

bool kept_await(struct kept *kept, const char *name, long long value)
{
	for (int wait_us = 1000; wait_us < 10000000; wait_us *= 2) {
		if (kept_value(kept, name) == value)
			return true;
		usleep(wait_us);
	}
	return false;
}

int kept_signal(struct kept *kept, int signal)
{
	long long pid = kept_value(kept, "medium/keeper");

	if (pid <= 0)
		return -ESRCH;
	return kill(pid, signal) ? -errno : 0;
}

int kept_stamp(int fd, unsigned int block, uint32_t stamp)
{
	uint32_t words[WORDS] __attribute__((__aligned__(KEPT_BLOCK)));

	for (size_t i = 0; i < WORDS; i++)
		words[i] = stamp;
	return pwrite(fd, words, KEPT_BLOCK, (off_t)block * KEPT_BLOCK) < 0 ? -errno : 0;
}

static int take_stamps(const struct fdemu_medium_desc *desc, uint32_t *stamps, unsigned int count)
{
	const uint8_t *block = fdemu_desc_data(desc);

	if (desc->bytes < count * KEPT_BLOCK)
		return -ENODATA;
	for (unsigned int i = 0; i < count; i++, block += KEPT_BLOCK) {
		if (memcmp(block, block + sizeof(*stamps), KEPT_BLOCK - sizeof(*stamps)))
			return -EILSEQ;
		memcpy(&stamps[i], block, sizeof(*stamps));
	}
	return 0;
}

/* A file that draws a warning, such as one that is cut short, is not what was saved. */
int kept_read_stamps(const char *path, const struct fdemu_format_options *format, uint32_t *stamps,
		     unsigned int count)
{
	struct kept reader = { .err = { .warn = note_warning, .context = &reader } };
	struct fdemu_medium_desc desc;
	struct fdemu_image *image;
	int ret = fdemu_image_open(path, format, &image, &reader.err);

	if (ret)
		return ret;
	ret = fdemu_image_map(image, 0, &desc, &reader.err);
	fdemu_image_free(image);
	if (ret)
		return ret;
	ret = reader.warning[0] ? -EBADMSG : take_stamps(&desc, stamps, count);
	fdemu_desc_free(&desc);
	return ret;
}

int kept_count_files(const char *folder)
{
	DIR *dir = opendir(folder);
	struct dirent *entry;
	int count = 0;

	if (!dir)
		return -errno;
	while ((entry = readdir(dir)))
		count += strcmp(entry->d_name, ".") && strcmp(entry->d_name, "..");
	closedir(dir);
	return count;
}

int kept_shell(const char *fmt, ...)
{
	char command[512] = "exec 2>&1; ", line[256];
	size_t length = strlen(command);
	va_list args;
	FILE *output;

	va_start(args, fmt);
	vsnprintf(command + length, sizeof(command) - length, fmt, args);
	va_end(args);
	output = popen(command, "r");
	if (!output)
		return -errno;
	while (fgets(line, sizeof(line), output))
		fprintf(stderr, "# %s", line);
	return pclose(output);
}

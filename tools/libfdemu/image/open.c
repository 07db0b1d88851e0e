// SPDX-License-Identifier: GPL-2.0
/* From a file to an image. */
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "image/containers/raw.h"
#include "image/containers/unpack.h"
#include "image.h"

#define HEAD_BYTES	4096

/* The layers below do not know which file they are reading. */
struct naming {
	struct fdemu_error *err;
	const char *name;
};

static void warn_with_name(void *context, const char *message)
{
	const struct naming *naming = context;

	fdemu_warn(naming->err, "%s: %s", naming->name, message);
}

static size_t given_bytes(const struct fdemu_format_options *options)
{
	struct fdemu_error ignored = {};
	struct fdemu_format format;

	if (!fdemu_format_given(options) || fdemu_format_resolve(options, &format, &ignored))
		return 0;
	return fdemu_format_bytes(&format);
}

static int refuse_foreign(const struct fdemu_bytes *file, struct fdemu_error *err)
{
	const char *container = fdemu_foreign_container(file);
	const char *archive = fdemu_foreign_archive(file);

	if (container)
		return fdemu_fail(err, -EMEDIUMTYPE,
				  "this is %s image, which fdemu does not read; convert it to ImageDisk, HFE or raw with a tool such as floptool or dsktrans",
				  container);
	if (archive)
		return fdemu_fail(err, -EMEDIUMTYPE,
				  "this is packed with %s, and only gzip and zip are read; unpack it first",
				  archive);
	if (fdemu_archive_name(file))
		return fdemu_fail(err, -EMEDIUMTYPE,
				  "this is an archive inside an archive; unpack the outer one first");
	return 0;
}

static int read_container(struct fdemu_image *image, struct fdemu_error *err)
{
	const struct fdemu_container *container = image->container;
	int ret;

	ret = fdemu_disk_new(&image->disk, err) ?: container->read(&image->file, image->disk, err);
	if (!ret && !image->read_only && container->read_only)
		image->read_only = container->read_only(&image->file);
	return ret;
}

/*
 * A disk's first sector may hold anything, a signature too. So a file that is
 * not what it seems, and has just the size of the format given, is raw.
 */
static int read_file(struct fdemu_image *image, const struct fdemu_format_options *options,
		     struct fdemu_error *err)
{
	int ret;

	image->container = fdemu_container_probe(&image->file);
	ret = image->container ? read_container(image, err) : refuse_foreign(&image->file, err);
	if (image->container && !ret)
		return fdemu_survey_image(image, options, err);

	if (ret && (image->file.size != given_bytes(options) || ret == -ENOMEM)) {
		if (fdemu_raw_plausible(&image->file))
			fdemu_fail(err, ret, "%s. If it is a raw image after all, give --format",
				   err->message);
		return ret;
	}
	return fdemu_raw_open(image, options, err);
}

static int read_archive(struct fdemu_image *image, const struct fdemu_format_options *options,
			struct fdemu_error *err)
{
	struct fdemu_bytes outer = image->file;
	int ret = fdemu_archive_unpack(&outer, given_bytes(options), &image->file, err);

	if (ret)
		return ret;
	image->read_only = "images inside archives are only read";
	ret = read_file(image, options, err);
	if (ret) {
		free(image->file.data);
		image->file = outer;
		image->read_only = NULL;
		return ret;
	}
	image->archive = fdemu_archive_name(&outer);
	free(outer.data);
	return 0;
}

static int parse(struct fdemu_image *image, const struct fdemu_format_options *options,
		 struct fdemu_error *err)
{
	int ret;

	if (!image->file.size)
		return fdemu_fail(err, -EINVAL,
				  "the file is empty; 'fdemuctl create' makes a new disk");
	if (!fdemu_archive_name(&image->file) || image->file.size == given_bytes(options))
		return read_file(image, options, err);

	/* "tar czf" onto a floppy leaves a raw image that starts like an archive. */
	ret = read_archive(image, options, err);
	if (!ret || ret == -ENOMEM || fdemu_format_given(options) ||
	    !fdemu_raw_plausible(&image->file))
		return ret;
	fdemu_warn(err, "it starts like an archive, but has no image inside; taking it for a raw image");
	return fdemu_raw_open(image, options, err);
}

/* Takes over @file. */
static int make_image(struct fdemu_bytes file, const char *name,
		      const struct fdemu_format_options *options, struct fdemu_image **imagep,
		      struct fdemu_error *err)
{
	static const struct fdemu_format_options none;
	struct naming naming = { err, name };
	struct fdemu_error inner = { .warn = warn_with_name, .context = &naming };
	struct fdemu_image *image = calloc(1, sizeof(*image));
	int ret;

	if (!image) {
		free(file.data);
		return fdemu_fail(err, -ENOMEM, "out of memory");
	}
	image->file = file;
	image->name = strdup(name);
	if (!image->name || !file.data)
		ret = fdemu_fail(&inner, -ENOMEM, "out of memory");
	else
		ret = fdemu_check_size(&file, file.size, &inner) ?:
		      parse(image, options ?: &none, &inner);
	if (ret) {
		fdemu_image_free(image);
		return fdemu_fail(err, ret, "%s: %s", name, inner.message);
	}
	*imagep = image;
	return 0;
}

int fdemu_image_decode(const void *bytes, size_t size, const char *name,
		       const struct fdemu_format_options *options, struct fdemu_image **image,
		       struct fdemu_error *err)
{
	struct fdemu_bytes file = { malloc(size ?: 1), size };

	if (file.data && size)
		memcpy(file.data, bytes, size);
	return make_image(file, name, options, image, err);
}

/* A file's size is checked as soon as its kind is known; a pipe's, as it grows. */
static int read_all(int fd, const struct stat *st, struct fdemu_bytes *file,
		    struct fdemu_error *err)
{
	size_t expected = S_ISREG(st->st_mode) ? st->st_size : 0, room = 0;
	ssize_t got;

	do {
		if (file->size == room) {
			uint8_t *grown;

			if (room && fdemu_check_size(file, max(expected, room), err))
				return -EFBIG;
			room = room ? max(expected + 1, room + room / 2) : HEAD_BYTES;
			grown = realloc(file->data, room);
			if (!grown)
				return fdemu_fail(err, -ENOMEM, "out of memory");
			file->data = grown;
		}
		if (S_ISREG(st->st_mode))
			got = pread(fd, file->data + file->size, room - file->size, file->size);
		else
			got = read(fd, file->data + file->size, room - file->size);
		if (got < 0 && errno != EINTR)
			return fdemu_fail_errno(err, "cannot read it");
		file->size += max(got, 0);
	} while (got);
	return 0;
}

int fdemu_image_read(int fd, const char *name, const struct fdemu_format_options *options,
		     struct fdemu_image **image, struct fdemu_error *err)
{
	struct fdemu_bytes file = {};
	struct stat st;
	int ret;

	if (fstat(fd, &st))
		return fdemu_fail_errno(err, "%s", name);
	ret = read_all(fd, &st, &file, err);
	if (ret) {
		free(file.data);
		return fdemu_fail(err, ret, "%s: %s", name, err->message);
	}
	return make_image(file, name, options, image, err);
}

int fdemu_image_open(const char *path, const struct fdemu_format_options *options,
		     struct fdemu_image **image, struct fdemu_error *err)
{
	/* Opening must not wait for a FIFO's writer or a terminal's carrier; reading may. */
	int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
	int ret;

	if (fd < 0)
		return fdemu_fail_errno(err, "cannot open %s", path);
	fcntl(fd, F_SETFL, 0);
	ret = fdemu_image_read(fd, path, options, image, err);
	close(fd);
	return ret;
}

void fdemu_image_free(struct fdemu_image *image)
{
	if (!image)
		return;
	fdemu_survey_free(image->survey);
	fdemu_disk_free(image->disk);
	free(image->file.data);
	free(image->name);
	free(image);
}

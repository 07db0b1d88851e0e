// SPDX-License-Identifier: GPL-2.0
/* From a file to an image. */
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/spelling.h"
#include "image/raw/raw.h"
#include "image/archive/unpack.h"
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

static bool has_damage(const struct fdemu_disk *disk)
{
	for (unsigned int i = 0; i < disk->nr_tracks; i++)
		for (unsigned int j = 0; j < disk->tracks[i].nr_sectors; j++)
			if (!fdemu_flags_readable(disk->tracks[i].sectors[j].flags))
				return true;
	return false;
}

static int read_container(struct fdemu_image *image, struct fdemu_error *err)
{
	const struct fdemu_container *container = image->container;
	int ret = 0;

	if (!image->disk)
		ret = fdemu_disk_new(&image->disk, err) ?:
		      container->read(&image->file, image->disk, err);
	if (ret || image->read_only)
		return ret;
	snprintf(image->reason, sizeof(image->reason), "%s files are only read", container->title);
	if (!container->write)
		image->read_only = image->reason;
	else if (container->read_only)
		image->read_only = container->read_only(&image->file);
	/* Such a file records no errors, so growing it would pass off what it lacks as zeros. */
	else if (container->in_place && has_damage(image->disk))
		image->read_only = "the file is cut short, and so is only read";
	return 0;
}

static void note_warning(void *warned, const char *message)
{
	(void)message;
	*(bool *)warned = true;
}

/*
 * Whether a file that passes the probe of a container with no signature is raw all the same.
 * The disk that is read to find out is left in @image, unless the reader had something to say.
 */
static bool is_raw_after_all(struct fdemu_image *image, const struct fdemu_format_options *options)
{
	bool warned = false, empty;
	struct fdemu_error quiet = { .warn = note_warning, .context = &warned };
	struct fdemu_disk *disk;
	int ret;

	if (image->file.size == given_bytes(options))
		return true;
	if (!fdemu_raw_plausible(&image->file) || fdemu_disk_new(&disk, &quiet))
		return false;
	ret = image->container->read(&image->file, disk, &quiet);
	empty = !ret && !disk->data_bytes;
	if (ret || warned)
		fdemu_disk_free(disk);
	else
		image->disk = disk;
	return empty;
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
	if (image->container && image->container->no_signature && is_raw_after_all(image, options))
		return fdemu_raw_open(image, options, err);
	ret = image->container ? read_container(image, err) :
				 fdemu_refuse_foreign(&image->file, err);
	if (image->container && !ret)
		return fdemu_survey_image(image, options, err);

	if (ret && (image->file.size != given_bytes(options) || ret == -ENOMEM)) {
		if (fdemu_raw_plausible(&image->file))
			fdemu_fail(err, ret, "%s. If it is a raw image after all, give %s",
				   err->message, FDEMU_OPTION("format"));
		return ret;
	}
	return fdemu_raw_open(image, options, err);
}

static int parse(struct fdemu_image *image, struct fdemu_search *search,
		 const struct fdemu_format_options *options, struct fdemu_error *err);

/* Unless this succeeds, the image is left with the archive as its file. */
static int read_archive(struct fdemu_image *image, const struct fdemu_archive_kind *kind,
			struct fdemu_search *search, const struct fdemu_format_options *options,
			struct fdemu_error *err)
{
	const char *read_only = image->read_only;
	struct fdemu_bytes outer = image->file;
	int ret = fdemu_archive_unpack(&outer, kind, search, &image->file, err);

	if (ret)
		return ret;
	image->read_only = "images inside archives are only read";
	ret = parse(image, search, options, err);
	if (ret) {
		free(image->file.data);
		image->file = outer;
		image->read_only = read_only;
		return ret;
	}
	image->archive = kind->name;
	free(outer.data);
	return 0;
}

/* tar or cpio, perhaps compressed, onto a floppy leaves a raw image that starts like an archive. */
static int parse(struct fdemu_image *image, struct fdemu_search *search,
		 const struct fdemu_format_options *options, struct fdemu_error *err)
{
	const struct fdemu_bytes *file = &image->file;
	const struct fdemu_archive_kind *kind = search->member ? fdemu_archive_identify(file) :
								 fdemu_archive_kind(file);
	bool may_be_raw;
	int ret;

	if (!file->size)
		return fdemu_fail(err, -EINVAL,
				  "the file is empty; 'fdemuctl create' makes a new disk");
	if (search->member && !kind)
		return fdemu_fail(err, -ENOENT, "this is no archive, so it has no member '%s'",
				  search->member);
	if (!search->member && (!kind || file->size == search->raw_bytes)) {
		ret = read_file(image, options, err);
		if (ret != -EMEDIUMTYPE || kind || image->disk)
			return ret;
		search->sure = false;
		kind = fdemu_archive_identify(file);
		return kind ? read_archive(image, kind, search, options, err) : ret;
	}

	may_be_raw = !search->member &&
		     (fdemu_format_given(options) ? kind->tape : fdemu_raw_plausible(file));
	search->sure = may_be_raw && kind->tape;
	ret = read_archive(image, kind, search, options, err);
	if (!ret || ret == -ENOMEM || ret == -EBADMSG || !may_be_raw || search->several)
		return ret;
	fdemu_warn(err, "it starts like an archive, but has no image inside; taking it for a raw image");
	return fdemu_raw_open(image, options, err);
}

/* Takes over @file. */
static int make_image(struct fdemu_bytes file, const char *name, const char *member,
		      const struct fdemu_format_options *options, struct fdemu_image **imagep,
		      struct fdemu_error *err)
{
	static const struct fdemu_format_options none;
	struct naming naming = { err, name };
	struct fdemu_error inner = { .warn = warn_with_name, .context = &naming };
	struct fdemu_search search = {
		.member = member, .raw_bytes = given_bytes(options ?: &none),
	};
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
		      parse(image, &search, options ?: &none, &inner);
	if (ret) {
		fdemu_image_free(image);
		return fdemu_fail(err, ret, "%s: %s", name, inner.message);
	}
	*imagep = image;
	return 0;
}

int fdemu_image_decode(const void *bytes, size_t size, const char *name, const char *member,
		       const struct fdemu_format_options *options, struct fdemu_image **image,
		       struct fdemu_error *err)
{
	struct fdemu_bytes file = { malloc(size ?: 1), size };

	if (file.data && size)
		memcpy(file.data, bytes, size);
	return make_image(file, name, member, options, image, err);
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

static int read_fd(int fd, const char *name, const char *member,
		   const struct fdemu_format_options *options, struct fdemu_image **image,
		   struct fdemu_error *err)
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
	return make_image(file, name, member, options, image, err);
}

const char *fdemu_image_member(const char *path, char *file, size_t size)
{
	const char *colon = path;
	struct stat st;

	/* Take the shortest prefix that is a file, as a member's name may have a colon. */
	while (lstat(path, &st) && (colon = strchr(colon, ':'))) {
		snprintf(file, size, "%.*s", (int)(colon - path), path);
		if (*++colon && !stat(file, &st) && S_ISREG(st.st_mode))
			return colon;
	}
	snprintf(file, size, "%s", path);
	return NULL;
}

int fdemu_image_open(const char *path, const struct fdemu_format_options *options,
		     struct fdemu_image **image, struct fdemu_error *err)
{
	char file[PATH_MAX];
	const char *member = fdemu_image_member(path, file, sizeof(file));

	/* Opening must not wait for a FIFO's writer or a terminal's carrier; reading may. */
	int fd = open(member ? file : path, O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
	int ret;

	if (fd < 0)
		return fdemu_fail_errno(err, "cannot open %s", path);
	fcntl(fd, F_SETFL, 0);
	ret = read_fd(fd, path, member, options, image, err);
	close(fd);
	return ret;
}

void fdemu_image_free(struct fdemu_image *image)
{
	if (!image)
		return;
	fdemu_raw_trial_free(image->trial);
	fdemu_survey_free(image->survey);
	fdemu_disk_free(image->disk);
	free(image->file.data);
	free(image->name);
	free(image);
}

// SPDX-License-Identifier: GPL-2.0
#include <archive.h>
#include <archive_entry.h>
#include <dlfcn.h>
#include <stdlib.h>
#include <zlib.h>

#include "unpack.h"
#include "base/fields.h"
#include "model/port.h"
#include "raw.h"

/*
 * libarchive brings a dozen other libraries with it. Loading those takes longer
 * than converting a whole image, so it waits until an archive turns up.
 */
#define LIBARCHIVE	"libarchive.so.13"

#define CALL(name)	typeof(archive_##name)(*name)
#define FIND(name)	(lib->name = dlsym(handle, "archive_" #name))

struct libarchive {
	CALL(read_new);
	CALL(read_support_filter_gzip);
	CALL(read_support_format_raw);
	CALL(read_support_format_zip);
	CALL(read_open_memory);
	CALL(read_next_header);
	CALL(read_data);
	CALL(read_free);
	CALL(error_string);
	CALL(entry_pathname);
	CALL(entry_filetype);
};

#define FIRST_BUFFER_BYTES	(256U << 10)
#define MAX_MEMBERS		1024
#define GZIP_TRAILER_BYTES	8

/* How surely a member is the image. */
enum rank {
	RANK_NONE,
	RANK_ANY,	/* it could be a short or padded raw image */
	RANK_FOREIGN,	/* it will be refused by name */
	RANK_IMAGE,
};

/**
 * struct unpacker - the search for an image
 * @lib: libarchive's calls
 * @archive: its reader
 * @raw_bytes: the size of the format that was given, or 0
 * @total: unpacked so far
 * @best: the likeliest member so far
 * @rank: how likely
 * @rivals: how many members are as likely, itself included
 * @names: theirs
 */
struct unpacker {
	struct libarchive lib;
	struct archive *archive;
	size_t raw_bytes;
	size_t total;
	struct fdemu_bytes best;
	enum rank rank;
	unsigned int rivals;
	char names[FDEMU_MESSAGE_LEN / 2];
};

const char *fdemu_archive_name(const struct fdemu_bytes *file)
{
	if (fdemu_starts_with(file, "\x1f\x8b\x08"))
		return "gzip";
	if (fdemu_starts_with(file, "PK\3\4") || fdemu_starts_with(file, "PK\5\6") ||
	    fdemu_starts_with(file, "PK00PK\3\4"))
		return "zip";
	return NULL;
}

static int load(struct libarchive *lib, struct fdemu_error *err)
{
	void *handle = dlopen(LIBARCHIVE, RTLD_LAZY | RTLD_NODELETE);
	bool found = handle && FIND(read_new) && FIND(read_support_filter_gzip) &&
		     FIND(read_support_format_raw) && FIND(read_support_format_zip) &&
		     FIND(read_open_memory) && FIND(read_next_header) && FIND(read_data) &&
		     FIND(read_free) && FIND(error_string) && FIND(entry_pathname) &&
		     FIND(entry_filetype);

	if (!found)
		fdemu_fail(err, 0, "archives need libarchive (%s); install it, or unpack the file",
			   dlerror());
	if (handle)
		dlclose(handle);
	return found ? 0 : -ELIBACC;
}

static int damaged(struct unpacker *un, struct fdemu_error *err)
{
	const char *why = un->lib.error_string(un->archive) ?: "it is cut short";

	return fdemu_fail(err, -EINVAL, "the archive cannot be unpacked: %.*s",
			  (int)strcspn(why, "\n"), why);
}

/* Sizes in an archive's headers are not believed: only what comes out counts. */
static int read_member(struct unpacker *un, struct fdemu_bytes *member, struct fdemu_error *err)
{
	size_t room = 0;
	ssize_t got;

	do {
		if (member->size == room) {
			uint8_t *grown;

			room = 2 * room + FIRST_BUFFER_BYTES;
			grown = realloc(member->data, room);
			if (!grown)
				return fdemu_fail(err, -ENOMEM, "out of memory");
			member->data = grown;
		}
		got = un->lib.read_data(un->archive, member->data + member->size,
					min(room - member->size, (size_t)FIRST_BUFFER_BYTES));
		if (got < 0)
			return damaged(un, err);
		member->size += got;
		un->total += got;
		if (fdemu_check_size(member, member->size, err))
			return fdemu_fail(err, -EFBIG, "unpacked, %s", err->message);
		if (un->total > FDEMU_IMAGE_MAX_BYTES)
			return fdemu_fail(err, -EFBIG,
					  "it unpacks to more than the limit of %u MiB; unpack the image you want",
					  FDEMU_IMAGE_MAX_BYTES >> 20);
	} while (got);
	return 0;
}

static enum rank rank_of(const struct unpacker *un, const struct fdemu_bytes *member)
{
	if (fdemu_container_probe(member) ||
	    (un->raw_bytes ? member->size == un->raw_bytes : fdemu_raw_plausible(member)))
		return RANK_IMAGE;
	if (fdemu_foreign_container(member) || fdemu_archive_name(member))
		return RANK_FOREIGN;
	return member->size ? RANK_ANY : RANK_NONE;
}

/* Of members that are nothing known, the largest stands for all. */
static void consider(struct unpacker *un, struct fdemu_bytes *member, const char *name)
{
	enum rank rank = rank_of(un, member);
	size_t used;

	/* Notes about an image often start with its container's name. */
	if (rank == RANK_IMAGE && fdemu_container_probe(member) == &fdemu_container_imd &&
	    !memchr(member->data, 0, member->size))
		rank = RANK_ANY;

	if (rank > un->rank || (rank == un->rank && member->size > un->best.size)) {
		struct fdemu_bytes beaten = un->best;

		un->best = *member;
		*member = beaten;
	}
	if (rank > un->rank) {
		un->rank = rank;
		un->rivals = 0;
	}
	if (rank == un->rank) {
		used = un->rivals++ ? strlen(un->names) : 0;
		snprintf(un->names + used, sizeof(un->names) - used, "%s'%s'", used ? ", " : "",
			 name ?: "?");
	}
}

static int read_members(struct unpacker *un, struct fdemu_error *err)
{
	for (unsigned int i = 0; i < MAX_MEMBERS; i++) {
		struct fdemu_bytes member = {};
		struct archive_entry *entry;
		int ret = un->lib.read_next_header(un->archive, &entry);

		if (ret == ARCHIVE_EOF)
			return 0;
		/* A name in a foreign character set gives only a warning. */
		if (ret < ARCHIVE_WARN)
			return damaged(un, err);
		if (un->lib.entry_filetype(entry) != AE_IFREG)
			continue;
		ret = read_member(un, &member, err);
		if (!ret)
			consider(un, &member, un->lib.entry_pathname(entry));
		free(member.data);
		if (ret)
			return ret;
	}
	return fdemu_fail(err, -EFBIG, "the archive has over %u files; unpack the image you want",
			  MAX_MEMBERS - 1);
}

/*
 * libarchive does not check a gzip file's CRC. Padding may follow the trailer;
 * of several gzip files end to end, only the last can be found and checked.
 */
static bool gzip_intact(const struct fdemu_bytes *file, const struct fdemu_bytes *image)
{
	const uint32_t trailer[] = { htole32(crc32(0, image->data, image->size)),
				     htole32(image->size) };
	const uint8_t *last = file->data + file->size - GZIP_TRAILER_BYTES;
	size_t size = fdemu_le32(last + 4);

	if (memmem(file->data, file->size, trailer, sizeof(trailer)))
		return true;
	return size && size < image->size &&
	       crc32(0, image->data + image->size - size, size) == fdemu_le32(last);
}

static int find_image(struct unpacker *un, const struct fdemu_bytes *file, struct fdemu_error *err)
{
	bool gzip = !strcmp(fdemu_archive_name(file), "gzip");
	int ret;

	if (gzip) {
		un->lib.read_support_filter_gzip(un->archive);
		un->lib.read_support_format_raw(un->archive);
	} else {
		un->lib.read_support_format_zip(un->archive);
	}
	if (un->lib.read_open_memory(un->archive, file->data, file->size))
		return damaged(un, err);
	ret = read_members(un, err);
	if (ret)
		return ret;

	if (un->rank == RANK_NONE)
		return fdemu_fail(err, -EMEDIUMTYPE, "the archive holds no disk image");
	if (un->rank == RANK_IMAGE && un->rivals > 1)
		return fdemu_fail(err, -EMEDIUMTYPE,
				  "the archive holds %u disk images; unpack the one you want: %s",
				  un->rivals, un->names);
	if (un->rank == RANK_ANY && un->rivals > 1 && un->raw_bytes)
		fdemu_warn(err, "no file in the archive has the format's size; taking the largest");
	if (gzip && (file->size < GZIP_TRAILER_BYTES || !gzip_intact(file, &un->best)))
		return fdemu_fail(err, -EINVAL,
				  "the archive is corrupt: it fails its CRC; fetch or copy it again");
	return 0;
}

int fdemu_archive_unpack(const struct fdemu_bytes *file, size_t raw_bytes,
			 struct fdemu_bytes *image, struct fdemu_error *err)
{
	struct unpacker un = { .raw_bytes = raw_bytes };
	int ret = load(&un.lib, err);

	if (ret)
		return ret;
	un.archive = un.lib.read_new();
	if (!un.archive)
		return fdemu_fail(err, -ENOMEM, "out of memory");
	ret = find_image(&un, file, err);
	un.lib.read_free(un.archive);
	if (ret)
		free(un.best.data);
	else
		*image = un.best;
	return ret;
}

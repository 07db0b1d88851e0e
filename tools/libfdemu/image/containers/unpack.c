// SPDX-License-Identifier: GPL-2.0
#include <archive.h>
#include <archive_entry.h>
#include <dlfcn.h>
#include <locale.h>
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
	CALL(read_set_options);
	CALL(read_open_memory);
	CALL(read_next_header);
	CALL(read_data);
	CALL(read_free);
	CALL(filter_bytes);
	CALL(error_string);
	CALL(entry_pathname);
	CALL(entry_filetype);
	CALL(entry_size);
};

#define FIRST_BUFFER_BYTES	(256U << 10)
#define MAX_MEMBERS		1024
#define MAX_DEPTH		3
#define GZIP_TRAILER_BYTES	8

/* Except in zip, a member that is passed over may have to be unpacked all the same. */
#define MAX_PASSED_BYTES	(1U << 30)

/* tar pads an archive to a multiple of this. More space after it is the rest of a disk. */
#define TAR_RECORD_BYTES	10240

/* How surely a member is the one that is wanted. */
enum rank {
	RANK_NONE,
	RANK_ANY,	/* it could be a short or padded raw image */
	RANK_FOREIGN,	/* it will be refused by name */
	RANK_ARCHIVE,	/* the image may be in it */
	RANK_IMAGE,	/* or its name, less its folders, is the one given */
	RANK_NAMED,
};

/**
 * struct unpacker - the search in one archive
 * @lib: libarchive's calls
 * @archive: its reader
 * @search: what is wanted
 * @kind: the archive's
 * @inner: that of a compressed archive too large to be unpacked first, or NULL
 * @passed: bytes of the members that were not read
 * @oversize: why the last of those could not be the image, or ""
 * @best: the likeliest member so far
 * @rest: what its name leaves of the one given, or NULL
 * @rank: how likely
 * @rivals: how many members are as likely, itself included
 * @names: theirs
 */
struct unpacker {
	struct libarchive lib;
	struct archive *archive;
	struct fdemu_search *search;
	const struct fdemu_archive_kind *kind;
	const struct fdemu_archive_kind *inner;
	uint64_t passed;
	char oversize[FDEMU_MESSAGE_LEN / 4];
	struct fdemu_bytes best;
	const char *rest;
	enum rank rank;
	unsigned int rivals;
	char names[FDEMU_MESSAGE_LEN / 2];
};

/* A filter compresses one file, which has no name. */
static bool is_filter(const struct fdemu_archive_kind *kind)
{
	return !strncmp(kind->support, "filter", strlen("filter"));
}

static bool one_file(const struct unpacker *un)
{
	return is_filter(un->kind) && !un->inner;
}

/* Anything short of ARCHIVE_OK would have it run a program. */
static bool enable(void *handle, struct archive *archive, const char *what)
{
	typeof(archive_read_support_format_raw) *support;
	char name[64];

	snprintf(name, sizeof(name), "archive_read_support_%s", what);
	support = dlsym(handle, name);
	return support && support(archive) == ARCHIVE_OK;
}

static int start(struct unpacker *un, struct fdemu_error *err)
{
	void *handle = dlopen(LIBARCHIVE, RTLD_LAZY | RTLD_NODELETE);
	struct libarchive *lib = &un->lib;
	int ret = 0;

	if (!handle || !FIND(read_new) || !FIND(read_open_memory) || !FIND(read_next_header) ||
	    !FIND(read_data) || !FIND(read_free) || !FIND(filter_bytes) || !FIND(error_string) ||
	    !FIND(entry_pathname) || !FIND(entry_filetype) || !FIND(entry_size) ||
	    !FIND(read_set_options))
		ret = fdemu_fail(err, -ELIBACC,
				 "archives need libarchive (%s); install it, or unpack the file",
				 dlerror());
	else
		un->archive = lib->read_new();

	if (!ret && !un->archive)
		ret = fdemu_fail(err, -ENOMEM, "out of memory");
	if (!ret && (!enable(handle, un->archive, un->kind->support) ||
		     (is_filter(un->kind) &&
		      !enable(handle, un->archive, un->inner ? un->inner->support : "format_raw"))))
		ret = fdemu_fail(err, -ELIBACC, "this libarchive does not read %s; unpack the file",
				 un->kind->name);
	/* libarchive gives up on an LHA name that it cannot convert. Any byte is valid in this. */
	if (!ret && !strcmp(un->kind->name, "lha"))
		lib->read_set_options(un->archive, "hdrcharset=CP437");
	if (handle)
		dlclose(handle);
	return ret;
}

static int damaged(struct unpacker *un, struct fdemu_error *err)
{
	const char *why = un->lib.error_string(un->archive) ?: "it is cut short";

	return fdemu_fail(err, -EINVAL, "the archive cannot be unpacked: %.*s",
			  (int)strcspn(why, "\n"), why);
}

/* Whether a member that starts as @head does, and has @size bytes, is not worth reading on. */
static bool hopeless(struct unpacker *un, const struct fdemu_bytes *head, uint64_t size)
{
	struct fdemu_error why = {};

	if (one_file(un) && size > FDEMU_SECTOR_FILE_MAX_BYTES && fdemu_archive_is_tape(head)) {
		un->inner = fdemu_archive_kind(head);
		return true;
	}
	if (!fdemu_check_size(head, size, &why))
		return false;
	snprintf(un->oversize, sizeof(un->oversize), "%.*s", (int)sizeof(un->oversize) - 1,
		 why.message);
	return true;
}

/*
 * Returns 1, or 0 for a member that is given up. A small size in a header is not
 * believed: what comes out counts.
 */
static int read_member(struct unpacker *un, uint64_t stated, struct fdemu_bytes *member,
		       struct fdemu_error *err)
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
		un->search->unpacked += got;
		if (un->search->unpacked > FDEMU_IMAGE_MAX_BYTES)
			return fdemu_fail(err, -EFBIG,
					  "it unpacks to more than the limit of %u MiB; unpack the image you want",
					  FDEMU_IMAGE_MAX_BYTES >> 20);
		if (hopeless(un, member, max(stated, (uint64_t)member->size)))
			return 0;
	} while (got);
	return 1;
}

/* A scan of the manual or the label may happen to have a disk's size. */
static bool is_document(const struct fdemu_bytes *member)
{
	return fdemu_starts_with(member, "%PDF-") || fdemu_starts_with(member, "\xff\xd8\xff") ||
	       fdemu_starts_with(member, "\x89PNG");
}

static enum rank rank_by_content(const struct unpacker *un, const struct fdemu_bytes *member)
{
	const struct fdemu_container *container = fdemu_container_probe(member);
	size_t raw_bytes = un->search->raw_bytes;
	struct fdemu_error ignored = {};

	if (!member->size || (!one_file(un) && is_document(member)))
		return RANK_NONE;
	/* Notes about an image often start with its container's name. */
	if (container == &fdemu_container_imd && !memchr(member->data, 0, member->size))
		return RANK_ANY;
	if (container || (raw_bytes ? member->size == raw_bytes : fdemu_raw_plausible(member)))
		return RANK_IMAGE;
	if (fdemu_archive_name(member))
		return RANK_ARCHIVE;
	return fdemu_refuse_foreign(member, &ignored) ? RANK_FOREIGN : RANK_ANY;
}

/* The name given may go on, after a colon, with a member of this member. */
static enum rank rank_by_name(const char *wanted, const char *name, const char **rest)
{
	for (const char *tail = name; *tail; tail++) {
		size_t length;

		if (tail != name && tail[-1] != '/')
			continue;
		length = strlen(tail);
		if (strncmp(wanted, tail, length) || (wanted[length] && wanted[length] != ':'))
			continue;
		*rest = wanted[length] ? wanted + length + 1 : NULL;
		if (tail == name || (tail == name + 2 && name[0] == '.'))
			return RANK_NAMED;
		return RANK_IMAGE;
	}
	return RANK_NONE;
}

/* Of members that are nothing known, the largest stands for all. */
static void consider(struct unpacker *un, struct fdemu_bytes *member, const char *name,
		     enum rank rank, const char *rest)
{
	size_t used;

	if (rank > un->rank || (rank == un->rank && member->size > un->best.size)) {
		struct fdemu_bytes beaten = un->best;

		un->best = *member;
		un->rest = rest;
		*member = beaten;
	}
	if (rank > un->rank) {
		un->rank = rank;
		un->rivals = 0;
	}
	if (rank == un->rank) {
		used = un->rivals++ ? strlen(un->names) : 0;
		snprintf(un->names + used, sizeof(un->names) - used, "%s'%s'", used ? ", " : "",
			 name);
	}
}

static int take_member(struct unpacker *un, struct archive_entry *entry, struct fdemu_error *err)
{
	const char *name = un->lib.entry_pathname(entry) ?: "?";
	const char *rest = un->search->member;
	uint64_t stated = max(un->lib.entry_size(entry), (int64_t)0);
	bool by_name = rest && !one_file(un);
	enum rank rank = by_name ? rank_by_name(rest, name, &rest) : RANK_ANY;
	struct fdemu_bytes member = {};
	int ret = 0;

	/* Finder's notes on a file go by the same name. */
	if (rank != RANK_NONE && un->lib.entry_filetype(entry) == AE_IFREG &&
	    !strstr(name, "__MACOSX/"))
		ret = read_member(un, stated, &member, err);
	if (ret > 0)
		consider(un, &member, name, by_name ? rank : rank_by_content(un, &member), rest);
	free(member.data);

	if (!ret && strcmp(un->kind->name, "zip"))
		un->passed += stated;
	if (un->passed > MAX_PASSED_BYTES)
		return fdemu_fail(err, -EFBIG,
				  "its other files unpack to more than the limit of %u MiB; unpack the image you want",
				  MAX_PASSED_BYTES >> 20);
	return min(ret, 0);
}

static int read_members(struct unpacker *un, struct fdemu_error *err)
{
	bool single = one_file(un);

	for (unsigned int i = 0; i < MAX_MEMBERS; i++) {
		struct archive_entry *entry;
		int ret = un->lib.read_next_header(un->archive, &entry);

		if (ret == ARCHIVE_EOF)
			return 0;
		/* A name in a foreign character set gives only a warning. */
		if (ret < ARCHIVE_WARN)
			return damaged(un, err);
		ret = take_member(un, entry, err);
		if (ret || single || un->rank == RANK_NAMED)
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

static int search_members(struct unpacker *un, const struct fdemu_bytes *file,
			  struct fdemu_error *err)
{
	/* libarchive gives names in the locale's character set, which may lack their letters. */
	locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL), callers = uselocale(utf8);
	int ret = start(un, err);

	if (!ret && un->lib.read_open_memory(un->archive, file->data, file->size))
		ret = damaged(un, err);
	ret = ret ?: read_members(un, err);

	/* What is on a disk is no more than a file of that disk, though it be an image. */
	if (!ret && un->search->sure &&
	    (un->rank < RANK_IMAGE ||
	     file->size - un->lib.filter_bytes(un->archive, 0) > TAR_RECORD_BYTES))
		un->rank = RANK_NONE;
	if (un->archive)
		un->lib.read_free(un->archive);
	un->archive = NULL;
	uselocale(callers);
	if (utf8)
		freelocale(utf8);
	return ret;
}

static int check_choice(const struct unpacker *un, struct fdemu_error *err)
{
	struct fdemu_search *search = un->search;

	if (un->rank == RANK_NONE && un->oversize[0])
		return fdemu_fail(err, -EFBIG, "unpacked, %s", un->oversize);
	if (un->rank == RANK_NONE && search->member)
		return fdemu_fail(err, -ENOENT, "the archive has no member '%s'", search->member);
	if (un->rank == RANK_NONE)
		return fdemu_fail(err, -EMEDIUMTYPE, "the archive holds no disk image");

	search->several = un->rank >= RANK_ARCHIVE && un->rivals > 1;
	if (search->several)
		return fdemu_fail(err, -EMEDIUMTYPE,
				  "the archive holds %u %s; name one, as in ARCHIVE:MEMBER: %s",
				  un->rivals, un->rank == RANK_ARCHIVE ? "archives" : "disk images",
				  un->names);
	if (un->rank == RANK_ANY && un->rivals > 1 && search->raw_bytes)
		fdemu_warn(err, "no file in the archive has the format's size; taking the largest");
	return 0;
}

int fdemu_archive_unpack(const struct fdemu_bytes *file, struct fdemu_search *search,
			 struct fdemu_bytes *image, struct fdemu_error *err)
{
	struct unpacker un = { .search = search, .kind = fdemu_archive_kind(file) };
	int ret;

	if (++search->depth > MAX_DEPTH)
		return fdemu_fail(err, -EMEDIUMTYPE,
				  "it has archives inside archives more than %u deep; unpack it first",
				  MAX_DEPTH);
	ret = search_members(&un, file, err);
	if (!ret && un.inner)
		ret = search_members(&un, file, err);
	ret = ret ?: check_choice(&un, err);
	if (!ret && one_file(&un) && !strcmp(un.kind->name, "gzip") &&
	    (file->size < GZIP_TRAILER_BYTES || !gzip_intact(file, &un.best)))
		ret = fdemu_fail(err, -EINVAL,
				 "the archive is corrupt: it fails its CRC; fetch or copy it again");
	if (ret) {
		free(un.best.data);
		return ret;
	}
	*image = un.best;
	search->member = un.rest;
	return 0;
}

// SPDX-License-Identifier: GPL-2.0
/* Reading an archive's members with libarchive; but gzip with zlib, which checks the CRCs. */
#define ZLIB_CONST
#include <archive.h>
#include <archive_entry.h>
#include <dlfcn.h>
#include <errno.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <zlib.h>

#include "archives.h"
#include "fs/fs.h"
#include "model/port.h"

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
	CALL(filter_count);
	CALL(error_string);
	CALL(entry_pathname);
	CALL(entry_hardlink);
	CALL(entry_filetype);
	CALL(entry_size);
	CALL(entry_is_encrypted);
};

#define GZIP_WINDOW_BITS	(16 + MAX_WBITS)

/* A file that came by XMODEM or from CP/M is filled up to a block, not always with one value. */
#define MAX_SLACK_BYTES		1024

/**
 * struct fdemu_archive_reader - an open archive
 * @file: its bytes
 * @kind: its kind
 * @one_file: it is read as one compressed file
 * @begun: an entry has been given
 * @ended: zlib has reached the end
 * @locked: the present member is encrypted
 * @zlib: for gzip as @one_file
 * @archive: for all else
 * @lib: libarchive's calls
 * @utf8: libarchive gives names in the locale's character set, which may lack their letters
 * @callers: the caller's locale, to restore at the end
 */
struct fdemu_archive_reader {
	struct fdemu_bytes file;
	const struct fdemu_archive_kind *kind;
	bool one_file;
	bool begun;
	bool ended;
	bool locked;
	z_stream zlib;
	struct archive *archive;
	struct libarchive lib;
	locale_t utf8;
	locale_t callers;
};

/* Any result but ARCHIVE_OK means that libarchive would run an external program. */
static bool enable(void *handle, struct archive *archive, const char *what)
{
	typeof(archive_read_support_format_raw) *support;
	char name[64];

	snprintf(name, sizeof(name), "archive_read_support_%s", what);
	support = dlsym(handle, name);
	return support && support(archive) == ARCHIVE_OK;
}

static int start(struct fdemu_archive_reader *reader, const struct fdemu_archive_kind *inner,
		 struct fdemu_error *err)
{
	void *handle = dlopen(LIBARCHIVE, RTLD_LAZY | RTLD_NODELETE);
	const struct fdemu_archive_kind *kind = reader->kind;
	struct libarchive *lib = &reader->lib;
	int ret = 0;

	if (!handle || !FIND(read_new) || !FIND(read_open_memory) || !FIND(read_next_header) ||
	    !FIND(read_data) || !FIND(read_free) || !FIND(filter_bytes) || !FIND(filter_count) ||
	    !FIND(error_string) || !FIND(entry_pathname) || !FIND(entry_hardlink) ||
	    !FIND(entry_filetype) || !FIND(entry_size) || !FIND(entry_is_encrypted) ||
	    !FIND(read_set_options))
		ret = fdemu_fail(err, -ELIBACC,
				 "archives need libarchive (%s); install it, or unpack the file",
				 dlerror());
	else
		reader->archive = lib->read_new();

	if (!ret && !reader->archive)
		ret = fdemu_fail(err, -ENOMEM, "out of memory");
	if (!ret && (!enable(handle, reader->archive, kind->support) ||
		     (fdemu_archive_is_filter(kind) &&
		      !enable(handle, reader->archive, inner ? inner->support : "format_raw"))))
		ret = fdemu_fail(err, -ELIBACC, "this libarchive does not read %s; unpack the file",
				 kind->name);
	/* libarchive gives up on an LHA name that it cannot convert. CP437 has every byte. */
	if (!ret && !strcmp(kind->name, "lha"))
		lib->read_set_options(reader->archive, "hdrcharset=CP437");
	if (handle)
		dlclose(handle);
	return ret;
}

static int cannot_unpack(struct fdemu_archive_reader *reader, struct fdemu_error *err)
{
	const struct fdemu_archive_kind *kind = reader->kind;
	const char *why = reader->locked ? FDEMU_ARCHIVE_LOCKED :
					   fdemu_archive_obstacle(&reader->file);
	bool surely_archive = why ||
			      (reader->begun && !kind->tape && !fdemu_archive_is_filter(kind));

	if (!why && reader->archive)
		why = reader->lib.error_string(reader->archive);
	why = why ?: "it is cut short, or is the first of several volumes";
	return fdemu_fail(err, surely_archive ? -EBADMSG : -EINVAL,
			  "this %s archive cannot be unpacked: %.*s", kind->name,
			  (int)strcspn(why, "\n"), why);
}

int fdemu_archive_open(const struct fdemu_bytes *file, const struct fdemu_archive_kind *kind,
		       const struct fdemu_archive_kind *inner,
		       struct fdemu_archive_reader **readerp, struct fdemu_error *err)
{
	struct fdemu_archive_reader *reader = calloc(1, sizeof(*reader));
	int ret;

	*readerp = reader;
	if (!reader)
		return fdemu_fail(err, -ENOMEM, "out of memory");
	reader->file = *file;
	reader->kind = kind;
	reader->one_file = fdemu_archive_is_filter(kind) && !inner;
	if (reader->one_file && !strcmp(kind->name, "gzip")) {
		reader->zlib.next_in = file->data;
		reader->zlib.avail_in = file->size;
		return inflateInit2(&reader->zlib, GZIP_WINDOW_BITS) ?
		       fdemu_fail(err, -ENOMEM, "out of memory") : 0;
	}

	reader->utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);
	reader->callers = uselocale(reader->utf8);
	ret = start(reader, inner, err);
	if (!ret && reader->lib.read_open_memory(reader->archive, file->data, file->size))
		ret = cannot_unpack(reader, err);
	return ret;
}

void fdemu_archive_close(struct fdemu_archive_reader *reader)
{
	if (!reader)
		return;
	inflateEnd(&reader->zlib);
	if (reader->archive)
		reader->lib.read_free(reader->archive);
	if (reader->utf8) {
		uselocale(reader->callers);
		freelocale(reader->utf8);
	}
	free(reader);
}

bool fdemu_archive_bids(const struct fdemu_bytes *file, const struct fdemu_archive_kind *kind)
{
	struct fdemu_archive_reader *reader;
	struct fdemu_error ignored = {};
	bool bids = !fdemu_archive_open(file, kind, NULL, &reader, &ignored) && reader->archive &&
		    (!reader->one_file || reader->lib.filter_count(reader->archive) > 1);

	fdemu_archive_close(reader);
	return bids;
}

int fdemu_archive_next(struct fdemu_archive_reader *reader, struct fdemu_archive_entry *entry,
		       struct fdemu_error *err)
{
	const struct libarchive *lib = &reader->lib;
	struct archive_entry *header;
	const char *link;
	int ret;

	*entry = (struct fdemu_archive_entry) { .name = "", .is_file = true };
	if (reader->one_file && reader->begun)
		return 0;
	if (!reader->archive) {
		reader->begun = true;
		return 1;
	}

	/* tar stores a file that is given twice as a link to itself, which changes nothing. */
	do {
		ret = lib->read_next_header(reader->archive, &header);
		if (ret == ARCHIVE_EOF)
			return 0;
		/* A name in a foreign character set gives only a warning. */
		if (ret != ARCHIVE_OK && ret != ARCHIVE_WARN)
			return cannot_unpack(reader, err);
		entry->name = lib->entry_pathname(header);
		entry->bytes = max(lib->entry_size(header), (int64_t)0);
		link = entry->bytes ? NULL : lib->entry_hardlink(header);
	} while (link && entry->name && !strcmp(link, entry->name));

	/* ar leaves the type out of a member's mode. */
	entry->is_file = !link && (lib->entry_filetype(header) ?: AE_IFREG) == AE_IFREG;
	entry->link = link;
	reader->begun = true;
	reader->locked = lib->entry_is_encrypted(header);
	return 1;
}

size_t fdemu_archive_used(struct fdemu_archive_reader *reader)
{
	if (!reader->archive)
		return reader->file.size - reader->zlib.avail_in;
	return min((size_t)reader->lib.filter_bytes(reader->archive, -1), reader->file.size);
}

/* How many of the file's first three bytes come again where the reader has got to. */
static unsigned int signature_bytes_ahead(struct fdemu_archive_reader *reader)
{
	size_t at = fdemu_archive_used(reader);
	unsigned int count = 0;

	for (size_t i = 0; i < 3 && at + i < reader->file.size; i++)
		count += reader->file.data[at + i] == reader->file.data[i];
	return count;
}

/*
 * Compressed files may lie end to end, and unpacking just stops at one whose signature
 * is damaged. So what is left over must be no more than padding.
 */
static int check_rest(struct fdemu_archive_reader *reader, struct fdemu_error *err)
{
	size_t at = fdemu_archive_used(reader), rest = reader->file.size - at;

	if (!reader->kind->signature ||
	    (signature_bytes_ahead(reader) < 2 &&
	     (rest < MAX_SLACK_BYTES || fdemu_all_same(reader->file.data + at, rest))))
		return 0;
	return fdemu_fail(err, -EINVAL,
			  "this %s archive cannot be unpacked from offset %zu on; fetch or copy it again",
			  reader->kind->name, at);
}

static ssize_t read_gzip(struct fdemu_archive_reader *reader, void *data, size_t size,
			 struct fdemu_error *err)
{
	z_stream *zlib = &reader->zlib;

	zlib->next_out = data;
	zlib->avail_out = size;
	while (zlib->avail_out && !reader->ended) {
		int ret = inflate(zlib, Z_NO_FLUSH);

		if (ret == Z_STREAM_END && signature_bytes_ahead(reader) == 3)
			inflateReset(zlib);
		else if (ret == Z_STREAM_END)
			reader->ended = true;
		else if (ret == Z_BUF_ERROR)
			return cannot_unpack(reader, err);
		else if (ret == Z_MEM_ERROR)
			return fdemu_fail(err, -ENOMEM, "out of memory");
		else if (ret != Z_OK)
			return fdemu_fail(err, -EBADMSG,
					  "this gzip archive is corrupt: it fails its CRC or another check (%s); fetch or copy it again",
					  zlib->msg ?: "unknown");
	}
	return size - zlib->avail_out;
}

ssize_t fdemu_archive_read(struct fdemu_archive_reader *reader, void *data, size_t size,
			   struct fdemu_error *err)
{
	ssize_t got = reader->archive ? reader->lib.read_data(reader->archive, data, size) :
					read_gzip(reader, data, size, err);

	if (got < 0 && reader->archive)
		return cannot_unpack(reader, err);
	return !got && reader->one_file ? check_rest(reader, err) : got;
}

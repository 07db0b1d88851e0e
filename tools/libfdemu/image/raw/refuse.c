// SPDX-License-Identifier: GPL-2.0
/* What to say of a file whose format cannot be found. */
#include "base/spelling.h"
#include "guess.h"

#define TEXT_BYTES	512

/* Well-known sizes of disks that none of the drives could hold. */
static const struct {
	size_t bytes;
	const char *what;
} foreign_sizes[] = {
	{ 174848, "a Commodore 1541 disk" },
	{ 880 << 10, "an Amiga disk, or an Atari ST's with 11 sectors a track" },
	{ 1760 << 10, "a high-density Amiga disk" },
	{ 2880 << 10, "a 3.5-inch extra-density disk" },
};

static bool is_text(const struct fdemu_bytes *file)
{
	for (size_t i = 0; i < min(file->size, (size_t)TEXT_BYTES); i++)
		if ((file->data[i] < ' ' && !memchr("\t\n\r", file->data[i], 3)) ||
		    file->data[i] == 0xe5 || file->data[i] >= 0xf5)
			return false;
	return true;
}

/*
 * Only a common format is worth a hint, and only if the file lacks a few
 * whole sectors or has filler. Anything else may be a header, which would shift the data.
 */
static const struct fdemu_format *nearest_format(const struct fdemu_bytes *file)
{
	const struct fdemu_format *nearest = NULL;
	const struct fdemu_named_format *row;
	size_t least = file->size / 16;

	for (unsigned int i = 0; (row = fdemu_named_format_at(i)); i++) {
		size_t bytes = fdemu_format_bytes(&row->format);
		size_t distance = max(bytes, file->size) - min(bytes, file->size);

		if (!row->usual || !row->holds || distance >= least)
			continue;
		if (bytes < file->size ?
		    distance > 1 && fdemu_all_same(file->data + bytes, distance) :
		    distance < bytes / 32 && distance % row->format.data.sector_bytes == 0) {
			least = distance;
			nearest = &row->format;
		}
	}
	return nearest;
}

static int refuse_unknown(const struct fdemu_bytes *file, struct fdemu_error *err)
{
	const struct fdemu_format *near = nearest_format(file);

	for (size_t i = 0; i < ARRAY_SIZE(foreign_sizes); i++)
		if (file->size == foreign_sizes[i].bytes)
			return fdemu_fail(err, -EMEDIUMTYPE,
					  "%zu bytes are %s, which none of the drives reads",
					  file->size, foreign_sizes[i].what);
	if (is_text(file))
		return fdemu_fail(err, -EMEDIUMTYPE, "this is not a disk image but %s",
				  memchr(file->data, '<', min(file->size, (size_t)8)) ?
				  "a web page; download it again" : "text");
	if (!near)
		return fdemu_fail(err, -EMEDIUMTYPE,
				  "this is not a disk image of a known kind, and no format has %zu bytes; if it is a raw image, give %s or describe its layout",
				  file->size, FDEMU_OPTION("format"));
	return fdemu_fail(err, -EMEDIUMTYPE,
			  "no format has %zu bytes; if this is a %s raw image of %zu, give %s, or else describe its layout",
			  file->size, file->size < fdemu_format_bytes(near) ? "short" : "padded",
			  fdemu_format_bytes(near), FDEMU_SETTING("format", "%s", near->name));
}

int fdemu_raw_refuse(const struct fdemu_bytes *file, const struct fdemu_candidates *found,
		     struct fdemu_error *err)
{
	const struct fdemu_named_format *last = NULL;

	if (!found->count)
		return refuse_unknown(file, err);
	fdemu_fail(err, -EMEDIUMTYPE, "%zu bytes fit several formats:", file->size);
	for (unsigned int i = 0; i < found->count; i++) {
		const struct fdemu_named_format *row = found->at[i].row;

		if (!row || row == last || found->at[i].stated_by)
			continue;
		fdemu_fail(err, -EMEDIUMTYPE, "%s%s %s", err->message, last ? "," : "",
			   row->format.name);
		last = row;
	}
	return fdemu_fail(err, -EMEDIUMTYPE, "%s; say which with %s, or describe its layout",
			  err->message, FDEMU_OPTION("format"));
}

// SPDX-License-Identifier: GPL-2.0
/* Signs that a file in an archive is a disk, or is none, where no container or size says so. */
#include <ctype.h>
#include <strings.h>

#include "fs/fs.h"
#include "image/raw/raw.h"
#include "unpack.h"

/* A raw image that is cut after its last file still has a track or so. */
#define MIN_IMAGE_BYTES		2048

/* Whole disks, from 35 tracks of 16 x 128 to 2.88 MB, with some to spare. */
#define MIN_DISK_BYTES		(64U << 10)
#define MAX_DISK_BYTES		(3U << 20)
#define SECTOR_BYTES		128

static bool starts_with_any(const struct fdemu_bytes *file, const char *const *starts)
{
	while (*starts && !fdemu_starts_with(file, *starts))
		starts++;
	return *starts;
}

bool fdemu_is_scan(const struct fdemu_bytes *file)
{
	static const char *const scans[] = { "%PDF-", "\xff\xd8\xff", "\x89PNG", NULL };

	return starts_with_any(file, scans);
}

/* Programs, pictures, sound and office files. These signatures are too short to outweigh a size. */
static const char *const not_disks[] = {
	"MZ", "\177ELF", "GIF8", "BM", "II*", "MM", "RIFF", "\xd0\xcf\x11\xe0", NULL
};

static const char *extension_of(const char *name)
{
	const char *dot = strrchr(name, '.');

	return dot && !strchr(dot, '/') ? dot : "";
}

/* Files that were copied off a disk often lie beside its image, and many have filler too. */
static bool is_named_as_other(const char *name)
{
	const char *dot = extension_of(name);

	return *dot && isalpha((unsigned char)dot[1]) && strcasecmp(dot, ".bin") &&
	       strcasecmp(dot, ".raw");
}

bool fdemu_is_named_as_image(const char *name)
{
	static const char *const more[] = {
		".ssd", ".dsd", ".adf", ".adl", ".st", ".msa", ".d64", ".h8d", ".nsi", ".rx1",
		".rx2", ".rx01", ".rx02", ".trd", ".xfd", ".jv1", ".xdf", ".hdm", ".dim", NULL
	};
	const char *dot = extension_of(name);

	for (const char *const *extension = more; *extension; extension++)
		if (!strcasecmp(dot, *extension))
			return true;
	return fdemu_container_for(name) && strcasecmp(dot, ".bin");
}

/*
 * Nearly every disk has a sector that is all filler, as no text or packed data has.
 * '@' is EBCDIC's space.
 */
static bool has_filler(const struct fdemu_bytes *file)
{
	for (size_t at = 0; at + SECTOR_BYTES <= file->size; at += SECTOR_BYTES)
		if (fdemu_all_same(file->data + at, SECTOR_BYTES) &&
		    (!file->data[at] || file->data[at] > '~' || file->data[at] == '@'))
			return true;
	return false;
}

bool fdemu_seems_raw(const struct fdemu_bytes *file, const char *name)
{
	struct fdemu_raw_choice choice;

	if (file->size < MIN_IMAGE_BYTES)
		return false;
	if (fdemu_is_named_as_image(name))
		return true;
	if (file->size > MAX_DISK_BYTES || starts_with_any(file, not_disks) || !has_filler(file))
		return false;
	if (file->size >= MIN_DISK_BYTES && !is_named_as_other(name))
		return true;
	return fdemu_raw_opens(file, &choice);
}

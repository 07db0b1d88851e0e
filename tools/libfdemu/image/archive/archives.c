// SPDX-License-Identifier: GPL-2.0
/*
 * Archives are known by their signatures first. libarchive is slow to load and takes a run
 * of zeros for tar, so it is asked only about a file that is nothing else, and only about
 * these kinds: for a few others it would run programs.
 */
#include "archives.h"
#include "model/port.h"

#define AT(place, bytes)	.offset = place, .signature = bytes, .length = sizeof(bytes) - 1

enum { TAR_CHECKSUM = 148, TAR_CHECKSUM_END = 156, TAR_HEADER_BYTES = 512 };

static const struct fdemu_archive_kind tar = { "tar", "format_tar", true, AT(0, "") };

static const struct fdemu_archive_kind kinds[] = {
	{ "gzip", "filter_gzip", false, AT(0, "\x1f\x8b\x08") },
	{ "compress", "filter_compress", false, AT(0, "\x1f\x9d") },
	{ "bzip2", "filter_bzip2", false, AT(0, "BZh?1AY&SY") },
	{ "xz", "filter_xz", false, AT(0, "\3757zXZ\0") },
	{ "lzma", "filter_lzma", false, AT(0, "\x5d\0\0??????\0\0\0\0") },
	{ "lzma", "filter_lzma", false, AT(0, "\x5d\0\0??\xff\xff\xff\xff\xff\xff\xff\xff") },
	{ "lzip", "filter_lzip", false, AT(0, "LZIP\1") },
	{ "zstd", "filter_zstd", false, AT(0, "\x28\xb5\x2f\xfd") },
	{ "lz4", "filter_lz4", false, AT(0, "\x04\x22\x4d\x18") },
	{ "zip", "format_zip", false, AT(0, "PK\3\4") },
	{ "zip", "format_zip", false, AT(0, "PK\5\6") },
	{ "zip", "format_zip", false, AT(0, "PK00PK\3\4") },
	{ "zip", "format_zip", false, AT(0, "PK\7\10PK\3\4") },
	{ "7z", "format_7zip", false, AT(0, "7z\xbc\xaf\x27\x1c") },
	{ "rar", "format_rar", false, AT(0, "Rar!\x1a\x07\0") },
	{ "rar", "format_rar5", false, AT(0, "Rar!\x1a\x07\1") },
	{ "lha", "format_lha", false, AT(2, "-lh?-") },
	{ "lha", "format_lha", false, AT(2, "-lz?-") },
	{ "cab", "format_cab", false, AT(0, "MSCF\0\0\0\0") },
	{ "xar", "format_xar", false, AT(0, "xar!\0") },
	{ "ar", "format_ar", true, AT(0, "!<arch>\n") },
	{ "cpio", "format_cpio", true, AT(0, "07070") },
	{ "cpio", "format_cpio", true, AT(0, "\xc7\x71???????????????????\0") },
	{ "iso9660", "format_iso9660", true, AT(32768, "\1CD001\1") },
	{ .name = "uuencode", .support = "filter_uu" },
};

static bool matches(const struct fdemu_archive_kind *kind, const struct fdemu_bytes *file)
{
	if (!kind->signature || file->size < kind->offset + kind->length)
		return false;
	for (size_t i = 0; i < kind->length; i++)
		if (kind->signature[i] != '?' &&
		    file->data[kind->offset + i] != (uint8_t)kind->signature[i])
			return false;
	return true;
}

/* The oldest kind has no signature, but all have a checksum, in octal. */
static bool is_tar(const struct fdemu_bytes *file)
{
	unsigned int sum = 0, stated = 0;

	if (file->size < TAR_HEADER_BYTES || !file->data[0])
		return false;
	for (unsigned int i = 0; i < TAR_HEADER_BYTES; i++) {
		uint8_t byte = file->data[i];

		if (i >= TAR_CHECKSUM && i < TAR_CHECKSUM_END) {
			if (byte >= '0' && byte <= '7')
				stated = 8 * stated + byte - '0';
			else if (byte && byte != ' ')
				return false;
			byte = ' ';
		}
		sum += byte;
	}
	return sum == stated;
}

const struct fdemu_archive_kind *fdemu_archive_kind(const struct fdemu_bytes *file)
{
	if (is_tar(file))
		return &tar;
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		if (matches(&kinds[i], file))
			return &kinds[i];
	return NULL;
}

const struct fdemu_archive_kind *fdemu_archive_identify(const struct fdemu_bytes *file)
{
	const struct fdemu_archive_kind *kind = fdemu_archive_kind(file);

	/* libarchive does not know the last volume of a zip file, which starts with no header. */
	for (size_t i = 0; !kind && i < ARRAY_SIZE(kinds); i++)
		if (fdemu_archive_bids(file, &kinds[i]) ||
		    (!strcmp(kinds[i].name, "zip") && fdemu_archive_obstacle(file)))
			kind = &kinds[i];
	return kind;
}

/* SPDX-License-Identifier: GPL-2.0 */
/* An empty FAT volume, laid out from the format's description. */
#ifndef SELFTESTS_BLANK_FAT_H
#define SELFTESTS_BLANK_FAT_H

#include <stdint.h>
#include <string.h>

#define BLANK_FAT_ROOT_AT	(5 * 512)
#define BLANK_FAT_DATA_AT	(12 * 512)
#define BLANK_FAT_CLUSTERS	354

/* Make the start of a 360K disk that of a volume from DOS 4, which may have long names. */
static inline void blank_fat(uint8_t *disk)
{
	static const char boot[] =
		"\xeb\x3c\x90MSDOS4.0\0\2\2\1\0\2\x70\0\xd0\2\xfd\2\0\x09\0\2\0"
		"\0\0\0\0\0\0\0\0\0\0\x29\1\2\3\4NO NAME    FAT12   ";

	memset(disk, 0, BLANK_FAT_DATA_AT);
	memcpy(disk, boot, sizeof(boot));
	memcpy(disk + 512, "\xfd\xff\xff", 3);
	memcpy(disk + 3 * 512, "\xfd\xff\xff", 3);
}

#endif /* SELFTESTS_BLANK_FAT_H */

// SPDX-License-Identifier: GPL-2.0
/* FAT file systems, with a BIOS parameter block and without. */
#include "fs/fs.h"

/* Offsets in the boot sector. */
#define BPB_SECTOR_BYTES	11
#define BPB_CLUSTER_SECTORS	13
#define BPB_RESERVED_SECTORS	14
#define BPB_FATS		16
#define BPB_ROOT_ENTRIES	17
#define BPB_MEDIA		21
#define BPB_FAT_SECTORS		22
#define BPB_END			28

#define DOS1_SECTOR_BYTES	512

static bool power_of_two(unsigned int n)
{
	return n && !(n & (n - 1));
}

static bool list_fat(struct fdemu_reading *reading)
{
	const uint8_t *boot = fdemu_peek_device(reading->store, 0, BPB_END);
	unsigned int sector_bytes = boot ? fdemu_le16(boot + BPB_SECTOR_BYTES) : 0;

	if (!power_of_two(sector_bytes) || sector_bytes < 128 || sector_bytes > 4096 ||
	    !power_of_two(boot[BPB_CLUSTER_SECTORS]) || !boot[BPB_FATS] || boot[BPB_FATS] > 2 ||
	    !fdemu_le16(boot + BPB_RESERVED_SECTORS) || !fdemu_le16(boot + BPB_ROOT_ENTRIES) ||
	    !fdemu_le16(boot + BPB_FAT_SECTORS))
		return false;

	/* Linux takes no smaller sectors, and no other media bytes. */
	if (sector_bytes >= 512 && (boot[BPB_MEDIA] >= 0xf8 || boot[BPB_MEDIA] == 0xf0))
		reading->mount_type = "vfat";
	return true;
}

/* What Linux asks of a boot sector before it will assume DOS 1's parameters. */
static bool suits_dos1xfloppy(const uint8_t *boot)
{
	bool jumps = (boot[0] == 0xeb && boot[2] == 0x90) || boot[0] == 0xe9;

	return jumps && !boot[BPB_SECTOR_BYTES] &&
	       fdemu_all_same(boot + BPB_SECTOR_BYTES, BPB_END - BPB_SECTOR_BYTES);
}

/* DOS 1 knew a disk by the first byte of its FAT. */
static bool list_fat_no_bpb(struct fdemu_reading *reading)
{
	const struct fdemu_medium_desc *desc = reading->store->desc;
	static const struct {
		uint8_t media;
		unsigned int kib;
	} disks[] = { { 0xfe, 160 }, { 0xfc, 180 }, { 0xff, 320 }, { 0xfd, 360 } };
	const uint8_t *fat = fdemu_peek_device(reading->store, DOS1_SECTOR_BYTES, DOS1_SECTOR_BYTES);

	if (!fat || fat[1] != 0xff || fat[2] != 0xff || fdemu_all_same(fat, DOS1_SECTOR_BYTES))
		return false;

	for (size_t i = 0; i < sizeof(disks) / sizeof(*disks); i++) {
		if (fat[0] != disks[i].media || desc->bytes < disks[i].kib * 1024)
			continue;
		if (desc->bytes == disks[i].kib * 1024 &&
		    suits_dos1xfloppy(fdemu_desc_data(desc))) {
			reading->mount_type = "vfat";
			reading->mount_options = "dos1xfloppy";
		}
		return true;
	}
	return false;
}

static bool list_either(struct fdemu_reading *reading)
{
	if (list_fat(reading))
		return true;
	reading->kind = FDEMU_CONTENTS_FAT_NO_BPB;
	return list_fat_no_bpb(reading);
}

const struct fdemu_fs_type fdemu_fs_fat = {
	.name = "fat",
	.title = "a FAT file system",
	.kind = FDEMU_CONTENTS_FAT,
	.list = list_either,
};

// SPDX-License-Identifier: GPL-2.0
/* FAT12, from 86-DOS to VFAT. */
#include "fat.h"

const struct fdemu_fs_type fdemu_fs_fat = {
	.name = "fat",
	.title = "a FAT file system",
	.linux_types = { "vfat", "msdos" },
	.geometry = fdemu_fat_geometry,
	.raw = { .infers_layout = true, .linux_reads = true },
	.probe = fdemu_fat_probe,
	.list = fdemu_fat_list,
	.writer = &fdemu_fat_writer,
};

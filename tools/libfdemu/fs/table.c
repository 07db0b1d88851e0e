// SPDX-License-Identifier: GPL-2.0
/* The file systems, in the order in which they are tried. */
#include "fs.h"

extern const struct fdemu_fs_type fdemu_fs_unformatted;
extern const struct fdemu_fs_type fdemu_fs_blank;
extern const struct fdemu_fs_type fdemu_fs_fat;
extern const struct fdemu_fs_type fdemu_fs_ext2;
extern const struct fdemu_fs_type fdemu_fs_minix;
extern const struct fdemu_fs_type fdemu_fs_tar;
extern const struct fdemu_fs_type fdemu_fs_dfs;
extern const struct fdemu_fs_type fdemu_fs_isis;
extern const struct fdemu_fs_type fdemu_fs_rt11;
extern const struct fdemu_fs_type fdemu_fs_cpm;
extern const struct fdemu_fs_type fdemu_fs_ibm;

/* Labels come last: many systems leave the factory's label track in place, and ignore it. */
const struct fdemu_fs_type *const fdemu_fs_types[] = {
	&fdemu_fs_unformatted,
	&fdemu_fs_blank,
	&fdemu_fs_fat,
	&fdemu_fs_ext2,
	&fdemu_fs_minix,
	&fdemu_fs_tar,
	&fdemu_fs_dfs,
	&fdemu_fs_isis,
	&fdemu_fs_rt11,
	&fdemu_fs_cpm,
	&fdemu_fs_ibm,
	NULL
};

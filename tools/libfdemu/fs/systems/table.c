// SPDX-License-Identifier: GPL-2.0
/* The file systems, in the order in which they are tried: the most reliable tests first. */
#include "fs/fs.h"

extern const struct fdemu_fs_type fdemu_fs_adfs;
extern const struct fdemu_fs_type fdemu_fs_atari;
extern const struct fdemu_fs_type fdemu_fs_blank;
extern const struct fdemu_fs_type fdemu_fs_cpm;
extern const struct fdemu_fs_type fdemu_fs_cromix;
extern const struct fdemu_fs_type fdemu_fs_datapoint;
extern const struct fdemu_fs_type fdemu_fs_dfs;
extern const struct fdemu_fs_type fdemu_fs_dragon;
extern const struct fdemu_fs_type fdemu_fs_ext2;
extern const struct fdemu_fs_type fdemu_fs_fat;
extern const struct fdemu_fs_type fdemu_fs_files11;
extern const struct fdemu_fs_type fdemu_fs_flex;
extern const struct fdemu_fs_type fdemu_fs_hdos;
extern const struct fdemu_fs_type fdemu_fs_ibm;
extern const struct fdemu_fs_type fdemu_fs_isis;
extern const struct fdemu_fs_type fdemu_fs_lif;
extern const struct fdemu_fs_type fdemu_fs_minix;
extern const struct fdemu_fs_type fdemu_fs_oasis;
extern const struct fdemu_fs_type fdemu_fs_os8;
extern const struct fdemu_fs_type fdemu_fs_os9;
extern const struct fdemu_fs_type fdemu_fs_pilot;
extern const struct fdemu_fs_type fdemu_fs_rs_dos;
extern const struct fdemu_fs_type fdemu_fs_rt11;
extern const struct fdemu_fs_type fdemu_fs_tar;
extern const struct fdemu_fs_type fdemu_fs_ti99;
extern const struct fdemu_fs_type fdemu_fs_trsdos;
extern const struct fdemu_fs_type fdemu_fs_ucsd;
extern const struct fdemu_fs_type fdemu_fs_unformatted;
extern const struct fdemu_fs_type fdemu_fs_xxdp;

const struct fdemu_fs_type *const fdemu_fs_types[] = {
	&fdemu_fs_unformatted,
	&fdemu_fs_blank,
	&fdemu_fs_fat,

	/* Magic numbers. */
	&fdemu_fs_ext2,
	&fdemu_fs_minix,
	&fdemu_fs_tar,
	&fdemu_fs_adfs,
	&fdemu_fs_cromix,
	&fdemu_fs_pilot,
	&fdemu_fs_datapoint,
	&fdemu_fs_lif,

	/* Structures that refer to each other, and so check each other. */
	&fdemu_fs_hdos,
	&fdemu_fs_os9,
	&fdemu_fs_flex,
	&fdemu_fs_isis,
	&fdemu_fs_rt11,
	&fdemu_fs_ucsd,
	&fdemu_fs_trsdos,

	/* A few fields with few legal values. The TI-99's p-System disks have its header too. */
	&fdemu_fs_ti99,
	&fdemu_fs_files11,
	&fdemu_fs_xxdp,
	&fdemu_fs_os8,
	&fdemu_fs_oasis,
	&fdemu_fs_atari,
	&fdemu_fs_dragon,
	&fdemu_fs_rs_dos,

	/* Nothing but a directory that makes sense. Acorn's CP/M disks have a DFS catalogue too. */
	&fdemu_fs_cpm,
	&fdemu_fs_dfs,

	/* Many systems leave the factory's label track in place, and ignore it. */
	&fdemu_fs_ibm,
	NULL
};

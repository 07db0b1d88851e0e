/* SPDX-License-Identifier: GPL-2.0 */
/* A drive seen as numbered blocks. Calls return 0 or a negative errno unless they say otherwise. */
#ifndef SELFTESTS_BLOCKS_H
#define SELFTESTS_BLOCKS_H

#include "drive.h"

#define BLOCK		512

/* A disk that is quick to make, and has a sector for each block. */
#define SMALL_DISK	"pc-1200 cylinders=10"
#define SMALL_SECTORS	15
#define SMALL_TRACKS	20
#define SMALL_BLOCKS	(SMALL_TRACKS * SMALL_SECTORS)

/* From block_holds(), beside a byte that fills the block and a negative errno. */
#define PATTERN		0x100
#define MIXED		0x101

bool is_filled(const void *data, size_t size, uint8_t fill);

/* Direct I/O of one block. */
int block_fill(struct drive *drive, unsigned int block, uint8_t fill);
int block_holds(struct drive *drive, unsigned int block);

/* The same through a descriptor that uses the page cache. */
int cached_fill(int fd, unsigned int block, uint8_t fill);
int cached_holds(int fd, unsigned int block);

/* What the disk itself holds there, as a keeper would see it, whatever its faults. */
int medium_holds(struct drive *drive, unsigned int block);

/* Give a sector its fault; a soft one fails @count reads. */
int sector_fault(struct drive *drive, unsigned int cyl, unsigned int side, unsigned int number,
		 enum fdemu_fault_kind kind, unsigned int count);

/* That call and drive_sector(), for a block of SMALL_DISK. */
int block_fault(struct drive *drive, unsigned int block, enum fdemu_fault_kind kind,
		unsigned int count);
int block_command(struct drive *drive, enum fdemu_op op, unsigned int block, void *data);

/* Another descriptor of the block device. */
int open_block(struct drive *drive, int flags);

/* Number @field, from 0, of a file in /sys/block/fdemuN, such as "stat". */
int64_t disk_value(struct drive *drive, const char *name, unsigned int field);

/* Wait up to ten seconds for a value in sysfs to become @value. */
bool drive_awaits(struct drive *drive, const char *name, int64_t value);

#endif /* SELFTESTS_BLOCKS_H */

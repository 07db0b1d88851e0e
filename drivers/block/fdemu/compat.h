/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Every test of the kernel's version. The driver is written for the newest
 * API, and this file makes older kernels, back to 6.1, look like it.
 */
#ifndef FDEMU_COMPAT_H
#define FDEMU_COMPAT_H

#include <linux/blk-mq.h>
#include <linux/blkdev.h>
#include <linux/hrtimer.h>
#include <linux/version.h>

#define FDEMU_BEFORE(major, minor)	(LINUX_VERSION_CODE < KERNEL_VERSION(major, minor, 0))

#if FDEMU_BEFORE(6, 1)
#error "fdemu needs Linux 6.1 or later"
#endif

/* 6.5 gave open modes a type of their own, and passes the disk to open(). */
#if FDEMU_BEFORE(6, 5)
#define blk_mode_t		fmode_t
#define BLK_OPEN_READ		FMODE_READ
#define BLK_OPEN_WRITE		FMODE_WRITE
#define BLK_OPEN_EXCL		FMODE_EXCL
#define BLK_OPEN_NDELAY		FMODE_NDELAY

#define FDEMU_DEFINE_OPEN(name, open, release)					\
	static int name##_open(struct block_device *bdev, fmode_t mode)		\
	{ return open(bdev->bd_disk, mode); }					\
	static void name##_release(struct gendisk *disk, fmode_t mode)		\
	{ release(disk); }

#define bd_prepare_to_claim(bdev, holder, ops)	bd_prepare_to_claim(bdev, holder)
#else
#define FDEMU_DEFINE_OPEN(name, open, release)					\
	static int name##_open(struct gendisk *disk, blk_mode_t mode)		\
	{ return open(disk, mode); }						\
	static void name##_release(struct gendisk *disk)			\
	{ release(disk); }
#endif

#if FDEMU_BEFORE(6, 6)
#define disk_force_media_change(disk)	disk_force_media_change(disk, DISK_EVENT_MEDIA_CHANGE)
#endif

/* 6.18 passes the disk to getgeo(). */
#if FDEMU_BEFORE(6, 18)
#define FDEMU_DEFINE_GETGEO(name, getgeo)					\
	static int name(struct block_device *bdev, struct hd_geometry *geo)	\
	{ return getgeo(bdev->bd_disk, geo); }
#else
#define FDEMU_DEFINE_GETGEO(name, getgeo)					\
	static int name(struct gendisk *disk, struct hd_geometry *geo)		\
	{ return getgeo(disk, geo); }
#endif

static inline struct address_space *fdemu_bdev_mapping(struct block_device *bdev)
{
#if FDEMU_BEFORE(6, 10)
	return bdev->bd_inode->i_mapping;
#else
	return bdev->bd_mapping;
#endif
}

/* Since 6.14 every queue merges. */
#if FDEMU_BEFORE(6, 14)
#define FDEMU_MQ_F_MERGE	BLK_MQ_F_SHOULD_MERGE
#else
#define FDEMU_MQ_F_MERGE	0
#endif

/*
 * A rotational disk with a write cache and FUA. Limits have been passed at
 * allocation since 6.9, and these features with them since 6.11.
 */
static inline struct gendisk *fdemu_alloc_disk(struct blk_mq_tag_set *set, u32 max_sectors,
					       void *queuedata)
{
	struct gendisk *disk;
#if FDEMU_BEFORE(6, 9)
	disk = blk_mq_alloc_disk(set, queuedata);
	if (!IS_ERR(disk))
		blk_queue_max_hw_sectors(disk->queue, max_sectors);
#else
	struct queue_limits limits = {
		.max_hw_sectors = max_sectors,
#if !FDEMU_BEFORE(6, 11)
		.features = BLK_FEAT_WRITE_CACHE | BLK_FEAT_FUA | BLK_FEAT_ROTATIONAL,
#endif
	};

	disk = blk_mq_alloc_disk(set, &limits, queuedata);
#endif
#if FDEMU_BEFORE(6, 11)
	if (!IS_ERR(disk))
		blk_queue_write_cache(disk->queue, true, true);
#endif
	return disk;
}

/* Since 6.11 a write to max_sectors_kb applies all the limits anew. */
#define FDEMU_LIMITS_SET_READ_AHEAD	(!FDEMU_BEFORE(6, 11))

/* New in 6.13, and in some stable kernels before it. */
#if FDEMU_BEFORE(6, 13)
#define hrtimer_setup(timer, callback, clock, mode)	\
	do {						\
		struct hrtimer *setup = (timer);	\
							\
		hrtimer_init(setup, clock, mode);	\
		setup->function = (callback);		\
	} while (0)
#endif

/* 6.10 took the source out of __assign_str(), since __string() has it. */
#if FDEMU_BEFORE(6, 10)
#define fdemu_assign_str(field, source)	__assign_str(field, source)
#else
#define fdemu_assign_str(field, source)	__assign_str(field)
#endif

#endif /* FDEMU_COMPAT_H */

// SPDX-License-Identifier: GPL-2.0
/* The ioctls of the PC floppy driver that have a meaning here. */
#include <linux/capability.h>
#include <linux/fd.h>
#include <linux/hdreg.h>
#include <linux/log2.h>
#include <linux/uaccess.h>

#include "fdemu.h"

/* In struct floppy_struct's rate, beside FD_SIZECODEMASK. */
#define RATE_500_KBPS	0x00
#define RATE_250_KBPS	0x02
#define RATE_FM		0x80

/* A 32-bit caller's struct floppy_struct differs only in the name at its end. */
#define PARAMETERS_SIZE		offsetof(struct floppy_struct, name)
#define FDGETPRM_32		_IOC(_IOC_READ, _IOC_TYPE(FDGETPRM), _IOC_NR(FDGETPRM), \
				     PARAMETERS_SIZE + sizeof(u32))

/* As in the floppy driver, sizes are in blocks of 512 bytes whatever the sectors'. */
static void describe(const struct fdemu_medium_desc *disk, const struct fdemu_typical_track *track,
		     struct floppy_struct *floppy)
{
	u32 size_code = order_base_2(DIV_ROUND_UP(track->first.size, 128));
	bool fm = track->desc.encoding == FDEMU_ENCODING_FM;
	u32 mfm_kbps = track->desc.rate_kbps << fm;

	floppy->size = DIV_ROUND_UP(disk->bytes, SECTOR_SIZE);
	floppy->sect = max(track->bytes >> SECTOR_SHIFT, 1U);
	floppy->head = disk->sides;
	floppy->track = disk->cylinders;
	floppy->stretch = (disk->flags & FDEMU_MEDIUM_DOUBLE_STEP ? FD_STRETCH : 0) |
			  FD_MKSECTBASE(track->first.id_number);
	floppy->fmt_gap = min(track->gap, 255U);
	floppy->gap = floppy->fmt_gap / 2;
	floppy->rate = (mfm_kbps >= 500 ? RATE_500_KBPS : RATE_250_KBPS) | (fm ? RATE_FM : 0) |
		       (((size_code - 2) << 3) & FD_SIZECODEMASK);
}

static int get_parameters(struct fdemu_device *dev, struct floppy_struct *floppy)
{
	struct fdemu_typical_track track;
	int err;

	memset(floppy, 0, sizeof(*floppy));

	mutex_lock(&dev->medium_lock);
	track = fdemu_medium_typical_track(dev->medium);
	if (track.sectors)
		describe(fdemu_medium_desc(dev->medium), &track, floppy);
	err = track.sectors ? 0 : dev->medium ? -ENODEV : -ENOMEDIUM;
	mutex_unlock(&dev->medium_lock);
	return err;
}

int fdemu_floppy_getgeo(struct gendisk *disk, struct hd_geometry *geo)
{
	struct floppy_struct floppy;
	int err = get_parameters(disk->private_data, &floppy);

	geo->heads = floppy.head;
	geo->sectors = floppy.sect;
	geo->cylinders = floppy.track;
	return err;
}

static int copy_parameters(struct fdemu_device *dev, void __user *argp, size_t size)
{
	struct floppy_struct floppy;
	int err = get_parameters(dev, &floppy);

	if (err)
		return err;
	return copy_to_user(argp, &floppy, size) ? -EFAULT : 0;
}

/* The track keeps its layout, since there is no FDSETPRM to give it another. */
static int format_track(struct block_device *bdev, blk_mode_t mode, void __user *argp)
{
	struct fdemu_command command = { };
	struct fdemu_job job = { .kind = FDEMU_JOB_REFORMAT, .command = &command };
	struct format_descr track;

	if (copy_from_user(&track, argp, sizeof(track)))
		return -EFAULT;
	if (track.track >= FDEMU_MAX_CYLINDERS || track.head > 1)
		return -EINVAL;
	command.cyl = track.track;
	command.side = track.head;
	return fdemu_command_write(bdev, mode, &job);
}

static int flush(struct block_device *bdev)
{
	int err = sync_blockdev(bdev);

	invalidate_bdev(bdev);
	return err;
}

static int eject(struct block_device *bdev)
{
	struct fdemu_device *dev = bdev->bd_disk->private_data;
	char reason[FDEMU_REASON_LEN];
	int err;

	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;
	err = sync_blockdev(bdev) ?: fdemu_medium_eject(dev, 0, 1, reason);

	/* eject(1) unmounts first, after which autoclear may have done the rest. */
	return err == -ENOMEDIUM ? 0 : err;
}

int fdemu_floppy_ioctl(struct block_device *bdev, blk_mode_t mode, unsigned int cmd,
		       void __user *argp)
{
	if (cmd == FDGETPRM || cmd == FDGETPRM_32)
		return copy_parameters(bdev->bd_disk->private_data, argp, _IOC_SIZE(cmd));

	switch (cmd) {
	case FDFMTBEG:
	case FDFMTEND:
		if (!(mode & BLK_OPEN_WRITE))
			return -EPERM;
		return bdev_read_only(bdev) ? -EROFS : flush(bdev);
	case FDFMTTRK:
		return format_track(bdev, mode, argp);
	case FDFLUSH:
		return flush(bdev);
	case FDEJECT:
		return eject(bdev);
	default:
		return -ENOTTY;
	}
}

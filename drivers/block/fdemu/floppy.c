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

/* One from the middle, since the first tracks often have a layout of their own. */
const struct fdemu_track *fdemu_floppy_typical_track(struct fdemu_medium *medium)
{
	if (!medium || !medium->desc.bytes)
		return NULL;
	return fdemu_medium_track_at(medium, medium->desc.bytes / 2);
}

/* As in the floppy driver, sizes are in blocks of 512 bytes whatever the sectors'. */
static void describe(const struct fdemu_medium *medium, const struct fdemu_track *track,
		     struct floppy_struct *floppy)
{
	const struct fdemu_sector_desc *first = &track->sectors[0].desc;
	u32 size_code = order_base_2(DIV_ROUND_UP(first->size, 128));
	u32 gap = 0;

	if (track->nr_mapped > 1 && track->sectors[1].slot == track->sectors[0].slot + 1)
		gap = track->sectors[1].passed - first->length;

	floppy->size = DIV_ROUND_UP(medium->desc.bytes, SECTOR_SIZE);
	floppy->sect = max((track->end - track->start) >> SECTOR_SHIFT, 1U);
	floppy->head = medium->desc.sides;
	floppy->track = medium->desc.cylinders;
	floppy->stretch = (fdemu_medium_pitch(medium) == 2 ? FD_STRETCH : 0) |
			  FD_MKSECTBASE(first->id_number);
	floppy->fmt_gap = min(gap, 255U);
	floppy->gap = floppy->fmt_gap / 2;
	floppy->rate = (medium->desc.rpm == 360 ? RATE_500_KBPS : RATE_250_KBPS) |
		       (track->desc.encoding == FDEMU_ENCODING_FM ? RATE_FM : 0) |
		       (((size_code - 2) << 3) & FD_SIZECODEMASK);
}

static int get_parameters(struct fdemu_unit *unit, struct floppy_struct *floppy)
{
	const struct fdemu_track *track;
	int err;

	memset(floppy, 0, sizeof(*floppy));

	mutex_lock(&unit->medium_lock);
	track = fdemu_floppy_typical_track(unit->medium);
	if (track)
		describe(unit->medium, track, floppy);
	err = track ? 0 : unit->medium ? -ENODEV : -ENOMEDIUM;
	mutex_unlock(&unit->medium_lock);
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

static int copy_parameters(struct fdemu_unit *unit, void __user *argp, size_t size)
{
	struct floppy_struct floppy;
	int err = get_parameters(unit, &floppy);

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
	struct fdemu_unit *unit = bdev->bd_disk->private_data;
	char reason[FDEMU_REASON_LEN];
	int err;

	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;
	err = sync_blockdev(bdev) ?: fdemu_media_eject(unit, 0, 1, reason);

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

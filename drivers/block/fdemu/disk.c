// SPDX-License-Identifier: GPL-2.0
/* The block device: its creation, and opening and closing it. */
#include <linux/backing-dev.h>
#include <linux/module.h>
#include <linux/sizes.h>

#include "fdemu.h"

/* The longest turn that one drive can take on a shared cable. */
#define MAX_REQUEST_BYTES	SZ_64K

/* Two to five tracks: enough to stream, and little to waste on a wrong guess. */
#define READ_AHEAD_BYTES	SZ_16K

static int may_open(struct fdemu_device *dev, blk_mode_t mode)
{
	if (dev->access == FDEMU_ACCESS_REMOVED || !READ_ONCE(fdemu_loaded))
		return -ENXIO;
	if (dev->access == FDEMU_ACCESS_FORMATTING)
		return -EBUSY;

	/* As with other removable media, O_NONBLOCK is for those who want the drive. */
	if (mode & BLK_OPEN_NDELAY)
		return 0;
	if (!dev->medium || fdemu_state_of(dev).door_open || dev->access != FDEMU_ACCESS_OPEN)
		return -ENOMEDIUM;
	return (mode & BLK_OPEN_WRITE) && get_disk_ro(dev->disk) ? -EROFS : 0;
}

static int open_disk(struct gendisk *disk, blk_mode_t mode)
{
	struct fdemu_device *dev = disk->private_data;
	int err;

	spin_lock_irq(&dev->cable->lock);
	err = may_open(dev, mode);
	dev->openers += !err;
	spin_unlock_irq(&dev->cable->lock);
	return err;
}

static void release_disk(struct gendisk *disk)
{
	struct fdemu_device *dev = disk->private_data;
	char reason[FDEMU_REASON_LEN];
	bool last;

	spin_lock_irq(&dev->cable->lock);
	last = dev->openers == 1;
	spin_unlock_irq(&dev->cable->lock);

	/* The block layer has written the page cache out, and holds other opens off. */
	if (last && fdemu_keeper_sync(dev, reason) == -EIO)
		pr_warn("%s: closed, but %s\n", fdemu_name(dev), reason);

	spin_lock_irq(&dev->cable->lock);
	dev->openers--;
	if (last) {
		if (dev->access == FDEMU_ACCESS_STALE)
			dev->access = FDEMU_ACCESS_OPEN;
		dev->autoclear_due = dev->autoclear;
		if (dev->autoclear)
			queue_work(fdemu_wq, &dev->eject_work);
		fdemu_keeper_update_pin(dev);
	}
	spin_unlock_irq(&dev->cable->lock);
}

static int fdemu_ioctl(struct block_device *bdev, blk_mode_t mode, unsigned int cmd,
		       unsigned long arg)
{
	void __user *argp = (void __user *)arg;

	switch (cmd) {
	case FDEMU_IOC_COMMAND:
		return fdemu_command_ioctl(bdev, mode, argp);
	case FDEMU_IOC_GET_MEDIUM:
		return fdemu_snapshot_ioctl(bdev, mode, argp);
	case FDEMU_IOC_BATCH:
		return fdemu_batch_ioctl(bdev, mode, argp);
	default:
		return fdemu_floppy_ioctl(bdev, mode, cmd, argp);
	}
}

FDEMU_DEFINE_OPEN(fdemu, open_disk, release_disk)
FDEMU_DEFINE_GETGEO(fdemu_getgeo, fdemu_floppy_getgeo)

static const struct block_device_operations fdemu_fops = {
	.owner		= THIS_MODULE,
	.open		= fdemu_open,
	.release	= fdemu_release,
	.ioctl		= fdemu_ioctl,
	.compat_ioctl	= blkdev_compat_ptr_ioctl,
	.getgeo		= fdemu_getgeo,
};

void fdemu_disk_update_ro(struct fdemu_device *dev)
{
	lockdep_assert_held(&dev->medium_lock);
	set_disk_ro(dev->disk, fdemu_write_protected(dev));
}

static unsigned long request_pages(struct gendisk *disk)
{
	return queue_max_sectors(disk->queue) >> PAGE_SECTORS_SHIFT;
}

/* A small io_pages keeps long reads to ra_pages too. It must not be 0: FAT divides by it. */
static void set_read_ahead(struct fdemu_device *dev, unsigned long pages)
{
	dev->ra_pages = pages;
	dev->disk->bdi->ra_pages = pages;
	dev->disk->bdi->io_pages = request_pages(dev->disk) == 1 ? 2 : 1;
}

/*
 * Any change to the queue's limits, such as a write to max_sectors_kb, makes the
 * block layer reset read-ahead, and it does not tell the driver. But it freezes
 * the queue for the change, and sets io_pages to what set_read_ahead() never does.
 */
static int keep_read_ahead(struct wait_queue_entry *entry, unsigned int mode, int flags, void *key)
{
	struct fdemu_device *dev = container_of(entry, struct fdemu_device, on_freeze);
	struct backing_dev_info *bdi = dev->disk->bdi;
	bool reset = FDEMU_LIMITS_SET_READ_AHEAD && bdi->io_pages == request_pages(dev->disk);

	set_read_ahead(dev, reset ? dev->ra_pages : bdi->ra_pages);
	return 0;
}

int fdemu_disk_add(struct fdemu_device *dev)
{
	struct gendisk *disk;
	int err;

	err = fdemu_queue_init(&dev->tag_set);
	if (err)
		return err;

	disk = fdemu_alloc_disk(&dev->tag_set, MAX_REQUEST_BYTES >> SECTOR_SHIFT, dev);
	if (IS_ERR(disk)) {
		err = PTR_ERR(disk);
		goto out_tag_set;
	}

	disk->major = fdemu_major;
	disk->first_minor = dev->number;
	disk->minors = 1;
	disk->fops = &fdemu_fops;
	disk->private_data = dev;
	disk->flags |= GENHD_FL_REMOVABLE | GENHD_FL_NO_PART;
	disk->events = DISK_EVENT_MEDIA_CHANGE;
	disk->event_flags = DISK_EVENT_FLAG_UEVENT;
	strscpy(disk->disk_name, fdemu_name(dev), sizeof(disk->disk_name));

	dev->disk = disk;
	err = add_disk(disk);
	if (err)
		goto out_disk;

	/* No queue limit can ask for less than the default, and add_disk() applies them. */
	set_read_ahead(dev, DIV_ROUND_UP(READ_AHEAD_BYTES, PAGE_SIZE));
	init_waitqueue_func_entry(&dev->on_freeze, keep_read_ahead);
	add_wait_queue(&disk->queue->mq_freeze_wq, &dev->on_freeze);
	return 0;

out_disk:
	dev->disk = NULL;
	put_disk(disk);
out_tag_set:
	blk_mq_free_tag_set(&dev->tag_set);
	return err;
}

/* The gendisk itself stays for as long as the device does. */
void fdemu_disk_del(struct fdemu_device *dev)
{
	cancel_work_sync(&dev->eject_work);
	remove_wait_queue(&dev->disk->queue->mq_freeze_wq, &dev->on_freeze);
	del_gendisk(dev->disk);
	blk_mq_free_tag_set(&dev->tag_set);
}

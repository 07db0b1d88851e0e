/* SPDX-License-Identifier: GPL-2.0 */
/*
 * fdemu: emulated floppy drives. model/ knows the drives and nothing of Linux;
 * the files here know Linux and nothing of the drives.
 *
 * Locks, outermost first:
 *
 *   fdemu_session.lock		the role of a control descriptor
 *   fdemu_devices_lock		adding and removing drives
 *   fdemu_device.change_lock	insert, eject, format; held while waiting for a save
 *   gendisk.open_mutex		held by the block layer while release() waits for a save
 *   fdemu_device.batch_lock	keeps copies and ejects out of a batch of writes
 *   fdemu_device.medium_lock	keeps the medium from being freed
 *   fdemu_cable.lock		the model, and all that I/O looks at
 *
 * So that a save can be waited for, a keeper's calls take only the last three
 * and its own session's.
 */
#ifndef FDEMU_H
#define FDEMU_H

#undef pr_fmt
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/kref.h>
#include <linux/mutex.h>
#include <linux/poll.h>
#include <linux/spinlock.h>
#include <linux/wait.h>
#include <linux/workqueue.h>

#include "compat.h"
#include "model/controller/controller.h"

#define FDEMU_SPEED_INSTANT	0
#define FDEMU_SPEED_REAL	1

/**
 * struct fdemu_claim - a program's hold on a cable's lines; under the cable's lock
 * @session: its descriptor, or NULL if there is no claim
 * @pid: its process
 * @pressed: at the last look, the claim was holding up more than its cable's users
 * @watch: takes those looks
 * @ended: where the program sleeps while its waits pass
 */
struct fdemu_claim {
	struct fdemu_session *session;
	struct pid *pid;
	bool pressed;
	struct delayed_work watch;
	wait_queue_head_t ended;
};

/**
 * struct fdemu_cable - one controller and its drives, run against the kernel's clock
 * @lock: see above
 * @controller: the model
 * @timer: set for the end of the act in progress, and idle otherwise
 * @work: goes on with what is due, when that is too much for one hold of the lock
 * @chosen_speed: what @speed is, except while the system suspends
 * @speed: model time for each unit of real time, or FDEMU_SPEED_INSTANT
 * @base_ns: the model time at @base_real
 * @base_real: when the speed was last set
 * @claim: see &struct fdemu_claim
 * @id: the cable's number
 * @ref: one for each device
 */
struct fdemu_cable {
	spinlock_t lock;	/* see above */
	struct fdemu_controller controller;
	struct hrtimer timer;
	struct work_struct work;
	u32 chosen_speed;
	u32 speed;
	s64 base_ns;
	ktime_t base_real;
	struct fdemu_claim claim;
	int id;
	struct kref ref;
};

/**
 * struct fdemu_io - a job, and what to do when it is over
 * @job: for the model
 * @dev: whose job it is
 * @next: among those that are over
 * @resume: if set, called under the cable's lock; true if it has resubmitted
 * @done: called with no lock held, perhaps from the timer's softirq
 */
struct fdemu_io {
	struct fdemu_job job;
	struct fdemu_device *dev;
	struct fdemu_io *next;
	bool (*resume)(struct fdemu_io *io);
	void (*done)(struct fdemu_io *io);
};

/**
 * struct fdemu_waiter - somebody who waits for the keeper to save
 * @link: in &fdemu_keeper.waiters
 * @generation: what has to be saved
 * @done: called with no lock held, with 0 or -EIO
 */
struct fdemu_waiter {
	struct list_head link;
	u64 generation;
	void (*done)(struct fdemu_waiter *waiter, int err);
};

/**
 * struct fdemu_keeper - the kernel's side of saving; under the cable's lock
 * @session: the keeper's descriptor, or NULL
 * @pid: its process, for sysfs
 * @first: the generation that the disk had when it was inserted
 * @saved: the last generation that is safe
 * @reported: the last that the keeper has tried to save
 * @told: the keeper has been woken for the writes after @reported
 * @late: the keeper has let a wait time out, and has not been heard since
 * @held_up: a batch of writes keeps it from copying the disk
 * @pinned: a module reference is held, because there is unsaved data
 * @error: why the last save failed; empty after one that worked
 * @waiters: oldest first
 * @poll: where the keeper sleeps
 * @timeout: fails the waiters
 */
struct fdemu_keeper {
	struct fdemu_session *session;
	struct pid *pid;
	u64 first;
	u64 saved;
	u64 reported;
	bool told;
	bool late;
	bool held_up;
	bool pinned;
	char error[FDEMU_REASON_LEN];
	struct list_head waiters;
	wait_queue_head_t poll;
	struct delayed_work timeout;
};

enum fdemu_access {
	FDEMU_ACCESS_OPEN,
	FDEMU_ACCESS_EJECTING,		/* no I/O while the last save is made */
	FDEMU_ACCESS_STALE,		/* no I/O or insert until the openers are gone */
	FDEMU_ACCESS_FORMATTING,	/* no openers */
	FDEMU_ACCESS_REMOVED,
};

/**
 * struct fdemu_device - one /dev/fdemuN
 * @unit: its drive, in the model
 * @cable: which it is on
 * @number: the N
 * @ref: held by the table of devices, and by control calls and sessions
 * @disk: the block device
 * @tag_set: its queue
 * @on_freeze: told when that queue is frozen or thawed
 * @ra_pages: its read-ahead before the last freeze
 * @kobj: its fdemu/ folder in sysfs
 * @attrs: the files made for that folder
 * @change_lock: see above
 * @batch_lock: see above
 * @medium_lock: see above; also guards @path, @source and @formats
 * @medium: the disk, or NULL. Changed under all three locks. The model's drive
 *	has the same one, except during a format.
 * @insert_flags: FDEMU_INSERT_*
 * @path: the image file's name, or NULL
 * @source: the rest of where the disk came from
 * @formats: how often it has been formatted
 * @access: under the cable's lock, as are the rest
 * @plugged: requests that wait for the rest of their plug
 * @openers: opens of the block device that have not been released
 * @autoclear: eject after the last close
 * @autoclear_due: that close has come
 * @pulled: eject by force, as a fault has asked
 * @wakeups: timer interrupts for this drive's jobs
 * @keeper: see &struct fdemu_keeper
 * @eject_work: ejects where the cause of it cannot wait
 */
struct fdemu_device {
	struct fdemu_unit unit;
	struct fdemu_cable *cable;
	u32 number;
	struct kref ref;

	struct gendisk *disk;
	struct blk_mq_tag_set tag_set;
	struct wait_queue_entry on_freeze;
	unsigned long ra_pages;
	struct kobject *kobj;
	struct fdemu_attr *attrs;

	struct mutex change_lock;	/* see above */
	struct mutex batch_lock;	/* see above */
	struct mutex medium_lock;	/* see above */
	struct fdemu_medium *medium;
	u32 insert_flags;
	char *path;
	struct fdemu_source source;
	u32 formats;

	enum fdemu_access access;
	struct list_head plugged;
	u32 openers;
	bool autoclear;
	bool autoclear_due;
	bool pulled;
	u64 wakeups;
	struct fdemu_keeper keeper;
	struct work_struct eject_work;
};

enum fdemu_role {
	FDEMU_ROLE_NONE,
	FDEMU_ROLE_KEEPER,
	FDEMU_ROLE_CLAIMANT,
	FDEMU_ROLE_FORMATTER,
};

/**
 * struct fdemu_session - an open descriptor of the control node
 * @lock: see above
 * @role: taken once, and kept until the descriptor is closed
 * @dev: for which drive; a reference
 * @spared: a keeper's task while the freezer passes it by; under the cable's lock
 * @claimed_ns: a claimant's model time since its claim
 * @format: a formatter's work, or NULL once it is complete
 */
struct fdemu_session {
	struct mutex lock;	/* see above */
	enum fdemu_role role;
	struct fdemu_device *dev;
	struct task_struct *spared;
	u64 claimed_ns;
	struct fdemu_formatting *format;
};

/* For callers without the session's lock. Once there is a role, there is a device. */
static inline enum fdemu_role fdemu_session_role(const struct fdemu_session *session)
{
	/* Pairs with take_role(). */
	return smp_load_acquire(&session->role);
}

static inline struct fdemu_device *fdemu_device_of(const struct fdemu_unit *unit)
{
	return container_of(unit, struct fdemu_device, unit);
}

static inline const char *fdemu_name(const struct fdemu_device *dev)
{
	return fdemu_unit_name(&dev->unit);
}

static inline const struct fdemu_drive *fdemu_drive_of(const struct fdemu_device *dev)
{
	return fdemu_unit_drive(&dev->unit);
}

static inline struct fdemu_drive_state fdemu_state_of(const struct fdemu_device *dev)
{
	return fdemu_drive_state(fdemu_drive_of(dev));
}

/* The notch counts unless a strap says to ignore it. */
static inline bool fdemu_write_protected(const struct fdemu_device *dev)
{
	struct fdemu_drive_state state = fdemu_state_of(dev);

	return state.protected && !state.may_write;
}

/* Whether an array from userspace holds a whole string. */
#define fdemu_is_string(array)	(!!memchr(array, 0, sizeof(array)))

/* main.c */
extern int fdemu_major;
extern bool fdemu_loaded;
extern unsigned int fdemu_keeper_timeout_ms;
extern struct workqueue_struct *fdemu_wq;

/* device.c */
int fdemu_device_add(struct fdemu_add *add);
int fdemu_device_remove(struct fdemu_device *dev, char *reason);
void fdemu_device_remove_all(void);
struct fdemu_device *fdemu_device_get(int number);
void fdemu_device_put(struct fdemu_device *dev);
struct fdemu_device *fdemu_device_next(struct fdemu_device *dev);
int fdemu_device_set_straps(struct fdemu_device *dev, u64 mask, u64 fitted, char *reason);

/* cable.c */
struct fdemu_cable *fdemu_cable_create(void);
void fdemu_cable_put(struct fdemu_cable *cable);
/* These five need the cable's lock. */
s64 fdemu_cable_now(struct fdemu_cable *cable);
s64 fdemu_cable_catch_up(struct fdemu_cable *cable);
ktime_t fdemu_cable_due(struct fdemu_cable *cable);
void fdemu_cable_skip_wait(struct fdemu_cable *cable);
struct fdemu_io *fdemu_cable_advance(struct fdemu_cable *cable, s64 now);
void fdemu_cable_complete(struct fdemu_io *over);
void fdemu_cable_kick(struct fdemu_cable *cable);
void fdemu_cable_set_speed(struct fdemu_cable *cable, u32 speed);
void fdemu_cable_update_speed(struct fdemu_cable *cable);
#define FDEMU_EXECUTE_INSIST	BIT(0)	/* not even a fatal signal takes the job back */
int fdemu_cable_execute(struct fdemu_device *dev, const struct fdemu_job *job, unsigned int how,
			char *reason);

/* disk.c and queue.c */
int fdemu_disk_add(struct fdemu_device *dev);
void fdemu_disk_del(struct fdemu_device *dev);
void fdemu_disk_update_ro(struct fdemu_device *dev);
int fdemu_queue_init(struct blk_mq_tag_set *set);

/* medium.c */
struct fdemu_medium *fdemu_medium_load(struct fdemu_device *dev,
				       const struct fdemu_medium_desc *desc, char *reason);
int fdemu_medium_insert(struct fdemu_device *dev, struct fdemu_session *keeper,
			struct fdemu_insert *insert);
int fdemu_medium_eject(struct fdemu_device *dev, u32 flags, u32 own_openers, char *reason);
void fdemu_medium_eject_work(struct work_struct *work);
void fdemu_medium_forget(struct fdemu_device *dev, u32 new_bytes);
void fdemu_medium_announce(struct fdemu_device *dev);
char *fdemu_source_path(const struct fdemu_source *source, char *reason);

/* snapshot.c */
int fdemu_snapshot(struct fdemu_device *dev, struct fdemu_session *session,
		   struct fdemu_snapshot *snapshot);
int fdemu_snapshot_ioctl(struct block_device *bdev, blk_mode_t mode, void __user *argp);

/* keeper.c */
void fdemu_keeper_init(struct fdemu_keeper *keeper);
/* These five need the cable's lock. */
bool fdemu_keeper_dirty(const struct fdemu_device *dev);
bool fdemu_keeper_needed(const struct fdemu_device *dev);
void fdemu_keeper_notify(struct fdemu_device *dev);
void fdemu_keeper_update_pin(struct fdemu_device *dev);
void fdemu_keeper_reset(struct fdemu_device *dev, struct fdemu_session *session);
void fdemu_keeper_hold_up(struct fdemu_device *dev, bool held_up);
void fdemu_keeper_fail_waiters(struct fdemu_device *dev);
void fdemu_keeper_wait(struct fdemu_device *dev, struct fdemu_waiter *waiter);
int fdemu_keeper_sync(struct fdemu_device *dev, char *reason);
int fdemu_keeper_attach(struct fdemu_device *dev, struct fdemu_session *session,
			struct fdemu_keep *keep);
void fdemu_keeper_detach(struct fdemu_session *session);
int fdemu_keeper_saved(struct fdemu_device *dev, struct fdemu_session *session,
		       const struct fdemu_saved *saved);
int fdemu_keeper_state(struct fdemu_device *dev, struct fdemu_session *session,
		       struct fdemu_state *state);
bool fdemu_keeper_outlived(const struct fdemu_device *dev, const struct fdemu_session *session);
__poll_t fdemu_keeper_poll(struct fdemu_session *session, struct file *file, poll_table *table);

/* control.c */
int fdemu_control_init(void);
void fdemu_control_exit(void);

/* format.c */
int fdemu_format_begin(struct fdemu_device *dev, struct fdemu_session *session,
		       struct fdemu_format_begin *begin);
int fdemu_format_next(struct fdemu_session *session, struct fdemu_format_next *next);
void fdemu_format_abandon(struct fdemu_session *session);

/* claim.c */
void fdemu_claim_init(struct fdemu_claim *claim);
int fdemu_claim_begin(struct fdemu_device *dev, struct fdemu_session *session, char *reason);
int fdemu_claim_lines(struct fdemu_session *session, struct fdemu_lines *lines);
void fdemu_claim_end(struct fdemu_session *session);

/* track.c */
int fdemu_track_read(struct fdemu_session *session, struct fdemu_read_track *read);
int fdemu_track_write(struct fdemu_device *dev, struct fdemu_session *session,
		      struct fdemu_write_track *write);

/* command.c */
int fdemu_command_ioctl(struct block_device *bdev, blk_mode_t mode, void __user *argp);
int fdemu_batch_ioctl(struct block_device *bdev, blk_mode_t mode, struct fdemu_batch __user *argp);
int fdemu_command_write(struct block_device *bdev, blk_mode_t mode, const struct fdemu_job *job);

/* floppy.c */
struct hd_geometry;
int fdemu_floppy_getgeo(struct gendisk *disk, struct hd_geometry *geo);
int fdemu_floppy_ioctl(struct block_device *bdev, blk_mode_t mode, unsigned int cmd,
		       void __user *argp);

/* suspend.c */
extern bool fdemu_suspending;
int fdemu_suspend_init(void);
void fdemu_suspend_exit(void);
void fdemu_suspend_meet_keeper(struct fdemu_session *session, bool keeps);
int fdemu_suspend_delay_save(struct fdemu_session *session);

/* sysfs.c and sysfs_state.c */
extern const struct attribute_group *fdemu_state_groups[];
struct fdemu_device *fdemu_sysfs_device(struct kobject *kobj);
int fdemu_sysfs_add(struct fdemu_device *dev);
void fdemu_sysfs_del(struct fdemu_device *dev);

/* trace.c: have the model report its events if anybody is listening, and say whether so. */
bool fdemu_trace_update(struct fdemu_controller *ctl);

#endif /* FDEMU_H */

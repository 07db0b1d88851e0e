// SPDX-License-Identifier: GPL-2.0
/* /dev/fdemu-control: its descriptors, and the way to each ioctl's handler. */
#include <linux/capability.h>
#include <linux/compat.h>
#include <linux/fs.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/nospec.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "fdemu.h"

/**
 * struct call - one ioctl in progress
 * @session: the descriptor
 * @dev: the drive that the argument names, if it does
 * @arg: the argument, copied in, and copied out again even after an error
 */
struct call {
	struct fdemu_session *session;
	struct fdemu_device *dev;
	union {
		s32 drive;
		struct fdemu_add add;
		struct fdemu_target target;
		struct fdemu_insert insert;
		struct fdemu_snapshot snapshot;
		struct fdemu_state state;
		struct fdemu_keep keep;
		struct fdemu_saved saved;
		struct fdemu_straps straps;
		struct fdemu_fault fault;
		struct fdemu_wear wear;
		struct fdemu_format_begin format_begin;
		struct fdemu_format_next format_next;
		struct fdemu_lines lines;
		struct fdemu_read_track read_track;
		struct fdemu_write_track write_track;
	} arg;
};

/* Finish a call that gives the descriptor a role, if it has succeeded. */
static int take_role(struct call *call, enum fdemu_role role, int err)
{
	struct fdemu_session *session = call->session;

	lockdep_assert_held(&session->lock);

	if (!err && !session->role) {
		kref_get(&call->dev->ref);
		session->dev = call->dev;
		/* Pairs with fdemu_session_role(). */
		smp_store_release(&session->role, role);
	}
	return err;
}

static int refuse_second_role(char *reason)
{
	return fdemu_refuse(reason, -EBUSY, "this descriptor has a role already: open another");
}

static int do_add(struct call *call)
{
	return fdemu_device_add(&call->arg.add);
}

static int do_remove(struct call *call)
{
	struct fdemu_target *target = &call->arg.target;

	return target->flags ? -EINVAL : fdemu_device_remove(call->dev, target->reason);
}

static int do_insert(struct call *call)
{
	struct fdemu_insert *insert = &call->arg.insert;

	if (insert->flags & FDEMU_INSERT_SCRATCH)
		return fdemu_medium_insert(call->dev, NULL, insert);
	if (call->session->role)
		return refuse_second_role(insert->reason);
	return take_role(call, FDEMU_ROLE_KEEPER,
			 fdemu_medium_insert(call->dev, call->session, insert));
}

static int do_eject(struct call *call)
{
	return fdemu_medium_eject(call->dev, call->arg.target.flags, 0, call->arg.target.reason);
}

static int do_sync(struct call *call)
{
	struct fdemu_target *target = &call->arg.target;

	return target->flags ? -EINVAL : fdemu_keeper_sync(call->dev, target->reason);
}

static int do_get_medium(struct call *call)
{
	return fdemu_suspend_delay_save(call->session) ?:
	       fdemu_snapshot(call->dev, call->session, &call->arg.snapshot);
}

static int do_get_state(struct call *call)
{
	return fdemu_keeper_state(call->dev, call->session, &call->arg.state);
}

static int do_keep(struct call *call)
{
	struct fdemu_session *session = call->session;

	if (session->role && (session->role != FDEMU_ROLE_KEEPER || session->dev != call->dev))
		return refuse_second_role(call->arg.keep.reason);
	return take_role(call, FDEMU_ROLE_KEEPER,
			 fdemu_keeper_attach(call->dev, session, &call->arg.keep));
}

static int do_saved(struct call *call)
{
	return fdemu_keeper_saved(call->dev, call->session, &call->arg.saved);
}

static int do_set_straps(struct call *call)
{
	const struct fdemu_model *model = fdemu_unit_model(&call->dev->unit);
	struct fdemu_straps *straps = &call->arg.straps;
	u64 mask = straps->flags & FDEMU_STRAPS_FACTORY ? U64_MAX : 0;
	u64 fitted = fdemu_straps_factory(model);
	u32 i;

	if ((straps->flags & ~FDEMU_STRAPS_FACTORY) || straps->reserved ||
	    straps->nr_settings > FDEMU_MAX_STRAPS)
		return -EINVAL;

	for (i = 0; i < straps->nr_settings; i++) {
		const struct fdemu_strap_setting *setting = &straps->settings[i];
		int strap;

		if (!fdemu_is_string(setting->name) || setting->fitted > 1)
			return -EINVAL;
		strap = fdemu_strap_find(model, setting->name);
		if (strap < 0)
			return fdemu_refuse(straps->reason, strap, "the %s has no strap \"%*pE\"",
					    model->name, (int)strlen(setting->name), setting->name);
		mask |= BIT_ULL(strap);
		fitted = (fitted & ~BIT_ULL(strap)) | (u64)setting->fitted << strap;
	}
	return fdemu_device_set_straps(call->dev, mask, fitted, straps->reason);
}

static int do_set_fault(struct call *call)
{
	struct fdemu_fault *fault = &call->arg.fault;
	struct fdemu_device *dev = call->dev;
	int err;

	/* A format, or a track that is replaced, copies faults with only this lock held. */
	mutex_lock(&dev->medium_lock);
	spin_lock_irq(&dev->cable->lock);
	err = fdemu_unit_set_fault(&dev->unit, fault, fault->reason);
	spin_unlock_irq(&dev->cable->lock);
	mutex_unlock(&dev->medium_lock);
	return err;
}

static int do_get_wear(struct call *call)
{
	struct fdemu_wear *wear = &call->arg.wear;
	struct fdemu_device *dev = call->dev;
	u32 cyl;
	s64 now;

	if (wear->flags)
		return -EINVAL;

	spin_lock_irq(&dev->cable->lock);
	now = fdemu_cable_catch_up(dev->cable);
	for (cyl = 0; cyl < FDEMU_MAX_CYLINDERS; cyl++)
		wear->passes[cyl] = fdemu_drive_passes(fdemu_drive_of(dev), now, cyl);
	spin_unlock_irq(&dev->cable->lock);
	return 0;
}

static int do_format_begin(struct call *call)
{
	struct fdemu_format_begin *begin = &call->arg.format_begin;

	if (call->session->role)
		return refuse_second_role(begin->reason);
	return take_role(call, FDEMU_ROLE_FORMATTER,
			 fdemu_format_begin(call->dev, call->session, begin));
}

static int do_format_next(struct call *call)
{
	return fdemu_format_next(call->session, &call->arg.format_next);
}

static int do_claim(struct call *call)
{
	struct fdemu_target *target = &call->arg.target;

	if (target->flags)
		return -EINVAL;
	if (call->session->role)
		return refuse_second_role(target->reason);
	return take_role(call, FDEMU_ROLE_CLAIMANT,
			 fdemu_claim_begin(call->dev, call->session, target->reason));
}

static int do_lines(struct call *call)
{
	return fdemu_claim_lines(call->session, &call->arg.lines);
}

static int do_read_track(struct call *call)
{
	return fdemu_track_read(call->session, &call->arg.read_track);
}

static int do_write_track(struct call *call)
{
	return fdemu_track_write(call->dev, call->session, &call->arg.write_track);
}

#define NAMES_DRIVE	BIT(0)	/* the argument starts with an existing drive's number */
#define HAS_REASON	BIT(1)	/* and ends with a reason */
#define USES_ROLE	BIT(2)	/* the handler needs the session's lock */

#define HANDLER(name, handler, flags) \
	[_IOC_NR(FDEMU_CTL_##name)] = { FDEMU_CTL_##name, flags, handler }

static const struct handler {
	unsigned int cmd;
	unsigned int flags;
	int (*run)(struct call *call);
} handlers[] = {
	HANDLER(ADD, do_add, HAS_REASON),
	HANDLER(REMOVE, do_remove, NAMES_DRIVE | HAS_REASON),
	HANDLER(INSERT, do_insert, NAMES_DRIVE | HAS_REASON | USES_ROLE),
	HANDLER(EJECT, do_eject, NAMES_DRIVE | HAS_REASON),
	HANDLER(SYNC, do_sync, NAMES_DRIVE | HAS_REASON),
	HANDLER(GET_MEDIUM, do_get_medium, NAMES_DRIVE),
	HANDLER(GET_STATE, do_get_state, NAMES_DRIVE),
	HANDLER(KEEP, do_keep, NAMES_DRIVE | HAS_REASON | USES_ROLE),
	HANDLER(SAVED, do_saved, NAMES_DRIVE),
	HANDLER(SET_STRAPS, do_set_straps, NAMES_DRIVE | HAS_REASON),
	HANDLER(SET_FAULT, do_set_fault, NAMES_DRIVE | HAS_REASON),
	HANDLER(GET_WEAR, do_get_wear, NAMES_DRIVE),
	HANDLER(FORMAT_BEGIN, do_format_begin, NAMES_DRIVE | HAS_REASON | USES_ROLE),
	HANDLER(FORMAT_NEXT, do_format_next, HAS_REASON | USES_ROLE),
	HANDLER(CLAIM, do_claim, NAMES_DRIVE | HAS_REASON | USES_ROLE),
	HANDLER(LINES, do_lines, USES_ROLE),
	HANDLER(READ_TRACK, do_read_track, HAS_REASON | USES_ROLE),
	HANDLER(WRITE_TRACK, do_write_track, NAMES_DRIVE | HAS_REASON | USES_ROLE),
};

static int run_handler(const struct handler *handler, struct call *call)
{
	int err;

	if (!(handler->flags & USES_ROLE))
		return handler->run(call);

	if (mutex_lock_killable(&call->session->lock))
		return -EINTR;
	err = handler->run(call);
	mutex_unlock(&call->session->lock);
	return err;
}

static int dispatch(const struct handler *handler, struct call *call)
{
	char *reason = NULL;
	int err;

	if (handler->flags & HAS_REASON) {
		reason = (char *)&call->arg + _IOC_SIZE(handler->cmd) - FDEMU_REASON_LEN;
		memset(reason, 0, FDEMU_REASON_LEN);
	}
	if (!(handler->flags & NAMES_DRIVE))
		return run_handler(handler, call);

	call->dev = fdemu_device_get(call->arg.drive);
	if (!call->dev)
		return reason ? fdemu_refuse(reason, -ENODEV, "there is no such drive") : -ENODEV;
	err = run_handler(handler, call);
	fdemu_device_put(call->dev);
	return err;
}

static long control_ioctl(struct file *file, unsigned int cmd, unsigned long arg)
{
	void __user *argp = (void __user *)arg;
	const struct handler *handler;
	struct call *call;
	size_t size = min_t(size_t, _IOC_SIZE(cmd), sizeof(call->arg));
	int err = -EFAULT;

	if (_IOC_NR(cmd) >= ARRAY_SIZE(handlers))
		return -ENOTTY;
	handler = &handlers[array_index_nospec(_IOC_NR(cmd), ARRAY_SIZE(handlers))];
	if (handler->cmd != cmd)
		return -ENOTTY;
	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;

	call = kzalloc(sizeof(*call), GFP_KERNEL);
	if (!call)
		return -ENOMEM;
	call->session = file->private_data;

	if (!copy_from_user(&call->arg, argp, size)) {
		err = dispatch(handler, call);
		if ((_IOC_DIR(cmd) & _IOC_READ) && copy_to_user(argp, &call->arg, size))
			err = -EFAULT;
	}
	kfree(call);
	return err;
}

static __poll_t control_poll(struct file *file, poll_table *table)
{
	struct fdemu_session *session = file->private_data;

	if (fdemu_session_role(session) != FDEMU_ROLE_KEEPER)
		return EPOLLERR;
	return fdemu_keeper_poll(session, file, table);
}

static int control_open(struct inode *inode, struct file *file)
{
	struct fdemu_session *session = kzalloc(sizeof(*session), GFP_KERNEL);

	if (!session)
		return -ENOMEM;
	mutex_init(&session->lock);
	file->private_data = session;
	return nonseekable_open(inode, file);
}

static int control_release(struct inode *inode, struct file *file)
{
	struct fdemu_session *session = file->private_data;

	if (session->role == FDEMU_ROLE_KEEPER)
		fdemu_keeper_detach(session);
	else if (session->role == FDEMU_ROLE_CLAIMANT)
		fdemu_claim_end(session);
	else if (session->role == FDEMU_ROLE_FORMATTER)
		fdemu_format_abandon(session);

	if (session->dev)
		fdemu_device_put(session->dev);
	kfree(session);
	return 0;
}

static const struct file_operations control_fops = {
	.owner		= THIS_MODULE,
	.open		= control_open,
	.release	= control_release,
	.poll		= control_poll,
	.unlocked_ioctl	= control_ioctl,
	.compat_ioctl	= compat_ptr_ioctl,
};

static struct miscdevice control_node = {
	.minor	= MISC_DYNAMIC_MINOR,
	.name	= KBUILD_MODNAME "-control",
	.fops	= &control_fops,
};

int __init fdemu_control_init(void)
{
	return misc_register(&control_node);
}

void fdemu_control_exit(void)
{
	misc_deregister(&control_node);
}

// SPDX-License-Identifier: GPL-2.0
/* Loading and unloading the module. */
#include <linux/module.h>

#include "fdemu.h"

#define DEFAULT_DRIVES			1
#define DEFAULT_MODEL			"memorex-552"
#define DEFAULT_KEEPER_TIMEOUT_MS	20000
#define MAX_MODEL_PARAMS		16

int fdemu_major;
bool fdemu_loaded;
struct workqueue_struct *fdemu_wq;

static unsigned int drives = DEFAULT_DRIVES;
module_param(drives, uint, 0444);
MODULE_PARM_DESC(drives, "Empty drives to start with; at least as many as models (default 1)");

static char *models[MAX_MODEL_PARAMS];
static unsigned int nr_models;
module_param_array(models, charp, &nr_models, 0444);
MODULE_PARM_DESC(models, "Their models, in order; the last repeats (default " DEFAULT_MODEL ")");

unsigned int fdemu_keeper_timeout_ms = DEFAULT_KEEPER_TIMEOUT_MS;
module_param_named(keeper_timeout_ms, fdemu_keeper_timeout_ms, uint, 0644);
MODULE_PARM_DESC(keeper_timeout_ms, "How long to wait for an image to be saved (default 20000)");

static int __init add_first_drives(void)
{
	unsigned int i;

	if (drives > FDEMU_MAX_DRIVES) {
		pr_err("drives=%u: at most %u are possible\n", drives, FDEMU_MAX_DRIVES);
		return -EINVAL;
	}

	for (i = 0; i < max(drives, nr_models); i++) {
		struct fdemu_add add = { .drive = i, .cable = FDEMU_ANY };
		int err;

		strscpy(add.model, nr_models ? models[min(i, nr_models - 1)] : DEFAULT_MODEL,
			sizeof(add.model));
		err = fdemu_device_add(&add);
		if (err) {
			pr_err("cannot add fdemu%u: %s (error %d)\n", i, add.reason, err);
			return err;
		}
	}
	return 0;
}

static int __init fdemu_init(void)
{
	int err;

	fdemu_wq = alloc_workqueue(KBUILD_MODNAME, WQ_UNBOUND, 0);
	if (!fdemu_wq)
		return -ENOMEM;

	fdemu_major = register_blkdev(0, KBUILD_MODNAME);
	if (fdemu_major < 0) {
		err = fdemu_major;
		goto out_workqueue;
	}

	err = add_first_drives();
	if (err)
		goto out_devices;

	err = fdemu_suspend_init();
	if (err)
		goto out_devices;

	err = fdemu_control_init();
	if (err)
		goto out_suspend;

	/* An opener would not keep a module that fails to load from going away. */
	WRITE_ONCE(fdemu_loaded, true);
	return 0;

out_suspend:
	fdemu_suspend_exit();
out_devices:
	fdemu_device_remove_all();
	unregister_blkdev(fdemu_major, KBUILD_MODNAME);
out_workqueue:
	destroy_workqueue(fdemu_wq);
	return err;
}

static void __exit fdemu_exit(void)
{
	fdemu_control_exit();
	fdemu_suspend_exit();
	fdemu_device_remove_all();
	unregister_blkdev(fdemu_major, KBUILD_MODNAME);
	destroy_workqueue(fdemu_wq);
}

module_init(fdemu_init);
module_exit(fdemu_exit);

MODULE_DESCRIPTION("Emulated 8-inch and 5.25-inch floppy drives");
MODULE_LICENSE("GPL");

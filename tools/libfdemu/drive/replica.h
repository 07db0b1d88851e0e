/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIBFDEMU_DEVICE_REPLICA_H
#define LIBFDEMU_DEVICE_REPLICA_H

#include <fdemu/device.h>

#include "model/controller/controller.h"

/*
 * Attach to @controller a new drive with @device's model, straps and spindle speed,
 * so that the model can be asked about it.
 */
int fdemu_replicate(const struct fdemu_device *device, struct fdemu_unit *unit,
		    struct fdemu_controller *controller, struct fdemu_error *err);

/* The other drives on @device's cable, in turn: the first after the number @after, or NULL. */
struct fdemu_device *fdemu_next_on_cable(const struct fdemu_device *device, int after);

#endif /* LIBFDEMU_DEVICE_REPLICA_H */

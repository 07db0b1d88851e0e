/* SPDX-License-Identifier: GPL-2.0 */
/* mount.fdemu's way to the FUSE server. */
#ifndef FDEMUCTL_MOUNT_SERVER_H
#define FDEMUCTL_MOUNT_SERVER_H

#include "options.h"

/*
 * Mount @device, and leave a process to serve it. The generic options are not
 * applied. Sets @read_only if the mount is so, and returns an exit status.
 */
int mount_start_server(const struct mount_request *request, const char *device, bool *read_only);

#endif /* FDEMUCTL_MOUNT_SERVER_H */

/* SPDX-License-Identifier: GPL-2.0 */
/* What insert and mount.fdemu share. */
#ifndef FDEMUCTL_INSERT_H
#define FDEMUCTL_INSERT_H

#include <fdemu/insert.h>
#include <fdemu/models.h>

/* A slow disk can look like a hang: on a terminal, say how slow, and that @option helps. */
void advise_on_speed(struct fdemu_device *device, const char *option);

#endif /* FDEMUCTL_INSERT_H */

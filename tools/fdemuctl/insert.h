/* SPDX-License-Identifier: GPL-2.0 */
/* Advice for whoever has just set up a drive or put a disk in it. */
#ifndef FDEMUCTL_INSERT_H
#define FDEMUCTL_INSERT_H

#include <fdemu/insert.h>
#include <fdemu/models.h>

/* A slow disk can look like a hang: on a terminal, say how slow, and that @option helps. */
void advise_on_speed(struct fdemu_device *device, const char *option);

/* I/O fails while two drives on a cable have one address: say so, and how to mend it. */
void warn_of_shared_address(const struct fdemu_device *device);

#endif /* FDEMUCTL_INSERT_H */

/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIBFDEMU_DEVICE_RUN_H
#define LIBFDEMU_DEVICE_RUN_H

#include <stddef.h>

/*
 * Run a system program, with no shell, and keep the start of all that it prints.
 * Returns its wait status, or a negative errno if it could not be run.
 */
int fdemu_run(const char *const argv[], char *output, size_t size);

#endif /* LIBFDEMU_DEVICE_RUN_H */

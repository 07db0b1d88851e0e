/* SPDX-License-Identifier: GPL-2.0 */
/* After a failed mount: which of the options was wrong. */
#ifndef FDEMUCTL_MOUNT_ADVICE_H
#define FDEMUCTL_MOUNT_ADVICE_H

#include "options.h"

/* After a failure: name each option that looks like a misspelling of one of fdemu's. */
void mount_name_misspelt(const struct mount_request *request);

/*
 * After Linux's @type has refused @device, name the options that it does not take. Returns the
 * errno with which it refuses even with none but @needed, which may be NULL; otherwise 0.
 */
int mount_name_refused(const struct mount_request *request, const char *type, const char *needed,
		       const char *device);

#endif /* FDEMUCTL_MOUNT_ADVICE_H */

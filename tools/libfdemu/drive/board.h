/* SPDX-License-Identifier: GPL-2.0 */
/* From what a user names to the model's own tables. */
#ifndef LIBFDEMU_CONTROLLER_BOARD_H
#define LIBFDEMU_CONTROLLER_BOARD_H

#include <fdemu/device.h>

#include "model/drive/straps.h"

int fdemu_board_named(const char *name, const struct fdemu_model **model, struct fdemu_error *err);

/* The factory's straps after @changes, which may be NULL, if the manual allows them. */
int fdemu_board_strapped(const struct fdemu_model *model, const struct fdemu_straps *changes,
			 u64 *fitted, struct fdemu_error *err);

#endif /* LIBFDEMU_CONTROLLER_BOARD_H */

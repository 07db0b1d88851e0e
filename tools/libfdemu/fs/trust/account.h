/* SPDX-License-Identifier: GPL-2.0 */
/* How much of the data on a disk a reading explains. */
#ifndef LIBFDEMU_ACCOUNT_H
#define LIBFDEMU_ACCOUNT_H

#include "fs/fs.h"

/* What a sector is used for under a reading. Where several uses apply, the last one wins. */
enum fdemu_use {
	FDEMU_USE_NONE,
	FDEMU_USE_ERASED,
	FDEMU_USE_FILE,
	FDEMU_USE_SYSTEM,
	FDEMU_NR_USES
};

/**
 * struct fdemu_account - one reading's use of its disk
 * @uses: enum fdemu_use, by the index in the store's sectors
 * @bytes: by use, those of sectors that hold data
 */
struct fdemu_account {
	uint8_t *uses;
	size_t bytes[FDEMU_NR_USES];
};

/* Whether a sector is readable and has more than a formatter's pattern. It may be NULL. */
bool fdemu_holds_data(const struct fdemu_store_sector *sector);

/* False if memory is short. Release @account->uses with free(). */
bool fdemu_account_for(const struct fdemu_reading *reading, struct fdemu_account *account);

#endif /* LIBFDEMU_ACCOUNT_H */

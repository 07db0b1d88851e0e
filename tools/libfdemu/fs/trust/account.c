// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "account.h"

/* Even a free sector has a link under FLEX, and a header and checksum if its size is odd. */
#define LINK_BYTES	4
#define FRAME_BYTES	16
/* Formatters repeat one byte, or a pattern of two, three or four. */
#define PATTERN_BYTES	12

bool fdemu_holds_data(const struct fdemu_store_sector *sector)
{
	const uint8_t *data = fdemu_peek(sector, 2 * (FRAME_BYTES + PATTERN_BYTES));
	size_t head = LINK_BYTES, tail = 0;

	if (!data)
		return false;
	if (!powerof2(sector->size)) {
		head = FRAME_BYTES;
		tail = FRAME_BYTES;
	}
	/* The first comparison is made in line, and mostly settles it. */
	return memcmp(data + head, data + head + PATTERN_BYTES, sizeof(uint64_t)) ||
	       memcmp(data + head, data + head + PATTERN_BYTES,
		      sector->size - head - tail - PATTERN_BYTES);
}

static void mark(const struct fdemu_reading *reading, const struct fdemu_node *node,
		 enum fdemu_use use, uint8_t *uses)
{
	for (unsigned int i = 0; i < node->nr_runs; i++)
		if (node->runs[i].sector)
			uses[node->runs[i].sector - reading->store->sectors] = use;
}

bool fdemu_account_for(const struct fdemu_reading *reading, struct fdemu_account *account)
{
	const struct fdemu_store *store = reading->store;

	*account = (struct fdemu_account){ .uses = calloc(store->desc->nr_sectors + 1, 1) };
	if (!account->uses)
		return false;
	for (unsigned int i = 0; i < reading->nr_erased; i++)
		mark(reading, reading->erased[i], FDEMU_USE_ERASED, account->uses);
	for (unsigned int i = 0; i < reading->nr_nodes; i++)
		mark(reading, reading->nodes[i], FDEMU_USE_FILE, account->uses);
	mark(reading, &reading->system, FDEMU_USE_SYSTEM, account->uses);

	for (unsigned int i = 0; i < store->desc->nr_sectors; i++)
		if (fdemu_holds_data(&store->sectors[i]))
			account->bytes[account->uses[i]] += store->sectors[i].size;
	return true;
}

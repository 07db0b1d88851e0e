// SPDX-License-Identifier: GPL-2.0
/* Choosing among the readings of one file system. */
#include <string.h>

#include "recognise.h"

#define CLEAR_LEAD	3
#define LIKELY_LEAD	1.5

static bool same_file(const struct fdemu_reading *a, const struct fdemu_reading *b, unsigned int n)
{
	const struct fdemu_node *x = a->nodes[n], *y = b->nodes[n];

	if (x->size != y->size || strcmp(x->name, y->name))
		return false;
	for (size_t at = 0; at < x->size; at += 4096) {
		size_t bytes = x->size - at < 4096 ? x->size - at : 4096;
		uint8_t first[4096], second[4096];
		bool readable = fdemu_node_peek(a, x, at, first, bytes);

		if (readable != fdemu_node_peek(b, y, at, second, bytes) ||
		    (readable && memcmp(first, second, bytes)))
			return false;
	}
	return true;
}

bool fdemu_same_files(const struct fdemu_reading *a, const struct fdemu_reading *b)
{
	if (a->nr_nodes != b->nr_nodes)
		return false;
	for (unsigned int i = 0; i < a->nr_nodes; i++)
		if (!same_file(a, b, i))
			return false;
	return true;
}

int fdemu_choose(struct fdemu_verdict *verdict, struct fdemu_error *err __attribute__((__unused__)))
{
	struct fdemu_reading **at = verdict->readings.at;
	double lead;

	for (unsigned int i = 0; i < verdict->readings.count; i++)
		if (!verdict->best || at[i]->score > verdict->best->score)
			verdict->best = at[i];
	for (unsigned int i = 0; i < verdict->readings.count; i++)
		if (at[i] != verdict->best &&
		    (!verdict->rival || at[i]->score > verdict->rival->score) &&
		    !fdemu_same_files(at[i], verdict->best))
			verdict->rival = at[i];
	if (!verdict->rival)
		return 0;
	lead = verdict->best->score - verdict->rival->score;
	verdict->certainty = lead >= CLEAR_LEAD ? FDEMU_CLEAR :
			     lead >= LIKELY_LEAD ? FDEMU_LIKELY : FDEMU_OPEN;
	return 0;
}

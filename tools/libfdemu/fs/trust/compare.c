// SPDX-License-Identifier: GPL-2.0
/* Comparing the files that two readings give. */
#include <string.h>
#include <sys/param.h>

#include "recognise.h"

static bool same_path(const struct fdemu_node *a, const struct fdemu_node *b)
{
	for (; a && b; a = a->parent, b = b->parent)
		if (a->name_bytes != b->name_bytes || memcmp(a->name, b->name, a->name_bytes))
			return false;
	return a == b;
}

const struct fdemu_node *fdemu_namesake(const struct fdemu_reading *reading,
					const struct fdemu_node *node)
{
	/* Both readings mostly have one directory, so start at the same place in it. */
	for (unsigned int i = 0; i < reading->nr_nodes; i++) {
		const struct fdemu_node *other = reading->nodes[(node->index + i) %
								reading->nr_nodes];

		if (same_path(node, other))
			return other;
	}
	return NULL;
}

/* Step through both files' runs, which need not be of the same sizes. */
bool fdemu_same_data(const struct fdemu_reading *a, const struct fdemu_node *x,
		     const struct fdemu_reading *b, const struct fdemu_node *y)
{
	const struct fdemu_run *p = x->runs, *q = y->runs;
	size_t in_p = 0, in_q = 0, bytes;
	uint8_t first[1024], second[1024];

	if (x->size != y->size)
		return false;
	for (size_t at = 0; at < x->size; at += bytes) {
		bool readable = p->hole || fdemu_peek(p->sector, 0);

		bytes = MIN(MIN(p->bytes - in_p, q->bytes - in_q), sizeof(first));
		if (readable != (q->hole || fdemu_peek(q->sector, 0)))
			return false;
		if (readable && (p->sector || q->sector)) {
			fdemu_run_copy(a, p, in_p, first, bytes);
			fdemu_run_copy(b, q, in_q, second, bytes);
			if (memcmp(first, second, bytes))
				return false;
		}
		in_p = (in_p + bytes) % p->bytes;
		in_q = (in_q + bytes) % q->bytes;
		p += !in_p;
		q += !in_q;
	}
	return true;
}

bool fdemu_same_file(const struct fdemu_reading *a, const struct fdemu_node *node,
		     const struct fdemu_reading *b)
{
	const struct fdemu_node *other = fdemu_namesake(b, node);

	return other && fdemu_same_data(a, node, b, other);
}

/* Folders count only for what is in them: CP/M's empty ones are not on the disk. */
bool fdemu_same_files(const struct fdemu_reading *a, const struct fdemu_reading *b)
{
	unsigned int surplus = 0;

	for (unsigned int i = 0; i < a->nr_nodes; i++)
		surplus += !a->nodes[i]->folder;
	for (unsigned int i = 0; i < b->nr_nodes; i++)
		surplus -= !b->nodes[i]->folder;
	for (unsigned int i = 0; !surplus && i < a->nr_nodes; i++)
		if (!a->nodes[i]->folder && !fdemu_same_file(a, a->nodes[i], b))
			return false;
	return !surplus;
}

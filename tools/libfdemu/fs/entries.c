// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "entries.h"

bool fdemu_plain_name(const uint8_t *field, size_t bytes)
{
	size_t length = 0;

	while (length < bytes && field[length] > ' ' && field[length] < 0x7f)
		length++;
	for (size_t i = length; i < bytes; i++)
		if (field[i] && field[i] != ' ')
			return false;
	return length;
}

void fdemu_node_letters(struct fdemu_node *node, uint8_t bits, const char *letters)
{
	size_t length = strlen(node->attributes);

	for (unsigned int i = 0; letters[i] && length + 1 < sizeof(node->attributes); i++)
		if (letters[i] != '.' && bits & 0x80 >> i)
			node->attributes[length++] = letters[i];
}

struct fdemu_node *fdemu_add_side_1(struct fdemu_reading *reading)
{
	struct fdemu_node *folder = fdemu_add_node(reading, NULL, FDEMU_SIDE_1,
						   strlen(FDEMU_SIDE_1));

	folder->folder = true;
	return folder;
}

void fdemu_node_broken(struct fdemu_reading *reading, struct fdemu_node *node, size_t size,
		       const char *why)
{
	fdemu_node_flaw(node, why);
	if (size > node->size)
		fdemu_add_run(reading, node, NULL, 0, size - node->size);
}

void fdemu_state_if_sound(struct fdemu_reading *reading, const char *record)
{
	for (unsigned int i = 0; i < reading->nr_nodes; i++)
		if (reading->nodes[i]->flaw)
			return;
	if (!reading->nr_damaged)
		reading->statement = record;
}

int fdemu_plain_text(const struct fdemu_file_options *options __maybe_unused,
		     const struct fdemu_node *node __maybe_unused,
		     const struct fdemu_bytes *data, FILE *out,
		     struct fdemu_error *err __maybe_unused)
{
	int partner = 0;

	for (size_t i = 0; i < data->size; i++) {
		int c = data->data[i];

		if (!c)
			continue;
		if (c == partner) {
			partner = 0;
			continue;
		}
		partner = c == '\r' ? '\n' : c == '\n' ? '\r' : 0;
		putc(partner ? '\n' : c, out);
	}
	return 0;
}

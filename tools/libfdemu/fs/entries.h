/* SPDX-License-Identifier: GPL-2.0 */
/* What several file systems need to turn directory entries into files. */
#ifndef LIBFDEMU_ENTRIES_H
#define LIBFDEMU_ENTRIES_H

#include "fs.h"

/* Note a visit to place @n of a chain, and say whether there was one before. */
static inline bool fdemu_seen_before(uint8_t *seen, unsigned int n)
{
	bool before = seen[n / 8] >> n % 8 & 1;

	seen[n / 8] |= 1 << n % 8;
	return before;
}

/* Whether a field has some visible ASCII characters, and then only blanks or NULs. */
bool fdemu_plain_name(const uint8_t *field, size_t bytes);

/* Append a letter to the attributes for each bit set. @letters start at bit 7; '.' skips one. */
void fdemu_node_letters(struct fdemu_node *node, uint8_t bits, const char *letters);

#define FDEMU_SIDE_1	"side1"

/* The folder for the files of a second side that is a volume of its own. */
struct fdemu_node *fdemu_add_side_1(struct fdemu_reading *reading);

/* Give up on a file, and leave it the @size that its entry states. */
void fdemu_node_broken(struct fdemu_reading *reading, struct fdemu_node *node, size_t size,
		       const char *why);

/* Set @reading->statement to @record, unless the directory is damaged or a file has a flaw. */
void fdemu_state_if_sound(struct fdemu_reading *reading, const char *record);

/* The @text of systems that have no end mark: NULs go, and CR, LF or a pair of them ends a line. */
int fdemu_plain_text(const struct fdemu_file_options *options, const struct fdemu_node *node,
		     const struct fdemu_bytes *data, FILE *out, struct fdemu_error *err);

#endif /* LIBFDEMU_ENTRIES_H */

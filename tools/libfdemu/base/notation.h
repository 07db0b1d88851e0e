/* SPDX-License-Identifier: GPL-2.0 */
/* How users write times and sectors, and the reader of their scripts and lists. */
#ifndef LIBFDEMU_NOTATION_H
#define LIBFDEMU_NOTATION_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <fdemu/error.h>

/* The longest time that can be written: an hour. */
#define FDEMU_TIME_MAX_NS	3600000000000ULL

/* A number and its unit, which is s, ms, us or ns: "15ms", "0.8us". 0 needs none. */
int fdemu_time_parse(const char *text, uint64_t *ns, struct fdemu_error *err);

/**
 * struct fdemu_sectors - sectors of one track
 * @cyl: the track's cylinder
 * @side: its side
 * @first: the lowest sector number
 * @last: the highest
 */
struct fdemu_sectors {
	uint8_t cyl;
	uint8_t side;
	uint8_t first;
	uint8_t last;
};

/* CYL/SIDE/SECTOR, or CYL/SIDE/FIRST-LAST. */
int fdemu_address_parse(const char *text, struct fdemu_sectors *address, struct fdemu_error *err);

#define FDEMU_MAX_WORDS	128

/* The size of the block device's blocks, whatever the size of the sectors. */
#define FDEMU_BLOCK_BYTES	512

/**
 * struct fdemu_words - a line that is not empty
 * @line: its number, from 1
 * @next: the first word that has not been taken; NULL ends them
 * @words: all of them
 */
struct fdemu_words {
	unsigned int line;
	char **next;
	char *words[FDEMU_MAX_WORDS + 1];
};

typedef int (*fdemu_line_fn)(void *context, struct fdemu_words *words, struct fdemu_error *err);

/*
 * Read @fd to its end, as UTF-8 or UTF-16 with any kind of line end, and give
 * @take each line, which must use up its words. An equals sign parts words as a
 * space does. The message of a failure begins "@name:LINE: ".
 */
int fdemu_read_lines(int fd, const char *name, fdemu_line_fn take, void *context,
		     struct fdemu_error *err);

/* Take the next word if it is @keyword, in any case. */
bool fdemu_take_keyword(struct fdemu_words *words, const char *keyword);

/* @what, such as "a count", is for the message. */
int fdemu_take_number(struct fdemu_words *words, const char *what, uint64_t least, uint64_t most,
		      uint64_t *value, struct fdemu_error *err);

/* Take a time, whose unit may be a separate word. */
int fdemu_take_time(struct fdemu_words *words, uint64_t *ns, struct fdemu_error *err);

/* Decimal or 0x hexadecimal, up to @most. Returns what follows it, or NULL. */
const char *fdemu_scan_number(const char *text, uint64_t most, uint64_t *value);

/* Grow an array, which only this call allocates, to hold entry @count. NULL if out of memory. */
void *fdemu_grow(void *array, size_t count, size_t entry_bytes);

#endif /* LIBFDEMU_NOTATION_H */

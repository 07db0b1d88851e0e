/* SPDX-License-Identifier: GPL-2.0 */
/* A track as bit cells: a clock cell and a data cell for each bit, 1 for a flux transition. */
#ifndef LIBFDEMU_CELLS_H
#define LIBFDEMU_CELLS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define FDEMU_CELLS_PER_BYTE	16

/**
 * struct fdemu_cells - a ring: the first cell follows the last, as on the disk
 * @bits: eight cells a byte, the earliest in the top bit
 * @count: how many cells; never 0
 */
struct fdemu_cells {
	uint8_t *bits;
	uint32_t count;
};

/* All cells start as 0. Returns 0 or -ENOMEM. */
int fdemu_cells_init(struct fdemu_cells *cells, uint32_t count);
void fdemu_cells_release(struct fdemu_cells *cells);

static inline bool fdemu_cell(const struct fdemu_cells *cells, uint32_t at)
{
	return cells->bits[at / 8] & (0x80 >> at % 8);
}

/* In these, @at may lie beyond the end of the ring. */
uint16_t fdemu_cells_get(const struct fdemu_cells *cells, uint32_t at);
void fdemu_cells_put(struct fdemu_cells *cells, uint32_t at, uint16_t word);
void fdemu_cells_read(const struct fdemu_cells *cells, uint32_t at, uint8_t *bytes, size_t count);

/* The data cells of sixteen cells. */
static inline uint8_t fdemu_data_of(uint16_t word)
{
	word &= 0x5555;
	word = (word | word >> 1) & 0x3333;
	word = (word | word >> 2) & 0x0f0f;
	return word | word >> 4;
}

/* Sixteen cells that hold @byte, with no clock cell set. */
static inline uint16_t fdemu_spread(uint8_t byte)
{
	uint16_t word = (byte | byte << 4) & 0x0f0f;

	word = (word | word << 2) & 0x3333;
	return (word | word << 1) & 0x5555;
}

/* Sixteen cells that hold @byte between the clock bits @clock. */
static inline uint16_t fdemu_clocked(uint8_t byte, uint8_t clock)
{
	return fdemu_spread(clock) << 1 | fdemu_spread(byte);
}

#endif /* LIBFDEMU_CELLS_H */

// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>

#include "cells.h"
#include "model/port.h"

int fdemu_cells_init(struct fdemu_cells *cells, uint32_t count)
{
	/* Sixteen cells are fetched as three bytes, which may reach past the last. */
	cells->bits = calloc(count / 8 + 3, 1);
	cells->count = count;
	return cells->bits ? 0 : -ENOMEM;
}

void fdemu_cells_release(struct fdemu_cells *cells)
{
	free(cells->bits);
	cells->bits = NULL;
}

static uint16_t get_across_seam(const struct fdemu_cells *cells, uint32_t at)
{
	uint16_t word = 0;

	for (int i = 0; i < FDEMU_CELLS_PER_BYTE; i++)
		word = word << 1 | fdemu_cell(cells, (at + i) % cells->count);
	return word;
}

uint16_t fdemu_cells_get(const struct fdemu_cells *cells, uint32_t at)
{
	const uint8_t *bits;

	if (at + FDEMU_CELLS_PER_BYTE > cells->count)
		return get_across_seam(cells, at);
	bits = cells->bits + at / 8;
	return (bits[0] << 16 | bits[1] << 8 | bits[2]) >> (8 - at % 8);
}

void fdemu_cells_put(struct fdemu_cells *cells, uint32_t at, uint16_t word)
{
	/* Rings that are written hold whole bytes, so no word is split. */
	uint8_t *bits = cells->bits + at % cells->count / 8;

	bits[0] = word >> 8;
	bits[1] = word;
}

void fdemu_cells_read(const struct fdemu_cells *cells, uint32_t at, uint8_t *bytes, size_t count)
{
	size_t i = 0, whole;

	/* Short of the seam, each byte's cells lie at the same bit of the next two bytes. */
	at %= cells->count;
	whole = min(count, (size_t)(cells->count - at) / FDEMU_CELLS_PER_BYTE);
	for (const uint8_t *bits = cells->bits + at / 8; i < whole; i++, bits += 2)
		bytes[i] = fdemu_data_of((bits[0] << 16 | bits[1] << 8 | bits[2]) >> (8 - at % 8));

	for (at += i * FDEMU_CELLS_PER_BYTE; i < count; i++, at += FDEMU_CELLS_PER_BYTE) {
		if (at >= cells->count)
			at %= cells->count;
		bytes[i] = fdemu_data_of(fdemu_cells_get(cells, at));
	}
}

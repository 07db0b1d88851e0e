/* SPDX-License-Identifier: GPL-2.0 */
/* From bit cells to sectors. */
#ifndef LIBFDEMU_DECODE_H
#define LIBFDEMU_DECODE_H

#include <fdemu/disk.h>

#include "codec.h"

/**
 * struct fdemu_decoder - a read head that goes once round a ring
 * @encoding: enum fdemu_encoding
 * @cells: the ring
 * @at: private, like the rest, which start as 0
 * @good_size: of the last sector whose ID was good
 * @data: of the last sector, with its CRC
 */
struct fdemu_decoder {
	uint8_t encoding;
	const struct fdemu_cells *cells;
	uint32_t at;
	uint16_t good_size;
	uint8_t data[FDEMU_MAX_SECTOR_SIZE + FDEMU_CRC_BYTES];
};

/**
 * struct fdemu_sighting - a sector as it passed the head
 * @sector: all but its position. Its data lasts until the next is decoded.
 * @start_cell: where its ID sync starts. Cells may lie beyond the end of the ring.
 * @id_cell: where its ID mark starts
 * @data_cell: where its data mark starts, or would if it had one
 * @end_cell: where the last field that is sound ends
 * @mark: its data mark
 */
struct fdemu_sighting {
	struct fdemu_disk_sector sector;
	uint32_t start_cell;
	uint32_t id_cell;
	uint32_t data_cell;
	uint32_t end_cell;
	enum fdemu_mark mark;
};

/* Find the next ID field and what belongs to it. False when there are no more. */
bool fdemu_decode_next(struct fdemu_decoder *dec, struct fdemu_sighting *seen);

#endif /* LIBFDEMU_DECODE_H */

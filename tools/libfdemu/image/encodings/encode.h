/* SPDX-License-Identifier: GPL-2.0 */
/* From sectors to bit cells. */
#ifndef LIBFDEMU_ENCODE_H
#define LIBFDEMU_ENCODE_H

#include <fdemu/disk.h>

#include "codec.h"

/**
 * struct fdemu_encoder - a write head that goes round a ring of whole bytes
 * @codec: the encoding
 * @cells: the ring
 * @at: bytes written so far
 * @limit: where the write gate closes
 * @last: the cells of the latest byte
 */
struct fdemu_encoder {
	const struct fdemu_codec *codec;
	struct fdemu_cells *cells;
	uint32_t at;
	uint32_t limit;
	uint16_t last;
};

/* Write @byte @count times. */
void fdemu_encode_run(struct fdemu_encoder *enc, uint8_t byte, uint32_t count);

/* Write one of a sector's fields, from its mark to its CRC, which is wrong if its flags say so. */
void fdemu_encode_id(struct fdemu_encoder *enc, const struct fdemu_disk_sector *sector);
void fdemu_encode_data(struct fdemu_encoder *enc, const struct fdemu_disk_sector *sector,
		       enum fdemu_mark mark);

/*
 * One revolution of a soft-sectored track, with each sector at its position
 * and damaged as its flags say. Release @cells with fdemu_cells_release(). Gives
 * -EMEDIUMTYPE for a track that cannot be recorded with address marks.
 */
int fdemu_encode_track(const struct fdemu_disk_track *track, unsigned int rpm,
		       struct fdemu_cells *cells, struct fdemu_error *err);

#endif /* LIBFDEMU_ENCODE_H */

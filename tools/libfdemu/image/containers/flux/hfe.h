/* SPDX-License-Identifier: GPL-2.0 */
/* The HxC floppy emulator's HFE file: a header, a table, and the bit cells of each cylinder. */
#ifndef LIBFDEMU_HFE_H
#define LIBFDEMU_HFE_H

#include "capture.h"
#include "image/containers/container.h"

#define HFE_V1_SIGNATURE	"HXCPICFE"
#define HFE_V3_SIGNATURE	"HXCHFEV3"

/* Half of each block is side 0's, and half side 1's. */
#define HFE_BLOCK_BYTES		512
#define HFE_HALF_BYTES		256
#define HFE_MAX_SIDE_BYTES	(UINT16_MAX / 2)

/* In the header's yes-or-no fields. */
#define HFE_YES			0xff
#define HFE_NO			0x00

/*
 * MAME fills a track out to 200 ms with a byte from near its end, on either side,
 * and hangs if that has no flux. Only the padding cylinders are left without.
 */
#define HFE_FILLER_BYTE		0xaa

/* Numbers are little-endian. */
struct hfe_header {
	char signature[8];
	uint8_t revision;
	uint8_t cylinders;
	uint8_t sides;
	uint8_t encoding;
	uint16_t rate_kbps;
	uint16_t rpm;
	uint8_t interface;
	uint8_t reserved;
	uint16_t table_block;
	uint8_t writable;
	uint8_t single_step;
	struct {
		uint8_t as_the_rest;
		uint8_t encoding;
	} track0[2];
};

struct hfe_table_entry {
	uint16_t block;
	uint16_t bytes;		/* of both sides */
};

/* One side of a cylinder within a file. A tick is one bit; low bits come first. */
struct fdemu_hfe_stream {
	uint8_t *start;
	uint32_t bytes;
};

static inline uint8_t *fdemu_hfe_byte(const struct fdemu_hfe_stream *stream, uint32_t index)
{
	return stream->start + index / HFE_HALF_BYTES * HFE_BLOCK_BYTES + index % HFE_HALF_BYTES;
}

/* The stream bits to a cell that are worth trying, ending with 0. */
extern const double fdemu_hfe_cell_ticks[];

/* These need a file that has been read without an error, and a track that it has. */
struct fdemu_hfe_stream fdemu_hfe_stream(const struct fdemu_bytes *file, unsigned int cyl,
					 unsigned int side);

/* @flux->ticks must have room for every bit of the stream. */
void fdemu_hfe_flux(const struct fdemu_hfe_stream *stream, bool opcodes, struct fdemu_flux *flux);

/* Replace the stream's bits from @tick on with @cells, each @spread bits long. */
void fdemu_hfe_put(const struct fdemu_hfe_stream *stream, uint32_t tick,
		   const struct fdemu_cells *cells, uint32_t spread);

/* A new file; and a copy of @original with the written sectors of @disk written into it. */
int fdemu_hfe_create(const struct fdemu_disk *disk, struct fdemu_bytes *file,
		     struct fdemu_error *err);
int fdemu_hfe_update(const struct fdemu_disk *disk, const struct fdemu_bytes *original,
		     struct fdemu_bytes *file, struct fdemu_error *err);

#endif /* LIBFDEMU_HFE_H */

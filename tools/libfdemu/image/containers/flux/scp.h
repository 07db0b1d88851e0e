/* SPDX-License-Identifier: GPL-2.0 */
/* The SuperCard Pro's file: the times between flux transitions, for some turns of each track. */
#ifndef LIBFDEMU_SCP_H
#define LIBFDEMU_SCP_H

#include "capture.h"
#include "image/containers/container.h"

#define SCP_SIGNATURE		"SCP"
#define SCP_TRACK_SIGNATURE	"TRK"
#define SCP_SIGNATURE_BYTES	3

#define SCP_MAX_TRACKS		168
#define SCP_TICK_NS		25

/* A sample of 0 is no transition, and adds this to the next. */
#define SCP_OVERFLOW_TICKS	65536U

#define SCP_FLAG_INDEXED	(1U << 0)
#define SCP_FLAG_96_TPI		(1U << 1)
#define SCP_FLAG_360_RPM	(1U << 2)
#define SCP_FLAG_NORMALISED	(1U << 3)
#define SCP_FLAG_WRITABLE	(1U << 4)
#define SCP_FLAG_EXTENDED	(1U << 6)
#define SCP_FLAG_OTHER_DEVICE	(1U << 7)

enum scp_sides { SCP_BOTH_SIDES, SCP_SIDE_0, SCP_SIDE_1 };

/* Numbers are little-endian, but samples big-endian. The offset of each track follows. */
struct scp_header {
	char signature[SCP_SIGNATURE_BYTES];
	uint8_t version;
	uint8_t disk_type;
	uint8_t revolutions;
	uint8_t first_track;
	uint8_t last_track;
	uint8_t flags;
	uint8_t sample_bits;
	uint8_t sides;
	uint8_t resolution;
	uint32_t checksum;
};

/* One struct scp_revolution for each revolution follows. */
struct scp_track {
	char signature[SCP_SIGNATURE_BYTES];
	uint8_t number;
};

struct scp_revolution {
	uint32_t ticks;
	uint32_t samples;
	uint32_t offset;	/* from the struct scp_track */
};

/* The sum of all that follows the header. */
uint32_t fdemu_scp_checksum(const struct fdemu_bytes *file);

int fdemu_scp_create(const struct fdemu_disk *disk, const struct fdemu_bytes *original,
		     struct fdemu_bytes *file, struct fdemu_error *err);

#endif /* LIBFDEMU_SCP_H */

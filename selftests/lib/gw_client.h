/* SPDX-License-Identifier: GPL-2.0 */
/* "fdemuctl greaseweazle", and a client that speaks to it in bytes. One of each to a test. */
#ifndef SELFTESTS_GW_CLIENT_H
#define SELFTESTS_GW_CLIENT_H

#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

#define GW_TICKS(ns)	((ns) * 72 / 1000)

/* Start the server with these arguments, and open its port. Returns its process ID, or -1. */
__attribute__((__format__(printf, 1, 2))) pid_t gw_start(const char *fmt, ...);

/* All that it has reported. */
const char *gw_reports(void);

/* Close the port and open it again, with the flushes that gw makes. */
void gw_reopen(void);

void gw_send(const void *bytes, size_t count);
/* The next byte, or -1 if none comes. */
int gw_byte(void);

/* Send a command. Returns its status, or -1 if the answer is not to this opcode. */
int gw_exchange(const uint8_t *bytes, size_t count);

#define GW_BYTES(...)	(const uint8_t[]){ __VA_ARGS__ }, sizeof((uint8_t[]){ __VA_ARGS__ })
#define GW(...)		gw_exchange(GW_BYTES(__VA_ARGS__))
#define GW_LE32(n)	(n) & 255, (n) >> 8 & 255, (n) >> 16 & 255, (n) >> 24

/* Choose the Shugart bus, select a unit, start its motor and seek. */
int gw_begin(uint8_t unit, uint8_t cyl);

/* When each transition and each index edge came, in ticks from the start of the read. */
struct gw_capture {
	uint32_t ticks[1 << 19];
	uint32_t count;
	uint32_t index[80];
	uint32_t nr_indexes;
};

/* Read, up to so many index edges. Returns the flux status. */
int gw_read(struct gw_capture *capture, uint8_t indexes);

/* Write the capture's first whole revolution, from index to index. Returns the status. */
int gw_write(const struct gw_capture *capture);

/*
 * A letter for each sector of whole revolution @turn, in rotational order: '.' if it
 * is sound, 'C' with a data CRC error, '?' for other damage. @cyl gets the C of the IDs.
 */
const char *gw_sectors(const struct gw_capture *capture, unsigned int turn, int *cyl);

#endif /* SELFTESTS_GW_CLIENT_H */

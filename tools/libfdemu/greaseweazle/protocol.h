/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The Greaseweazle's serial protocol, as of firmware 1.6. A command is an opcode,
 * its whole length and its arguments; the answer is the opcode, a status and, if
 * that is 0, any data. Numbers are little-endian.
 */
#ifndef LIBFDEMU_GW_PROTOCOL_H
#define LIBFDEMU_GW_PROTOCOL_H

#include <stdint.h>

#define GW_TICKS_PER_US	72

enum gw_op {
	GW_OP_INFO		= 0,
	GW_OP_SEEK		= 2,
	GW_OP_HEAD		= 3,
	GW_OP_SET_DELAYS	= 4,
	GW_OP_GET_DELAYS	= 5,
	GW_OP_MOTOR		= 6,
	GW_OP_READ		= 7,
	GW_OP_WRITE		= 8,
	GW_OP_FLUX_STATUS	= 9,
	GW_OP_SELECT		= 12,
	GW_OP_DESELECT		= 13,
	GW_OP_BUS		= 14,
	GW_OP_SET_PIN		= 15,
	GW_OP_RESET		= 16,
	GW_OP_ERASE		= 17,
	GW_OP_GET_PIN		= 20,
	GW_OP_NO_CLICK_STEP	= 22,
	GW_NR_OPS
};

enum gw_status {
	GW_OK			= 0,
	GW_BAD_COMMAND		= 1,
	GW_NO_INDEX		= 2,
	GW_NO_TRACK0		= 3,
	GW_PROTECTED		= 6,
	GW_NO_UNIT		= 7,
	GW_NO_BUS		= 8,
	GW_BAD_UNIT		= 9,
	GW_BAD_PIN		= 10,
	GW_BAD_CYLINDER		= 11,
};

enum gw_bus {
	GW_BUS_NONE,
	GW_BUS_PC,
	GW_BUS_SHUGART,
	GW_NR_BUSES
};

#define GW_MAX_UNITS	4

/* The delays, in the order in which they are sent. */
enum gw_delay {
	GW_SELECT_US,
	GW_STEP_US,
	GW_SETTLE_MS,
	GW_MOTOR_MS,
	GW_WATCHDOG_MS,
	GW_PRE_WRITE_US,
	GW_POST_WRITE_US,
	GW_INDEX_MASK_US,
	GW_NR_DELAYS
};

#define GW_PIN_DENSITY		2	/* or TG43 */
#define GW_PIN_IN_USE		4
#define GW_PIN_INDEX		8
#define GW_PIN_TRACK00		26
#define GW_PIN_WRITE_PROTECT	28
#define GW_PIN_READY		34	/* or DISK CHANGE */

/* How long a read or a write waits for an index pulse. */
#define GW_INDEX_TIMEOUT_NS	2000000000LL

static inline uint64_t gw_ticks(uint64_t ns)
{
	return ns * GW_TICKS_PER_US / 1000;
}

static inline int64_t gw_ns(uint32_t ticks)
{
	return ticks * 1000LL / GW_TICKS_PER_US;
}

static inline uint16_t gw_le16(const uint8_t *bytes)
{
	return bytes[0] | bytes[1] << 8;
}

static inline uint32_t gw_le32(const uint8_t *bytes)
{
	return gw_le16(bytes) | (uint32_t)gw_le16(bytes + 2) << 16;
}

#endif /* LIBFDEMU_GW_PROTOCOL_H */

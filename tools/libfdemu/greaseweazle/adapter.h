/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The adapter itself, between its port and its cable.
 *
 *   commands.c  the commands, and the state that they keep
 *   lines.c     pins and drive lines, and the passing of time
 *   seek.c      stepping
 *   read.c      the flux of the turning disk
 *   write.c     the write gate, and what is on the track afterwards
 *   advice.c    what would mend a broken rule
 *
 * A command's function returns an enum gw_status, -ECANCELED from the port, or
 * the cable's error.
 */
#ifndef LIBFDEMU_GW_ADAPTER_H
#define LIBFDEMU_GW_ADAPTER_H

#include "cable.h"
#include "port.h"
#include "protocol.h"

/* What the adapter believes of one drive. */
struct fdemu_gw_unit {
	int cyl;
	bool found;
	bool motor;
};

#define GW_NO_SELECTION	(-1)

/**
 * struct fdemu_gw - a Greaseweazle
 * @port: to the client
 * @cable: to the drives
 * @err: for the cable's errors, and for reports
 * @delays: by &enum gw_delay
 * @bus: enum gw_bus
 * @unit: the one that is selected, or GW_NO_SELECTION
 * @units: what the adapter believes of each drive
 * @pins: those that are low, as bits by number
 * @signals: the lines that it asserts and no command sets by pin, such as STEP
 * @flux_status: of the last read, write or erase
 * @answered: the command in progress has sent its status
 * @claimed: the cable is held; the rest are valid only then
 * @now: the lines, and the time since the claim
 * @started_ns: the real time that goes with the claim's time 0
 * @paced_ns: when real time was last kept up with
 * @index_ns: the last index edge
 * @index_edge: it came at the end of the last wait
 * @settled_ns: until when a read, write or seek waits
 * @write_ns: the same, for a write alone
 * @held_ns: the same, for a write, seek or change of side
 * @told: the violations that have been reported since the claim, as bits
 */
struct fdemu_gw {
	struct fdemu_gw_port *port;
	struct fdemu_gw_cable *cable;
	struct fdemu_error *err;

	uint16_t delays[GW_NR_DELAYS];
	uint8_t bus;
	int unit;
	struct fdemu_gw_unit units[GW_MAX_UNITS];
	uint32_t pins;
	uint64_t signals;
	uint8_t flux_status;
	bool answered;

	bool claimed;
	struct fdemu_lines now;
	int64_t started_ns;
	int64_t paced_ns;
	int64_t index_ns;
	bool index_edge;
	int64_t settled_ns;
	int64_t write_ns;
	int64_t held_ns;
	uint32_t told;
};

/* A command as it came. What lies beyond @length is zeros. */
struct fdemu_gw_command {
	uint8_t op;
	uint8_t length;
	uint8_t args[UINT8_MAX];
};

static inline int64_t fdemu_gw_time(const struct fdemu_gw *gw)
{
	return gw->now.time_ns;
}

static inline int64_t fdemu_gw_delay_unit_ns(enum gw_delay delay)
{
	bool ms = delay == GW_SETTLE_MS || delay == GW_MOTOR_MS || delay == GW_WATCHDOG_MS;

	return ms ? NSEC_PER_MSEC : NSEC_PER_USEC;
}

static inline int64_t fdemu_gw_delay_ns(const struct fdemu_gw *gw, enum gw_delay delay)
{
	return gw->delays[delay] * fdemu_gw_delay_unit_ns(delay);
}

/* commands.c */

/* The state at power-on. The cable must not be held. */
void fdemu_gw_init(struct fdemu_gw *gw, struct fdemu_gw_port *port, struct fdemu_gw_cable *cable);
/* Wait for a command, and carry it out. Returns 0 or -ECANCELED. */
int fdemu_gw_serve_one(struct fdemu_gw *gw);
/* Send a good status, before the data or the stream. */
int fdemu_gw_accept(struct fdemu_gw *gw, uint8_t op);
int fdemu_gw_send(struct fdemu_gw *gw, const void *bytes, size_t count);
/* The status for a command's result; a failure of the cable is reported, and ends the claim. */
uint8_t fdemu_gw_status(struct fdemu_gw *gw, int ret);

/* lines.c */

/* The pins that select a unit of the bus, and run its motor; 0 if there is no such unit. */
unsigned int fdemu_gw_select_pin(unsigned int bus, unsigned int unit);
unsigned int fdemu_gw_motor_pin(unsigned int bus, unsigned int unit);
/* The line that a unit's select pin is wired to, and the one for the motor pins. */
uint64_t fdemu_gw_select_line(const struct fdemu_model *model, unsigned int unit);
uint64_t fdemu_gw_motor_line(const struct fdemu_model *model);

/* Claim the cable if need be, and let the time since the last command pass. */
int fdemu_gw_engage(struct fdemu_gw *gw);
/* Release the cable, unless a drive is selected or a motor is on. */
void fdemu_gw_rest(struct fdemu_gw *gw);
/* Deselect, stop the motors and give the cable back, as the watchdog does. */
void fdemu_gw_let_go(struct fdemu_gw *gw);

/* Put the pins and signals on the lines, and wait up to @ns for an edge. */
int fdemu_gw_drive(struct fdemu_gw *gw, int64_t ns, uint32_t flags);
int fdemu_gw_signal(struct fdemu_gw *gw, uint64_t lines, bool asserted);
int fdemu_gw_wait_until(struct fdemu_gw *gw, int64_t time_ns);
int fdemu_gw_wait(struct fdemu_gw *gw, int64_t ns);
/* Sleep until real time has caught up. */
int fdemu_gw_pace(struct fdemu_gw *gw);

/* seek.c, read.c and write.c */

int fdemu_gw_seek(struct fdemu_gw *gw, const struct fdemu_gw_command *command);
int fdemu_gw_no_click_step(struct fdemu_gw *gw, const struct fdemu_gw_command *command);
int fdemu_gw_read(struct fdemu_gw *gw, const struct fdemu_gw_command *command);
int fdemu_gw_write(struct fdemu_gw *gw, const struct fdemu_gw_command *command);
int fdemu_gw_erase(struct fdemu_gw *gw, const struct fdemu_gw_command *command);

/* advice.c */

/* Violations that break none of the drive's rules. Their numbers follow those of the rules. */
enum fdemu_gw_trouble {
	FDEMU_GW_NO_TRACK0 = FDEMU_NR_RULES,
	FDEMU_GW_NO_INDEX,
	FDEMU_GW_PROTECTED,
	FDEMU_GW_DENSITY,
	FDEMU_GW_PITCH,
	FDEMU_GW_NO_FLUX,
};

/* Return true the first time that this violation is seen during a claim. */
bool fdemu_gw_is_news(struct fdemu_gw *gw, unsigned int trouble);
/* Report a violation and its cure, once in each claim. */
void fdemu_gw_advise(struct fdemu_gw *gw, unsigned int trouble);
/* If there is a reason why the head cannot use the disk where it is, report it and return true. */
bool fdemu_gw_misplaced(struct fdemu_gw *gw, const struct fdemu_read_track *head,
			const struct fdemu_medium *medium);

#endif /* LIBFDEMU_GW_ADAPTER_H */

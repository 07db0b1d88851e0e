/* SPDX-License-Identifier: GPL-2.0 */
/* Flux as it crosses the port: the intervals between transitions, ending with a zero. */
#ifndef LIBFDEMU_GW_STREAM_H
#define LIBFDEMU_GW_STREAM_H

#include "adapter.h"

/**
 * struct fdemu_gw_sender - a stream on its way out; times are ticks from its start
 * @gw: the adapter
 * @point: how far the client has been told
 * @error: the port's, after which nothing is sent
 * @count: of @bytes
 * @bytes: not yet sent
 */
struct fdemu_gw_sender {
	struct fdemu_gw *gw;
	uint64_t point;
	int error;
	size_t count;
	uint8_t bytes[4096];
};

/* In these calls, @tick may be at most three seconds after that of the call before. */
void fdemu_gw_send_transition(struct fdemu_gw_sender *out, uint64_t tick);
void fdemu_gw_send_index(struct fdemu_gw_sender *out, uint64_t tick);
/* Advance the stream's time and send all that is pending. Returns the port's error. */
int fdemu_gw_send_time(struct fdemu_gw_sender *out, uint64_t tick);
int fdemu_gw_send_end(struct fdemu_gw_sender *out);

/**
 * struct fdemu_gw_flux - transitions, in a list that grows
 * @ticks: when each comes, rising; for free()
 * @count: how many
 * @room: for how many
 */
struct fdemu_gw_flux {
	uint32_t *ticks;
	uint32_t count;
	uint32_t room;
};

/* False if the list is longer than any write of a track could need, or memory is short. */
bool fdemu_gw_flux_add(struct fdemu_gw_flux *flux, uint32_t tick);

/* Take a stream, to its end whatever it holds. Gives GW_BAD_COMMAND if it makes no sense. */
int fdemu_gw_receive_flux(struct fdemu_gw *gw, struct fdemu_gw_flux *flux);

#endif /* LIBFDEMU_GW_STREAM_H */

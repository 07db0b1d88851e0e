// SPDX-License-Identifier: GPL-2.0
/*
 * 1 to 249		a transition after so many ticks
 * 250 to 254, b	one after 250 + 255 * (first - 250) + b - 1
 * 255, op, N		see enum stream_op; N is 28 bits in four odd bytes
 */
#include "stream.h"

#define FIRST_LONG	250U
#define ESCAPE		255U
#define MAX_LONG	(FIRST_LONG + (ESCAPE - FIRST_LONG) * 255 - 1)
#define MAX_CODE_BYTES	7

enum stream_op {
	OP_INDEX = 1,	/* an index edge came N ticks after the present point */
	OP_SPACE,	/* N ticks pass */
	OP_ASTABLE,	/* fill the space just given with transitions N ticks apart */
};

/* With no flux, the client still hears that time passes. */
#define SILENCE_TICKS	(400 * GW_TICKS_PER_US)

/* The adapter cannot write a shorter interval, and joins it to the next. */
#define MIN_WRITE_TICKS	(GW_TICKS_PER_US * 4 / 5)

/* A stream may hold some ten revolutions at the highest data rate. */
#define MAX_TRANSITIONS	(2U << 20)

static void flush(struct fdemu_gw_sender *out)
{
	if (!out->error)
		out->error = fdemu_gw_send(out->gw, out->bytes, out->count);
	out->count = 0;
}

static void make_room(struct fdemu_gw_sender *out)
{
	if (out->count > sizeof(out->bytes) - MAX_CODE_BYTES)
		flush(out);
}

static void put_op(struct fdemu_gw_sender *out, enum stream_op op, uint32_t ticks)
{
	out->bytes[out->count++] = ESCAPE;
	out->bytes[out->count++] = op;
	for (int i = 0; i < 4; i++)
		out->bytes[out->count++] = ticks >> 7 * i << 1 | 1;
}

void fdemu_gw_send_transition(struct fdemu_gw_sender *out, uint64_t tick)
{
	uint32_t ticks = tick - out->point;

	if (tick <= out->point)
		return;
	make_room(out);
	if (ticks > MAX_LONG) {
		put_op(out, OP_SPACE, ticks - (FIRST_LONG - 1));
		ticks = FIRST_LONG - 1;
	}
	if (ticks >= FIRST_LONG) {
		out->bytes[out->count++] = FIRST_LONG + (ticks - FIRST_LONG) / 255;
		ticks = 1 + (ticks - FIRST_LONG) % 255;
	}
	out->bytes[out->count++] = ticks;
	out->point = tick;
}

void fdemu_gw_send_index(struct fdemu_gw_sender *out, uint64_t tick)
{
	make_room(out);
	put_op(out, OP_INDEX, tick - out->point);
}

int fdemu_gw_send_time(struct fdemu_gw_sender *out, uint64_t tick)
{
	if (tick - out->point >= SILENCE_TICKS) {
		make_room(out);
		put_op(out, OP_SPACE, tick - SILENCE_TICKS / 2 - out->point);
		out->point = tick - SILENCE_TICKS / 2;
	}
	flush(out);
	return out->error;
}

int fdemu_gw_send_end(struct fdemu_gw_sender *out)
{
	make_room(out);
	out->bytes[out->count++] = 0;
	flush(out);
	return out->error;
}

bool fdemu_gw_flux_add(struct fdemu_gw_flux *flux, uint32_t tick)
{
	if (flux->count == flux->room) {
		uint32_t room = 2 * flux->room ?: 1024;
		void *grown = room > MAX_TRANSITIONS ? NULL :
			      reallocarray(flux->ticks, room, sizeof(*flux->ticks));

		if (!grown)
			return false;
		flux->ticks = grown;
		flux->room = room;
	}
	flux->ticks[flux->count++] = tick;
	return true;
}

/**
 * struct receiver - a stream on its way in
 * @gw: the adapter
 * @flux: the result
 * @point: how far it has got, in ticks
 * @last: its last transition
 * @end: 0 while it goes on, 1 after its zero, or the port's error
 * @bad: it makes no sense, or is too long
 */
struct receiver {
	struct fdemu_gw *gw;
	struct fdemu_gw_flux *flux;
	uint64_t point;
	uint64_t last;
	int end;
	bool bad;
};

/* The stream's next byte; 0 once the stream has ended. */
static unsigned int next_byte(struct receiver *in)
{
	struct fdemu_gw *gw = in->gw;
	int byte = in->end ? 0 : gw->port->get(gw->port, gw->delays[GW_WATCHDOG_MS]);

	if (byte <= 0 && !in->end)
		in->end = byte ?: 1;
	return max(byte, 0);
}

static void add(struct receiver *in, uint64_t tick)
{
	if (in->bad || tick - in->last < MIN_WRITE_TICKS)
		return;
	in->bad = tick > UINT32_MAX || !fdemu_gw_flux_add(in->flux, tick);
	in->last = tick;
}

static void take_op(struct receiver *in)
{
	unsigned int op = next_byte(in);
	uint32_t ticks = 0;

	for (int i = 0; i < 4; i++)
		ticks |= next_byte(in) >> 1 << 7 * i;

	if (op == OP_SPACE)
		in->point += ticks;
	else if (op != OP_ASTABLE || ticks < MIN_WRITE_TICKS)
		in->bad = true;
	while (op == OP_ASTABLE && !in->bad && in->last + ticks <= in->point)
		add(in, in->last + ticks);
}

int fdemu_gw_receive_flux(struct fdemu_gw *gw, struct fdemu_gw_flux *flux)
{
	struct receiver in = { .gw = gw, .flux = flux };
	unsigned int byte;

	while ((byte = next_byte(&in))) {
		if (byte == ESCAPE) {
			take_op(&in);
		} else {
			if (byte >= FIRST_LONG)
				byte = FIRST_LONG + (byte - FIRST_LONG) * 255 + next_byte(&in) - 1;
			in.point += byte;
			add(&in, in.point);
		}
		in.bad |= in.end;
	}
	return in.end < 0 ? in.end : in.bad ? GW_BAD_COMMAND : GW_OK;
}

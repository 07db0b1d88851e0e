// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "order.h"

const struct fdemu_order fdemu_rx01_order = { .first_cyl = 1, .interleave = 2, .skew = 6 };
const struct fdemu_order fdemu_rx50_order = {
	.first_cyl = 1, .wraps = true, .interleave = 2, .skew = 2,
};

static unsigned int cylinders_of(const struct fdemu_ordered *volume)
{
	unsigned int all = volume->reading->store->geometry.cylinders;

	if (volume->order.wraps)
		return all;
	return all > volume->order.first_cyl ? all - volume->order.first_cyl : 0;
}

static const struct fdemu_store_track *track_of(const struct fdemu_ordered *volume, size_t n)
{
	const struct fdemu_store *store = volume->reading->store;
	const struct fdemu_order *order = &volume->order;
	unsigned int cylinders = cylinders_of(volume), cyl = n, side = order->side;

	if (order->whole_side_1 && n >= cylinders)
		return fdemu_store_track(store, n - cylinders, 1);
	if (n >= cylinders << order->two_sides)
		return fdemu_store_track(store, FDEMU_MAX_CYLINDERS, 0);
	if (order->two_sides && order->side_order == FDEMU_SIDES_ALTERNATE) {
		cyl = n / 2;
		side = n % 2;
	} else if (n >= cylinders) {
		cyl = order->side_order == FDEMU_SIDES_OUT_OUT ? n - cylinders :
								 2 * cylinders - 1 - n;
		side = 1;
	}
	return fdemu_store_track(store, (cyl + order->first_cyl) % store->geometry.cylinders, side);
}

static unsigned int common_divisor(unsigned int a, unsigned int b)
{
	return b ? common_divisor(b, a % b) : a;
}

unsigned int fdemu_stepped(unsigned int n, unsigned int step, unsigned int sectors)
{
	return step > 1 ? (n * step + n * common_divisor(sectors, step) / sectors) % sectors : n;
}

const struct fdemu_store_sector *fdemu_ordered_sector(const struct fdemu_ordered *volume, size_t n)
{
	unsigned int sectors = volume->reading->store->geometry.sectors, rank;
	const struct fdemu_order *order = &volume->order;
	size_t track = 0;

	if (!sectors)
		return NULL;
	for (; track < 2 && order->short_tracks[track]; n -= order->short_tracks[track++])
		if (n < order->short_tracks[track])
			return fdemu_track_rank(track_of(volume, track), n);
	track += n / sectors;
	rank = n % sectors;
	if (order->backwards && rank && rank < sectors - 1)
		rank = sectors - 1 - rank;
	rank = fdemu_stepped(rank, order->interleave, sectors);
	return fdemu_track_rank(track_of(volume, track), (rank + track * order->skew) % sectors);
}

/* The first part of a range that lies in one sector. */
static struct fdemu_run first_run(const struct fdemu_ordered *volume, size_t offset, size_t bytes)
{
	size_t size = volume->reading->store->geometry.sector_bytes ?: 1;

	return (struct fdemu_run){
		.sector = fdemu_ordered_sector(volume, offset / size), .offset = offset % size,
		.bytes = bytes < size - offset % size ? bytes : size - offset % size,
	};
}

bool fdemu_ordered_peek(const struct fdemu_ordered *volume, size_t offset, void *to, size_t bytes)
{
	for (size_t done = 0; done < bytes;) {
		struct fdemu_run run = first_run(volume, offset + done, bytes - done);
		const uint8_t *data = fdemu_peek(run.sector, run.offset + run.bytes);

		if (!data)
			return false;
		memcpy((uint8_t *)to + done, data + run.offset, run.bytes);
		done += run.bytes;
	}
	return true;
}

static size_t capacity_of(const struct fdemu_ordered *volume)
{
	const struct fdemu_geometry *geometry = &volume->reading->store->geometry;
	size_t tracks = (cylinders_of(volume) << volume->order.two_sides) +
			volume->order.whole_side_1 * volume->order.first_cyl;

	return tracks * geometry->sectors * geometry->sector_bytes;
}

void fdemu_ordered_add(const struct fdemu_ordered *volume, struct fdemu_node *node, size_t offset,
		      size_t bytes)
{
	size_t capacity = capacity_of(volume);

	while (bytes && offset < capacity) {
		struct fdemu_run run = first_run(volume, offset, bytes);

		fdemu_add_run(volume->reading, node, run.sector, run.offset, run.bytes);
		offset += run.bytes;
		bytes -= run.bytes;
	}
	fdemu_add_run(volume->reading, node, NULL, 0, bytes);
}

static bool has_room_for_files(const struct fdemu_reading *reading)
{
	for (unsigned int i = 0; i < reading->nr_nodes; i++) {
		const struct fdemu_node *node = reading->nodes[i];

		if (node->nr_runs && !node->runs[node->nr_runs - 1].sector)
			return false;
	}
	return true;
}

/* Whether a volume's first @bytes lie as in a raw image, to judge by the last of them. */
static bool is_end_to_end(const struct fdemu_ordered *volume, size_t bytes)
{
	struct fdemu_run last = first_run(volume, bytes - 1, 1);

	return last.sector && last.sector->desc->offset + last.offset == bytes - 1;
}

/* Volumes often claim a few blocks too many, and images often lack their last tracks. */
bool fdemu_ordered_fills(const struct fdemu_ordered *volume, size_t bytes)
{
	size_t capacity = capacity_of(volume);

	return bytes > capacity - capacity / 4 && bytes <= capacity + capacity / 4;
}

double fdemu_ordered_fit(const struct fdemu_ordered *volume, size_t bytes)
{
	size_t capacity = capacity_of(volume);

	if (bytes > capacity + capacity / 4 || !has_room_for_files(volume->reading))
		return 0;
	return (fdemu_ordered_fills(volume, bytes) ? 1.5 : 1) * FDEMU_DECISIVE +
	       0.5 * is_end_to_end(volume, bytes);
}

/* Add a word to the name, and a phrase to the description. Both may print @value. */
static void add_term(struct fdemu_reading *reading, const char *word, const char *phrase,
		     unsigned int value)
{
	size_t name = strlen(reading->name), about = strlen(reading->about);
	char number[16] = "";

	if (value)
		snprintf(number, sizeof(number), " %u", value);
	snprintf(reading->name + name, sizeof(reading->name) - name, "%s%s%s", name ? "-" : "",
		 word, number + !!value);
	snprintf(reading->about + about, sizeof(reading->about) - about, "%s%s%s",
		 about ? ", " : "", phrase, number);
}

void fdemu_ordered_name(const struct fdemu_ordered *volume)
{
	const struct fdemu_order *order = &volume->order;
	struct fdemu_reading *reading = volume->reading;

	if (!order->two_sides)
		add_term(reading, "ss", "one side", 0);
	else if (order->side_order == FDEMU_SIDES_ALTERNATE)
		add_term(reading, "ds", "two sides", 0);
	else if (order->side_order == FDEMU_SIDES_OUT_OUT)
		add_term(reading, "outout", "side 1 after side 0", 0);
	else
		add_term(reading, "outback", "out on side 0 and back on side 1", 0);
	if (order->first_cyl)
		add_term(reading, "cyl", "from cylinder", order->first_cyl);
	if (order->wraps)
		add_term(reading, "wrap", "cylinder 0 last", 0);
	if (order->interleave > 1)
		add_term(reading, "step", "interleave", order->interleave);
	if (order->skew)
		add_term(reading, "skew", "track skew", order->skew);
	if (order->backwards)
		add_term(reading, "apple", "in Apple DOS order", 0);
	if (order->short_tracks[0])
		add_term(reading, "first", "sectors on the first track:", order->short_tracks[0]);
}

void fdemu_propose_sides(struct fdemu_probe *probe, struct fdemu_order order)
{
	for (unsigned int sides = probe->store->geometry.sides; sides; sides--) {
		order.two_sides = sides == 2;
		fdemu_propose(probe, &order, sizeof(order));
	}
}

double fdemu_shape_score(const struct fdemu_reading *reading, unsigned int first)
{
	const struct fdemu_geometry *stated = &reading->stated, *is = &reading->store->geometry;
	const struct fdemu_store_sector *sector = fdemu_store_nth(reading->store, 0);

	return 0.1 * ((stated->cylinders == is->cylinders) + (stated->sides == is->sides) +
		      (stated->sectors == is->sectors) +
		      (sector && sector->desc->id_number == first));
}

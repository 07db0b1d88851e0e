// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include <sys/param.h>

#include "order.h"

const struct fdemu_volume_map fdemu_rx01_order = {
	.first_cyl = 1, .interleave = 2, .track_skew = 6,
};

const struct fdemu_volume_map fdemu_rx50_order = {
	.first_cyl = 1, .wraps = true, .interleave = 2, .track_skew = 2,
};

void fdemu_ordered_open(struct fdemu_ordered *volume, struct fdemu_reading *reading,
			const struct fdemu_volume_map *order)
{
	struct fdemu_geometry shape = reading->store->geometry;

	shape.sides = order->geometry.sides ?: 1;
	shape.cylinders -= order->wraps ? 0 : MIN(order->first_cyl, shape.cylinders);
	volume->reading = reading;
	volume->map = *order;
	volume->map.geometry = shape;
	volume->map.odd_tracks = FDEMU_ODD_BY_RANK;
}

const struct fdemu_store_sector *fdemu_ordered_sector(const struct fdemu_ordered *volume, size_t n)
{
	size_t size = volume->map.geometry.sector_bytes;

	return size ? fdemu_map_locate(&volume->map, volume->reading->store, n * size, 1).sector :
		      NULL;
}

static size_t capacity_of(const struct fdemu_ordered *volume)
{
	const struct fdemu_geometry *shape = &volume->map.geometry;
	size_t tracks = shape->cylinders * shape->sides - volume->map.first_track;

	return tracks * shape->sectors * shape->sector_bytes;
}

void fdemu_ordered_add(const struct fdemu_ordered *volume, struct fdemu_node *node, size_t offset,
		       size_t bytes)
{
	size_t capacity = capacity_of(volume);
	size_t within = offset < capacity ? MIN(bytes, capacity - offset) : 0;

	fdemu_map_add(&volume->map, volume->reading, node, offset, within);
	fdemu_add_run(volume->reading, node, NULL, 0, bytes - within);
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
	struct fdemu_run last =
		fdemu_map_locate(&volume->map, volume->reading->store, bytes - 1, 1);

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

/* Add a word to the name, and a phrase to the description. A @value that is not 0 ends both. */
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
	const struct fdemu_volume_map *map = &volume->map;
	struct fdemu_reading *reading = volume->reading;

	if (map->geometry.sides == 1)
		add_term(reading, "ss", "one side", 0);
	else if (map->order == FDEMU_SIDES_ALTERNATE)
		add_term(reading, "ds", "two sides", 0);
	else if (map->order == FDEMU_SIDES_OUT_OUT)
		add_term(reading, "outout", "side 1 after side 0", 0);
	else
		add_term(reading, "outback", "out on side 0 and back on side 1", 0);
	if (map->first_cyl || map->first_track)
		add_term(reading, "cyl", "from cylinder", map->first_cyl ?: map->first_track);
	if (map->wraps)
		add_term(reading, "wrap", "cylinder 0 last", 0);
	if (map->interleave > 1)
		add_term(reading, "step", "interleave", map->interleave);
	if (map->track_skew)
		add_term(reading, "skew", "track skew", map->track_skew);
	if (map->span)
		add_term(reading, "apple", "in Apple DOS order", 0);
	if (map->short_tracks[0])
		add_term(reading, "first", "sectors on the first track:", map->short_tracks[0]);
}

void fdemu_propose_sides(struct fdemu_probe *probe, struct fdemu_volume_map order)
{
	for (unsigned int sides = probe->store->geometry.sides; sides; sides--) {
		order.geometry.sides = sides;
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

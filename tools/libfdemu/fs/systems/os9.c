// SPDX-License-Identifier: GPL-2.0
/*
 * Microware's OS-9 RBF. Each file has a sector that describes it and lists its
 * segments; a directory is a file of names and such sectors.
 */
#include <string.h>

#include "fs/entries.h"
#include "fs/order.h"

#define SECTOR_BYTES	256

/* More than any floppy disk has. */
#define MAX_SECTORS	16384
#define MAX_DEPTH	32

/* Sector 0. */
enum {
	ID_TOTAL = 0,
	ID_TRACK_SECTORS = 3,
	ID_MAP_BYTES = 4,
	ID_CLUSTER = 6,
	ID_ROOT = 8,
	ID_FORMAT = 16,
	ID_TRACK_SECTORS_AGAIN = 17,
	ID_LABEL = 31,
};

#define TWO_SIDES	0x01

/* A file's descriptor. */
enum {
	FD_ATTRIBUTES = 0,
	FD_MODIFIED = 3,
	FD_SIZE = 9,
	FD_SEGMENTS = 16,
	SEGMENT_BYTES = 5,
};

#define DIRECTORY	0x80
#define OWNER_WRITE	0x02

#define NAME_BYTES	29
#define ENTRY_BYTES	32
#define LAST_CHARACTER	0x80

/**
 * struct walk - a disk being listed
 * @volume: the disk
 * @total: its sectors
 * @sound: files and directories that make sense
 * @seen: the sectors of directories so far
 */
struct walk {
	struct fdemu_ordered volume;
	unsigned int total;
	unsigned int sound;
	uint8_t seen[MAX_SECTORS / 8];
};

static unsigned int be24(const uint8_t *bytes)
{
	return bytes[0] << 16 | fdemu_be16(bytes + 1);
}

static bool stated_geometry(const uint8_t *id, struct fdemu_geometry *geometry)
{
	unsigned int total = be24(id + ID_TOTAL), cluster = fdemu_be16(id + ID_CLUSTER);
	unsigned int sectors = id[ID_TRACK_SECTORS] ?: fdemu_be16(id + ID_TRACK_SECTORS_AGAIN);
	unsigned int sides = id[ID_FORMAT] & TWO_SIDES ? 2 : 1, root = be24(id + ID_ROOT);

	if (total > MAX_SECTORS || !sectors || root < 2 || root >= total || !cluster ||
	    cluster > 64 || cluster & (cluster - 1) ||
	    fdemu_be16(id + ID_MAP_BYTES) < total / cluster / 8)
		return false;
	/* Rounding up allows for a short track 0. */
	*geometry = (struct fdemu_geometry){
		(total + sectors * sides - 1) / (sectors * sides), sides, sectors, SECTOR_BYTES
	};
	return true;
}

/* Whether sector 0 agrees with itself so well that it needs no other evidence. */
static bool is_exact(const uint8_t *id)
{
	unsigned int clusters = be24(id + ID_TOTAL) / fdemu_be16(id + ID_CLUSTER);

	return fdemu_be16(id + ID_MAP_BYTES) == (clusters + 7) / 8 &&
	       fdemu_be16(id + ID_TRACK_SECTORS_AGAIN) == id[ID_TRACK_SECTORS];
}

static bool os9_geometry(const struct fdemu_bytes *raw, struct fdemu_geometry *geometry)
{
	size_t root;

	if (raw->size < SECTOR_BYTES || !stated_geometry(raw->data, geometry))
		return false;
	root = be24(raw->data + ID_ROOT) * SECTOR_BYTES;
	return is_exact(raw->data) || (root < raw->size && raw->data[root] & DIRECTORY);
}

static const uint8_t *peek(const struct walk *walk, unsigned int n)
{
	return n < walk->total ? fdemu_peek(fdemu_ordered_sector(&walk->volume, n), SECTOR_BYTES) :
				 NULL;
}

/* Copy a name up to the character that is marked as its last. Returns its length. */
static size_t copy_name(uint8_t *to, const uint8_t *from, size_t room)
{
	size_t length = 0;

	while (length < room && from[length]) {
		to[length] = from[length] & ~LAST_CHARACTER;
		if (from[length++] & LAST_CHARACTER)
			break;
	}
	return length;
}

/* Whether the segments lie on the volume, and have room for the file. */
static bool is_descriptor(const struct walk *walk, const uint8_t *fd)
{
	size_t room = 0;

	for (unsigned int at = FD_SEGMENTS; at < SECTOR_BYTES; at += SEGMENT_BYTES) {
		unsigned int first = be24(fd + at), count = fdemu_be16(fd + at + 3);

		if (!count || room >= fdemu_be32(fd + FD_SIZE))
			break;
		if (!first || first + count > walk->total)
			return false;
		room += count * SECTOR_BYTES;
	}
	return room >= fdemu_be32(fd + FD_SIZE) && !fdemu_all_same(fd, SECTOR_BYTES);
}

/* The bytes of the file that are in the segment at @segment, when @left are still to come. */
static size_t segment_bytes(const uint8_t *segment, size_t left)
{
	size_t room = fdemu_be16(segment + 3) * SECTOR_BYTES;

	return room < left ? room : left;
}

static void add_segments(const struct walk *walk, struct fdemu_node *node, const uint8_t *fd)
{
	for (size_t at = FD_SEGMENTS, left = fdemu_be32(fd + FD_SIZE); left; at += SEGMENT_BYTES) {
		size_t bytes = segment_bytes(fd + at, left);

		fdemu_ordered_add(&walk->volume, node, be24(fd + at) * SECTOR_BYTES, bytes);
		left -= bytes;
	}
}

static void walk_directory(struct walk *walk, const struct fdemu_node *folder, const uint8_t *fd,
			   unsigned int depth);

static void add_entry(struct walk *walk, const struct fdemu_node *folder, const uint8_t *entry,
		      unsigned int depth)
{
	const uint8_t *fd = peek(walk, be24(entry + NAME_BYTES)), *date;
	struct fdemu_reading *reading = walk->volume.reading;
	uint8_t name[NAME_BYTES];
	size_t length = copy_name(name, entry, NAME_BYTES);
	struct fdemu_node *node;

	if (fd && be24(entry + NAME_BYTES) && is_descriptor(walk, fd)) {
		fdemu_ordered_system(&walk->volume, be24(entry + NAME_BYTES) * SECTOR_BYTES,
				     SECTOR_BYTES);
		if (!length)
			add_segments(walk, fdemu_add_erased(reading), fd);
	}
	if (!length || (length <= 2 && !memcmp(name, "..", length)))
		return;
	node = fdemu_add_node(reading, folder, name, length);
	if (!fd || !is_descriptor(walk, fd)) {
		fdemu_node_flaw(node, fd ? "its descriptor makes no sense" :
					   "its descriptor is unreadable");
		return;
	}
	date = fd + FD_MODIFIED;
	node->modified = (struct fdemu_date){
		.year = 1900 + date[0], .month = date[1], .day = date[2], .has_time = true,
		.hour = date[3], .minute = date[4],
	};
	for (unsigned int i = 0; i < 8; i++)
		node->attributes[i] = fd[FD_ATTRIBUTES] & 0x80 >> i ? "dsewrewr"[i] : '-';
	node->read_only = !(fd[FD_ATTRIBUTES] & OWNER_WRITE);
	node->folder = fd[FD_ATTRIBUTES] & DIRECTORY;
	if (node->folder) {
		walk_directory(walk, node, fd, depth + 1);
		return;
	}
	add_segments(walk, node, fd);
	walk->sound += node->size && !node->flaw;
}

static bool starts_directory(const uint8_t *data)
{
	uint8_t first[3] = {}, second[3] = {};

	copy_name(first, data, sizeof(first));
	copy_name(second, data + ENTRY_BYTES, sizeof(second));
	return (!memcmp(first, "..", 3) && !memcmp(second, ".", 2)) ||
	       (!memcmp(first, ".", 2) && !memcmp(second, "..", 3));
}

/* Returns what is wrong with the directory, or NULL. */
static const char *walk_entries(struct walk *walk, const struct fdemu_node *folder,
				const uint8_t *fd, unsigned int depth)
{
	size_t left = fdemu_be32(fd + FD_SIZE);
	const char *fault = NULL;
	bool blank = false;
	const uint8_t *data = left ? peek(walk, be24(fd + FD_SEGMENTS)) : NULL;

	if (!left || (data && !starts_directory(data)))
		return "makes no sense";
	walk->sound += !!data;
	add_segments(walk, &walk->volume.reading->system, fd);
	for (size_t at = FD_SEGMENTS; left; at += SEGMENT_BYTES) {
		size_t bytes = segment_bytes(fd + at, left);

		for (size_t done = 0; done + ENTRY_BYTES <= bytes; done += ENTRY_BYTES) {
			unsigned int n = be24(fd + at) + done / SECTOR_BYTES;

			if (!(done % SECTOR_BYTES) && fdemu_seen_before(walk->seen, n))
				return "is listed twice";
			data = peek(walk, n);
			if (!data) {
				fault = "has an unreadable sector";
				continue;
			}
			/* Entries are used in order, and an erased one keeps all but a byte. */
			if (blank && data[done % SECTOR_BYTES])
				fault = "has a blank sector among its entries";
			blank |= !*data && fdemu_all_same(data, SECTOR_BYTES);
			add_entry(walk, folder, data + done % SECTOR_BYTES, depth);
		}
		left -= bytes;
	}
	return fault;
}

static void walk_directory(struct walk *walk, const struct fdemu_node *folder, const uint8_t *fd,
			   unsigned int depth)
{
	const char *fault = depth < MAX_DEPTH ? walk_entries(walk, folder, fd, depth) :
						"is nested too deeply";

	if (fault)
		fdemu_reading_damage(walk->volume.reading, "%s %s",
				     folder ? "a subdirectory" : "the root directory", fault);
}

static void count_space(const struct walk *walk, unsigned int cluster)
{
	struct fdemu_reading *reading = walk->volume.reading;

	reading->block_bytes = cluster * SECTOR_BYTES;
	reading->blocks = walk->total / cluster;
	for (unsigned int n = 0; n < reading->blocks; n++) {
		const uint8_t *map = peek(walk, 1 + n / 8 / SECTOR_BYTES);

		reading->free_blocks += map && !(map[n / 8 % SECTOR_BYTES] & 0x80 >> n % 8);
	}
}

static bool os9_list(struct fdemu_reading *reading)
{
	struct walk walk = { .total = 1 };
	const struct fdemu_volume_map *order = reading->layout;
	const uint8_t *id, *root;
	uint8_t label[32];

	fdemu_ordered_open(&walk.volume, reading, reading->layout);
	id = peek(&walk, 0);
	if (!id || !stated_geometry(id, &reading->stated))
		return false;
	walk.total = be24(id + ID_TOTAL);
	root = peek(&walk, be24(id + ID_ROOT));
	if (root && root[FD_ATTRIBUTES] & DIRECTORY && is_descriptor(&walk, root))
		walk_directory(&walk, NULL, root, 0);
	else
		fdemu_reading_damage(reading, "the root directory's descriptor %s",
				     root ? "makes no sense" : "is unreadable");
	if (!walk.sound && !is_exact(id) && !fdemu_reading_forced(reading))
		return false;

	fdemu_reading_label(reading, label, copy_name(label, id + ID_LABEL, sizeof(label)));
	count_space(&walk, fdemu_be16(id + ID_CLUSTER));
	fdemu_ordered_system(&walk.volume, 0, be24(id + ID_ROOT) * SECTOR_BYTES);
	if (order->geometry.sides == reading->stated.sides)
		fdemu_state_if_sound(reading, "its identification sector");
	fdemu_ordered_name(&walk.volume);
	reading->stated.cylinders += order->first_cyl;
	reading->known = true;
	/* A descriptor that makes sense is in the right place, and outweighs the rest. */
	reading->score = 4 * FDEMU_DECISIVE * walk.sound + fdemu_shape_score(reading, 1) +
			 fdemu_ordered_fit(&walk.volume, walk.total * SECTOR_BYTES) +
			 FDEMU_DECISIVE * ((order->geometry.sides == reading->stated.sides) +
					   !order->short_tracks[0]);
	return true;
}

static int os9_probe(struct fdemu_probe *probe, struct fdemu_error *err __maybe_unused)
{
	/* What a single-density track 0 holds, on either size of disk. */
	static const uint8_t padded[] = { 10, 15, 16 };
	const struct fdemu_store *store = probe->store;
	unsigned int sectors = store->geometry.sectors;
	struct fdemu_volume_map order = {};

	if (store->geometry.sector_bytes != SECTOR_BYTES)
		return 0;
	for (unsigned int side = 0; side < 2; side++)
		if (fdemu_store_track(store, 0, side)->count < sectors)
			order.short_tracks[side] = fdemu_store_track(store, 0, side)->count;
	fdemu_propose_sides(probe, order);

	/* Fujitsu's machines, and OS-9's own exchange format, leave cylinder 0 out. */
	fdemu_propose_sides(probe, (struct fdemu_volume_map){ .first_cyl = 1 });

	/* An emulator's raw image may pad a short track 0 to the length of the others. */
	for (size_t i = 0; !order.short_tracks[0] && i < sizeof(padded) && padded[i] < sectors; i++)
		fdemu_propose_sides(probe,
				    (struct fdemu_volume_map){ .short_tracks[0] = padded[i] });
	return 0;
}

const struct fdemu_fs_type fdemu_fs_os9 = {
	.name = "os9",
	.title = "an OS-9 file system",
	.geometry = os9_geometry,
	.probe = os9_probe,
	.list = os9_list,
	.text = fdemu_plain_text,
};

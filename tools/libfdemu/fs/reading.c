// SPDX-License-Identifier: GPL-2.0
/* Building a reading, and the checks that every file system's must pass. */
#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "fs.h"

/* Far more than any sound disk has; they bound what a damaged directory can cost. */
#define MAX_NODES	16384
#define MAX_DEPTH	32
#define MAX_RUNS	(1U << 18)
#define MAX_FILE_BYTES	(32U << 20)
#define MAX_TOTAL_BYTES	(128U << 20)

/* No file system gives out less of a sector than this. */
#define SHARE_UNIT_BYTES	128

/**
 * struct fdemu_reading_state - what building a reading keeps count of
 * @forced: the user named the file system
 * @out_of_memory: something could not be added
 * @runs: of all files
 * @bytes: of all files
 * @spare: handed out in place of a node that is not kept
 */
struct fdemu_reading_state {
	bool forced;
	bool out_of_memory;
	unsigned int runs;
	size_t bytes;
	struct fdemu_node spare;
};

const char *const fdemu_cut_short = "a change to it was cut short; write it again, or remove it";

bool fdemu_all_same(const uint8_t *bytes, size_t count)
{
	return !count || (bytes[0] == bytes[count - 1] && !memcmp(bytes, bytes + 1, count - 1));
}

/* Make room for one more in an array of @count, which doubles at each power of two. */
static bool make_room(void *array, unsigned int count, size_t size)
{
	void *grown;

	if (count & (count - 1))
		return true;
	grown = reallocarray(*(void **)array, count ? 2 * count : 1, size);
	if (grown)
		*(void **)array = grown;
	return grown;
}

static unsigned int depth_of(const struct fdemu_node *node)
{
	unsigned int depth = 0;

	for (; node; node = node->parent)
		depth++;
	return depth;
}

static struct fdemu_node *append_node(struct fdemu_node ***nodes, unsigned int *count)
{
	struct fdemu_node *node = NULL;

	if (make_room(nodes, *count, sizeof(**nodes)))
		node = calloc(1, sizeof(*node));
	if (!node)
		return NULL;
	node->index = *count;
	(*nodes)[(*count)++] = node;
	return node;
}

static struct fdemu_node *new_node(struct fdemu_reading *reading, const struct fdemu_node *parent)
{
	struct fdemu_reading_state *state = reading->state;
	struct fdemu_node *node;

	if (parent == &state->spare || reading->nr_nodes == MAX_NODES ||
	    depth_of(parent) == MAX_DEPTH) {
		fdemu_reading_damage(reading, "it has more files or folders than a disk can hold");
		return NULL;
	}
	node = append_node(&reading->nodes, &reading->nr_nodes);
	if (node)
		node->parent = parent;
	state->out_of_memory |= !node;
	return node;
}

struct fdemu_node *fdemu_add_node(struct fdemu_reading *reading, const struct fdemu_node *parent,
				  const void *name, size_t name_bytes)
{
	struct fdemu_node *node = new_node(reading, parent);

	if (!node)
		return memset(&reading->state->spare, 0, sizeof(*node));
	node->name_bytes = name_bytes < sizeof(node->name) ? name_bytes : sizeof(node->name) - 1;
	memcpy(node->name, name, node->name_bytes);
	return node;
}

struct fdemu_node *fdemu_add_erased(struct fdemu_reading *reading)
{
	struct fdemu_reading_state *state = reading->state;
	struct fdemu_node *node = NULL;

	if (reading->nr_erased < MAX_NODES) {
		node = append_node(&reading->erased, &reading->nr_erased);
		state->out_of_memory |= !node;
	}
	return node ?: memset(&state->spare, 0, sizeof(*node));
}

static size_t unpadded(const uint8_t *field, size_t bytes)
{
	while (bytes && (field[bytes - 1] == ' ' || !field[bytes - 1]))
		bytes--;
	return bytes;
}

struct fdemu_node *fdemu_add_padded(struct fdemu_reading *reading, const struct fdemu_node *parent,
				    const uint8_t *name, size_t name_bytes, const uint8_t *type,
				    size_t type_bytes)
{
	struct fdemu_node *node = fdemu_add_node(reading, parent, name, unpadded(name, name_bytes));

	type_bytes = unpadded(type, type_bytes);
	if (type_bytes && node->name_bytes + 1 + type_bytes < sizeof(node->name)) {
		node->name[node->name_bytes++] = '.';
		memcpy(node->name + node->name_bytes, type, type_bytes);
		node->name_bytes += type_bytes;
	}
	return node;
}

static void add_run(struct fdemu_reading *reading, struct fdemu_node *node, struct fdemu_run run,
		    size_t bytes)
{
	struct fdemu_run *last = node->nr_runs ? &node->runs[node->nr_runs - 1] : NULL;
	struct fdemu_reading_state *state = reading->state;

	if (!bytes || node == &state->spare)
		return;
	if (state->runs == MAX_RUNS || bytes > MAX_FILE_BYTES - node->size ||
	    bytes > MAX_TOTAL_BYTES - state->bytes) {
		fdemu_node_flaw(node, "it is longer than a disk can hold");
		return;
	}
	if (last && last->sector == run.sector && last->hole == run.hole &&
	    (!run.sector || last->offset + last->bytes == run.offset)) {
		last->bytes += bytes;
	} else if (make_room(&node->runs, node->nr_runs, sizeof(run))) {
		run.bytes = bytes;
		node->runs[node->nr_runs++] = run;
		state->runs++;
	} else {
		state->out_of_memory = true;
		return;
	}
	node->size += bytes;
	state->bytes += bytes;
}

void fdemu_add_run(struct fdemu_reading *reading, struct fdemu_node *node,
		   const struct fdemu_store_sector *sector, size_t offset, size_t bytes)
{
	if (bytes && (!sector || offset + bytes > sector->size)) {
		fdemu_node_flaw(node, sector ? "one of its sectors is too short" :
					       "part of it is off the disk");
		sector = NULL;
	}
	add_run(reading, node, (struct fdemu_run){ .sector = sector, .offset = offset }, bytes);
}

void fdemu_add_hole(struct fdemu_reading *reading, struct fdemu_node *node, size_t bytes)
{
	add_run(reading, node, (struct fdemu_run){ .hole = true }, bytes);
}

void fdemu_node_cut(struct fdemu_node *node, size_t size)
{
	if (size > node->size)
		fdemu_node_flaw(node, "it has less data than its length says");
	while (node->size > size) {
		struct fdemu_run *last = &node->runs[node->nr_runs - 1];
		size_t cut = node->size - size < last->bytes ? node->size - size : last->bytes;

		last->bytes -= cut;
		node->size -= cut;
		node->nr_runs -= !last->bytes;
	}
}

void fdemu_reading_damage(struct fdemu_reading *reading, const char *fmt, ...)
{
	va_list args;

	if (reading->nr_damaged++)
		return;
	va_start(args, fmt);
	vsnprintf(reading->damage, sizeof(reading->damage), fmt, args);
	va_end(args);
}

void fdemu_reading_label(struct fdemu_reading *reading, const uint8_t *field, size_t bytes)
{
	snprintf(reading->label, sizeof(reading->label), "%.*s", (int)unpadded(field, bytes),
		 field);
}

bool fdemu_reading_forced(const struct fdemu_reading *reading)
{
	return reading->state->forced;
}

void fdemu_run_copy(const struct fdemu_reading *reading, const struct fdemu_run *run,
		    size_t offset, uint8_t *to, size_t bytes)
{
	if (!run->sector) {
		memset(to, 0, bytes);
		return;
	}
	memcpy(to, run->sector->data + run->offset + offset, bytes);
	for (size_t i = 0; reading->invert && i < bytes; i++)
		to[i] = ~to[i];
}

bool fdemu_node_peek(const struct fdemu_reading *reading, const struct fdemu_node *node,
		     size_t offset, void *to, size_t bytes)
{
	uint8_t *out = to;

	for (unsigned int i = 0; i < node->nr_runs && bytes; i++) {
		const struct fdemu_run *run = &node->runs[i];
		size_t part;

		if (offset >= run->bytes) {
			offset -= run->bytes;
			continue;
		}
		if (!run->hole && !fdemu_peek(run->sector, 0))
			return false;
		part = run->bytes - offset < bytes ? run->bytes - offset : bytes;
		fdemu_run_copy(reading, run, offset, out, part);
		out += part;
		bytes -= part;
		offset = 0;
	}
	return !bytes;
}

bool fdemu_node_holds(const struct fdemu_reading *reading, const struct fdemu_node *node,
		      size_t offset, const uint8_t *data, size_t bytes)
{
	uint8_t held[FDEMU_MAX_SECTOR_SIZE];

	for (size_t done = 0, part; done < bytes; done += part) {
		part = bytes - done < sizeof(held) ? bytes - done : sizeof(held);
		if (!fdemu_node_peek(reading, node, offset + done, held, part) ||
		    memcmp(held, data + done, part))
			return false;
	}
	return true;
}

static uint64_t units_of(const struct fdemu_run *run)
{
	unsigned int first = run->offset / SHARE_UNIT_BYTES;
	unsigned int last = (run->offset + run->bytes - 1) / SHARE_UNIT_BYTES;

	return (UINT64_MAX >> (63 - last)) & (UINT64_MAX << first);
}

static void flaw_as_shared(struct fdemu_node *node)
{
	for (; node; node = node->whole_sectors)
		fdemu_node_flaw(node, "some of its blocks are listed twice");
}

/* There is no telling which of two files a shared sector belongs to, so both are flawed. */
static void find_shared(struct fdemu_reading *reading)
{
	const struct fdemu_store *store = reading->store;
	struct {
		uint64_t once, twice;
	} *uses = calloc(store->desc->nr_sectors + 1, sizeof(*uses)), *use;
	bool any = false;

	reading->state->out_of_memory |= !uses;
	for (int pass = 0; uses && pass < 1 + any; pass++) {
		for (unsigned int n = 0; n < reading->nr_nodes; n++) {
			struct fdemu_node *node = reading->nodes[n];

			for (unsigned int i = 0; i < node->nr_runs; i++) {
				uint64_t units;

				if (!node->runs[i].sector)
					continue;
				use = &uses[node->runs[i].sector - store->sectors];
				units = units_of(&node->runs[i]);
				if (!pass) {
					use->twice |= use->once & units;
					use->once |= units;
					any |= !!use->twice;
				} else if (use->twice & units) {
					flaw_as_shared(node);
				}
			}
		}
	}
	free(uses);
}

static void free_nodes(struct fdemu_node **nodes, unsigned int count)
{
	for (unsigned int i = 0; i < count; i++) {
		free(nodes[i]->runs);
		free(nodes[i]);
	}
	free(nodes);
}

static void empty(struct fdemu_reading *reading)
{
	free_nodes(reading->nodes, reading->nr_nodes);
	free_nodes(reading->erased, reading->nr_erased);
	free(reading->system.runs);
	free(reading->diskdef);
	*reading->state = (struct fdemu_reading_state){ .forced = reading->state->forced };
	*reading = (struct fdemu_reading){
		.type = reading->type, .store = reading->store, .layout = reading->layout,
		.layout_bytes = reading->layout_bytes, .state = reading->state,
	};
}

static bool list(struct fdemu_reading *reading)
{
	empty(reading);
	if (!reading->type->list(reading))
		return false;
	if (reading->nr_nodes)
		find_shared(reading);
	return true;
}

void fdemu_reading_free(struct fdemu_reading *reading)
{
	empty(reading);
	free(reading->layout);
	free(reading->state);
	free(reading);
}

static struct fdemu_reading *new_reading(struct fdemu_probe *probe, const void *layout,
					 size_t bytes)
{
	struct fdemu_reading *reading = malloc(sizeof(*reading));
	struct fdemu_reading_state *state = calloc(1, sizeof(*state));
	void *copy = bytes ? malloc(bytes) : NULL;

	if (!reading || !state || (bytes && !copy)) {
		free(reading);
		free(state);
		free(copy);
		return NULL;
	}
	state->forced = probe->forced;
	*reading = (struct fdemu_reading){
		.type = probe->type, .store = probe->store, .layout_bytes = bytes, .state = state,
		.layout = bytes ? memcpy(copy, layout, bytes) : NULL,
	};
	return reading;
}

struct fdemu_reading *fdemu_propose(struct fdemu_probe *probe, const void *layout, size_t bytes)
{
	struct fdemu_readings *readings = probe->readings;
	struct fdemu_reading *reading = NULL;
	bool keep;

	if (make_room(&readings->at, readings->count, sizeof(*readings->at)))
		reading = new_reading(probe, layout, bytes);
	if (!reading) {
		readings->out_of_memory = true;
		return NULL;
	}
	keep = list(reading) && (!probe->name || !strcmp(probe->name, reading->name));
	readings->out_of_memory |= reading->state->out_of_memory;
	if (!keep) {
		fdemu_reading_free(reading);
		return NULL;
	}
	readings->at[readings->count++] = reading;
	return reading;
}

int fdemu_reading_refresh(struct fdemu_reading *reading, struct fdemu_error *err)
{
	bool found;

	/* The disk is known to hold this, even once its last file is gone. */
	reading->state->forced = true;
	found = list(reading);
	if (reading->state->out_of_memory)
		return fdemu_fail(err, -ENOMEM, "out of memory");
	return found ? 0 : fdemu_fail(err, -EIO, "the directory can no longer be read");
}

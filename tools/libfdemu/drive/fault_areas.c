// SPDX-License-Identifier: GPL-2.0
/* Where faults are to go, as users and ddrescue write it. */
#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/notation.h"
#include "faults.h"

/* GNU ddrescue manual, "Mapfile structure" */
#define RESCUE_STATES	"?*/-FG+"
#define BLOCK_STATES	"?*/-+"
#define STATE_BAD	'-'
#define STATE_FINISHED	'+'

/**
 * struct mapfile - one being read
 * @list: gets its bad areas
 * @begun: its status line has gone by
 * @end: of the last block
 * @unsure_bytes: that ddrescue has not yet found good or bad
 */
struct mapfile {
	struct fdemu_area_list *list;
	bool begun;
	uint64_t end;
	uint64_t unsure_bytes;
};

static int add_area(struct fdemu_area_list *list, struct fdemu_area area, struct fdemu_error *err)
{
	struct fdemu_area *room = fdemu_grow(list->areas, list->count, sizeof(*room));

	if (!room)
		return fdemu_fail(err, -ENOMEM, "out of memory");
	list->areas = room;
	room[list->count++] = area;
	return 0;
}

int fdemu_areas_add_sectors(struct fdemu_area_list *list, const char *text, struct fdemu_error *err)
{
	struct fdemu_area area = {};

	return fdemu_address_parse(text, &area.address, err) ?: add_area(list, area, err);
}

int fdemu_areas_add_blocks(struct fdemu_area_list *list, const char *text, struct fdemu_error *err)
{
	uint64_t first = 0, last;
	const char *at = fdemu_scan_number(text, UINT32_MAX, &first);

	last = first;
	if (at && *at == '-')
		at = fdemu_scan_number(at + 1, UINT32_MAX, &last);
	if (!at || *at || last < first)
		return fdemu_fail(err, -EINVAL, "blocks are given as N or FIRST-LAST, not '%.64s'",
				  text);
	return add_area(list, (struct fdemu_area){
		.offset = first * FDEMU_BLOCK_BYTES,
		.bytes = (last - first + 1) * FDEMU_BLOCK_BYTES,
	}, err);
}

/* Take a number as ddrescue reads it: a leading 0 means octal. */
static bool take_integer(struct fdemu_words *words, uint64_t *value)
{
	const char *word = *words->next;
	char *end;

	if (!word || !isdigit((unsigned char)*word))
		return false;
	words->next++;
	*value = strtoull(word, &end, 0);
	return !*end && *value <= INT64_MAX;
}

/* Returns 0 unless the next word is one of the characters in @states. */
static char take_state(struct fdemu_words *words, const char *states)
{
	const char *word = *words->next;

	if (!word || word[1] || !strchr(states, word[0]))
		return 0;
	words->next++;
	return word[0];
}

static int take_status_line(struct fdemu_words *words, struct fdemu_error *err)
{
	uint64_t ignored;

	if (take_integer(words, &ignored) && take_state(words, RESCUE_STATES) &&
	    (!*words->next || take_integer(words, &ignored)))
		return 0;
	return fdemu_fail(err, -EINVAL,
			  "a ddrescue mapfile begins with a status line, such as '0x0 + 1'");
}

static int take_block(void *context, struct fdemu_words *words, struct fdemu_error *err)
{
	struct mapfile *map = context;
	struct fdemu_area area = {};
	char state = 0;

	if (!map->begun) {
		map->begun = true;
		return take_status_line(words, err);
	}
	if (take_integer(words, &area.offset) && take_integer(words, &area.bytes))
		state = take_state(words, BLOCK_STATES);
	if (!state)
		return fdemu_fail(err, -EINVAL,
				  "a block is a position, a size and one of " BLOCK_STATES ", such as '0x400 0x200 -'");
	if (area.offset < map->end)
		return fdemu_fail(err, -EINVAL, "this block begins before the last one has ended");
	map->end = area.offset + area.bytes;

	if (state != STATE_BAD && state != STATE_FINISHED)
		map->unsure_bytes += area.bytes;
	return state == STATE_BAD && area.bytes ? add_area(map->list, area, err) : 0;
}

int fdemu_areas_add_mapfile(struct fdemu_area_list *list, int fd, const char *name,
			    struct fdemu_error *err)
{
	struct mapfile map = { .list = list };
	size_t before = list->count;
	int ret = fdemu_read_lines(fd, name, take_block, &map, err);

	if (ret)
		return ret;
	if (!map.end)
		return fdemu_fail(err, -EINVAL, "%s lists no blocks", name);
	if (map.unsure_bytes)
		fdemu_warn(err,
			   "%s: %" PRIu64 " bytes are not yet known to be bad, and get no fault; 'ddrescuelog --change-types' can mark them",
			   name, map.unsure_bytes);
	else if (list->count == before)
		fdemu_warn(err, "%s has no bad areas", name);
	return 0;
}

// SPDX-License-Identifier: GPL-2.0
/* Layouts in the form of cpmtools' diskdefs(5): reading its files, and writing one for it. */
#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/notation.h"
#include "cpm.h"

/* cpmtools looks in the current folder, and then in the one that it was built for. */
static const char *const places[] = {
	"diskdefs", "/etc/cpmtools/diskdefs", "/usr/local/share/diskdefs", "/usr/share/diskdefs",
	"/usr/share/cpmtools/diskdefs", NULL
};

/* The longest line that cpmtools reads. */
#define MAX_LINE		255
/* cpmtools built with LibDsk takes more tracks than this to be two sides of half as many. */
#define ONE_SIDED_TRACKS	43

/* The search of one file. The figures that depend on others wait here for the end. */
struct search {
	const char *name;
	struct cpm_layout *layout;
	bool inside;
	bool found;
	unsigned int boot_tracks;
	unsigned int step;
	char table[4 * FDEMU_MAX_SPAN];
};

static unsigned int *figure_for(struct search *search, const char *key)
{
	struct cpm_layout *layout = search->layout;
	const struct {
		const char *key;
		unsigned int *figure;
	} *row, rows[] = {
		{ "seclen", &layout->map.geometry.sector_bytes },
		{ "tracks", &layout->map.geometry.cylinders },
		{ "sectrk", &layout->map.geometry.sectors },
		{ "blocksize", &layout->block_bytes },
		{ "maxdir", &layout->entries },
		{ "dirblks", &layout->dir_blocks },
		{ "logicalextents", &layout->extents },
		{ "bootsec", &layout->map.boot_sectors },
		{ "boottrk", &search->boot_tracks },
		{ "skew", &search->step },
		{}
	};

	for (row = rows; row->key && strcasecmp(row->key, key); row++)
		;
	return row->figure;
}

static int take_offset(struct cpm_layout *layout, const char *text, struct fdemu_error *err)
{
	const struct fdemu_geometry *shape = &layout->map.geometry;
	const uint64_t units[] = {
		1 << 10, 1 << 20, (uint64_t)shape->sectors * shape->sector_bytes,
		shape->sector_bytes, 1
	};
	static const char letters[] = "kmts";
	uint64_t value;
	const char *end = fdemu_scan_number(text, UINT32_MAX, &value);
	const char *unit = end ? strchr(letters, tolower((unsigned char)*end)) : NULL;

	if (!unit || value * units[unit - letters] > FDEMU_DISK_MAX_BYTES)
		return fdemu_fail(err, -EINVAL, "'%.40s' is no offset on a floppy disk", text);
	layout->map.offset = value * units[unit - letters];
	return 0;
}

/* Keys that say nothing of where the data is are passed over. */
static int take_setting(struct search *search, const char *key, struct fdemu_words *words,
			struct fdemu_error *err)
{
	unsigned int *figure = figure_for(search, key);
	char *table = search->table;
	uint64_t value = 0;
	int ret = 0;

	if (figure) {
		ret = fdemu_take_number(words, "a number", 0, UINT16_MAX, &value, err);
		*figure = value;
	} else if (!strcasecmp(key, "offset")) {
		ret = take_offset(search->layout, *words->next ?: "", err);
	} else if (!strcasecmp(key, "os")) {
		search->layout->isx = fdemu_take_keyword(words, "isx");
	} else if (!strcasecmp(key, "skewtab")) {
		for (; *words->next; words->next++) {
			size_t used = strlen(table);

			snprintf(table + used, sizeof(search->table) - used, "%s%s",
				 used && table[used - 1] != ',' ? "," : "", *words->next);
		}
	}
	return ret;
}

static void cut_comment(struct fdemu_words *words)
{
	for (char **word = words->next; *word; word++) {
		char *mark = strchr(*word, ';');

		if (mark) {
			word[mark != *word] = NULL;
			*mark = '\0';
			return;
		}
	}
}

static int take_line(void *context, struct fdemu_words *words, struct fdemu_error *err)
{
	struct search *search = context;
	int ret = 0;

	cut_comment(words);
	if (fdemu_take_keyword(words, "diskdef")) {
		search->inside = !search->found && *words->next &&
				 !strcmp(*words->next, search->name);
		search->found |= search->inside;
	} else if (fdemu_take_keyword(words, "end")) {
		search->inside = false;
	} else if (search->inside && *words->next) {
		ret = take_setting(search, *words->next++, words, err);
	}
	while (*words->next)
		words->next++;
	return ret;
}

static int finish(struct search *search, struct fdemu_error *err)
{
	struct cpm_layout *layout = search->layout;

	layout->map.linear = true;
	layout->map.geometry.sides = 1;
	layout->map.span = layout->map.geometry.sectors;
	if (!layout->map.boot_sectors)
		layout->map.boot_sectors = search->boot_tracks * layout->map.span;
	if (!layout->map.span || layout->map.span > FDEMU_MAX_SPAN)
		return fdemu_fail(err, -EINVAL, "sectrk must be from 1 to %d", FDEMU_MAX_SPAN);
	if (!powerof2(layout->map.geometry.sector_bytes) || layout->map.offset % CPM_RECORD_BYTES)
		return fdemu_fail(err, -EINVAL, "seclen and offset must be whole records");
	cpm_set_skew(layout, search->step);
	if (*search->table && !fdemu_cpm_scan_skew(layout, search->table, ','))
		return fdemu_fail(err, -EINVAL, "skewtab must have each of 0 to %u once",
				  layout->map.span - 1);
	return fdemu_cpm_complete(layout, err);
}

int fdemu_cpm_read_diskdef(const char *name, struct cpm_layout *layout, struct fdemu_error *err)
{
	struct search search = { .name = name, .layout = layout };
	int ret = 0;

	*layout = (struct cpm_layout){};
	for (const char *const *path = places; *path && !ret && !search.found; path++) {
		int fd = open(*path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
		struct stat status;

		if (fd < 0)
			continue;
		if (!fstat(fd, &status) && S_ISREG(status.st_mode))
			ret = fdemu_read_lines(fd, *path, take_line, &search, err);
		close(fd);
	}
	if (ret)
		return ret;
	return search.found ? finish(&search, err) : -ENOENT;
}

/* Where track @n starts in the block device; -1 if it is not there in the layout's shape. */
static long track_start(const struct cpm_layout *layout, const struct fdemu_store *store,
			unsigned int n)
{
	const struct fdemu_geometry *shape = &layout->map.geometry;
	const struct fdemu_store_track *track = fdemu_map_track(&layout->map, store, n);

	if (track->count != shape->sectors || track->sectors->size != shape->sector_bytes ||
	    track->sectors->desc->offset >= store->desc->bytes)
		return -1;
	return track->sectors->desc->offset;
}

/* Whether tracks from @first on, in the layout's order, lie end to end in the block device. */
static bool in_a_row(const struct cpm_layout *layout, const struct fdemu_store *store,
		     unsigned int first)
{
	const struct fdemu_geometry *shape = &layout->map.geometry;
	long start = track_start(layout, store, first);

	for (unsigned int n = first; start >= 0 && n < shape->cylinders * shape->sides; n++) {
		long here = track_start(layout, store, n);

		if (here >= 0 && here != start + (n - first) * shape->sectors * shape->sector_bytes)
			return false;
	}
	return start >= 0;
}

/* Use sectors of half the size, as cpmtools wants an offset of whole ones. */
static void halve_sectors(struct cpm_layout *flat)
{
	for (unsigned int i = 2 * flat->map.span; i--;)
		flat->map.skew[i] = 2 * flat->map.skew[i / 2] + i % 2;
	flat->map.span *= 2;
	flat->map.boot_sectors *= 2;
	flat->map.geometry.sectors *= 2;
	flat->map.geometry.sector_bytes /= 2;
}

/*
 * Restate a layout in cpmtools' terms, which are those of the block device.
 * Returns the format that gives LibDsk the right order of sides, or NULL if
 * it cannot be done. Left to itself, LibDsk guesses one from the boot sector.
 */
static const char *flatten(const struct cpm_layout *layout, const struct fdemu_store *store,
			   struct cpm_layout *flat)
{
	static const char *const formats[FDEMU_NR_SIDE_ORDERS] = { "pcw720", "acorn640", "ibm720" };
	const struct fdemu_geometry *shape = &layout->map.geometry;
	unsigned int first = layout->map.boot_sectors / shape->sectors;
	unsigned int track_bytes = shape->sectors * shape->sector_bytes, before;
	const struct cpm_layout whole = { .map.geometry = store->geometry };

	*flat = *layout;
	flat->map.geometry.cylinders *= shape->sides;
	flat->map.geometry.sides = 1;
	if (layout->map.linear)
		return formats[FDEMU_SIDES_ALTERNATE];
	if (layout->map.invert || layout->map.side1_first || !powerof2(shape->sector_bytes) ||
	    (layout->wide && layout->blocks <= CPM_NARROW_BLOCKS))
		return NULL;
	if (!in_a_row(layout, store, first)) {
		if (shape->sides == 1)
			flat->map.geometry.cylinders *= 2;
		if (!in_a_row(&whole, store, 0) ||
		    shape->sectors != store->geometry.sectors)
			return NULL;
		return formats[shape->sides == 1 ? FDEMU_SIDES_OUT_OUT : layout->map.order];
	}

	before = track_start(layout, store, first);
	flat->map.offset = before % track_bytes;
	flat->map.boot_sectors += (before / track_bytes - first) * shape->sectors;
	flat->map.geometry.cylinders += before / track_bytes - first;
	while (flat->map.offset % flat->map.geometry.sector_bytes &&
	       flat->map.span <= FDEMU_MAX_SPAN / 2)
		halve_sectors(flat);
	return flat->map.offset % MAX(flat->map.geometry.sector_bytes, CPM_RECORD_BYTES) ? NULL :
	       formats[FDEMU_SIDES_ALTERNATE];
}

/*
 * cpmtools has no figure for the blocks, but counts them from the tracks, and
 * takes the width of a pointer from that. LibDsk refuses what lies beyond those
 * tracks, forgetting the offset, and with two sides also the last of an odd
 * number. So the tracks are padded for LibDsk as far as the width allows.
 */
static void set_tracks(struct cpm_layout *flat)
{
	unsigned int *tracks = &flat->map.geometry.cylinders;

	*tracks += howmany(flat->map.offset, flat->map.span * flat->map.geometry.sector_bytes);
	*tracks += *tracks > ONE_SIDED_TRACKS && *tracks % 2;
	while (!cpm_wide(flat) && fdemu_cpm_capacity(flat) > CPM_NARROW_BLOCKS)
		--*tracks;
}

static bool put_skew(FILE *out, const struct cpm_layout *flat)
{
	unsigned int step = fdemu_cpm_skew_step(flat);
	int length = 0;

	if (step)
		length = fprintf(out, "  skew %u", step);
	for (unsigned int i = 0; !step && i < flat->map.span; i++)
		length += fprintf(out, "%s%u", i ? "," : "  skewtab ", flat->map.skew[i]);
	fputc('\n', out);
	return length < MAX_LINE;
}

static bool put_diskdef(FILE *out, const struct cpm_layout *flat, const char *format,
			const char *system)
{
	const char *name = flat->machine ? flat->machine->name : "fdemu";
	bool fits;

	fprintf(out, "diskdef %s\n  # cpmls -f %s -T raw,%s RAW-IMAGE\n", name, name, format);
	if (fdemu_cpm_capacity(flat) > flat->blocks)
		fprintf(out, "  # Do not fill the disk: it has only %u of these %u blocks.\n",
			flat->blocks, fdemu_cpm_capacity(flat));
	fprintf(out, "  seclen %u\n  tracks %u\n  sectrk %u\n  blocksize %u\n  maxdir %u\n",
		flat->map.geometry.sector_bytes, flat->map.geometry.cylinders, flat->map.span,
		flat->block_bytes, flat->entries);
	if (flat->dir_blocks != cpm_entry_blocks(flat))
		fprintf(out, "  dirblks %u\n", flat->dir_blocks);
	fits = put_skew(out, flat);
	fprintf(out, "  boottrk %u\n", flat->map.boot_sectors / flat->map.span);
	if (flat->map.boot_sectors % flat->map.span)
		fprintf(out, "  bootsec %u\n", flat->map.boot_sectors);
	if (flat->map.offset)
		fprintf(out, "  offset %u\n", flat->map.offset);
	if (flat->extents != cpm_most_extents(flat))
		fprintf(out, "  logicalextents %u\n", flat->extents);
	fprintf(out, "  os %s\nend\n", system);
	return fits;
}

char *fdemu_cpm_diskdef(const struct cpm_layout *layout, const struct fdemu_store *store,
			const char *system)
{
	struct cpm_layout flat;
	const char *format = flatten(layout, store, &flat);
	unsigned int tracks = flat.map.geometry.cylinders;
	char *text = NULL;
	size_t length;
	bool good;
	FILE *out;

	if (!format)
		return NULL;
	set_tracks(&flat);
	/* Where the sides are taken one after the other, the tracks also say where to turn. */
	if (flat.map.geometry.cylinders != tracks && strcmp(format, "pcw720"))
		return NULL;

	out = open_memstream(&text, &length);
	if (!out)
		return NULL;
	good = put_diskdef(out, &flat, format, system);
	if (!fclose(out) && good)
		return text;
	free(text);
	return NULL;
}

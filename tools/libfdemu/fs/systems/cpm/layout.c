// SPDX-License-Identifier: GPL-2.0
/* A layout's figures, and their spelled-out form: "77x1x26x128:boot=2:skew=6:block=1024:dir=64". */
#include <errno.h>
#include <string.h>

#include "base/notation.h"
#include "cpm.h"

static const char *const orders[FDEMU_NR_SIDE_ORDERS] = { "alternate", "out-out", "out-back" };

unsigned int fdemu_cpm_skew_step(const struct cpm_layout *layout)
{
	unsigned int step = layout->map.span > 1 ? layout->map.skew[1] : 1;
	uint8_t ranks[FDEMU_MAX_SPAN];

	fdemu_skew_by_steps(ranks, layout->map.span, step);
	return memcmp(ranks, layout->map.skew, layout->map.span) ? 0 : step;
}

bool fdemu_cpm_scan_skew(struct cpm_layout *layout, const char *text, char separator)
{
	bool taken[FDEMU_MAX_SPAN] = {};
	uint64_t rank;

	for (unsigned int i = 0; i < layout->map.span; i++) {
		if (i && *text++ != separator)
			return false;
		text = fdemu_scan_number(text, layout->map.span - 1, &rank);
		if (!text || taken[rank])
			return false;
		taken[rank] = true;
		layout->map.skew[i] = rank;
	}
	return !*text;
}

unsigned int fdemu_cpm_capacity(const struct cpm_layout *layout)
{
	const struct fdemu_geometry *shape = &layout->map.geometry;
	uint64_t sectors = (uint64_t)shape->cylinders * shape->sides * shape->sectors;

	if (sectors < layout->map.boot_sectors)
		return 0;
	return (sectors - layout->map.boot_sectors) * fdemu_map_data_bytes(&layout->map) /
	       layout->block_bytes;
}

int fdemu_cpm_complete(struct cpm_layout *layout, struct fdemu_error *err)
{
	if (!fdemu_cpm_set_envelope(&layout->map))
		return fdemu_fail(err, -EINVAL, "CP/M cannot use sectors of %u bytes",
				  layout->map.geometry.sector_bytes);
	if (layout->block_bytes < CPM_MIN_BLOCK_BYTES || !powerof2(layout->block_bytes) ||
	    layout->block_bytes > CPM_MAX_BLOCK_BYTES)
		return fdemu_fail(err, -EINVAL, "a block has 1024, 2048, 4096, 8192 or 16384 bytes");
	if (!layout->entries || layout->entries > CPM_MAX_ENTRIES)
		return fdemu_fail(err, -EINVAL, "a directory has 1 to %d entries", CPM_MAX_ENTRIES);

	layout->blocks = layout->blocks ?: fdemu_cpm_capacity(layout);
	layout->dir_blocks = layout->dir_blocks ?: cpm_entry_blocks(layout);
	layout->extents = layout->extents ?: cpm_most_extents(layout);

	if (layout->blocks > MIN(fdemu_cpm_capacity(layout), CPM_MAX_BLOCKS))
		return fdemu_fail(err, -EINVAL, "%u blocks are more than the disk has room for",
				  layout->blocks);
	if (layout->dir_blocks < cpm_entry_blocks(layout) || layout->dir_blocks >= layout->blocks ||
	    layout->dir_blocks > CPM_MAX_DIR_BLOCKS)
		return fdemu_fail(err, -EINVAL, "a directory of %u entries cannot take %u of %u blocks",
				  layout->entries, layout->dir_blocks, layout->blocks);
	if (!layout->extents)
		return fdemu_fail(err, -EINVAL,
				  "blocks of 1024 bytes have pointers of one byte, so there can be no more than %d",
				  CPM_NARROW_BLOCKS);
	if (layout->extents > cpm_most_extents(layout) || !powerof2(layout->extents))
		return fdemu_fail(err, -EINVAL, "an entry cannot cover %u extents of these blocks",
				  layout->extents);
	return 0;
}

static bool scan_geometry(const char *text, struct fdemu_geometry *shape)
{
	unsigned int *const figures[] = {
		&shape->cylinders, &shape->sides, &shape->sectors, &shape->sector_bytes
	};
	const unsigned int most[] = { FDEMU_MAX_CYLINDERS, 2, FDEMU_MAX_SPAN, CPM_MAX_BLOCK_BYTES };
	uint64_t value;

	for (int i = 0; i < 4; i++) {
		text = fdemu_scan_number(text, most[i], &value);
		if (!text || !value || *text++ != (i < 3 ? 'x' : '\0'))
			return false;
		*figures[i] = value;
	}
	return true;
}

static bool take_figure(struct cpm_layout *layout, const char *key, const char *text)
{
	uint64_t value;
	const char *end = fdemu_scan_number(text, UINT16_MAX, &value);

	if (!end || *end)
		return !strcmp(key, "skew") && fdemu_cpm_scan_skew(layout, text, '.');
	if (!strcmp(key, "skew"))
		cpm_set_skew(layout, value);
	else if (!strcmp(key, "boot"))
		layout->map.boot_sectors = value * layout->map.geometry.sectors;
	else if (!strcmp(key, "bootsec"))
		layout->map.boot_sectors = value;
	else if (!strcmp(key, "block"))
		layout->block_bytes = value;
	else if (!strcmp(key, "blocks"))
		layout->blocks = value;
	else if (!strcmp(key, "dir"))
		layout->entries = value;
	else if (!strcmp(key, "dirblocks"))
		layout->dir_blocks = value;
	else if (!strcmp(key, "exm"))
		layout->extents = value + 1;
	else
		return false;
	return true;
}

static bool take_part(struct cpm_layout *layout, const char *part)
{
	const char *equals = strchr(part, '=');
	char key[16];

	if (equals) {
		snprintf(key, sizeof(key), "%.*s", (int)(equals - part), part);
		return take_figure(layout, key, equals + 1);
	}
	for (unsigned int i = 0; i < FDEMU_NR_SIDE_ORDERS; i++) {
		if (!strcmp(part, orders[i])) {
			layout->map.order = i;
			return true;
		}
	}
	if (!strcmp(part, "side1-first"))
		layout->map.side1_first = true;
	else if (!strcmp(part, "wide"))
		layout->wide = true;
	else if (!strcmp(part, "inverted"))
		layout->map.invert = true;
	else
		return false;
	return true;
}

int fdemu_cpm_parse(const char *text, struct cpm_layout *layout, struct fdemu_error *err)
{
	char copy[FDEMU_FS_TEXT_LEN], *rest = copy, *part;

	*layout = (struct cpm_layout){};
	snprintf(copy, sizeof(copy), "%s", text);
	if (!scan_geometry(strsep(&rest, ":"), &layout->map.geometry))
		return fdemu_fail(err, -EINVAL,
				  "a layout starts with cylinders, sides, sectors and bytes, such as 77x1x26x128");
	layout->map.span = layout->map.geometry.sectors;
	cpm_set_skew(layout, 1);
	while ((part = strsep(&rest, ":")))
		if (!take_part(layout, part))
			return fdemu_fail(err, -EINVAL,
					  "'%.40s' is not understood; a layout takes boot=, bootsec=, skew=, block=, blocks=, dir=, dirblocks=, exm=, wide, out-out, out-back, side1-first and inverted",
					  part);
	return fdemu_cpm_complete(layout, err);
}

#define append(text, ...) \
	snprintf((text) + strlen(text), FDEMU_FS_TEXT_LEN - strlen(text), __VA_ARGS__)

void fdemu_cpm_spell(const struct cpm_layout *layout, char text[FDEMU_FS_TEXT_LEN])
{
	const struct fdemu_geometry *shape = &layout->map.geometry;
	unsigned int step = fdemu_cpm_skew_step(layout);

	snprintf(text, FDEMU_FS_TEXT_LEN, "%ux%ux%ux%u", shape->cylinders, shape->sides,
		 shape->sectors, shape->sector_bytes);
	if (layout->map.order != FDEMU_SIDES_ALTERNATE)
		append(text, ":%s", orders[layout->map.order]);
	if (layout->map.side1_first)
		append(text, ":side1-first");
	if (layout->map.boot_sectors % shape->sectors)
		append(text, ":bootsec=%u", layout->map.boot_sectors);
	else
		append(text, ":boot=%u", layout->map.boot_sectors / shape->sectors);
	if (step > 1)
		append(text, ":skew=%u", step);
	for (unsigned int i = 0; !step && i < layout->map.span; i++)
		append(text, "%s%u", i ? "." : ":skew=", layout->map.skew[i]);
	append(text, ":block=%u", layout->block_bytes);
	if (layout->blocks != fdemu_cpm_capacity(layout))
		append(text, ":blocks=%u", layout->blocks);
	append(text, ":dir=%u", layout->entries);
	if (layout->dir_blocks != cpm_entry_blocks(layout))
		append(text, ":dirblocks=%u", layout->dir_blocks);
	if (layout->extents != cpm_most_extents(layout))
		append(text, ":exm=%u", layout->extents - 1);
	if (layout->wide && layout->blocks <= CPM_NARROW_BLOCKS)
		append(text, ":wide");
	if (layout->map.invert)
		append(text, ":inverted");
}

void fdemu_cpm_describe(const struct cpm_layout *layout, char text[FDEMU_FS_TEXT_LEN])
{
	unsigned int step = fdemu_cpm_skew_step(layout), sectors = layout->map.geometry.sectors;
	unsigned int boot = layout->map.boot_sectors;
	bool whole = !(boot % sectors);

	*text = '\0';
	if (layout->machine)
		append(text, "%s: ", layout->machine->title);
	boot /= whole ? sectors : 1;
	append(text, "%u reserved %s%s, ", boot, whole ? "track" : "sector", boot == 1 ? "" : "s");
	if (layout->map.geometry.sides > 1)
		append(text, "sides %s, ", orders[layout->map.order]);
	if (layout->map.side1_first)
		append(text, "side 1 first, ");
	if (step > 1)
		append(text, "skew %u, ", step);
	else
		append(text, "%s, ", step ? "no skew" : "a skew table");
	append(text, "%u blocks of %u KiB, %u directory entries%s", layout->blocks,
	       layout->block_bytes / 1024, layout->entries, layout->map.invert ? ", inverted" : "");
}

// SPDX-License-Identifier: GPL-2.0
/*
 * The layouts that a disk states. CP/M has no place for that, but some machines
 * that take several formats tell them apart by a label, by bytes of the first
 * sector, or by the sectors' IDs. Only what settles every figure counts here.
 */
#include <string.h>

#include "directory.h"

#define SECTOR_BYTES		512

#define CPC_DATA_ID		0xc1
#define CPC_SYSTEM_ID		0x41
#define CPC_SECTORS		9
#define CPC_MAX_CYLINDERS	42
#define CPC_DIR_SECTORS		4
/* A directory with no file at all is a CPC's if it has this many entries of artwork. */
#define CPC_LEAST_ARTWORK	8

#define CDOS_TYPE_OFFSET	120
#define CDOS_WIDE		0x80
/* The blocks of a volume that has room for more than pointers of one byte can reach. */
#define CDOS_NARROW_BLOCKS	254

/* Amstrad's disk specification, at the start of a PCW's or Spectrum +3's first sector. */
struct amstrad_spec {
	uint8_t format;		/* 0 for one side, 3 for two */
	uint8_t sidedness;	/* in the low two bits: one side, alternate, or out and back */
	uint8_t cylinders;
	uint8_t sectors;
	uint8_t sector_shift;	/* from 128 bytes */
	uint8_t boot_tracks;
	uint8_t block_shift;	/* likewise */
	uint8_t dir_blocks;
};

static const uint8_t *first_sector(const struct fdemu_store *store, size_t bytes)
{
	return fdemu_peek(fdemu_track_rank(fdemu_store_track(store, 0, 0), 0), bytes);
}

/* Whether a track has @count sectors of 512 bytes that are numbered from @first. */
static bool has_ids(const struct fdemu_store *store, unsigned int cyl, unsigned int side,
		    unsigned int first, unsigned int count)
{
	const struct fdemu_store_track *track = fdemu_store_track(store, cyl, side);

	for (unsigned int id = first; id < first + count; id++) {
		const struct fdemu_store_sector *sector = fdemu_track_number(track, id);

		if (!sector || sector->size != SECTOR_BYTES)
			return false;
	}
	return !store->ids_guessed;
}

/* Whether the disk's tracks are the layout's. An image may lack some cylinders at its end. */
static bool same_tracks(const struct cpm_layout *layout, const struct fdemu_store *store)
{
	const struct fdemu_geometry *shape = &layout->map.geometry, *disk = &store->geometry;

	return disk->sectors == shape->sectors && disk->sector_bytes == shape->sector_bytes &&
	       disk->cylinders <= shape->cylinders + CPM_SPARE_CYLINDERS &&
	       (disk->sides == shape->sides || (disk->sides > shape->sides && !store->ids_guessed));
}

/* A drive reaches two cylinders more, and AMSDOS reads the files that copiers put there. */
static void add_spare_cylinders(struct fdemu_store *store, struct cpm_layout *layout)
{
	unsigned int blocks = layout->blocks;
	struct cpm_layout longer = *layout;
	struct cpm_directory dir;

	while (longer.map.geometry.cylinders < CPC_MAX_CYLINDERS &&
	       has_ids(store, longer.map.geometry.cylinders, layout->map.side1_first,
		       layout->map.first_id, 1))
		longer.map.geometry.cylinders++;
	longer.blocks = fdemu_cpm_capacity(&longer);
	fdemu_cpm_open(&dir, &longer, store);
	fdemu_cpm_load(&dir, longer.entries);
	for (unsigned int n = 0; n < longer.entries; n++)
		for (unsigned int i = 0; dir.kinds[n] == CPM_FILE && i < cpm_room(&longer); i++)
			if (cpm_pointer(&longer, &dir.entries[n], i) >= blocks)
				*layout = longer;
}

/* Games and demos give the other tracks formats of their own, so only the first is asked. */
bool fdemu_cpm_cpc_layout(struct fdemu_store *store, unsigned int side, struct cpm_layout *layout)
{
	bool data = has_ids(store, 0, side, CPC_DATA_ID, CPC_DIR_SECTORS);
	unsigned int first = data ? CPC_DATA_ID : CPC_SYSTEM_ID;

	/* A tenth sector is for some other DOS, or else for a program's own use. */
	if (!has_ids(store, 0, side, first, CPC_DIR_SECTORS) ||
	    has_ids(store, data ? 0 : 2, side, first, CPC_SECTORS + 1))
		return false;
	fdemu_cpm_named_layout(data ? "cpcdata" : "cpcsys", layout);
	layout->map.first_id = first;
	layout->map.side1_first = side;
	layout->known = true;
	add_spare_cylinders(store, layout);
	return true;
}

static bool by_cpc_ids(struct fdemu_store *store, struct cpm_layout *layout)
{
	return fdemu_cpm_cpc_layout(store, 0, layout);
}

static bool by_amstrad_spec(struct fdemu_store *store, struct cpm_layout *layout)
{
	const struct amstrad_spec *spec = (const void *)first_sector(store, SECTOR_BYTES);
	struct fdemu_error quiet = {};
	unsigned int sidedness = spec ? spec->sidedness % 4 : 0;

	if (!spec || (spec->format && spec->format != 3) || sidedness > 2 || !spec->sectors ||
	    spec->sector_shift != 2 || spec->block_shift > 7)
		return false;
	*layout = (struct cpm_layout){
		.map.geometry = { spec->cylinders, sidedness ? 2 : 1, spec->sectors, SECTOR_BYTES },
		.map.order = sidedness == 2 ? FDEMU_SIDES_OUT_BACK : FDEMU_SIDES_ALTERNATE,
		.map.boot_sectors = spec->boot_tracks * spec->sectors, .map.span = spec->sectors,
		.block_bytes = CPM_RECORD_BYTES << spec->block_shift, .amstrad = true,
	};
	layout->entries = spec->dir_blocks * layout->block_bytes / CPM_ENTRY_BYTES;
	cpm_set_skew(layout, 1);
	return same_tracks(layout, store) && !fdemu_cpm_complete(layout, &quiet);
}

/*
 * The type string, such as LGDSDD for a large disk with two sides and double
 * density, gives the tracks. Disks from before there was one are LGSSSD. Other
 * systems for a Cromemco have the string too, but only CDOS has the label.
 */
static bool by_cdos_label(struct fdemu_store *store, struct cpm_layout *layout)
{
	static const char *const tracks[2][2] = {
		{ "77x1x26x128:boot=2:skew=6", "77x1x16x512:boot=2:skew=11" },
		{ "40x1x18x128:boot=3:skew=5", "40x1x10x512:boot=2:skew=4" },
	};
	const uint8_t *boot = first_sector(store, CPM_RECORD_BYTES);
	const char *type = boot ? (const char *)boot + CDOS_TYPE_OFFSET : "";
	struct cpm_entry record[CPM_RECORD_ENTRIES], *label = record;
	struct fdemu_error quiet = {};

	if (strncmp(type, "LG", 2) && strncmp(type, "SM", 2))
		type = "LGSSSD";
	/* This fails for want of blocks and a directory, which are the label's to give. */
	fdemu_cpm_parse(tracks[*type == 'S'][type[4] == 'D'], layout, &quiet);
	layout->map.geometry.sides += type[2] == 'D';
	if (!same_tracks(layout, store) || !cpm_peek(layout, store, 0, record) ||
	    !fdemu_cpm_is_cdos_label(label) || !label->extent)
		return false;

	layout->block_bytes = label->extent * CPM_RECORD_BYTES;
	layout->entries = label->records * CPM_RECORD_ENTRIES;
	layout->wide = label->last_bytes & CDOS_WIDE;
	if (!layout->wide && fdemu_cpm_capacity(layout) > CPM_NARROW_BLOCKS)
		layout->blocks = CDOS_NARROW_BLOCKS;
	/* CDOS gives every extent an entry of its own. */
	layout->extents = 1;
	return !fdemu_cpm_complete(layout, &quiet);
}

/*
 * Many machines number ten sectors from 0. So it takes the start of Xtal DOS's
 * loader, or those IDs with the pointers of two bytes that no other has there.
 */
static bool by_einstein(struct fdemu_store *store, struct cpm_layout *layout)
{
	const uint8_t *boot = first_sector(store, SECTOR_BYTES);
	struct cpm_directory dir;

	if (store->geometry.sectors != 10)
		return false;
	fdemu_cpm_named_layout("einstein", layout);
	if (!same_tracks(layout, store))
		return false;
	if (boot && !memcmp(boot, "\x00\xe1\x00\xfb", 4))
		return true;
	if (!has_ids(store, 2, 0, 0, 10))
		return false;
	fdemu_cpm_open(&dir, layout, store);
	fdemu_cpm_load(&dir, layout->entries);
	return fdemu_cpm_blocks_proven(&dir);
}

static bool by_kaypro_ids(struct fdemu_store *store, struct cpm_layout *layout)
{
	if (!has_ids(store, 1, 0, 0, 10) || !has_ids(store, 1, 1, 10, 10))
		return false;
	fdemu_cpm_named_layout("kpiv", layout);
	return same_tracks(layout, store);
}

/* On a PC it is the first sector's last byte. Any disk may have 0 or 1 there, so those are out. */
static bool by_cpm86_byte(struct fdemu_store *store, struct cpm_layout *layout)
{
	static const char *const layouts[] = {
		[0x0c] = "80x2x15x512:out-back:boot=2:block=4096:dir=256",
		[0x10] = "40x2x9x512:boot=4:block=2048:dir=64",
		[0x11] = "80x2x9x512:boot=4:block=2048:dir=256",
		[0x48] = "80x2x9x512:out-back:boot=2:block=2048:dir=256",
		[0x90] = "80x2x18x512:out-back:boot=2:block=4096:dir=256",
	};
	const uint8_t *boot = first_sector(store, SECTOR_BYTES);
	unsigned int media = boot ? boot[SECTOR_BYTES - 1] : 0;
	struct fdemu_error quiet = {};

	return media < sizeof(layouts) / sizeof(*layouts) && layouts[media] &&
	       !fdemu_cpm_parse(layouts[media], layout, &quiet) && same_tracks(layout, store);
}

static bool all_fit(const struct cpm_directory *dir)
{
	for (unsigned int n = 0; n < dir->layout->entries; n++)
		if (dir->kinds[n] == CPM_FILE &&
		    fdemu_cpm_fit(dir->layout, &dir->entries[n]) != CPM_EXACT)
			return false;
	return true;
}

static bool directory_agrees(struct cpm_layout *layout, struct fdemu_store *store)
{
	struct cpm_directory dir;
	struct cpm_assessment found;

	fdemu_cpm_open(&dir, layout, store);
	fdemu_cpm_assess(&dir, &found);
	layout->merit = found.score;
	if (found.plausible)
		return !found.misfits && found.used <= layout->entries &&
		       (all_fit(&dir) || fdemu_cpm_blocks_proven(&dir));

	/* Without a file, only a statement that no other system makes by chance will do. */
	if (!layout->amstrad)
		return false;
	if (fdemu_cpm_count(&dir, CPM_JUNK) || fdemu_cpm_count(&dir, CPM_BROKEN))
		return false;
	return fdemu_cpm_count(&dir, CPM_ARTWORK) >=
	       (layout->map.first_id ? CPC_LEAST_ARTWORK : 1) ||
	       (dir.entries->status == CPM_FILL &&
		fdemu_cpm_count(&dir, CPM_FREE) == layout->entries);
}

bool fdemu_cpm_stated(struct fdemu_store *store, struct cpm_layout *layout)
{
	static const struct {
		bool (*read)(struct fdemu_store *store, struct cpm_layout *layout);
		const char *statement;
	} ways[] = {
		{ by_cpc_ids, "its Amstrad CPC sector IDs" },
		{ by_amstrad_spec, "its Amstrad disk specification" },
		{ by_cdos_label, "its CDOS label" },
		{ by_einstein, "its Einstein format" },
		{ by_kaypro_ids, "its Kaypro sector IDs" },
		{ by_cpm86_byte, "its CP/M-86 media byte" },
	};

	for (size_t i = 0; i < sizeof(ways) / sizeof(*ways); i++) {
		if (!ways[i].read(store, layout))
			continue;
		layout->known = true;
		layout->statement = ways[i].statement;
		if (directory_agrees(layout, store)) {
			fdemu_cpm_find_name(layout);
			return true;
		}
	}
	return false;
}

// SPDX-License-Identifier: GPL-2.0
/* The layouts that a FAT volume states, in its parameter block or by its ID. */
#include <string.h>

#include "fat.h"

/* The BIOS parameter block (BPB). The Apricot keeps it, less the geometry, in a label. */
#define BPB_AT			11
#define APRICOT_BPB_AT		80
#define BPB_SECTOR_BYTES	0
#define BPB_CLUSTER_SECTORS	2
#define BPB_RESERVED_SECTORS	3
#define BPB_FATS		5
#define BPB_ROOT_ENTRIES	6
#define BPB_SECTORS		8
#define BPB_MEDIA		10
#define BPB_FAT_SECTORS		11
#define BPB_TRACK_SECTORS	13
#define BPB_SIDES		15
#define BPB_BYTES		17
#define BPB_MANY_SECTORS	21
#define BPB_SIGNATURE		27
#define BPB_LABEL		32

#define EXTENDED_SIGNATURE	0x29
#define MAX_TRACK_BYTES		25000
#define LINUX_SECTOR_BYTES	512
#define DOS1_FORMATS		4

static const struct fat_format {
	const char *name;
	struct fdemu_geometry shape;
	uint8_t id, reserved_sectors, fats, fat_sectors;
	uint16_t root_entries, cluster_bytes;
	uint8_t entry_bytes, skew;
} formats[] = {
	/* The first four are DOS 1's, which Linux knows. */
	{ "pc-160",		{ 40, 1,  8,  512 }, 0xfe,  1, 2,  1,  64,  512, 32, 1 },
	{ "pc-180",		{ 40, 1,  9,  512 }, 0xfc,  1, 2,  2,  64,  512, 32, 1 },
	{ "pc-320",		{ 40, 2,  8,  512 }, 0xff,  1, 2,  1, 112, 1024, 32, 1 },
	{ "pc-360",		{ 40, 2,  9,  512 }, 0xfd,  1, 2,  2, 112, 1024, 32, 1 },
	{ "pc-720",		{ 80, 2,  9,  512 }, 0xf9,  1, 2,  3, 112, 1024, 32, 1 },
	{ "pc-1200",		{ 80, 2, 15,  512 }, 0xf9,  1, 2,  7, 224,  512, 32, 1 },
	{ "pc-1440",		{ 80, 2, 18,  512 }, 0xf0,  1, 2,  9, 224,  512, 32, 1 },
	{ "msx-320",		{ 80, 1,  8,  512 }, 0xfa,  1, 2,  1, 112, 1024, 32, 1 },
	{ "msx-360",		{ 80, 1,  9,  512 }, 0xf8,  1, 2,  2, 112, 1024, 32, 1 },
	{ "msx-640",		{ 80, 2,  8,  512 }, 0xfb,  1, 2,  2, 112, 1024, 32, 1 },
	{ "tandy-2000",		{ 80, 2,  9,  512 }, 0xfd,  1, 2,  2, 112, 2048, 32, 1 },
	{ "rainbow",		{ 80, 1, 10,  512 }, 0xfa, 20, 2,  3,  96,  512, 32, 2 },
	{ "acorn-800",		{ 80, 2,  5, 1024 }, 0xfd,  0, 1,  2, 192, 1024, 32, 1 },
	{ "86-dos-0",		{ 77, 1, 26,  128 }, 0xff, 52, 2,  6,  64,  512, 16, 1 },
	{ "86-dos-1",		{ 77, 1, 26,  128 }, 0xfe, 52, 2,  6,  64,  512, 32, 1 },
	{ "dos-250",		{ 77, 1, 26,  128 }, 0xfe,  1, 2,  6,  68,  512, 32, 1 },
	{ "dos-250-fd",		{ 77, 1, 26,  128 }, 0xfd,  4, 2,  6,  68,  512, 32, 1 },
	{ "dos-500",		{ 77, 2, 26,  128 }, 0xfd,  4, 2, 12,  68,  512, 32, 1 },
	{ "dos-500-short-fat",	{ 77, 2, 26,  128 }, 0xfd,  4, 2,  6,  68,  512, 32, 1 },
	{ "dos-1232",		{ 77, 2,  8, 1024 },    0,  1, 2,  2, 192, 1024, 32, 1 },
	{ "scp-90",		{ 40, 1, 18,  128 },    0, 54, 2,  4,  64,  256, 32, 1 },
	{ "scp-616",		{ 77, 1,  8, 1024 },    0,  1, 2,  1,  96, 1024, 32, 1 },
};

bool fdemu_fat_table(unsigned int n, struct fat_layout *layout, int *id)
{
	const struct fat_format *format;
	unsigned int size, tracks;

	if (n >= sizeof(formats) / sizeof(*formats))
		return false;
	format = &formats[n];
	size = format->shape.sector_bytes;
	tracks = format->shape.cylinders * format->shape.sides;
	*id = format->id;
	*layout = (struct fat_layout){
		.map = fat_map_of(format->shape),
		.source = FAT_FROM_TABLE,
		.format = format->name,
		.sector_bytes = size,
		.fat_at = format->reserved_sectors * size,
		.fat_bytes = format->fat_sectors * size,
		.fats = format->fats,
		.root_entries = format->root_entries,
		.entry_bytes = format->entry_bytes,
		.cluster_bytes = format->cluster_bytes,
		.bytes = tracks * format->shape.sectors * size,
	};
	layout->map.interleave = format->skew;
	return true;
}

static bool power_of_two(unsigned int n)
{
	return n && !(n & (n - 1));
}

static bool parse_bpb(const uint8_t *bpb, struct fat_layout *layout)
{
	unsigned int size = fdemu_le16(bpb + BPB_SECTOR_BYTES);
	uint32_t sectors = fdemu_le16(bpb + BPB_SECTORS) ?: fdemu_le32(bpb + BPB_MANY_SECTORS);

	if (!power_of_two(size) || size < 128 || size > 4096 ||
	    !power_of_two(bpb[BPB_CLUSTER_SECTORS]) || sectors > FDEMU_DISK_MAX_BYTES / size)
		return false;
	*layout = (struct fat_layout){
		.source = FAT_FROM_BPB,
		.has_bpb = true,
		.sector_bytes = size,
		.fat_at = fdemu_le16(bpb + BPB_RESERVED_SECTORS) * size,
		.fat_bytes = fdemu_le16(bpb + BPB_FAT_SECTORS) * size,
		.fats = bpb[BPB_FATS],
		.root_entries = fdemu_le16(bpb + BPB_ROOT_ENTRIES),
		.entry_bytes = FAT_ENTRY_BYTES,
		.cluster_bytes = bpb[BPB_CLUSTER_SECTORS] * size,
		.bytes = sectors * size,
	};
	return layout->fat_at && layout->fat_bytes && layout->fats && layout->fats <= 4 &&
	       layout->root_entries && layout->fat_at + layout->fat_bytes < layout->bytes;
}

bool fdemu_fat_bpb(const uint8_t *boot, struct fat_layout *layout)
{
	unsigned int sectors = fdemu_le16(boot + BPB_AT + BPB_TRACK_SECTORS);
	unsigned int sides = fdemu_le16(boot + BPB_AT + BPB_SIDES), track_bytes;

	if (!parse_bpb(boot + BPB_AT, layout))
		return parse_bpb(boot + APRICOT_BPB_AT, layout);

	/* The geometry is optional, and DOS 2 may have boot code there. */
	track_bytes = sectors * layout->sector_bytes;
	if (sectors && track_bytes <= MAX_TRACK_BYTES && (sides == 1 || sides == 2))
		layout->map = fat_map_of((struct fdemu_geometry){
			fat_units_for(layout->bytes, sides * track_bytes), sides, sectors,
			layout->sector_bytes
		});
	return true;
}

static bool starts_fat(const struct fdemu_bytes *raw, size_t at, int id)
{
	return at + 3 <= raw->size && (id ? raw->data[at] == id : raw->data[at] >= 0xf0) &&
	       fdemu_le16(raw->data + at + 1) == 0xffff;
}

bool fdemu_fat_geometry(const struct fdemu_bytes *raw, struct fdemu_geometry *geometry)
{
	struct fat_layout layout;
	bool sized = false;
	int id;

	if (raw->size >= FAT_BOOT_BYTES && fdemu_fat_bpb(raw->data, &layout) &&
	    layout.map.geometry.sectors) {
		*geometry = layout.map.geometry;
		return true;
	}
	/* Several formats share each ID. A file of no format's size is DOS 1's, cut or padded. */
	for (int any_size = 0; any_size < 2 && !sized; any_size++) {
		for (unsigned int n = 0; fdemu_fat_table(n, &layout, &id); n++) {
			sized |= layout.bytes == raw->size;
			if ((any_size ? n < DOS1_FORMATS : layout.bytes == raw->size) &&
			    starts_fat(raw, layout.fat_at, id)) {
				*geometry = layout.map.geometry;
				return true;
			}
		}
	}
	return false;
}

const uint8_t *fdemu_fat_boot_label(const struct fat_volume *volume)
{
	const uint8_t *boot = fdemu_fat_peek(volume->store, &volume->layout->map, 0,
					     FAT_BOOT_BYTES);

	if (volume->layout->source != FAT_FROM_BPB || !boot ||
	    boot[BPB_AT + BPB_SIGNATURE] != EXTENDED_SIGNATURE)
		return NULL;
	return boot + BPB_AT + BPB_LABEL;
}

#define append(text, ...) snprintf((text) + strlen(text), sizeof(text) - strlen(text), __VA_ARGS__)

/* The name has no commas, so that it can be a mount option. */
void fdemu_fat_describe(struct fdemu_reading *reading)
{
	const struct fat_layout *layout = reading->layout;
	const struct fdemu_volume_map *map = &layout->map;
	const char *order = map->order == FDEMU_SIDES_OUT_OUT ? "out-out" : "out-back";

	if (layout->source == FAT_INFERRED)
		append(reading->name, "at%u-%ux%u-root%ux%u-cluster%u", layout->fat_at,
		       layout->fats, layout->fat_bytes, layout->root_entries, layout->entry_bytes,
		       layout->cluster_bytes);
	else
		append(reading->name, "%s", layout->format ?: "bpb");
	append(reading->about, "%u-byte clusters, %u root entries%s", layout->cluster_bytes,
	       layout->root_entries, layout->entry_bytes == FAT_ENTRY_BYTES ? "" : " of 16 bytes");

	if (!map->geometry.sectors) {
		append(reading->name, "-linear");
	} else if (layout->guessed) {
		append(reading->name, "-%ux%u", map->geometry.sides, map->geometry.sectors);
		if (map->order != FDEMU_SIDES_ALTERNATE)
			append(reading->name, "-%s", order);
		if (map->interleave > 1)
			append(reading->name, "-skew%u", map->interleave);
	}
	if (map->geometry.sectors)
		append(reading->about, ", %u sectors a track on %s", map->geometry.sectors,
		       map->geometry.sides == 1 ? "one side" : "two sides");
	if (map->order != FDEMU_SIDES_ALTERNATE)
		append(reading->about, ", %s", order);
	if (map->interleave > 1)
		append(reading->about, ", skew %u", map->interleave);
	if (map->first_track) {
		append(reading->name, "-track%u", map->first_track);
		append(reading->about, ", from track %u", map->first_track);
	}
}

/* From fat_read_bpb() and fat_fill_super() in Linux's fs/fat/inode.c. */
static bool linux_takes_bpb(const uint8_t *boot, const struct fat_layout *layout)
{
	unsigned int media = boot[BPB_AT + BPB_MEDIA];
	struct fat_layout same;

	return parse_bpb(boot + BPB_AT, &same) && layout->sector_bytes >= LINUX_SECTOR_BYTES &&
	       (media >= 0xf8 || media == 0xf0) &&
	       !(layout->root_entries * FAT_ENTRY_BYTES % layout->sector_bytes);
}

/* From fat_read_static_bpb(), which goes by the size of the device alone. */
static bool linux_assumes(const uint8_t *boot, const struct fat_layout *layout, size_t device_bytes)
{
	if (boot[0] != 0xeb || boot[2] != 0x90 || boot[BPB_AT] ||
	    !fdemu_all_same(boot + BPB_AT, BPB_BYTES) || device_bytes != layout->bytes)
		return false;
	for (unsigned int n = 0; n < DOS1_FORMATS; n++)
		if (layout->format == formats[n].name)
			return true;
	return false;
}

void fdemu_fat_offer_to_linux(struct fdemu_reading *reading)
{
	static const struct fdemu_volume_map device;
	const struct fdemu_store *store = reading->store;
	const struct fat_layout *layout = reading->layout;
	const uint8_t *boot = fdemu_fat_peek(store, &device, 0, FAT_BOOT_BYTES);

	if (!boot || layout->bytes > store->desc->bytes ||
	    !fdemu_fat_same_places(store, &layout->map, &device, layout->bytes))
		return;
	if (layout->source == FAT_FROM_BPB && linux_takes_bpb(boot, layout)) {
		reading->mount_type = "vfat";
	} else if (linux_assumes(boot, layout, store->desc->bytes)) {
		reading->mount_type = "vfat";
		reading->mount_options = "dos1xfloppy";
	}
}

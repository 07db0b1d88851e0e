// SPDX-License-Identifier: GPL-2.0
/* Walking a FAT volume's directories and chains, and judging the layout by them. */
#include <string.h>
#include <sys/param.h>

#include "fat.h"

/* What a disk's structures show decides alone only where they contradict a layout. */
#define FOR_CHAIN	1	/* it suits its file's length; twice that if it has links */
#define FOR_FOLDER	4	/* it starts with an entry for itself */
#define FOR_ROOT_END	1.5	/* data starts just where the root's entries stop */
#define AGAINST_FAULT	2	/* a broken or lost chain, data in the root, or FATs that differ */

/* What ls shows for each attribute, from bit 0. */
#define ATTRIBUTE_LETTERS	"RHS--A"

/**
 * struct walk - a listing in progress
 * @reading: what it fills in
 * @volume: whose @next is cut to the chains as they were followed, so that none loops
 * @fits: files whose chain suits their length
 * @long_fits: those of them with more than one cluster
 * @misfits: chains that are broken, or do not suit a length
 * @folders: that start with an entry for themselves
 * @lost_folders: that do not
 * @lost_chains: that no entry leads to
 * @junk: entries that are not understood
 * @root_junk: those of them in the root
 * @root_too_long: the root has what could be data, even past its end mark
 * @ghosts: Linux, which looks at every entry, would list some that are free
 * @blank_sector: a directory's entries stop just where one of its sectors starts
 * @overlong: by its first cluster, a file that has more of them than it needs
 * @erased: files that are gone
 * @owners: of each cluster
 */
struct walk {
	struct fdemu_reading *reading;
	struct fat_volume volume;
	unsigned int fits;
	unsigned int long_fits;
	unsigned int misfits;
	unsigned int folders;
	unsigned int lost_folders;
	unsigned int lost_chains;
	unsigned int junk;
	unsigned int root_junk;
	bool root_too_long;
	bool ghosts;
	bool blank_sector;
	bool overlong[FAT_NR_LINKS];
	struct fat_erased erased;
	struct fdemu_node *owners[FAT_NR_LINKS];
};

static void flaw(struct walk *walk, struct fdemu_node *node, const char *why)
{
	fdemu_node_flaw(node, why);
	walk->reading->read_only = "its FAT is damaged";
	if (node->folder)
		fdemu_reading_damage(walk->reading, "a folder cannot be listed whole: %s", why);
}

/* Whether a copy of the FAT has a chain of @count clusters here; any length will do for 0. */
static bool chain_suits(const struct walk *walk, const uint16_t *next, unsigned int n,
			unsigned int count)
{
	unsigned int length = 0;

	for (; fat_is_cluster(&walk->volume, n) && !walk->owners[n]; n = next[n])
		if (++length > (count ?: walk->volume.end))
			return false;
	return fat_is_end(n) && (!count || length == count);
}

/* Where the copies differ, a file's length may show which is right for it. */
static const uint16_t *choose_copy(struct walk *walk, struct fdemu_node *node, unsigned int n,
				   unsigned int count)
{
	const struct fat_volume *volume = &walk->volume;

	if (!volume->copies_differ || !chain_suits(walk, volume->second, n, count))
		return volume->next;
	if (!chain_suits(walk, volume->next, n, count)) {
		fdemu_reading_damage(walk->reading, "a chain is sound only in the second FAT");
		return volume->second;
	}
	while (fat_is_cluster(volume, n) && volume->next[n] == volume->second[n])
		n = volume->next[n];
	if (fat_is_cluster(volume, n) && !fat_is_end(volume->next[n] & volume->second[n]))
		flaw(walk, node, "the copies of the FAT give it different clusters");
	return volume->next;
}

static const char *why_broken(unsigned int link)
{
	if (link == FAT_UNREADABLE)
		return "its part of the FAT is unreadable";
	return link == FAT_FREE ? "its chain has a cluster that is marked free" :
				  "its chain leads off the disk";
}

/* Take the clusters of a chain, up to any that is taken already. Returns how many. */
static unsigned int claim_chain(struct walk *walk, struct fdemu_node *node, unsigned int n,
				const uint16_t *next)
{
	struct fat_volume *volume = &walk->volume;
	unsigned int count = 0, last = 0;

	for (; fat_is_cluster(volume, n) && !walk->owners[n]; count++) {
		walk->owners[n] = node;
		last = n;
		n = next[last];
		volume->next[last] = n;
	}
	if (count)
		volume->next[last] = FAT_END;

	if (!fat_is_cluster(volume, n)) {
		if (!count || !fat_is_end(n))
			flaw(walk, node, n || count ? why_broken(n) : "it has no clusters");
	} else if (walk->owners[n] == node) {
		flaw(walk, node, "its chain loops");
	} else if (node->folder && walk->owners[n]->folder) {
		/* The first is still listed, so that a loop does not hide a whole tree. */
		flaw(walk, node, "it shares clusters with another folder");
	} else {
		flaw(walk, node, "it shares clusters with another file");
		flaw(walk, walk->owners[n], "it shares clusters with another file");
	}
	return count;
}

static void add_data(struct walk *walk, struct fdemu_node *node, unsigned int n, size_t size)
{
	const struct fat_volume *volume = &walk->volume;

	for (size_t bytes; size && fat_is_cluster(volume, n); size -= bytes, n = volume->next[n]) {
		bytes = MIN(size, volume->layout->cluster_bytes);
		fdemu_map_add(&volume->layout->map, walk->reading, node, fat_cluster_at(volume, n),
			      bytes);
	}
}

static void follow(struct walk *walk, struct fdemu_node *node, const struct fat_entry *entry)
{
	unsigned int first = entry->cluster, count, needed = 0;

	if (!node->folder) {
		/* Some systems leave a cluster's number in the entry of a file that they empty. */
		if (!entry->size && (!fat_is_cluster(&walk->volume, first) ||
				     walk->volume.next[first] == FAT_FREE))
			return;
		needed = fat_units_for(entry->size, walk->volume.layout->cluster_bytes);
	}
	count = claim_chain(walk, node, first, choose_copy(walk, node, first, needed));
	if (count < needed)
		flaw(walk, node, "its chain is too short for its length");

	if (node->flaw) {
		walk->misfits++;
	} else if (needed && count > needed) {
		walk->misfits++;
		walk->overlong[first] = true;
	} else if (needed) {
		walk->fits++;
		walk->long_fits += count > 1;
	}
	if (count && needed)
		add_data(walk, node, first, entry->size);
	else if (count)
		add_data(walk, &walk->reading->system, first, SIZE_MAX);
}

static struct fdemu_date date_of(const uint8_t *raw)
{
	unsigned int date = fdemu_le16(raw + FAT_AT_DATE), time = fdemu_le16(raw + FAT_AT_TIME);

	if (!date)
		return (struct fdemu_date){};
	return (struct fdemu_date){
		.year = FAT_EPOCH + (date >> 9), .month = date >> 5 & 15, .day = date & 31,
		.has_time = time, .hour = time >> 11, .minute = time >> 5 & 63,
		.second = (time & 31) * 2,
	};
}

static struct fdemu_node *add_file(struct walk *walk, const struct fdemu_node *folder,
				   unsigned int at, const struct fat_entry *entry,
				   const struct fat_long_name *long_name)
{
	const struct fat_layout *layout = walk->volume.layout;
	char name[FDEMU_NODE_NAME_LEN];
	size_t length = fdemu_fat_name(&walk->volume, entry->raw, long_name, name);
	struct fdemu_node *node = fdemu_add_node(walk->reading, folder, name, length);
	char *letter = node->attributes;

	node->cookie = at;
	node->folder = entry->attributes & FAT_FOLDER;
	node->read_only = entry->attributes & FAT_READ_ONLY;
	for (unsigned int bit = 0; ATTRIBUTE_LETTERS[bit]; bit++)
		if (entry->attributes >> bit & 1 && ATTRIBUTE_LETTERS[bit] != '-')
			*letter++ = ATTRIBUTE_LETTERS[bit];
	if (layout->entry_bytes == FAT_ENTRY_BYTES)
		node->modified = date_of(entry->raw);
	follow(walk, node, entry);
	return node;
}

static void set_label(struct fdemu_reading *reading, const uint8_t *field)
{
	if (!reading->label[0])
		reading->label[fdemu_fat_field_text(field, FAT_NAME_BYTES, reading->label, 0)] = 0;
}

static void list_directory(struct walk *walk, const struct fdemu_node *folder, unsigned int cluster)
{
	const char *where = folder ? "a folder" : "the root directory";
	struct fdemu_reading *reading = walk->reading;
	struct fat_layout *layout = reading->layout;
	struct fat_cursor cursor = { .cluster = cluster };
	struct fat_long_name long_name = {};
	bool ended = false, was_blank = false;

	while (fdemu_fat_step(&walk->volume, &cursor)) {
		struct fat_entry entry = fat_entry_at(&walk->volume, cursor.at);
		bool blank = entry.raw && (entry.kind == FAT_ENTRY_END ||
					   fdemu_all_same(entry.raw, layout->entry_bytes));

		if (blank && !was_blank && !ended && !(cursor.at % layout->sector_bytes))
			walk->blank_sector = true;
		was_blank = blank;
		if (entry.kind == FAT_ENTRY_JUNK ||
		    (entry.kind == FAT_ENTRY_FILE && entry.odd_name))
			walk->root_too_long |= !folder;
		ended |= entry.kind == FAT_ENTRY_END;
		if (entry.kind == FAT_ENTRY_FREE)
			fdemu_fat_add_erased(&walk->erased, &entry);
		if (ended || entry.kind == FAT_ENTRY_FREE) {
			reading->free_entries += !folder;
			walk->ghosts |= entry.raw && entry.raw[0] && entry.raw[0] != FAT_ERASED;
		} else if (entry.kind == FAT_ENTRY_LONG_PART) {
			fdemu_fat_long_part(&long_name, entry.raw);
			layout->long_names = true;
			continue;
		} else if (entry.kind == FAT_ENTRY_FILE) {
			add_file(walk, folder, cursor.at, &entry, &long_name);
		} else if (entry.kind == FAT_ENTRY_LABEL && !folder) {
			set_label(reading, entry.raw);
		} else if (entry.kind == FAT_ENTRY_UNREADABLE) {
			fdemu_reading_damage(reading, "part of %s is unreadable", where);
		} else if (entry.kind == FAT_ENTRY_JUNK) {
			fdemu_reading_damage(reading, "%s has an entry that makes no sense", where);
			walk->junk++;
			walk->root_junk += !folder;
		}
		long_name.parts = 0;
	}
}

/*
 * A spoilt sector may look like the end of its directory. Old entries after a true end mark have
 * clusters that are free or another file's, so one with a chain of its own shows the mark false.
 */
static void list_past_end(struct walk *walk, const struct fdemu_node *folder, unsigned int cluster)
{
	const struct fat_volume *volume = &walk->volume;
	struct fat_cursor cursor = { .cluster = cluster };
	struct fat_long_name long_name = {};
	bool ended = false, found = false;

	while (fdemu_fat_step(volume, &cursor)) {
		struct fat_entry entry = fat_entry_at(volume, cursor.at);
		unsigned int needed = fat_units_for(entry.size, volume->layout->cluster_bytes);

		ended |= entry.kind == FAT_ENTRY_END;
		if (entry.kind == FAT_ENTRY_LONG_PART) {
			fdemu_fat_long_part(&long_name, entry.raw);
			continue;
		}
		if (ended && entry.kind == FAT_ENTRY_FILE && !entry.odd_name &&
		    (entry.cluster ? fat_is_cluster(volume, entry.cluster) &&
				     (needed || entry.attributes & FAT_FOLDER) &&
				     chain_suits(walk, volume->next, entry.cluster, needed) :
				     found && !needed)) {
			fdemu_node_flaw(add_file(walk, folder, cursor.at, &entry, &long_name),
					"its entry comes after the end mark of its directory");
			found = true;
		}
		long_name.parts = 0;
	}
	if (found)
		fdemu_reading_damage(walk->reading, "%s has files after its end mark",
				     folder ? "a folder" : "the root directory");
}

/* The first cluster of a folder that has it to itself, or 0. */
static unsigned int start_of(const struct walk *walk, const struct fdemu_node *folder)
{
	unsigned int n = fat_entry_at(&walk->volume, folder->cookie).cluster;

	return folder->folder && fat_is_cluster(&walk->volume, n) && walk->owners[n] == folder ?
	       n : 0;
}

static void list_folder(struct walk *walk, struct fdemu_node *folder)
{
	const struct fat_volume *volume = &walk->volume;
	unsigned int n = start_of(walk, folder);
	struct fat_entry first;

	if (!n)
		return;
	first = fat_entry_at(volume, fat_cluster_at(volume, n));
	if (first.kind == FAT_ENTRY_DOT && first.cluster == n) {
		walk->folders++;
	} else if (first.raw) {
		walk->lost_folders++;
		flaw(walk, folder, "it does not start with an entry for itself");
		if (first.kind <= FAT_ENTRY_JUNK)
			return;
	}
	list_directory(walk, folder, n);
}

/* What lies past an end mark is looked at only once every file in view has its clusters. */
static void list_tree(struct walk *walk)
{
	struct fdemu_reading *reading = walk->reading;
	unsigned int listed = 0;

	list_directory(walk, NULL, 0);
	for (unsigned int i = 0; i <= reading->nr_nodes; i++) {
		while (listed < reading->nr_nodes)
			list_folder(walk, reading->nodes[listed++]);
		if (!i)
			list_past_end(walk, NULL, 0);
		else if (start_of(walk, reading->nodes[i - 1]))
			list_past_end(walk, reading->nodes[i - 1],
				      start_of(walk, reading->nodes[i - 1]));
	}
	for (unsigned int n = FAT_FIRST_CLUSTER; n < walk->volume.end; n++)
		walk->lost_chains += fat_is_end(walk->volume.next[n]) && !walk->owners[n];
	/* A write that is cut short may lose one chain too, but no file with it. */
	if (walk->blank_sector && walk->lost_chains > !!reading->nr_nodes)
		fdemu_reading_damage(reading,
				     "one of its sectors is blank, and the FAT has %u more file%s",
				     walk->lost_chains, walk->lost_chains == 1 ? "" : "s");
}

/* Returns how many of the FAT's entries are neither free, a cluster, nor one of its marks. */
static unsigned int count_space(struct walk *walk)
{
	const struct fat_volume *volume = &walk->volume;
	struct fdemu_reading *reading = walk->reading;
	unsigned int wild = 0;

	reading->block_bytes = volume->layout->cluster_bytes;
	reading->blocks = volume->end - FAT_FIRST_CLUSTER;
	for (unsigned int n = FAT_FIRST_CLUSTER; n < volume->end; n++) {
		reading->free_blocks += volume->next[n] == FAT_FREE;
		wild += volume->next[n] >= volume->end && volume->next[n] < 0xff0;
		if (volume->next[n] == FAT_UNREADABLE)
			reading->read_only = "part of its FAT is unreadable";
	}
	return wild;
}

/* The less the disk says of itself, the more its directory must show. */
static bool is_fat(const struct walk *walk, unsigned int wild)
{
	const struct fdemu_reading *reading = walk->reading;
	const struct fat_volume *volume = &walk->volume;
	const struct fat_layout *layout = volume->layout;
	int id = fdemu_fat_id(volume->store, &layout->map, layout->fat_at);
	unsigned int sound = walk->fits + walk->folders;

	if (layout->named || (layout->source != FAT_INFERRED && sound))
		return true;
	if (layout->source == FAT_FROM_BPB)
		return id || (!wild && !walk->junk) || fdemu_reading_forced(reading);
	if (layout->source == FAT_FROM_TABLE)
		return !walk->root_junk && !wild && !volume->copies_differ &&
		       (reading->nr_nodes || reading->nr_damaged ||
			reading->free_blocks > reading->blocks / 2);
	if (sound || walk->misfits)
		return sound > walk->misfits && (layout->fats > 1 || sound + walk->long_fits > 1);
	/* An ID of FF is too like the start of another system's bitmap. */
	return layout->fats > 1 && layout->entry_bytes == FAT_ENTRY_BYTES && id >= 0xf8 &&
	       id < 0xff && !volume->copies_differ && reading->free_blocks == reading->blocks;
}

/*
 * DOS reads a file by its length, so spare clusters are harmless. But if most
 * files have them, the size of a cluster is wrong, and so is their data.
 */
static void doubt_clusters(struct walk *walk)
{
	unsigned int count = 0;

	for (unsigned int n = FAT_FIRST_CLUSTER; n < walk->volume.end; n++)
		count += walk->overlong[n];
	if (count <= walk->long_fits)
		return;
	fdemu_reading_damage(walk->reading, "its chains do not suit its size of cluster");
	for (unsigned int n = FAT_FIRST_CLUSTER; n < walk->volume.end; n++)
		if (walk->overlong[n])
			flaw(walk, walk->owners[n], "its chain is too long for its length");
}

/* Whether the figures are borne out. A damaged volume still has chains and folders that suit. */
static bool agrees(const struct walk *walk)
{
	const struct fat_volume *volume = &walk->volume;
	const struct fat_layout *layout = volume->layout;

	if (volume->copies_differ &&
	    !fdemu_fat_id(volume->store, &layout->map, layout->fat_at + layout->fat_bytes))
		return false;
	return (walk->long_fits || !walk->misfits) && (walk->folders || !walk->lost_folders) &&
	       (walk->fits || walk->folders || !(walk->junk + walk->lost_chains));
}

/* Whether data starts just after the root, or a filler that is not its unused entries'. */
static bool root_ends_here(const struct fat_volume *volume)
{
	const struct fat_layout *layout = volume->layout;
	const uint8_t *last = fat_entry_at(volume, volume->data_at - layout->entry_bytes).raw;
	const uint8_t *next = fat_entry_at(volume, volume->data_at).raw;

	if (last && next && fdemu_all_same(last + 1, layout->entry_bytes - 1) && *last != *next &&
	    fdemu_all_same(next, layout->entry_bytes))
		return true;
	return !fdemu_fat_root_like(volume->store, layout, volume->data_at);
}

static void weigh(struct walk *walk)
{
	struct fdemu_reading *reading = walk->reading;
	const struct fat_volume *volume = &walk->volume;
	const struct fat_layout *layout = volume->layout;
	bool root_ends = layout->source != FAT_FROM_BPB && !walk->root_too_long &&
			 root_ends_here(volume);
	int faults = walk->misfits + walk->lost_chains + walk->root_too_long +
		     volume->copies_differ;

	reading->score = layout->prior + (walk->fits + walk->long_fits) * FOR_CHAIN +
			 walk->folders * FOR_FOLDER + root_ends * FOR_ROOT_END -
			 faults * AGAINST_FAULT;
	reading->known = layout->named || !layout->guessed;
	if (layout->source == FAT_FROM_BPB && agrees(walk))
		reading->statement = "its parameter block";
	else if (layout->presumed && !faults && agrees(walk) && (root_ends || !reading->nr_nodes))
		reading->statement = "the ID in its FAT";
}

/* Say how much of the disk the volume expects, and whether the disk has it. */
static void measure(struct fdemu_reading *reading)
{
	const struct fat_layout *layout = reading->layout;
	const struct fdemu_volume_map *map = &layout->map;
	unsigned int last = layout->bytes - 1;

	if (layout->source == FAT_INFERRED)
		return;
	if (!layout->guessed && !map->first_track)
		reading->stated = map->geometry;
	if (!fdemu_map_locate(map, reading->store, last, 1).sector)
		reading->read_only = "the disk is smaller than its file system";
}

static bool list_volume(struct walk *walk)
{
	struct fdemu_reading *reading = walk->reading;
	const struct fat_layout *layout = reading->layout;
	unsigned int wild = count_space(walk);
	const uint8_t *label;

	if (walk->volume.copies_differ)
		reading->read_only = "the copies of its FAT differ";
	list_tree(walk);
	if (!is_fat(walk, wild))
		return false;

	label = fdemu_fat_boot_label(&walk->volume);
	if (label && memcmp(label, "NO NAME    ", FAT_NAME_BYTES))
		set_label(reading, label);
	if (!layout->has_bpb) {
		reading->variant = "fat-no-bpb";
		reading->variant_title = "a FAT file system with no parameter block, as from DOS 1";
	}
	fdemu_map_add(&layout->map, reading, &reading->system, 0, walk->volume.data_at);
	doubt_clusters(walk);
	weigh(walk);
	measure(reading);
	fdemu_fat_describe(reading);
	if (!reading->read_only && !reading->nr_damaged && !walk->ghosts &&
	    !walk->volume.first_unreadable && fdemu_fat_names_suit_linux(reading, &walk->volume))
		fdemu_fat_offer_to_linux(reading);
	return true;
}

bool fdemu_fat_list(struct fdemu_reading *reading)
{
	struct walk walk = { .reading = reading, .erased.reading = reading };

	walk.erased.volume = &walk.volume;
	return fdemu_fat_open(&walk.volume, reading->store, reading->layout) && list_volume(&walk);
}

// SPDX-License-Identifier: GPL-2.0
/*
 * Changing a FAT volume, which listing has found to be sound. Data goes first.
 * The FAT takes a cluster before an entry names it, and frees one after no entry
 * does, so a write that is cut short can at worst leave clusters that nothing uses.
 */
#include <errno.h>
#include <string.h>
#include <sys/param.h>

#include "fat.h"

#define LAST_YEAR	(FAT_EPOCH + 127)
/* The first byte of the entry after a directory's last. */
#define END_MARK	0

/* The entries of one name: those of its long form, then the short one. */
struct slots {
	unsigned int count;
	unsigned int at[FAT_MAX_PARTS + 1];
};

static int put_entry(const struct fat_volume *volume, unsigned int at, const uint8_t *raw,
		     struct fdemu_error *err)
{
	return fat_write(volume, at, raw, volume->layout->entry_bytes, FDEMU_STAGE_DIRECTORY,
			       err);
}

static int put_mark(const struct fat_volume *volume, unsigned int at, uint8_t mark,
		    struct fdemu_error *err)
{
	return fat_write(volume, at, &mark, 1, FDEMU_STAGE_DIRECTORY, err);
}

static unsigned int cluster_of(const struct fat_volume *volume, const struct fdemu_node *node)
{
	unsigned int n = node ? fat_entry_at(volume, node->cookie).cluster : 0;

	return fat_is_cluster(volume, n) && volume->next[n] != FAT_FREE ? n : 0;
}

/* Whether another entry than those at @own and @over has this short name. */
static bool taken(const struct fat_volume *volume, unsigned int directory, const uint8_t *field,
		  unsigned int own, unsigned int over)
{
	struct fat_cursor cursor = { .cluster = directory };

	while (fdemu_fat_step(volume, &cursor)) {
		struct fat_entry entry = fat_entry_at(volume, cursor.at);

		if (entry.kind == FAT_ENTRY_END)
			break;
		if (entry.kind == FAT_ENTRY_FILE && cursor.at != own && cursor.at != over &&
		    !memcmp(entry.raw, field, FAT_NAME_BYTES))
			return true;
	}
	return false;
}

/* A system that is older than DOS 4 would show a long name as rubbish, or as the label. */
static bool takes_long_names(const struct fat_volume *volume)
{
	return volume->layout->long_names || fdemu_fat_boot_label(volume);
}

static int choose_name(const struct fat_volume *volume, unsigned int directory, const char *text,
		       unsigned int own, unsigned int over, struct fat_new_name *name,
		       struct fdemu_error *err)
{
	int ret = fdemu_fat_new_name(text, takes_long_names(volume), name, err);
	uint8_t stem[FAT_NAME_BYTES];
	unsigned int n = 0;

	if (ret || (!name->lossy && !taken(volume, directory, name->field, own, over)))
		return ret;
	if (!name->lossy)
		return fdemu_fail(err, -EEXIST, "another file has that as its short name");
	memcpy(stem, name->field, sizeof(stem));
	do {
		memcpy(name->field, stem, sizeof(stem));
		fdemu_fat_number_name(name->field, ++n);
	} while (taken(volume, directory, name->field, own, over));
	return 0;
}

/*
 * Find free entries in a row; a folder grows if it must. What lies beyond the end mark
 * must stay hidden, so each entry taken there, and the next, becomes an end mark first.
 */
static int find_slots(struct fat_volume *volume, unsigned int directory, unsigned int wanted,
		      struct slots *slots, struct fdemu_error *err)
{
	struct fat_cursor cursor = { .cluster = directory };
	struct fat_entry entry;
	bool ended = false;
	int ret;

	for (slots->count = 0; slots->count < wanted;) {
		if (!fdemu_fat_step(volume, &cursor)) {
			if (!directory)
				return fdemu_fail(err, -ENOSPC, "the root directory is full");
			ret = fdemu_fat_extend(volume, cursor.cluster, err);
			if (ret < 0)
				return ret;
			continue;
		}
		entry = fat_entry_at(volume, cursor.at);
		ended |= entry.kind == FAT_ENTRY_END;
		ret = ended ? put_mark(volume, cursor.at, END_MARK, err) : 0;
		if (ret)
			return ret;
		if (ended || entry.kind == FAT_ENTRY_FREE)
			slots->at[slots->count++] = cursor.at;
		else
			slots->count = 0;
	}
	return ended && fdemu_fat_step(volume, &cursor) ?
	       put_mark(volume, cursor.at, END_MARK, err) : 0;
}

static struct slots slots_of(const struct fat_volume *volume, const struct fdemu_node *node)
{
	struct fat_cursor cursor = { .cluster = cluster_of(volume, node->parent) };
	struct slots slots = {};

	while (fdemu_fat_step(volume, &cursor) && cursor.at != node->cookie) {
		if (fat_entry_at(volume, cursor.at).kind != FAT_ENTRY_LONG_PART)
			slots.count = 0;
		else
			slots.at[slots.count++ % FAT_MAX_PARTS] = cursor.at;
	}
	if (slots.count > FAT_MAX_PARTS)
		slots.count = FAT_MAX_PARTS;
	slots.at[slots.count++] = node->cookie;
	return slots;
}

/* The short entry goes first, or a cut could leave the file under its short name. */
static int erase(const struct fat_volume *volume, struct slots slots, struct fdemu_error *err)
{
	int ret = 0;

	while (!ret && slots.count--)
		ret = put_mark(volume, slots.at[slots.count], FAT_ERASED, err);
	return ret;
}

static unsigned int slots_for(const struct fat_new_name *name)
{
	return fat_units_for(name->nr_units, FAT_PART_UNITS) + 1;
}

/* Write the FAT as it now stands, then @raw under a new name. */
static int fill_slots(struct fat_volume *volume, const struct slots *slots,
		      const struct fat_new_name *name, uint8_t *raw, struct fdemu_error *err)
{
	unsigned int parts = slots->count - 1;
	int ret = fdemu_fat_write_links(volume, err);

	for (unsigned int i = 0; !ret && i < parts; i++) {
		uint8_t part[FAT_ENTRY_BYTES];

		fdemu_fat_make_part(name, parts - i, part);
		ret = put_entry(volume, slots->at[i], part, err);
	}
	memcpy(raw, name->field, FAT_NAME_BYTES);
	if (volume->layout->entry_bytes == FAT_ENTRY_BYTES)
		raw[FAT_AT_CASE] = 0;
	return ret ?: put_entry(volume, slots->at[parts], raw, err);
}

static void set_place(const struct fat_volume *volume, uint8_t *raw, unsigned int cluster,
		      size_t size)
{
	bool old = volume->layout->entry_bytes == FAT_OLD_ENTRY_BYTES;

	fat_put_le16(raw + (old ? FAT_OLD_AT_CLUSTER : FAT_AT_CLUSTER), cluster);
	fat_put_le16(raw + (old ? FAT_OLD_AT_SIZE : FAT_AT_SIZE), size);
	fat_put_le16(raw + (old ? FAT_OLD_AT_SIZE : FAT_AT_SIZE) + 2, size >> 16);
}

/* @raw has room for a long entry; on a disk with short ones the date is never written. */
static void set_date(uint8_t *raw, const struct fdemu_date *date)
{
	static const struct fdemu_date first = { FAT_EPOCH, 1, 1, true, 0, 0, 0 };
	static const struct fdemu_date last = { LAST_YEAR, 12, 31, true, 23, 59, 58 };

	if (!date || !date->year)
		return;
	if (date->year < FAT_EPOCH || date->year > LAST_YEAR)
		date = date->year < FAT_EPOCH ? &first : &last;
	fat_put_le16(raw + FAT_AT_DATE,
		     (date->year - FAT_EPOCH) << 9 | date->month << 5 | date->day);
	fat_put_le16(raw + FAT_AT_TIME, date->hour << 11 | date->minute << 5 | date->second / 2);
}

/* Open the volume, and copy the entry of @node, if there is one, to @raw. */
static int begin(struct fat_volume *volume, const struct fdemu_reading *reading,
		 const struct fdemu_node *node, uint8_t *raw, struct fdemu_error *err)
{
	bool open = fdemu_fat_open(volume, reading->store, reading->layout);
	const uint8_t *entry = node ? fat_entry_at(volume, node->cookie).raw : NULL;

	if (!open || (node && !entry))
		return fdemu_fail(err, -EIO, "the directory can no longer be read");
	memset(raw, 0, FAT_ENTRY_BYTES);
	if (entry)
		memcpy(raw, entry, volume->layout->entry_bytes);
	return 0;
}

/* Write over the chain at *@first, which grows if it must. *@last is the last cluster used. */
static int put_data(struct fat_volume *volume, const struct fdemu_bytes *contents,
		    unsigned int *first, unsigned int *last, struct fdemu_error *err)
{
	size_t step = volume->layout->cluster_bytes;
	int n = *first, ret = 0;

	for (size_t done = 0; !ret && done < contents->size; done += step, n = volume->next[n]) {
		if (!fat_is_cluster(volume, n))
			n = fdemu_fat_extend(volume, *last, err);
		if (n < 0)
			return n;
		*first = *first ?: (unsigned int)n;
		*last = n;
		ret = fat_write(volume, fat_cluster_at(volume, n), contents->data + done,
				MIN(contents->size - done, step), FDEMU_STAGE_DATA, err);
	}
	return ret;
}

/* Whether a chain can be cut or lengthened after @count clusters by writing one sector. */
static bool joins_at_once(const struct fat_volume *volume, unsigned int n, unsigned int count)
{
	const struct fat_layout *layout = volume->layout;

	for (; count > 1; count--)
		n = volume->next[n];
	return fdemu_map_locate(&layout->map, volume->store, layout->fat_at + n * 3 / 2,
			       2).bytes == 2;
}

/* Whether a file other than @node has a chain that bears out the size of a cluster. */
static bool has_other_chain(const struct fdemu_reading *reading, const struct fdemu_node *node)
{
	for (unsigned int i = 0; i < reading->nr_nodes; i++)
		if (reading->nodes[i] != node && reading->nodes[i]->size > reading->block_bytes)
			return true;
	return false;
}

/*
 * Choose where the contents that replace @old go. Its chain, at *@first, is kept if the
 * file only grows or shrinks, as none of its bytes change then. Otherwise the chain moves
 * to *@spare, to be freed afterwards; or if its room is needed, the entry is erased now.
 *
 * A cut can leave a kept chain too long for its file. If it is the disk's only chain,
 * that looks like a wrong size of cluster, so a new one is preferred.
 */
static int make_room(struct fat_volume *volume, const struct fdemu_reading *reading,
		     const struct fdemu_node *old, const struct fdemu_bytes *contents,
		     unsigned int *first, unsigned int *spare, struct fdemu_error *err)
{
	unsigned int had = fat_units_for(old->size, reading->block_bytes);
	unsigned int needed = fat_units_for(contents->size, reading->block_bytes);
	bool fits = needed <= fdemu_fat_count_usable(volume), sound = true;

	for (unsigned int n = *first; fat_is_cluster(volume, n); n = volume->next[n])
		sound &= fdemu_fat_can_hold(volume, n);
	if (sound && joins_at_once(volume, *first, MIN(had, needed)) &&
	    (needed == had || !fits || has_other_chain(reading, old)) &&
	    fdemu_node_holds(reading, old, 0, contents->data, MIN(old->size, contents->size)))
		return 0;
	if (fits) {
		*spare = *first;
		*first = 0;
		return 0;
	}
	if (!sound) {
		fdemu_fat_free_chain(volume, *first);
		*first = 0;
	}
	return put_mark(volume, old->cookie, FAT_ERASED, err);
}

static int fat_put(struct fdemu_reading *reading, const struct fdemu_node *folder, const char *text,
		   const struct fdemu_node *old, const struct fdemu_bytes *contents,
		   const struct fdemu_file_options *options __maybe_unused,
		   const struct fdemu_date *now, struct fdemu_error *err)
{
	unsigned int directory, first, spare = 0, last = 0;
	uint8_t raw[FAT_ENTRY_BYTES];
	struct fat_new_name name;
	struct fat_volume volume;
	struct slots slots;
	int ret = begin(&volume, reading, old, raw, err);

	if (ret)
		return ret;
	directory = cluster_of(&volume, folder);
	first = cluster_of(&volume, old);
	if (old)
		ret = make_room(&volume, reading, old, contents, &first, &spare, err);
	else
		ret = choose_name(&volume, directory, text, 0, 0, &name, err) ?:
		      find_slots(&volume, directory, slots_for(&name), &slots, err);
	ret = ret ?: put_data(&volume, contents, &first, &last, err);
	if (ret)
		return ret;

	raw[FAT_AT_ATTRIBUTES] |= FAT_ARCHIVE;
	set_date(raw, now);
	set_place(&volume, raw, last ? first : 0, contents->size);
	if (!old)
		return fill_slots(&volume, &slots, &name, raw, err);

	ret = fdemu_fat_write_links(&volume, err) ?: put_entry(&volume, old->cookie, raw, err);
	fdemu_fat_free_chain(&volume, spare);
	fdemu_fat_free_chain(&volume, last ? volume.next[last] : first);
	if (last && !fat_is_end(volume.next[last]))
		volume.next[last] = FAT_END;
	return ret ?: fdemu_fat_write_links(&volume, err);
}

static int fat_mkdir(struct fdemu_reading *reading, const struct fdemu_node *folder,
		     const char *text, const struct fdemu_date *now, struct fdemu_error *err)
{
	uint8_t raw[FAT_ENTRY_BYTES], dots[2][FAT_ENTRY_BYTES];
	struct fat_new_name name;
	struct fat_volume volume;
	unsigned int directory;
	struct slots slots;
	int n = begin(&volume, reading, NULL, raw, err);

	if (n)
		return n;
	if (volume.layout->entry_bytes == FAT_OLD_ENTRY_BYTES)
		return fdemu_fail(err, -EPERM, "86-DOS has no folders");
	directory = cluster_of(&volume, folder);
	n = choose_name(&volume, directory, text, 0, 0, &name, err) ?:
	    find_slots(&volume, directory, slots_for(&name), &slots, err) ?:
	    fdemu_fat_extend(&volume, 0, err);
	if (n < 0)
		return n;

	raw[FAT_AT_ATTRIBUTES] = FAT_FOLDER;
	set_date(raw, now);
	set_place(&volume, raw, n, 0);
	for (unsigned int i = 0; i < 2; i++) {
		memcpy(dots[i], raw, sizeof(raw));
		memcpy(dots[i], i ? FAT_DOT_DOT : FAT_DOT, FAT_NAME_BYTES);
	}
	set_place(&volume, dots[1], directory, 0);
	return fat_write(&volume, fat_cluster_at(&volume, n), (uint8_t *)dots, sizeof(dots),
			       FDEMU_STAGE_DATA, err) ?:
	       fill_slots(&volume, &slots, &name, raw, err);
}

static int fat_remove(struct fdemu_reading *reading, const struct fdemu_node *node,
		      struct fdemu_error *err)
{
	uint8_t raw[FAT_ENTRY_BYTES];
	struct fat_volume volume;
	int ret = begin(&volume, reading, node, raw, err);

	if (ret)
		return ret;
	fdemu_fat_free_chain(&volume, cluster_of(&volume, node));
	return erase(&volume, slots_of(&volume, node), err) ?: fdemu_fat_write_links(&volume, err);
}

/* Point a folder's ".." at its new parent. */
static int adopt(const struct fat_volume *volume, unsigned int cluster, unsigned int parent,
		 struct fdemu_error *err)
{
	unsigned int at = fat_cluster_at(volume, cluster) + FAT_ENTRY_BYTES;
	uint8_t field[2];

	if (fat_entry_at(volume, at).kind != FAT_ENTRY_DOT)
		return 0;
	fat_put_le16(field, parent);
	return fat_write(volume, at + FAT_AT_CLUSTER, field, sizeof(field),
			       FDEMU_STAGE_DIRECTORY, err);
}

/* The entry at @over, unless that is 0, may have the same name. */
static int move(struct fdemu_reading *reading, const struct fdemu_node *node,
		const struct fdemu_node *folder, const char *text, unsigned int over,
		struct fdemu_error *err)
{
	unsigned int directory, cluster, wanted;
	uint8_t raw[FAT_ENTRY_BYTES];
	struct fat_new_name name;
	struct fat_volume volume;
	struct slots old, slots;
	int ret = begin(&volume, reading, node, raw, err);

	if (ret)
		return ret;
	directory = cluster_of(&volume, folder);
	cluster = cluster_of(&volume, node);
	ret = choose_name(&volume, directory, text, node->cookie, over, &name, err);
	if (ret)
		return ret;
	old = slots_of(&volume, node);
	wanted = slots_for(&name);

	/* In place, it needs no room, and the file is never without an entry. */
	if (folder == node->parent && wanted <= old.count) {
		old.count -= wanted;
		slots.count = wanted;
		memcpy(slots.at, old.at + old.count, wanted * sizeof(*slots.at));
	} else {
		ret = find_slots(&volume, directory, wanted, &slots, err);
	}
	ret = ret ?: fill_slots(&volume, &slots, &name, raw, err) ?: erase(&volume, old, err);
	return ret ?: node->folder ? adopt(&volume, cluster, directory, err) : 0;
}

static int fat_rename(struct fdemu_reading *reading, const struct fdemu_node *node,
		      const struct fdemu_node *folder, const char *text, struct fdemu_error *err)
{
	return move(reading, node, folder, text, 0, err);
}

/* A cut may leave both files under the name, but neither only if the directory is full. */
static int fat_replace(struct fdemu_reading *reading, const struct fdemu_node *node,
		       const struct fdemu_node *over, const char *text, struct fdemu_error *err)
{
	int ret = move(reading, node, over->parent, text, over->cookie, err);

	if (ret != -ENOSPC)
		return ret ?: fat_remove(reading, over, err);
	return fat_remove(reading, over, err) ?: move(reading, node, over->parent, text, 0, err);
}

static int fat_inherit(struct fdemu_reading *reading, const struct fdemu_node *node,
		       const struct fdemu_node *model, struct fdemu_error *err)
{
	uint8_t raw[FAT_ENTRY_BYTES], old[FAT_ENTRY_BYTES];
	struct fat_volume volume;
	int ret = begin(&volume, reading, model, old, err) ?:
		  begin(&volume, reading, node, raw, err);

	if (ret || volume.layout->entry_bytes == FAT_OLD_ENTRY_BYTES)
		return ret;
	raw[FAT_AT_ATTRIBUTES] |= old[FAT_AT_ATTRIBUTES] & ~FAT_READ_ONLY;
	return put_entry(&volume, node->cookie, raw, err);
}

static int fat_change(struct fdemu_reading *reading, const struct fdemu_node *node,
		      const struct fdemu_date *modified, bool read_only, struct fdemu_error *err)
{
	uint8_t raw[FAT_ENTRY_BYTES];
	struct fat_volume volume;
	int ret = begin(&volume, reading, node, raw, err);

	if (ret || volume.layout->entry_bytes == FAT_OLD_ENTRY_BYTES)
		return ret;
	set_date(raw, modified);
	raw[FAT_AT_ATTRIBUTES] &= ~FAT_READ_ONLY;
	raw[FAT_AT_ATTRIBUTES] |= read_only ? FAT_READ_ONLY : 0;
	return put_entry(&volume, node->cookie, raw, err);
}

static unsigned int fat_room(struct fdemu_reading *reading)
{
	struct fat_volume volume;

	return fdemu_fat_open(&volume, reading->store, reading->layout) ?
	       fdemu_fat_count_usable(&volume) : 0;
}

const struct fdemu_fs_writer fdemu_fat_writer = {
	.room = fat_room,
	.put = fat_put,
	.mkdir = fat_mkdir,
	.remove = fat_remove,
	.rename = fat_rename,
	.replace = fat_replace,
	.inherit = fat_inherit,
	.change = fat_change,
};

// SPDX-License-Identifier: GPL-2.0
/*
 * Changing a FAT volume, which listing has found to be sound. Data goes first.
 * The FAT takes a cluster before an entry names it, and frees one after no entry
 * does, so a write that is cut short can at worst leave clusters that nothing uses.
 */
#include <errno.h>
#include <string.h>

#include "fat.h"

#define LAST_YEAR	(FAT_EPOCH + 127)

/* The entries of one name: those of its long form, then the short one. */
struct slots {
	unsigned int count;
	unsigned int at[FAT_MAX_PARTS + 1];
};

/* With NULL for @data it writes zeros. */
static int put_bytes(const struct fat_volume *volume, unsigned int at, const uint8_t *data,
		     size_t bytes, enum fdemu_stage stage, struct fdemu_error *err)
{
	static const uint8_t zeros[8192];
	struct fdemu_run run;
	int ret = 0;

	for (size_t done = 0; !ret && done < bytes; done += run.bytes) {
		run = fdemu_fat_piece(volume->store, &volume->layout->place, at + done,
				      bytes - done < sizeof(zeros) ? bytes - done : sizeof(zeros));
		ret = fdemu_store_write(volume->store, run.sector, run.offset,
					data ? data + done : zeros, run.bytes, stage, err);
	}
	return ret;
}

static int put_entry(const struct fat_volume *volume, unsigned int at, const uint8_t *raw,
		     struct fdemu_error *err)
{
	return put_bytes(volume, at, raw, volume->layout->entry_bytes, FDEMU_STAGE_DIRECTORY, err);
}

static unsigned int cluster_of(const struct fat_volume *volume, const struct fdemu_node *node)
{
	unsigned int n = node ? fat_entry_at(volume, node->cookie).cluster : 0;

	return fat_is_cluster(volume, n) && volume->next[n] != FAT_FREE ? n : 0;
}

/* A copy that is unreadable there stays so, and the other goes on standing in for it. */
static int put_link(const struct fat_volume *volume, unsigned int fat_at, unsigned int n,
		    struct fdemu_error *err)
{
	const struct fat_placement *place = &volume->layout->place;
	unsigned int shift = n % 2 * 4, at = fat_at + n * 3 / 2;
	int ret = 0;

	for (unsigned int i = 0; !ret && i < 2; i++) {
		const uint8_t *old = fdemu_fat_peek(volume->store, place, at + i, 1);
		uint8_t mask = FAT_END << shift >> 8 * i, byte = volume->next[n] << shift >> 8 * i;

		if (!old)
			continue;
		byte |= *old & ~mask;
		ret = put_bytes(volume, at + i, &byte, 1, FDEMU_STAGE_DIRECTORY, err);
	}
	return ret;
}

/* Changes are made in @next, while @second keeps what the disk has. */
static int put_fat(struct fat_volume *volume, struct fdemu_error *err)
{
	const struct fat_layout *layout = volume->layout;
	int ret = 0;

	for (unsigned int copy = 0; copy < layout->fats; copy++)
		for (unsigned int n = volume->end - 1; !ret && n >= FAT_FIRST_CLUSTER; n--)
			if (volume->next[n] != volume->second[n])
				ret = put_link(volume, layout->fat_at + copy * layout->fat_bytes, n,
					       err);
	memcpy(volume->second, volume->next, volume->end * sizeof(*volume->next));
	return ret;
}

static bool usable(const struct fat_volume *volume, unsigned int n)
{
	const struct fat_layout *layout = volume->layout;
	unsigned int end = fat_cluster_at(volume, n + 1);
	struct fdemu_run run;

	if (!fat_is_cluster(volume, n) || volume->next[n] != FAT_FREE)
		return false;
	for (unsigned int at = fat_cluster_at(volume, n); at < end; at += run.bytes) {
		run = fdemu_fat_piece(volume->store, &layout->place, at, end - at);
		if (!fdemu_peek(run.sector, 0))
			return false;
	}
	return true;
}

/*
 * A free cluster to follow @last, or 0. mtools refuses a disk on which the top
 * cluster follows any but the one below it, so that is a last resort.
 */
static unsigned int find_cluster(const struct fat_volume *volume, unsigned int last)
{
	unsigned int top = volume->end - 1;

	if (usable(volume, top) && (last ? last == top - 1 : !usable(volume, top - 1)))
		return top;
	for (unsigned int i = 0; i < top; i++)
		if (usable(volume, (last + i) % top))
			return (last + i) % top;
	return usable(volume, top) ? top : 0;
}

/* Add a cluster of zeros to the chain that ends at @last, or start one. Returns its number. */
static int extend(struct fat_volume *volume, unsigned int last, struct fdemu_error *err)
{
	int n = find_cluster(volume, last);

	if (!n)
		return fdemu_fail(err, -ENOSPC, "the disk is full");
	volume->next[n] = FAT_END;
	if (last)
		volume->next[last] = n;
	return put_bytes(volume, fat_cluster_at(volume, n), NULL, volume->layout->cluster_bytes,
			 FDEMU_STAGE_DATA, err) ?: n;
}

static void free_chain(struct fat_volume *volume, unsigned int n)
{
	while (fat_is_cluster(volume, n)) {
		unsigned int next = volume->next[n];

		volume->next[n] = FAT_FREE;
		n = next;
	}
}

/* Whether another entry than the one at @own has this short name. */
static bool taken(const struct fat_volume *volume, unsigned int directory, const uint8_t *field,
		  unsigned int own)
{
	struct fat_cursor cursor = { .cluster = directory };

	while (fdemu_fat_step(volume, &cursor)) {
		struct fat_entry entry = fat_entry_at(volume, cursor.at);

		if (entry.kind == FAT_ENTRY_END)
			break;
		if (entry.kind == FAT_ENTRY_FILE && cursor.at != own &&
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
		       unsigned int own, struct fat_new_name *name, struct fdemu_error *err)
{
	int ret = fdemu_fat_new_name(text, takes_long_names(volume), name, err);
	uint8_t stem[FAT_NAME_BYTES];
	unsigned int n = 0;

	if (ret || (!name->lossy && !taken(volume, directory, name->field, own)))
		return ret;
	if (!name->lossy)
		return fdemu_fail(err, -EEXIST, "another file has that as its short name");
	memcpy(stem, name->field, sizeof(stem));
	do {
		memcpy(name->field, stem, sizeof(stem));
		fdemu_fat_number_name(name->field, ++n);
	} while (taken(volume, directory, name->field, own));
	return 0;
}

/* Find free entries in a row; a folder grows if it must. */
static int find_slots(struct fat_volume *volume, unsigned int directory, unsigned int wanted,
		      struct slots *slots, struct fdemu_error *err)
{
	struct fat_cursor cursor = { .cluster = directory };
	struct fat_entry entry;
	bool ended = false;

	for (slots->count = 0; slots->count < wanted;) {
		if (!fdemu_fat_step(volume, &cursor)) {
			int ret;

			if (!directory)
				return fdemu_fail(err, -ENOSPC, "the root directory is full");
			ret = extend(volume, cursor.cluster, err);
			if (ret < 0)
				return ret;
			continue;
		}
		entry = fat_entry_at(volume, cursor.at);
		ended |= entry.kind == FAT_ENTRY_END;
		if (ended || entry.kind == FAT_ENTRY_FREE)
			slots->at[slots->count++] = cursor.at;
		else
			slots->count = 0;
	}
	/* Whatever lay beyond the end mark must stay beyond it. */
	if (ended && fdemu_fat_step(volume, &cursor))
		return put_bytes(volume, cursor.at, NULL, 1, FDEMU_STAGE_DIRECTORY, err);
	return 0;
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

static int erase(const struct fat_volume *volume, struct slots slots, struct fdemu_error *err)
{
	static const uint8_t mark = FAT_ERASED;
	int ret = 0;

	for (unsigned int i = 0; !ret && i < slots.count; i++)
		ret = put_bytes(volume, slots.at[i], &mark, 1, FDEMU_STAGE_DIRECTORY, err);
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
	int ret = put_fat(volume, err);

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
			n = extend(volume, *last, err);
		if (n < 0)
			return n;
		*first = *first ?: (unsigned int)n;
		*last = n;
		ret = put_bytes(volume, fat_cluster_at(volume, n), contents->data + done,
				contents->size - done < step ? contents->size - done : step,
				FDEMU_STAGE_DATA, err);
	}
	return ret;
}

static int fat_put(struct fdemu_reading *reading, const struct fdemu_node *folder, const char *text,
		   const struct fdemu_node *old, const struct fdemu_bytes *contents,
		   const struct fdemu_date *now, struct fdemu_error *err)
{
	unsigned int directory, first, last = 0;
	uint8_t raw[FAT_ENTRY_BYTES];
	struct fat_new_name name;
	struct fat_volume volume;
	struct slots slots;
	int ret = begin(&volume, reading, old, raw, err);

	if (ret)
		return ret;
	directory = cluster_of(&volume, folder);
	first = cluster_of(&volume, old);
	if (!old)
		ret = choose_name(&volume, directory, text, 0, &name, err) ?:
		      find_slots(&volume, directory, slots_for(&name), &slots, err);
	ret = ret ?: put_data(&volume, contents, &first, &last, err);
	if (ret)
		return ret;

	raw[FAT_AT_ATTRIBUTES] |= FAT_ARCHIVE;
	set_date(raw, now);
	set_place(&volume, raw, last ? first : 0, contents->size);
	if (!old)
		return fill_slots(&volume, &slots, &name, raw, err);

	ret = put_fat(&volume, err) ?: put_entry(&volume, old->cookie, raw, err);
	free_chain(&volume, last ? volume.next[last] : first);
	if (last && !fat_is_end(volume.next[last]))
		volume.next[last] = FAT_END;
	return ret ?: put_fat(&volume, err);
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
	n = choose_name(&volume, directory, text, 0, &name, err) ?:
	    find_slots(&volume, directory, slots_for(&name), &slots, err) ?:
	    extend(&volume, 0, err);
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
	return put_bytes(&volume, fat_cluster_at(&volume, n), (uint8_t *)dots, sizeof(dots),
			 FDEMU_STAGE_DATA, err) ?: fill_slots(&volume, &slots, &name, raw, err);
}

static int fat_remove(struct fdemu_reading *reading, const struct fdemu_node *node,
		      struct fdemu_error *err)
{
	uint8_t raw[FAT_ENTRY_BYTES];
	struct fat_volume volume;
	int ret = begin(&volume, reading, node, raw, err);

	if (ret)
		return ret;
	free_chain(&volume, cluster_of(&volume, node));
	return erase(&volume, slots_of(&volume, node), err) ?: put_fat(&volume, err);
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
	return put_bytes(volume, at + FAT_AT_CLUSTER, field, sizeof(field), FDEMU_STAGE_DIRECTORY,
			 err);
}

static int fat_rename(struct fdemu_reading *reading, const struct fdemu_node *node,
		      const struct fdemu_node *folder, const char *text, struct fdemu_error *err)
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
	ret = choose_name(&volume, directory, text, node->cookie, &name, err);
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

const struct fdemu_fs_writer fdemu_fat_writer = {
	.put = fat_put,
	.mkdir = fat_mkdir,
	.remove = fat_remove,
	.rename = fat_rename,
	.change = fat_change,
};

// SPDX-License-Identifier: GPL-2.0
/* A reading's nodes as callers see them, with names that are safe and unique. */
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include <unicase.h>
#include <unistr.h>

#include "base/text.h"
#include "files.h"

/* Leaves room within NAME_MAX for the longest %~N. */
#define LONG_NAME_BYTES	(NAME_MAX - 8)

/* The byte that @text stands for if it starts with one of our escapes, or -1. */
static int escaped_byte(const char *text)
{
	static const char digits[] = "0123456789ABCDEF";
	const char *high = text[0] == '%' && text[1] ? strchr(digits, text[1]) : NULL;
	const char *low = high && text[2] ? strchr(digits, text[2]) : NULL;
	int byte = low ? (high - digits) << 4 | (low - digits) : -1;

	return byte < ' ' || byte > '~' || strchr("%./", byte) ? byte : -1;
}

bool fdemu_name_escape(const char *name, size_t bytes, char shown[NAME_MAX + 1])
{
	bool dots = bytes <= 2 && strspn(name, ".") == bytes;
	const char *end = name + bytes;
	char *out = shown;

	while (name < end && out < shown + LONG_NAME_BYTES - 4) {
		size_t length = fdemu_printable_length(name);

		if (!length || dots || *name == '/' || escaped_byte(name) >= 0 ||
		    (name[0] == '%' && name[1] == '~')) {
			out += sprintf(out, "%%%02X", (uint8_t)*name++);
		} else {
			out = mempcpy(out, name, length);
			name += length;
		}
	}
	*out = '\0';
	return name == end;
}

int fdemu_name_unescape(const char *shown, char *name, struct fdemu_error *err)
{
	char again[NAME_MAX + 1];
	size_t bytes = 0;

	if (strlen(shown) >= LONG_NAME_BYTES - 4)
		return fdemu_fail(err, -ENAMETOOLONG, "the name '%s' is too long", shown);
	for (const char *at = shown; *at; bytes++) {
		int byte = escaped_byte(at);

		name[bytes] = byte > 0 ? byte : *at;
		at += byte > 0 ? 3 : 1;
	}
	name[bytes] = '\0';
	fdemu_name_escape(name, bytes, again);
	if (!bytes || strcmp(again, shown))
		return fdemu_fail(err, -EINVAL, "'%s' cannot name a file", shown);
	return 0;
}

static void set_date(struct fdemu_entry *entry, const struct fdemu_date *date)
{
	struct tm given = {
		.tm_year = date->year - 1900, .tm_mon = date->month - 1, .tm_mday = date->day,
		.tm_isdst = -1,
	};
	struct tm checked;

	if (date->has_time) {
		given.tm_hour = date->hour;
		given.tm_min = date->minute;
		given.tm_sec = date->second;
	}
	checked = given;
	timegm(&checked);
	if (!date->year || checked.tm_mon != given.tm_mon || checked.tm_mday != given.tm_mday ||
	    checked.tm_min != given.tm_min || checked.tm_sec != given.tm_sec)
		return;
	strftime(entry->date, sizeof(entry->date), date->has_time ? "%F %T" : "%F", &checked);
	entry->modified = mktime(&given);
}

/**
 * struct naming - an entry's name while clashes are found
 * @entry: whose it is
 * @name: escaped
 * @numbered: it needs a number even if it is the only one
 */
struct naming {
	struct fdemu_entry *entry;
	char name[NAME_MAX + 1];
	bool numbered;
};

static int compare_names(const struct naming *a, const struct naming *b)
{
	return (a->entry->parent > b->entry->parent) - (a->entry->parent < b->entry->parent) ?:
	       strcmp(a->name, b->name);
}

static int compare_namings(const void *first, const void *second)
{
	const struct naming *const *a = first, *const *b = second;

	return compare_names(*a, *b) ?: (*a)->entry - (*b)->entry;
}

static bool number_clashes(struct naming *namings, unsigned int count)
{
	struct naming **sorted = calloc(count + 1, sizeof(*sorted));

	if (!sorted)
		return false;
	for (unsigned int i = 0; i < count; i++)
		sorted[i] = &namings[i];
	qsort(sorted, count, sizeof(*sorted), compare_namings);
	for (unsigned int first = 0, end; first < count; first = end) {
		for (end = first; end < count && !compare_names(sorted[first], sorted[end]);)
			end++;
		for (unsigned int i = first; i < end; i++)
			if (i > first || sorted[i]->numbered)
				sprintf(strchr(sorted[i]->name, '\0'), "%%~%u", i - first + 1);
	}
	free(sorted);
	return true;
}

static bool set_path(struct fdemu_entry *entry, const char *name)
{
	char *path;

	if (asprintf(&path, "%s%s%s", entry->parent ? entry->parent->path : "",
		     entry->parent ? "/" : "", name) < 0)
		return false;
	entry->path = path;
	entry->name = strchr(path, '\0') - strlen(name);
	return true;
}

static bool fill_entries(struct fdemu_files *files, struct naming *namings)
{
	const struct fdemu_reading *reading = files->reading;

	for (unsigned int i = 0; i < reading->nr_nodes; i++) {
		const struct fdemu_node *node = reading->nodes[i];

		files->entries[i] = (struct fdemu_entry){
			.parent = node->parent ? &files->entries[node->parent->index] : NULL,
			.bytes = node->folder ? 0 : node->size, .folder = node->folder,
			.read_only = node->read_only, .attributes = node->attributes,
			.has_addresses = node->has_addresses, .load = node->load,
			.start = node->entry, .doubtful = node->doubt,
			.dataset = reading->type->datasets ? &node->dataset : NULL,
			.flaw = node->doubt ? files->doubts[node->doubt].message : node->flaw,
		};
		set_date(&files->entries[i], &node->modified);
		namings[i].entry = &files->entries[i];
		namings[i].numbered = !fdemu_name_escape(node->name, node->name_bytes,
							 namings[i].name) ||
				      !node->name_bytes;
	}
	if (!number_clashes(namings, reading->nr_nodes))
		return false;
	for (; files->about.entries < reading->nr_nodes; files->about.entries++)
		if (!set_path(namings[files->about.entries].entry,
			      namings[files->about.entries].name))
			return false;
	return true;
}

int fdemu_entries_make(struct fdemu_files *files, struct fdemu_error *err)
{
	const struct fdemu_reading *reading = files->reading;
	struct naming *namings = calloc(reading->nr_nodes + 1, sizeof(*namings));
	const struct fdemu_fs_writer *writer = reading->type->writer;
	struct fdemu_about *about = &files->about;
	bool made;

	fdemu_entries_free(files);
	about->diskdef = reading->diskdef;
	about->block_bytes = reading->block_bytes;
	about->blocks = reading->blocks;
	about->free_blocks = writer && writer->room && !reading->read_only ?
			     writer->room(files->reading) : reading->free_blocks;
	about->free_entries = reading->free_entries;
	files->entries = calloc(reading->nr_nodes + 1, sizeof(*files->entries));
	made = namings && files->entries && fill_entries(files, namings);
	free(namings);
	return made ? 0 : fdemu_fail(err, -ENOMEM, "out of memory");
}

void fdemu_entries_free(struct fdemu_files *files)
{
	while (files->about.entries)
		free((char *)files->entries[--files->about.entries].path);
	free(files->entries);
	files->entries = NULL;
}

const struct fdemu_entry *fdemu_files_at(const struct fdemu_files *files, unsigned int index)
{
	return index < files->about.entries ? &files->entries[index] : NULL;
}

/* Whether two names differ only in case. Folding Unicode is slow, so ASCII is spared it. */
static bool same_but_for_case(const char *a, const char *b, size_t b_length)
{
	int order;

	if (!strncasecmp(a, b, b_length) && !a[b_length])
		return true;
	return u8_mbsnlen((const uint8_t *)b, b_length) < b_length &&
	       !u8_casecmp((const uint8_t *)a, strlen(a), (const uint8_t *)b, b_length, NULL,
			   UNINORM_NFD, &order) && !order;
}

const struct fdemu_entry *fdemu_entry_in(const struct fdemu_files *files,
					 const struct fdemu_entry *folder, const char *name,
					 size_t length)
{
	const struct fdemu_entry *entry, *found = NULL;

	for (unsigned int i = 0; (entry = fdemu_files_at(files, i)); i++) {
		if (entry->parent != folder)
			continue;
		if (!strncmp(entry->name, name, length) && !entry->name[length])
			return entry;
		if (!found && same_but_for_case(entry->name, name, length))
			found = entry;
	}
	return found;
}

const struct fdemu_entry *fdemu_files_find(const struct fdemu_files *files, const char *path)
{
	const struct fdemu_entry *entry = NULL;

	do {
		size_t length;

		path += strspn(path, "/");
		length = strcspn(path, "/");
		entry = fdemu_entry_in(files, entry, path, length);
		path += length;
	} while (entry && path[strspn(path, "/")]);
	return entry;
}

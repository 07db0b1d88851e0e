// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "random_writes.h"

/* The image is saved, and compared afresh, after this many changes. */
#define STEPS_PER_SAVE	50
#define MAX_DEPTH	3
#define PATH_BYTES	1024

/* The most that a change may need besides its data: a folder grows, or a name has many parts. */
#define SPARE_BLOCKS	2
#define SPARE_ENTRIES	21

enum action { PUT, MKDIR, REMOVE, RENAME };

struct change {
	enum action action;
	char path[PATH_BYTES];
	char to[PATH_BYTES];
	struct fdemu_bytes contents;
};

static char complaint[4 * PATH_BYTES];
static unsigned int counted;

#define complain(...) (snprintf(complaint, sizeof(complaint), __VA_ARGS__), complaint)

static char *under(char *whole, const char *folder, const char *path)
{
	snprintf(whole, PATH_MAX, "%s/%s", folder, path);
	return whole;
}

static bool holds(const char *path, const struct fdemu_bytes *contents)
{
	FILE *file = fopen(path, "r");
	uint8_t *data = malloc(contents->size + 1);
	bool same = file && fread(data, 1, contents->size + 1, file) == contents->size &&
		    (!contents->size || !memcmp(data, contents->data, contents->size));

	if (file)
		fclose(file);
	free(data);
	return same;
}

static int count_one(const char *path, const struct stat *status, int type, struct FTW *where)
{
	counted += !!where->level;
	return 0;
}

static const char *compare(struct fdemu_files *files, const char *folder)
{
	const struct fdemu_about *about = fdemu_files_about(files);
	const struct fdemu_entry *entry;
	char path[PATH_MAX];

	if (about->damage)
		return complain("the directory is damaged: %s", about->damage);
	for (unsigned int i = 0; (entry = fdemu_files_at(files, i)); i++) {
		struct fdemu_bytes contents = {};
		struct fdemu_error err = {};
		struct stat status;
		bool same = !stat(under(path, folder, entry->path), &status) &&
			    S_ISDIR(status.st_mode) == entry->folder;

		if (same && !entry->folder)
			same = !fdemu_files_get(files, entry, 0, &contents, &err) &&
			       holds(path, &contents);
		free(contents.data);
		if (!same)
			return complain("%s is not as in the folder. %s", entry->path, err.message);
	}
	counted = 0;
	if (nftw(folder, count_one, MAX_DEPTH, FTW_PHYS) || counted != about->entries)
		return complain("%u entries, but %u in the folder", about->entries, counted);
	return NULL;
}

const char *differs_from_folder(const char *image, const char *fstype, const char *folder)
{
	struct fdemu_error err = {};
	struct fdemu_files *files;
	const char *result;

	if (fdemu_files_open(image, NULL, fstype, 0, &files, &err))
		return complain("%s", err.message);
	result = compare(files, folder);
	fdemu_files_close(files);
	return result;
}

static const struct fdemu_entry *any_entry(const struct fdemu_files *files, unsigned int *state)
{
	return fdemu_files_at(files, rand_r(state) % (fdemu_files_about(files)->entries + 1));
}

/* One of the plan's names in a folder that exists. It may be taken. */
static void any_path(const struct fdemu_files *files, const struct random_writes *plan,
		     unsigned int *state, char *path)
{
	const struct fdemu_entry *folder = any_entry(files, state);
	unsigned int names = 0, depth = 0;

	if (folder && !folder->folder)
		folder = folder->parent;
	for (const struct fdemu_entry *above = folder; above; above = above->parent)
		depth++;
	if (depth >= MAX_DEPTH)
		folder = NULL;
	while (plan->names[names])
		names++;
	snprintf(path, PATH_BYTES, "%s%s%s", folder ? folder->path : "", folder ? "/" : "",
		 plan->names[rand_r(state) % names]);
}

/* Mistakes are likeliest near the end of a block. */
static size_t any_size(const struct fdemu_files *files, const struct random_writes *plan,
		       unsigned int *state)
{
	size_t block = fdemu_files_about(files)->block_bytes, unit = plan->unit ?: 1;
	size_t size = rand_r(state) % (plan->max_bytes + 1);

	size >>= rand_r(state) % 2 ? rand_r(state) % 12 : 0;
	if (rand_r(state) % 2) {
		size = size / block * block + rand_r(state) % 3 * unit;
		size -= size ? unit : 0;
	}
	return size / unit * unit;
}

static struct change any_change(const struct fdemu_files *files, const struct random_writes *plan,
				unsigned int *state)
{
	static const enum action actions[] = { PUT, PUT, PUT, PUT, REMOVE, REMOVE, RENAME, MKDIR };
	struct change change = { .action = actions[rand_r(state) % (7 + plan->folders)] };
	const struct fdemu_entry *entry = any_entry(files, state);

	any_path(files, plan, state, change.path);
	any_path(files, plan, state, change.to);
	if (entry && (change.action == REMOVE || change.action == RENAME))
		snprintf(change.path, PATH_BYTES, "%s", entry->path);
	if (change.action == PUT)
		change.contents.size = any_size(files, plan, state);
	change.contents.data = malloc(change.contents.size + 1);
	for (size_t i = 0; i < change.contents.size; i++)
		change.contents.data[i] = rand_r(state);
	return change;
}

/* Each of these returns 0 or an errno. */
static int change_disk(struct fdemu_files *files, const struct change *change,
		       struct fdemu_error *err)
{
	int ret;

	if (change->action == PUT)
		ret = fdemu_files_put(files, change->path, &change->contents, 0, err);
	else if (change->action == MKDIR)
		ret = fdemu_files_mkdir(files, change->path, err);
	else if (change->action == REMOVE)
		ret = fdemu_files_remove(files, change->path, err);
	else
		ret = fdemu_files_rename(files, change->path, change->to, err);
	return -(ret ?: fdemu_files_commit(files, err));
}

static int change_folder(const char *folder, const struct change *change)
{
	char path[PATH_MAX], to[PATH_MAX];
	FILE *file;

	under(path, folder, change->path);
	if (change->action == MKDIR)
		return mkdir(path, 0777) ? errno : 0;
	if (change->action == REMOVE)
		return remove(path) ? errno : 0;
	if (change->action == RENAME)
		return rename(path, under(to, folder, change->to)) ? errno : 0;
	file = fopen(path, "w");
	if (!file)
		return errno;
	fwrite(change->contents.data, 1, change->contents.size, file);
	return fclose(file) ? errno : 0;
}

static const char *step(struct fdemu_files *files, const char *folder, struct random_writes *plan,
			const struct change *change)
{
	static const char *const verbs[] = { "put", "mkdir", "remove", "rename" };
	const struct fdemu_about *about = fdemu_files_about(files);
	struct fdemu_error err = {};
	int got = change_disk(files, change, &err), expected;

	if (got == ENOSPC &&
	    (about->free_entries < SPARE_ENTRIES ||
	     about->free_blocks <= change->contents.size / about->block_bytes + SPARE_BLOCKS)) {
		plan->full++;
		return NULL;
	}
	expected = change_folder(folder, change);
	plan->done += !got;
	/* A rename can be wrong in two ways at once, and which is reported is not laid down. */
	if (got == expected || (got && expected && change->action == RENAME))
		return NULL;
	return complain("%s %s (%zu bytes; to %s) gave '%s', and in the folder '%s'. %s",
			verbs[change->action], change->path, change->contents.size, change->to,
			strerror(got), strerror(expected), err.message);
}

const char *random_writes(const char *image, const char *fstype, const char *folder,
			  struct random_writes *plan)
{
	unsigned int state = plan->seed;
	const char *result = NULL;

	for (unsigned int n = 0; !result && n < plan->steps;) {
		struct fdemu_error err = {};
		struct fdemu_files *files;

		if (fdemu_files_open(image, NULL, fstype, FDEMU_FILES_WRITE, &files, &err))
			return complain("after %u steps: %s", n, err.message);
		do {
			struct change change = any_change(files, plan, &state);

			result = step(files, folder, plan, &change);
			free(change.contents.data);
		} while (!result && ++n % STEPS_PER_SAVE && n < plan->steps);
		if (!result && fdemu_files_sync(files, &err))
			result = complain("after %u steps: %s", n, err.message);
		fdemu_files_close(files);
		result = result ?: differs_from_folder(image, fstype, folder);
	}
	return result;
}

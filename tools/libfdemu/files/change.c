// SPDX-License-Identifier: GPL-2.0
/* Changing files. Each change is checked by listing the disk again, and undone if it fails. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/stream.h"
#include "files.h"

/**
 * struct place - where a path leads
 * @folder: the folder, or NULL for the top
 * @entry: what is there, or NULL
 * @shown: the last part of the path
 */
struct place {
	const struct fdemu_entry *folder;
	const struct fdemu_entry *entry;
	const char *shown;
};

static struct fdemu_date date_of(time_t when)
{
	struct tm tm;

	if (!localtime_r(&when, &tm) || tm.tm_year < 0 || tm.tm_year > 9999 - 1900)
		return (struct fdemu_date){};
	return (struct fdemu_date){
		tm.tm_year + 1900, tm.tm_mon + 1, tm.tm_mday, true, tm.tm_hour, tm.tm_min, tm.tm_sec
	};
}

static int no_such_file(const char *path, struct fdemu_error *err)
{
	return fdemu_fail(err, -ENOENT, "there is no %s; 'fdemuctl ls' lists the files", path);
}

static int find_place(const struct fdemu_files *files, const char *path, struct place *place,
		      struct fdemu_error *err)
{
	const char *at = path;

	*place = (struct place){};
	if (!files->reading)
		return fdemu_fail(err, -EMEDIUMTYPE, "%s", files->about.refusal);
	if (files->about.read_only)
		return fdemu_fail(err, -EROFS, "the disk is read-only: %s", files->about.read_only);
	for (;;) {
		size_t length;

		at += strspn(at, "/");
		length = strcspn(at, "/");
		place->shown = at;
		place->entry = fdemu_entry_in(files, place->folder, at, length);
		if (!at[length])
			return 0;
		at += length;
		if (!place->entry || !place->entry->folder)
			return fdemu_fail(err, place->entry ? -ENOTDIR : -ENOENT,
					  "there is no folder %.*s", (int)(at - path), path);
		place->folder = place->entry;
	}
}

static int find_entry(const struct fdemu_files *files, const char *path, struct place *place,
		      struct fdemu_error *err)
{
	return find_place(files, path, place, err) ?: place->entry ? 0 : no_such_file(path, err);
}

static int list_again(struct fdemu_files *files, struct fdemu_error *err)
{
	fdemu_entries_free(files);
	return fdemu_reading_refresh(files->reading, err) ?: fdemu_entries_make(files, err);
}

/* List the disk again after an undo. If that fails, nothing more may be written. */
static void recover(struct fdemu_files *files)
{
	if (list_again(files, &files->why_closed))
		files->about.read_only = files->why_closed.message;
}

static int check_result(struct fdemu_files *files, const char *made, struct fdemu_error *err)
{
	const struct fdemu_reading *reading = files->reading;
	int ret = list_again(files, err);
	const char *fault = reading->nr_damaged ? reading->damage : NULL;

	for (unsigned int i = 0; i < reading->nr_nodes; i++)
		if (reading->nodes[i]->flaw != fdemu_cut_short)
			fault = fault ?: reading->nodes[i]->flaw;
	if (!ret && fault)
		return fdemu_fail(err, -EIO, "that would damage the disk: %s", fault);
	if (!ret && made && !fdemu_files_find(files, made))
		return fdemu_fail(err, -EINVAL, "this disk cannot keep the name '%s'", made);
	return ret ?: fdemu_check_proven(files, made, err);
}

/* Check a change whose writer returned @ret, or undo it. The path @made, if any, must exist. */
static int finish(struct fdemu_files *files, int ret, const char *made, struct fdemu_error *err)
{
	ret = ret ?: check_result(files, made, err);
	if (ret) {
		fdemu_store_undo(files->store);
		recover(files);
	}
	fdemu_store_mark(files->store);
	return ret;
}

static int from_text(const struct fdemu_reading *reading, const struct fdemu_bytes *text,
		     struct fdemu_bytes *data, struct fdemu_error *err)
{
	struct fdemu_stream out;
	int ret = fdemu_stream_open(&out, err);

	if (ret)
		return ret;
	for (size_t i = 0; i < text->size; i++) {
		if (text->data[i] == '\n' && (!i || text->data[i - 1] != '\r'))
			putc('\r', out.file);
		putc(text->data[i], out.file);
	}
	fputs(reading->type->text_end ?: "", out.file);
	return fdemu_stream_close(&out, 0, data, err);
}

int fdemu_files_put_with(struct fdemu_files *files, const char *path,
			 const struct fdemu_bytes *contents,
			 const struct fdemu_file_options *options, struct fdemu_error *err)
{
	struct fdemu_date now = date_of(time(NULL));
	struct fdemu_bytes converted = {};
	char name[FDEMU_NODE_NAME_LEN];
	const struct fdemu_node *old;
	struct place place;
	int ret = fdemu_check_options(files, options, err) ?: find_place(files, path, &place, err);

	if (ret)
		return ret;
	old = fdemu_node_of(files, place.entry);
	if (old && old->folder)
		return fdemu_fail(err, -EISDIR, "%s is a folder", path);
	if (old && options->how & FDEMU_FILES_NO_REPLACE && !files->about.datasets)
		return fdemu_fail(err, -EEXIST, "%s exists; --force replaces it",
				  place.entry->path);
	if (contents->size > FDEMU_MAX_DATA_BYTES)
		return fdemu_fail(err, -ENOSPC, "that is more data than any diskette holds");
	ret = fdemu_name_unescape(place.shown, name, err);
	/* A path such as A%~2 is no name, but it does lead to a file that can be replaced. */
	if (ret && old) {
		strcpy(name, old->name);
		ret = 0;
	}
	if (!ret && options->how & FDEMU_FILES_TEXT && !files->about.datasets) {
		ret = from_text(files->reading, contents, &converted, err);
		contents = &converted;
	}
	if (ret)
		return ret;
	ret = files->reading->type->writer->put(files->reading, fdemu_node_of(files, place.folder),
						name, old, contents, options, &now, err);
	free(converted.data);
	return finish(files, ret, path, err);
}

int fdemu_files_mkdir(struct fdemu_files *files, const char *path, struct fdemu_error *err)
{
	struct fdemu_reading *reading = files->reading;
	struct fdemu_date now = date_of(time(NULL));
	char name[FDEMU_NODE_NAME_LEN];
	struct place place;
	int ret = find_place(files, path, &place, err);

	if (ret)
		return ret;
	if (place.entry)
		return fdemu_fail(err, -EEXIST, "%s exists", path);
	if (!reading->type->writer->mkdir)
		return fdemu_fail(err, -EPERM, "this disk cannot have folders");
	ret = fdemu_name_unescape(place.shown, name, err) ?:
	      reading->type->writer->mkdir(reading, fdemu_node_of(files, place.folder), name, &now,
					   err);
	return finish(files, ret, path, err);
}

/* Files of one name are numbered in turn (%~N), so removing one would renumber the later ones. */
static int check_last_namesake(const struct fdemu_files *files, const struct fdemu_entry *entry,
			       struct fdemu_error *err)
{
	const char *number = strstr(entry->name, "%~");
	size_t length = number ? (size_t)(number - entry->name) : strlen(entry->name);

	for (const struct fdemu_entry *later = files->entries + files->about.entries;
	     --later > entry;)
		if (later->parent == entry->parent && !strncmp(later->name, entry->name, length) &&
		    !strncmp(later->name + length, "%~", 2))
			return fdemu_fail(err, -EPERM,
					  "%s shares its name on the disk; remove or rename %s first",
					  entry->path, later->path);
	return 0;
}

static int remove_entry(struct fdemu_files *files, const struct fdemu_entry *entry,
			struct fdemu_error *err)
{
	for (unsigned int i = 0; i < files->about.entries; i++)
		if (files->entries[i].parent == entry)
			return fdemu_fail(err, -ENOTEMPTY, "the folder %s is not empty",
					  entry->path);
	return check_last_namesake(files, entry, err) ?:
	       files->reading->type->writer->remove(files->reading, fdemu_node_of(files, entry),
						    err);
}

int fdemu_files_remove(struct fdemu_files *files, const char *path, struct fdemu_error *err)
{
	struct place place;

	return find_entry(files, path, &place, err) ?:
	       finish(files, remove_entry(files, place.entry, err), NULL, err);
}

/* @cleared: the file at @to has been removed, so any that still matches differs in case. */
static int rename_entry(struct fdemu_files *files, const char *from, const char *to, bool cleared,
			struct fdemu_error *err)
{
	const struct fdemu_fs_writer *writer = files->reading->type->writer;
	char name[FDEMU_NODE_NAME_LEN];
	struct place source, target;
	int ret = find_entry(files, from, &source, err) ?: find_place(files, to, &target, err);

	if (ret)
		return ret;
	for (const struct fdemu_entry *above = target.folder; above; above = above->parent)
		if (above == source.entry)
			return fdemu_fail(err, -EINVAL, "%s cannot go inside itself", from);
	if (cleared || !target.entry || target.entry == source.entry)
		return check_last_namesake(files, source.entry, err) ?:
		       fdemu_name_unescape(target.shown, name, err) ?:
		       writer->rename(files->reading, fdemu_node_of(files, source.entry),
				      fdemu_node_of(files, target.folder), name, err);

	if (source.entry->folder != target.entry->folder)
		return fdemu_fail(err, target.entry->folder ? -EISDIR : -ENOTDIR,
				  "only one of %s and %s is a folder", from, to);
	if (writer->replace && !target.entry->folder)
		return check_last_namesake(files, source.entry, err) ?:
		       check_last_namesake(files, target.entry, err) ?:
		       fdemu_name_unescape(target.shown, name, err) ?:
		       writer->replace(files->reading, fdemu_node_of(files, source.entry),
				       fdemu_node_of(files, target.entry), name, err);
	return remove_entry(files, target.entry, err) ?: list_again(files, err) ?:
	       rename_entry(files, from, to, true, err);
}

int fdemu_files_rename(struct fdemu_files *files, const char *from, const char *to,
		       struct fdemu_error *err)
{
	struct place place;

	return find_entry(files, from, &place, err) ?:
	       finish(files, rename_entry(files, from, to, false, err), to, err);
}

int fdemu_files_inherit(struct fdemu_files *files, const char *path, const char *model,
			struct fdemu_error *err)
{
	struct place to, from;
	int ret = find_entry(files, path, &to, err) ?: find_entry(files, model, &from, err);

	if (ret || to.entry == from.entry || to.entry->folder || from.entry->folder)
		return ret;
	ret = files->reading->type->writer->inherit(files->reading, fdemu_node_of(files, to.entry),
						    fdemu_node_of(files, from.entry), err);
	return finish(files, ret, path, err);
}

int fdemu_files_change(struct fdemu_files *files, const char *path, const int64_t *modified,
		       bool read_only, struct fdemu_error *err)
{
	const struct fdemu_node *node;
	struct fdemu_date date;
	struct place place;
	int ret = find_entry(files, path, &place, err);

	if (ret)
		return ret;
	node = fdemu_node_of(files, place.entry);
	date = modified ? date_of(*modified) : node->modified;
	ret = files->reading->type->writer->change(files->reading, node, &date, read_only, err);
	return finish(files, ret, NULL, err);
}

void fdemu_files_undo(struct fdemu_files *files)
{
	if (!files->store->changes)
		return;
	files->store->mark = NULL;
	fdemu_store_undo(files->store);
	recover(files);
}

int fdemu_files_commit(struct fdemu_files *files, struct fdemu_error *err)
{
	int ret = fdemu_store_commit(files->store, err);

	if (!ret)
		return 0;
	/* A write that failed may have landed, so the copy cannot show what room is free. */
	recover(files);
	files->about.read_only = "a write to it failed; open or mount it again";
	return ret;
}

int fdemu_files_sync(struct fdemu_files *files, struct fdemu_error *err)
{
	return fdemu_files_commit(files, err) ?: fdemu_store_sync(files->store, err);
}

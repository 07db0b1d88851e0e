// SPDX-License-Identifier: GPL-2.0
/*
 * The FUSE server's changes to the directory.
 *
 * Programs edit a file by making a new one, and cannot know of its label or of
 * attributes such as CP/M's SYS. So a file inherits those from the one whose name it
 * takes, whether that is replaced by the rename or has just been put aside as a backup.
 */
#include <errno.h>
#include <string.h>

#include "cli/cli.h"
#include "state.h"

/* If a change to @folder succeeded (@ret is 0), set the folder's time. Returns the result. */
static int date_folder(int ret, struct node *folder)
{
	const struct fdemu_entry *entry = ret ? NULL : node_entry(folder);
	int64_t now = time(NULL);

	if (entry)
		ret = fdemu_files_change(server.files, folder->path, &now, entry->read_only,
					 &cli_err);
	if (!ret)
		node_touch(folder);
	return ret;
}

/* Whether @path is a backup's name for @original, as A.TXT~ and A.BAK are for A.TXT. */
static bool is_backup_name(const char *path, const char *original)
{
	const char *name = strrchr(original, '/') ?: original, *dot = strrchr(name, '.');

	return !strncasecmp(path, original, dot ? (size_t)(dot + 1 - original) : strlen(original));
}

/* Have the file at @path inherit from the backup that was called @wanted, if there is one. */
static int inherit_from_backup(const char *path, const char *wanted)
{
	for_each_node(node) {
		if (node->former && !strcasecmp(node->former, wanted))
			return fdemu_files_inherit(server.files, path, node->path, &cli_err);
	}
	return 0;
}

static int put_empty(const char *path)
{
	nodes_make_room(path, 0);
	return fdemu_files_put(server.files, path, &(struct fdemu_bytes){ (uint8_t *)"", 0 }, 0,
			       &cli_err);
}

int node_create(struct node *folder, const char *name, bool temporary, bool read_only,
		struct node **node)
{
	char *path = node_join(folder, name);
	int ret = put_empty(path);
	bool aliased = temporary && (ret == -EINVAL || ret == -ENAMETOOLONG || ret == -EILSEQ);

	if (aliased) {
		free(path);
		path = node_stand_in(folder, name);
		ret = put_empty(path);
	}
	ret = ret ?: inherit_from_backup(path, path);
	if (!ret && read_only)
		ret = fdemu_files_change(server.files, path, NULL, true, &cli_err);
	ret = server_settle(date_folder(ret, folder));
	*node = ret ? NULL : node_of(fdemu_files_find(server.files, path));
	free(path);
	if (ret)
		return ret;
	if (aliased)
		(*node)->alias = cli_need(strdup(name));
	node_touch(*node);
	return 0;
}

int node_mkdir(struct node *folder, const char *name)
{
	char *path = node_join(folder, name);
	int ret;

	nodes_make_room(path, 1);
	ret = server_settle(date_folder(fdemu_files_mkdir(server.files, path, &cli_err), folder));
	free(path);
	return ret;
}

/* A removal stands even if saving the image failed, so look whether the entry is gone. */
int node_remove(struct node *node, struct node *folder)
{
	int ret;

	node_hold(node);
	ret = fdemu_files_remove(server.files, node->path, &cli_err);
	ret = server_settle(date_folder(ret, folder));
	if (!node_entry(node))
		node_moved(node, NULL);
	return ret;
}

static int rename_entry(const struct node *node, const struct node *old, const char *path)
{
	int ret = old ? fdemu_files_inherit(server.files, node->path, old->path, &cli_err) :
			inherit_from_backup(node->path, path);

	return ret ?: fdemu_files_rename(server.files, node->path, path, &cli_err);
}

int node_rename(struct node *node, struct node *from, struct node *to, const char *name)
{
	struct node *old = node_find(to, name);
	const struct fdemu_entry *entry;
	char *path, *former;
	/* A file that is to replace another must be whole on the disk before it does. */
	int ret = node_sync(node);

	if (ret)
		return ret;
	if (old == node)
		old = NULL;
	path = old ? cli_need(strdup(old->path)) : node_join(to, name);
	if (old)
		node_hold(old);
	else
		nodes_make_room(path, 0);
	ret = server_settle(date_folder(date_folder(rename_entry(node, old, path), from), to));
	entry = fdemu_files_find(server.files, path);
	free(path);
	if (!entry || node_entry(node))
		return ret;

	former = is_backup_name(entry->path, node->path) ? cli_need(strdup(node->path)) : NULL;
	node_moved(node, entry);
	node->former = former;
	if (old && old->alias && !strcmp(old->alias, name))
		node->alias = cli_need(strdup(name));
	if (old)
		node_moved(old, NULL);
	return ret;
}

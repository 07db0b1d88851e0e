// SPDX-License-Identifier: GPL-2.0
/*
 * The FUSE server's inodes. A name matches in any case, so the kernel is told
 * which file it leads to. Two spellings then share a size, a cache and locks.
 *
 * rsync, sed and editors write a temporary file and rename it, and its name does
 * not fit an old disk. Such a file is stored under a stand-in, TEMP1 or the like,
 * and has its own name as an alias while the disk is mounted. So one that is never
 * renamed is still on the disk afterwards.
 */
#include <stdio.h>
#include <string.h>

#include "cli/cli.h"
#include "state.h"

struct node *node_numbered(fuse_ino_t number)
{
	struct node *node = &server.top;

	while (node->number != number)
		node = node->next;
	return node;
}

struct node *node_of(const struct fdemu_entry *entry)
{
	static fuse_ino_t last_number = FUSE_ROOT_ID;
	struct node **link = &server.top.next;

	if (!entry)
		return NULL;
	while (*link && (!(*link)->path || strcmp((*link)->path, entry->path)))
		link = &(*link)->next;
	if (!*link) {
		*link = cli_need(calloc(1, sizeof(**link)));
		(*link)->number = ++last_number;
		(*link)->path = cli_need(strdup(entry->path));
	}
	(*link)->folder = entry->folder;
	return *link;
}

const struct fdemu_entry *node_entry(const struct node *node)
{
	const struct fdemu_entry *entry;

	if (!node->path || node == &server.top)
		return NULL;
	entry = fdemu_files_find(server.files, node->path);
	return entry && !strcmp(entry->path, node->path) ? entry : NULL;
}

/* A removed folder gives a path under "..", where nothing can be found or made. */
char *node_join(const struct node *folder, const char *name)
{
	const char *above = folder->path ?: "..";
	char *path;

	if (asprintf(&path, "%s%s%s", above, *above ? "/" : "", name) < 0)
		cli_need(NULL);
	return path;
}

struct node *node_find(const struct node *folder, const char *name)
{
	char *path = node_join(folder, name);
	const struct fdemu_entry *entry = fdemu_files_find(server.files, path);

	free(path);
	if (entry)
		return node_of(entry);
	for_each_node(node) {
		entry = node->alias && !strcmp(node->alias, name) ? node_entry(node) : NULL;
		if (entry && entry->parent == node_entry(folder))
			return node;
	}
	return NULL;
}

/* A stand-in is never part of the alias, which may hold the file's final name. */
char *node_stand_in(const struct node *folder, const char *alias)
{
	unsigned int number = 0;
	char name[16];

	do
		snprintf(name, sizeof(name), "TEMP%u", ++number);
	while (node_find(folder, name) || strcasestr(alias, name));
	return node_join(folder, name);
}

void node_moved(struct node *node, const struct fdemu_entry *entry)
{
	char *from = node->path;
	size_t length = strlen(from);

	free(node->alias);
	node->alias = NULL;
	free(node->former);
	node->former = NULL;
	node->path = entry ? cli_need(strdup(entry->path)) : NULL;
	for_each_node(inner) {
		char *old = inner->path;

		if (!entry || !old || strncmp(old, from, length) || old[length] != '/')
			continue;
		inner->path = node_join(node, old + length + 1);
		free(old);
	}
	free(from);
}

/* A node is freed only once its file is removed, so that its number, alias and time last. */
void node_forget(struct node *node, uint64_t lookups)
{
	struct node *before = &server.top;

	node->lookups -= lookups;
	if (node->lookups || node->writers || node->path)
		return;
	while (before->next != node)
		before = before->next;
	before->next = node->next;
	free(node->contents.data);
	free(node);
}

void node_touch(struct node *node)
{
	clock_gettime(CLOCK_REALTIME, &node->modified);
	node->dated = true;
}

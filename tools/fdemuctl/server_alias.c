// SPDX-License-Identifier: GPL-2.0
/*
 * rsync, sed and editors write a temporary file and rename it, and its name does
 * not fit an old disk. Such a file is stored under a stand-in, TEMP1 or the like,
 * and goes by its own name while the disk is mounted. So one that is never
 * renamed is still on the disk afterwards.
 */
#include <stdio.h>
#include <string.h>

#include "cli.h"
#include "server_state.h"

static struct alias {
	struct alias *next;
	char *stand_in;
	char name[];
} *aliases;

static int folder_length(const char *path)
{
	return basename(path) - path;
}

const struct fdemu_entry *alias_find(const char *path)
{
	const struct fdemu_entry *entry = fdemu_files_find(server.files, path);

	for (struct alias *alias = aliases; alias && !entry; alias = alias->next)
		if (!strcmp(alias->name, basename(path)) &&
		    folder_length(path) == folder_length(alias->stand_in) &&
		    !strncasecmp(path, alias->stand_in, folder_length(path)))
			entry = fdemu_files_find(server.files, alias->stand_in);
	return entry;
}

const char *alias_name(const struct fdemu_entry *entry)
{
	for (struct alias *alias = aliases; alias; alias = alias->next)
		if (!strcmp(alias->stand_in, entry->path))
			return alias->name;
	return entry->name;
}

char *alias_stand_in(const char *path)
{
	char *stand_in = NULL;
	unsigned int number = 0;

	do {
		free(stand_in);
		if (asprintf(&stand_in, "%.*sTEMP%u", folder_length(path), path, ++number) < 0)
			cli_need(NULL);
	} while (fdemu_files_find(server.files, stand_in));
	return stand_in;
}

void alias_add(const char *path, const char *stand_in)
{
	struct alias *alias = cli_need(malloc(sizeof(*alias) + strlen(path) + 1));

	strcpy(alias->name, basename(path));
	alias->stand_in = cli_need(strdup(stand_in));
	alias->next = aliases;
	aliases = alias;
}

void alias_forget(const char *stand_in)
{
	struct alias **link = &aliases, *alias;

	while (*link && strcmp((*link)->stand_in, stand_in))
		link = &(*link)->next;
	alias = *link;
	if (!alias)
		return;
	*link = alias->next;
	free(alias->stand_in);
	free(alias);
}

void follow_move(char **path, const char *from, const char *to)
{
	size_t length = strlen(from);
	char *old = *path;

	if (!old || strncmp(old, from, length) || (old[length] && old[length] != '/'))
		return;
	if (!to)
		*path = NULL;
	else if (asprintf(path, "%s%s", to, old + length) < 0)
		cli_need(NULL);
	free(old);
}

/* A file that is renamed has lost its alias; those in a folder that is renamed keep theirs. */
void aliases_moved(const char *from, const char *to)
{
	alias_forget(from);
	for (struct alias *alias = aliases; alias && to; alias = alias->next)
		follow_move(&alias->stand_in, from, to);
}

// SPDX-License-Identifier: GPL-2.0
/*
 * The FUSE server's open files. Writes gather in memory and reach the disk when
 * the file is closed or synced, so its directory is written once, after its data.
 */
#include <errno.h>
#include <string.h>

#include "cli.h"
#include "server_state.h"

struct open_file *open_file_at(const char *path)
{
	struct open_file *file = server.open_files;

	while (file && (!file->path || strcmp(file->path, path)))
		file = file->next;
	return file;
}

struct open_file *open_file_get(const char *path)
{
	struct open_file *file = open_file_at(path);

	if (!file) {
		file = cli_need(calloc(1, sizeof(*file)));
		file->path = cli_need(strdup(path));
		file->next = server.open_files;
		server.open_files = file;
	}
	file->users++;
	return file;
}

void open_file_put(struct open_file *file)
{
	struct open_file **link = &server.open_files;

	if (--file->users)
		return;
	open_file_flush(file);
	while (*link != file)
		link = &(*link)->next;
	*link = file->next;
	free(file->contents.data);
	free(file->path);
	free(file);
}

static const struct fdemu_entry *entry_of(const struct open_file *file)
{
	return file->path ? fdemu_files_find(server.files, file->path) : NULL;
}

int open_file_read(struct open_file *file, char *to, size_t bytes, size_t offset)
{
	const struct fdemu_entry *entry = file->loaded ? NULL : entry_of(file);
	size_t size = entry ? entry->bytes : file->contents.size;

	if (!entry && !file->loaded)
		return -ESTALE;
	if (offset > size)
		offset = size;
	if (bytes > size - offset)
		bytes = size - offset;
	if (entry)
		return server_result(fdemu_files_read(server.files, entry, offset, to, bytes,
						      &cli_err)) ?: (int)bytes;
	memcpy(to, file->contents.data + offset, bytes);
	return bytes;
}

/* Only as much as is @wanted, so that a file with a bad sector can still be replaced. */
static int load(struct open_file *file, size_t wanted)
{
	const struct fdemu_entry *entry = entry_of(file);
	int ret;

	if (file->loaded)
		return 0;
	if (!entry)
		return -ESTALE;
	wanted = wanted < entry->bytes ? wanted : entry->bytes;
	file->contents.data = cli_need(realloc(file->contents.data, wanted + 1));
	ret = open_file_read(file, (char *)file->contents.data, wanted, 0);
	if (ret < 0)
		return ret;
	file->contents.size = wanted;
	file->loaded = true;
	file->dirty = wanted < entry->bytes;
	return 0;
}

static int put(const struct open_file *file)
{
	return fdemu_files_put(server.files, file->path, &file->contents, 0, &cli_err);
}

/* A full disk must fail the write and not only the close, which few programs check. */
static int try_all(void)
{
	int ret = 0;

	for (struct open_file *file = server.open_files; file && !ret; file = file->next)
		if (file->dirty && file->path)
			ret = put(file);
	fdemu_files_undo(server.files);
	return server_result(ret);
}

int open_file_resize(struct open_file *file, size_t size)
{
	size_t block_bytes = fdemu_files_about(server.files)->block_bytes ?: 1;
	struct open_file before;
	int ret = size > FDEMU_MAX_DATA_BYTES ? -ENOSPC : load(file, size);

	if (ret || size == file->contents.size)
		return ret;
	file->contents.data = cli_need(realloc(file->contents.data, size + 1));
	before = *file;
	if (size > before.contents.size)
		memset(file->contents.data + before.contents.size, 0, size - before.contents.size);
	file->contents.size = size;
	file->dirty = true;
	if (size <= file->room || size < before.contents.size)
		return 0;

	file->room = (size + block_bytes - 1) / block_bytes * block_bytes;
	ret = try_all();
	if (ret)
		*file = before;
	return ret;
}

int open_file_write(struct open_file *file, const char *data, size_t bytes, size_t offset)
{
	int ret = load(file, SIZE_MAX);

	if (!ret && offset + bytes > file->contents.size)
		ret = open_file_resize(file, offset + bytes);
	if (ret)
		return ret;
	memcpy(file->contents.data + offset, data, bytes);
	file->dirty = true;
	return bytes;
}

/* After a failure it stays dirty, so that no later fsync can claim success for it. */
int open_file_flush(struct open_file *file)
{
	int ret;

	if (!file || !file->dirty || !file->path)
		return 0;
	ret = server_settle(put(file));
	file->dirty = ret;
	return ret;
}

void open_files_moved(const char *from, const char *to)
{
	for (struct open_file *file = server.open_files; file; file = file->next)
		follow_move(&file->path, from, to);
}

// SPDX-License-Identifier: GPL-2.0
/*
 * The FUSE server's open files. Writes gather in memory and reach the disk when
 * a file is closed or synced, so its directory is written once, after its data.
 *
 * Few programs check close(), so a write is accepted only if it will fit: all that
 * has gathered is put on the copy of the disk as a trial, and taken back. The real
 * writing does the same steps in the same order.
 */
#include <errno.h>
#include <string.h>

#include "cli.h"
#include "server_state.h"

/* No disk gives out room in smaller pieces. */
#define RECORD_BYTES	128

size_t node_size(const struct node *node)
{
	const struct fdemu_entry *entry = node->loaded ? NULL : node_entry(node);

	return entry ? entry->bytes : node->contents.size;
}

int node_read(struct node *node, char *to, size_t bytes, size_t offset)
{
	const struct fdemu_entry *entry = node->loaded ? NULL : node_entry(node);
	size_t size = node_size(node);

	if (!entry && !node->loaded)
		return -EIO;
	if (offset > size)
		offset = size;
	if (bytes > size - offset)
		bytes = size - offset;
	if (entry)
		return server_result(fdemu_files_read(server.files, entry, offset, to, bytes,
						      &cli_err)) ?: (int)bytes;
	memcpy(to, node->contents.data + offset, bytes);
	return bytes;
}

void node_hold(struct node *node)
{
	size_t size = node_size(node);
	char *data;

	if (!node->users || node->loaded)
		return;
	data = cli_need(malloc(size + 1));
	node->loaded = node_read(node, data, size, 0) >= 0;
	free(node->contents.data);
	node->contents = (struct fdemu_bytes){ (uint8_t *)data, size };
}

/* Call @step on each file that waits, until one fails. Those that give room go first. */
static int each_dirty(int (*step)(struct node *node))
{
	int ret = 0;

	for (int shrunk = 1; shrunk >= 0; shrunk--) {
		for_each_node(node) {
			if (!ret && node->dirty && node->path && node->shrunk == shrunk)
				ret = step(node);
		}
	}
	return ret;
}

static int put(struct node *node)
{
	return fdemu_files_put(server.files, node->path, &node->contents, 0, &cli_err);
}

/* After a failure it stays dirty, so that no later fsync can claim success for it. */
static int save(struct node *node)
{
	node->error = server_settle(put(node));
	node->dirty = node->error;
	return 0;
}

void nodes_flush(void)
{
	each_dirty(save);
}

int node_flush(struct node *node)
{
	if (!node->dirty || !node->path)
		return 0;
	nodes_flush();
	return node->error;
}

/* A program that adds a few bytes at a time needs no trial for most of them. */
static bool in_last_record(const struct node *node, size_t size, size_t offset)
{
	size_t last = (node->contents.size - 1) / RECORD_BYTES;

	return node->dirty && !node->error && offset / RECORD_BYTES == last &&
	       (size - 1) / RECORD_BYTES == last;
}

/* Give a file @size bytes, with @bytes of @data at @offset, or leave it as it is. */
static int change(struct node *node, size_t size, const char *data, size_t bytes, size_t offset)
{
	const struct fdemu_entry *entry = node_entry(node);
	uint8_t *contents = cli_need(calloc(1, size + 1));
	struct node before = *node;
	/* No more is read than stays, so a file with a bad sector can still be replaced. */
	int ret = node_read(node, (char *)contents, size, 0);

	if (ret >= 0) {
		memcpy(contents + offset, data, bytes);
		node->contents = (struct fdemu_bytes){ contents, size };
		node->loaded = true;
		node->dirty = true;
		node->shrunk = entry && size < entry->bytes;
		ret = in_last_record(&before, size, offset) ? 0 : server_result(each_dirty(put));
		fdemu_files_undo(server.files);
	}
	if (ret) {
		*node = before;
		free(contents);
		return ret;
	}
	free(before.contents.data);
	node_touch(node);
	return 0;
}

int node_resize(struct node *node, off_t size)
{
	if (size > FDEMU_MAX_DATA_BYTES)
		return -ENOSPC;
	return (size_t)size == node_size(node) ? 0 : change(node, size, "", 0, 0);
}

int node_write(struct node *node, const char *data, size_t bytes, off_t offset)
{
	size_t size = node_size(node);

	if (offset > FDEMU_MAX_DATA_BYTES)
		return -ENOSPC;
	return change(node, offset + bytes > size ? offset + bytes : size, data, bytes, offset);
}

/* What came through mmap() after close() has nobody left to hear of a failure. */
void node_release(struct node *node)
{
	if (--node->users)
		return;
	if (node_flush(node)) {
		fdemu_warn(&cli_err, "the last changes to %s could not be saved", node->path);
		server.failed = true;
	}
	if (node->path) {
		free(node->contents.data);
		node->contents = (struct fdemu_bytes){};
		node->loaded = false;
		node->dirty = false;
	}
	node_forget(node, 0);
}

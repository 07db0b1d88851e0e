// SPDX-License-Identifier: GPL-2.0
/*
 * The FUSE server's open files. Writes gather in memory and reach the disk when
 * a file is closed or synced, so its directory is written once, after its data.
 *
 * Few programs check close(), so a write is accepted only if it will fit: all that
 * has gathered is put on the copy of the disk as a trial, and taken back. The real
 * writing falls back on the same steps in the same order.
 *
 * A program replaces a file by emptying it and then writing. The disk keeps the old
 * contents until the new ones are closed or synced, and for good if they do not fit.
 */
#include <errno.h>
#include <string.h>

#include "cli/cli.h"
#include "state.h"

/* No file system here allocates less than this. */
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

/* Every unlink calls this, so the data comes from the copy, which costs no drive time. */
void node_hold(struct node *node)
{
	const struct fdemu_entry *entry = node_entry(node);

	if (node->loaded || !entry)
		return;
	free(node->contents.data);
	node->contents = (struct fdemu_bytes){ cli_need(malloc(entry->bytes + 1)), entry->bytes };
	node->loaded = fdemu_files_peek(server.files, entry, node->contents.data);
}

/* A write was refused, so the new contents are incomplete and must not replace the old. */
static bool is_cut_short(const struct node *node)
{
	return node->replacing && node->contents.size < node->wanted;
}

static bool is_only_emptied(const struct node *node)
{
	return node->replacing && !node->contents.size && !node->wanted;
}

static bool is_waiting(const struct node *node)
{
	return node->dirty && node->path && !is_cut_short(node);
}

/* Call @step on each unsaved file until one fails. Those that shrink go first, to free room. */
static int each_waiting(int (*step)(struct node *node), const struct node *except)
{
	int ret = 0;

	for (int shrunk = 1; shrunk >= 0; shrunk--) {
		for_each_node(node) {
			if (!ret && node != except && is_waiting(node) && node->shrunk == shrunk)
				ret = step(node);
		}
	}
	return ret;
}

static int protect(const struct node *node, bool read_only)
{
	return fdemu_files_change(server.files, node->path, NULL, read_only, &cli_err);
}

/* A descriptor that was opened before a chmod can still write, so lift read-only for the put. */
static int put(struct node *node)
{
	const struct fdemu_entry *entry = node_entry(node);
	bool lift = node->unprotected && entry && entry->read_only;

	return (lift ? protect(node, false) : 0) ?:
	       fdemu_files_put(server.files, node->path, &node->contents, 0, &cli_err) ?:
	       lift ? protect(node, true) : 0;
}

/* A file that fails stays dirty, so that later closes fail too and node_finish() rescues it. */
static int save(struct node *node)
{
	node->error = server_settle(put(node));
	node->dirty = node->error;
	node->replacing = false;
	return 0;
}

static int put_written(struct node *node)
{
	return is_only_emptied(node) ? 0 : put(node);
}

static int save_written(struct node *node)
{
	return is_only_emptied(node) ? 0 : save(node);
}

/* Save the unsaved files. One that was only truncated waits, unless others need its room. */
static void save_waiting(void)
{
	bool needs_room = each_waiting(put_written, NULL);

	fdemu_files_undo(server.files);
	each_waiting(needs_room ? save : save_written, NULL);
}

static bool others_wait(const struct node *except)
{
	for_each_node(node) {
		if (node != except && is_waiting(node))
			return true;
	}
	return false;
}

/*
 * Undo the trial of a change, whose result was @ret. If the unsaved files would not fit after
 * that change, save them first, in the order that was found to fit. A new entry that fails even
 * alone forces no save, since those files may be half written.
 */
static void end_trial(int ret, const struct node *except)
{
	bool crowded = !ret && each_waiting(put, except) == -ENOSPC;

	fdemu_files_undo(server.files);
	/* The file @except may need room that the others give up. */
	if (crowded || (except && ret == -ENOSPC))
		save_waiting();
}

void nodes_make_room(const char *path, size_t bytes)
{
	struct fdemu_bytes contents = { (uint8_t *)"", bytes };

	if (others_wait(NULL))
		end_trial(fdemu_files_put(server.files, path, &contents, 0, &cli_err), NULL);
}

int node_sync(struct node *node)
{
	if (!node->dirty || !node->path)
		return 0;
	if (is_cut_short(node))
		return -ENOSPC;
	if (others_wait(node))
		end_trial(put(node), node);
	if (node->dirty)
		save(node);
	return node->error;
}

/* A shell closes a copy of the descriptor between emptying a file and running the command. */
int node_flush(struct node *node)
{
	return is_only_emptied(node) ? 0 : node_sync(node);
}

/* A program that adds a few bytes at a time needs no trial for most of them. */
static bool in_last_record(const struct node *node, size_t size, size_t offset)
{
	size_t last = (node->contents.size - 1) / RECORD_BYTES;

	return node->dirty && !node->error && offset / RECORD_BYTES == last &&
	       (size - 1) / RECORD_BYTES == last;
}

/* Resize a file to @size and write @bytes of @data at @offset. A failure changes nothing. */
static int change(struct node *node, size_t size, const char *data, size_t bytes, size_t offset)
{
	const struct fdemu_entry *entry = node_entry(node);
	uint8_t *contents = cli_need(calloc(1, size + 1));
	struct node before = *node;
	/* Read only the bytes that are kept, so that a damaged file can be replaced. */
	int ret = server_check_saves() ?: size ? node_read(node, (char *)contents, size, 0) : 0;

	if (ret >= 0) {
		memcpy(contents + offset, data, bytes);
		node->contents = (struct fdemu_bytes){ contents, size };
		node->loaded = true;
		node->dirty = true;
		node->shrunk = entry && size < entry->bytes;
		node->replacing |= node->shrunk && !size;
		node->wanted = 0;
		ret = in_last_record(&before, size, offset) ? 0 :
		      server_result(each_waiting(put, NULL));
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

/* Truncating an empty file is still a change, since it sets the file's time. */
int node_resize(struct node *node, off_t size)
{
	int ret = -ENOSPC;

	if (size && (size_t)size == node_size(node))
		return 0;
	if (size <= FDEMU_MAX_DATA_BYTES)
		ret = change(node, size, "", 0, 0);
	if (ret && node->replacing)
		node->wanted = size > FDEMU_MAX_DATA_BYTES ? SIZE_MAX : (size_t)size;
	return ret;
}

int node_write(struct node *node, const char *data, size_t bytes, off_t offset)
{
	size_t size = node_size(node), wanted = node->wanted;
	int ret = -ENOSPC;

	if (offset > FDEMU_MAX_DATA_BYTES)
		size = SIZE_MAX;
	else if (offset + bytes > size)
		size = offset + bytes;
	if (size <= FDEMU_MAX_DATA_BYTES)
		ret = change(node, size, data, bytes, offset);
	node->wanted = ret ? size : wanted;
	return ret;
}

void node_open(struct node *node, fuse_req_t req)
{
	const struct fdemu_entry *entry = node_entry(node);

	node->writers++;
	node->writer = fuse_req_ctx(req)->uid;
	node->unprotected |= entry && !entry->read_only;
}

void node_finish(struct node *node)
{
	if (!node->path)
		return;
	if (is_cut_short(node) || (server.interrupted && is_only_emptied(node))) {
		fdemu_warn(&cli_err, "%s keeps its old contents, as the new ones were not all written",
			   node->path);
		node->dated = false;
	} else if (node_sync(node)) {
		node_rescue(node);
		server.failed = true;
	}
	free(node->contents.data);
	node->contents = (struct fdemu_bytes){};
	node->unprotected = false;
	node->loaded = false;
	node->dirty = false;
	node->replacing = false;
	node->wanted = 0;
}

void node_release(struct node *node)
{
	if (--node->writers)
		return;
	node_finish(node);
	node_forget(node, 0);
}

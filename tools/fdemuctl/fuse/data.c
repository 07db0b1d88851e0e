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

/* Any rm comes here, and must not take the drive's time. */
void node_hold(struct node *node)
{
	const struct fdemu_entry *entry = node_entry(node);

	if (node->loaded || !entry)
		return;
	free(node->contents.data);
	node->contents = (struct fdemu_bytes){ cli_need(malloc(entry->bytes + 1)), entry->bytes };
	node->loaded = fdemu_files_peek(server.files, entry, node->contents.data);
}

/* New contents with a piece missing, which must not take the place of the old. */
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

/* Call @step on each file that waits, until one fails. Those that give room go first. */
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

/* A file that is made read-only can still be written by whoever had opened it. */
static int put(struct node *node)
{
	const struct fdemu_entry *entry = node_entry(node);
	bool lift = node->unprotected && entry && entry->read_only;

	return (lift ? protect(node, false) : 0) ?:
	       fdemu_files_put(server.files, node->path, &node->contents, 0, &cli_err) ?:
	       lift ? protect(node, true) : 0;
}

/* After a failure it stays dirty, so that no later close claims success, and it is rescued. */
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

/* A file that is only emptied keeps its old contents, unless another has been given its room. */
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
 * End the trial of a change that gave @ret, and is to go ahead of the files that wait.
 * If not all would fit so, write those out now, in the order that was found to fit.
 * A new name that fails by itself forces nothing out: those files may be half written.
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

/* Give a file @size bytes, with @bytes of @data at @offset, or leave it as it is. */
static int change(struct node *node, size_t size, const char *data, size_t bytes, size_t offset)
{
	const struct fdemu_entry *entry = node_entry(node);
	uint8_t *contents = cli_need(calloc(1, size + 1));
	struct node before = *node;
	/* No more is read than stays, so a file with a bad sector can still be replaced. */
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

/* Emptying an empty file gives it a new time. */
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

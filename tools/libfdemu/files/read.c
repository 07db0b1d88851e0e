// SPDX-License-Identifier: GPL-2.0
/* Reading a file. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "files.h"

/* With @lost, what cannot be read becomes zeros and is counted there. */
static int read_runs(struct fdemu_files *files, const struct fdemu_node *node, size_t offset,
		     uint8_t *to, size_t bytes, size_t *lost, struct fdemu_error *err)
{
	for (const struct fdemu_run *run = node->runs; bytes; run++) {
		size_t part;
		int ret;

		if (offset >= run->bytes) {
			offset -= run->bytes;
			continue;
		}
		part = run->bytes - offset < bytes ? run->bytes - offset : bytes;
		ret = run->hole ? 0 : fdemu_store_read(files->store, run->sector, err);
		if (ret && (ret != -ENODATA || !lost))
			return ret;
		if (ret)
			*lost += part;
		fdemu_run_copy(files->reading, ret ? &(struct fdemu_run){} : run, offset, to, part);
		to += part;
		bytes -= part;
		offset = 0;
	}
	return 0;
}

static int name_failure(const struct fdemu_entry *entry, int ret, struct fdemu_error *err)
{
	return ret ? fdemu_fail(err, ret, "%s: %s", entry->path, err->message) : 0;
}

static void warn_of_caveat(const struct fdemu_entry *entry, const struct fdemu_node *node,
			   struct fdemu_error *err)
{
	if (node->caveat)
		fdemu_warn(err, "%s: %s", entry->path, node->caveat);
}

static int read_node(struct fdemu_files *files, const struct fdemu_entry *entry,
		     const struct fdemu_node *node, size_t offset, void *to, size_t bytes,
		     struct fdemu_error *err)
{
	int ret;

	if (entry->folder)
		ret = fdemu_fail(err, -EISDIR, "it is a folder");
	else if (entry->flaw)
		ret = fdemu_fail(err, -ENODATA, "%s", entry->flaw);
	else if (offset > entry->bytes || bytes > entry->bytes - offset)
		ret = fdemu_fail(err, -EINVAL, "it has only %zu bytes", entry->bytes);
	else
		ret = read_runs(files, node, offset, to, bytes, NULL, err);
	if (!ret && !offset)
		warn_of_caveat(entry, node, err);
	return name_failure(entry, ret, err);
}

int fdemu_files_read(struct fdemu_files *files, const struct fdemu_entry *entry, size_t offset,
		     void *to, size_t bytes, struct fdemu_error *err)
{
	return read_node(files, entry, fdemu_node_of(files, entry), offset, to, bytes, err);
}

bool fdemu_files_peek(struct fdemu_files *files, const struct fdemu_entry *entry, void *to)
{
	return !entry->flaw &&
	       fdemu_node_peek(files->reading, fdemu_node_of(files, entry), 0, to, entry->bytes);
}

static int salvage(struct fdemu_files *files, const struct fdemu_entry *entry,
		   const struct fdemu_node *node, uint8_t *to, struct fdemu_error *err)
{
	size_t lost = 0;
	int ret = read_runs(files, node, 0, to, entry->bytes, &lost, err);

	if (ret)
		return name_failure(entry, ret, err);
	if (lost)
		fdemu_warn(err, "%s: %s; %zu of its %zu bytes are lost, and zeros are in their place",
			   entry->path, entry->flaw ?: err->message, lost, entry->bytes);
	else if (entry->flaw)
		fdemu_warn(err, "%s may be wrong or cut short: %s", entry->path, entry->flaw);
	warn_of_caveat(entry, node, err);
	return lost || entry->flaw;
}

int fdemu_check_options(const struct fdemu_files *files, const struct fdemu_file_options *options,
			struct fdemu_error *err)
{
	const char *option = options->charset ? "charset" :
			     options->input_charset ? "input-charset" :
			     options->record_bytes ? "record-length" :
			     options->code == FDEMU_CODE_ASCII ? "ascii" :
			     options->code ? "ebcdic" :
			     options->how & FDEMU_FILES_WHOLE_SECTORS ? "whole-sectors" : NULL;

	if (!option || files->about.datasets)
		return 0;
	return fdemu_fail(err, -EINVAL, "--%s is for IBM data sets, and the disk holds %s", option,
			  files->about.contents.title);
}

int fdemu_files_get_with(struct fdemu_files *files, const struct fdemu_entry *entry,
			 const struct fdemu_file_options *options, struct fdemu_bytes *contents,
			 struct fdemu_error *err)
{
	const struct fdemu_node *node = fdemu_node_of(files, entry);
	int ret = fdemu_check_options(files, options, err);
	struct fdemu_entry whole = *entry;
	struct fdemu_bytes data;

	if (ret)
		return ret;
	if (options->how & FDEMU_FILES_WHOLE_SECTORS && node->whole_sectors) {
		node = node->whole_sectors;
		whole.bytes = node->size;
		whole.flaw = entry->doubtful ? entry->flaw : node->flaw;
		entry = &whole;
	}
	data = (struct fdemu_bytes){ malloc(entry->bytes + 1), entry->bytes };
	if (!data.data)
		return fdemu_fail(err, -ENOMEM, "out of memory");
	if (options->how & FDEMU_FILES_SALVAGE && !entry->folder && entry->bytes)
		ret = salvage(files, entry, node, data.data, err);
	else
		ret = read_node(files, entry, node, 0, data.data, data.size, err);
	if (ret >= 0 && options->how & FDEMU_FILES_TEXT)
		ret = name_failure(entry, fdemu_to_text(files->reading, node, options, &data, err),
				   err) ?: ret;
	if (ret < 0)
		free(data.data);
	else
		*contents = data;
	return ret;
}

// SPDX-License-Identifier: GPL-2.0
/* Reading a data set. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "records.h"
#include "volume.h"

/* Leaves the data in @volume->sector. */
static int fetch(struct fdemu_volume *volume, unsigned int index, bool salvage,
		 struct fdemu_error *err)
{
	struct fdemu_address at = fdemu_volume_address(volume, index);
	int ret = fdemu_volume_read(volume, at, err);

	if (!ret && volume->sector.desc.size != volume->geometry.sector_bytes)
		ret = fdemu_fail(err, -ENODATA,
				 "cylinder %u side %u sector %u has %u bytes, not %u", at.cyl,
				 at.side, at.sector, volume->sector.desc.size,
				 volume->geometry.sector_bytes);
	if (ret != -ENODATA)
		return ret;
	if (!salvage)
		return fdemu_fail(err, ret, "%s; --salvage gives the rest", err->message);

	fdemu_warn(err, "%s; zeros are in its place", err->message);
	memset(&volume->sector, 0, sizeof(volume->sector));
	return 0;
}

/*
 * A sector with a deleted-data mark holds a deleted record, or is a bad spot
 * whose record went to the next sector. Either way it is no part of the data.
 */
static int gather(struct fdemu_volume *volume, const struct fdemu_dataset *set,
		  const struct fdemu_get_options *options, struct fdemu_bytes *out,
		  struct fdemu_error *err)
{
	size_t sector_bytes = volume->geometry.sector_bytes;
	size_t block_bytes = options->whole_sectors ? sector_bytes : set->block_bytes;
	size_t left = options->whole_sectors ? set->sectors * sector_bytes : set->bytes;
	unsigned int start = fdemu_volume_index(volume, set->first), deleted = 0;

	for (unsigned int i = 0; i < set->sectors; i++) {
		size_t bytes = block_bytes - out->size % block_bytes;
		int ret = fetch(volume, start + i, options->salvage, err);

		if (ret)
			return ret;
		if (bytes > sector_bytes)
			bytes = sector_bytes;
		if (bytes > left)
			bytes = left;
		left -= bytes;
		if (volume->sector.desc.flags & FDEMU_SECTOR_DELETED && !options->whole_sectors) {
			deleted++;
			continue;
		}
		memcpy(out->data + out->size, volume->sector.data, bytes);
		out->size += bytes;
	}
	if (deleted)
		fdemu_warn(err, "left out %u sector%s marked as deleted; --whole-sectors keeps all",
			   deleted, deleted == 1 ? "" : "s");
	return 0;
}

static int as_text(const struct fdemu_volume *volume, const struct fdemu_dataset *set,
		   const struct fdemu_get_options *options, const struct fdemu_bytes *bytes,
		   struct fdemu_bytes *lines, struct fdemu_error *err)
{
	size_t record_bytes = set->record_bytes;
	size_t block_bytes = set->spanned ? SIZE_MAX : set->block_bytes;

	if (options->whole_sectors) {
		record_bytes = volume->geometry.sector_bytes;
		block_bytes = record_bytes;
	}
	return fdemu_records_to_lines(bytes, record_bytes, block_bytes,
				      fdemu_charset_for(set->code, options->charset), lines, err);
}

int fdemu_dataset_get(struct fdemu_volume *volume, const struct fdemu_dataset *set,
		      const struct fdemu_get_options *options, struct fdemu_bytes *contents,
		      struct fdemu_error *err)
{
	struct fdemu_bytes bytes = {};
	int ret;

	if (set->flaw)
		return fdemu_fail(err, -EINVAL, "%s cannot be read: %s", set->name, set->flaw);
	if (set->open_ended)
		fdemu_warn(err, "the label of %s gives no end of data, so all its extent is read",
			   set->name);
	if (set->partial)
		fdemu_warn(err, "%s is one part of a data set on several diskettes", set->name);

	bytes.data = calloc(set->sectors + 1, volume->geometry.sector_bytes);
	if (!bytes.data)
		return fdemu_fail(err, -ENOMEM, "out of memory");
	ret = gather(volume, set, options, &bytes, err);
	if (!ret && !options->text) {
		*contents = bytes;
		return 0;
	}
	ret = ret ?: as_text(volume, set, options, &bytes, contents, err);
	free(bytes.data);
	return ret;
}

// SPDX-License-Identifier: GPL-2.0
/* Reading a data set. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "records.h"
#include "volume.h"

/* The first byte of a control record that stands for one in the data set ERRORSET. */
#define MOVED_ASCII	'.'
#define MOVED_EBCDIC	0x4b

/*
 * A sector with a deleted-data mark holds a control record. That is a deleted
 * record, or a bad spot whose record went to the next sector, and neither is
 * part of the data. Or it is a bad spot whose record went to ERRORSET.
 */
static void judge_sector(struct fdemu_walk *walk)
{
	const uint8_t *data = fdemu_peek(walk->sector, 0);

	walk->flaw = NULL;
	walk->deleted = false;
	if (!data)
		return;
	if (walk->sector->size != walk->volume->geometry.sector_bytes)
		walk->flaw = "a sector is not of the disk's size";
	else if (walk->whole_sectors || !(walk->sector->desc->flags & FDEMU_SECTOR_DELETED))
		return;
	else if (*data == MOVED_ASCII || *data == MOVED_EBCDIC)
		walk->flaw = "a record was moved to the data set ERRORSET";
	else
		walk->deleted = true;
}

bool fdemu_walk_next(struct fdemu_walk *walk)
{
	const struct fdemu_volume *volume = walk->volume;
	const struct fdemu_dataset *set = walk->set;
	size_t sector_bytes = volume->geometry.sector_bytes;
	size_t block_bytes = walk->whole_sectors ? sector_bytes : set->block_bytes;
	size_t total = walk->whole_sectors ? set->sectors * sector_bytes : set->bytes;

	if (walk->steps == set->sectors)
		return false;
	walk->at = fdemu_volume_address(volume,
					fdemu_volume_index(volume, set->first) + walk->steps++);
	walk->sector = fdemu_volume_sector(volume, walk->at);
	walk->bytes = block_bytes - walk->kept % block_bytes;
	if (walk->bytes > sector_bytes)
		walk->bytes = sector_bytes;
	if (walk->bytes > total - walk->passed)
		walk->bytes = total - walk->passed;
	judge_sector(walk);
	walk->passed += walk->bytes;
	walk->kept += walk->deleted ? 0 : walk->bytes;
	return true;
}

/* @to holds zeros, which stay if the sector is lost. */
static int fetch(const struct fdemu_walk *walk, bool salvage, uint8_t *to, struct fdemu_error *err)
{
	const struct fdemu_store_sector *sector;
	int ret = fdemu_volume_read(walk->volume, walk->at, &sector, err);

	if (!ret && walk->flaw)
		ret = fdemu_fail(err, -ENODATA, "cylinder %u side %u sector %u: %s", walk->at.cyl,
				 walk->at.side, walk->at.sector, walk->flaw);
	if (!ret && !walk->deleted)
		memcpy(to, sector->data, walk->bytes);
	if (ret != -ENODATA)
		return ret;
	if (!salvage)
		return fdemu_fail(err, ret, "%s; --salvage gives the rest", err->message);
	fdemu_warn(err, "%s; zeros are in its place", err->message);
	return 0;
}

static int gather(struct fdemu_volume *volume, const struct fdemu_dataset *set,
		  const struct fdemu_get_options *options, struct fdemu_bytes *out,
		  struct fdemu_error *err)
{
	struct fdemu_walk walk = {
		.volume = volume, .set = set, .whole_sectors = options->whole_sectors,
	};
	unsigned int deleted = 0;

	while (fdemu_walk_next(&walk)) {
		int ret = fetch(&walk, options->salvage, out->data + out->size, err);

		if (ret)
			return ret;
		deleted += walk.deleted;
		out->size = walk.kept;
	}
	if (deleted)
		fdemu_warn(err, "left out %u sector%s marked as deleted; --whole-sectors keeps all",
			   deleted, deleted == 1 ? "" : "s");
	return 0;
}

int fdemu_dataset_text(const struct fdemu_volume *volume, const struct fdemu_dataset *set,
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
	ret = ret ?: fdemu_dataset_text(volume, set, options, &bytes, contents, err);
	free(bytes.data);
	return ret;
}

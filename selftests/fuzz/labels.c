// SPDX-License-Identifier: GPL-2.0
/*
 * IBM labels. The first byte of an input picks a format, and the rest is the
 * start of the disk. Every data set is read, and a new one must disturb none.
 */
#include <fdemu/files.h>

#include "disk/formats/formats.h"
#include "lib/fuzz.h"

/* Enough to cross a track, a side and the spare cylinders, and quick to make. */
#define CYLINDERS	"6"
#define MAX_COMPARED	8

static void make_disk(struct fuzz_input *input, struct fdemu_medium_desc *desc)
{
	static const char *const formats[] = { "ibm-3740", "ibm-2d-256", "pc-360", "pc-1232" };
	struct fdemu_format_options options = {};
	struct fdemu_error err = {};
	struct fdemu_format format;

	require(!fdemu_format_option(&options, "format",
				     formats[fuzz_byte(input) % ARRAY_SIZE(formats)], &err) &&
		!fdemu_format_option(&options, "cylinders", CYLINDERS, &err) &&
		!fdemu_format_resolve(&options, &format, &err) &&
		!fdemu_format_desc(&format, desc, &err), err.message);
	fuzz_take(input, fdemu_desc_data(desc), min(input->size, (size_t)desc->bytes));
}

/* No data if it cannot be read. */
static struct fdemu_bytes get(struct fdemu_files *files, const struct fdemu_entry *entry,
			      unsigned int how)
{
	struct fdemu_bytes contents = {};
	struct fdemu_error err = {};

	fdemu_files_get(files, entry, how, &contents, &err);
	return contents;
}

static const struct fdemu_entry *with_label(const struct fdemu_files *files, unsigned int label)
{
	const struct fdemu_entry *entry;
	unsigned int i = 0;

	while ((entry = fdemu_files_at(files, i)) && entry->dataset->label != label)
		i++;
	require(entry, "a data set is gone");
	return entry;
}

static void require_same(struct fdemu_bytes now, const struct fdemu_bytes *before)
{
	require(now.size == before->size &&
		(!now.size || !memcmp(now.data, before->data, now.size)),
		"a data set does not hold what it should");
	free(now.data);
}

static void put_and_compare(struct fdemu_files *files, const struct fdemu_bytes *new, bool text)
{
	unsigned int how = FDEMU_FILES_FORCE | (text ? FDEMU_FILES_TEXT : 0), count;
	struct fdemu_dataset sets[MAX_COMPARED];
	struct fdemu_bytes before[MAX_COMPARED];
	const struct fdemu_entry *entry;
	struct fdemu_error err = {};

	for (count = 0; count < MAX_COMPARED && (entry = fdemu_files_at(files, count)); count++) {
		sets[count] = *entry->dataset;
		before[count] = get(files, entry, 0);
		free(get(files, entry, FDEMU_FILES_TEXT).data);
		free(get(files, entry, FDEMU_FILES_TEXT | FDEMU_FILES_WHOLE_SECTORS).data);
	}

	if (!fdemu_files_put(files, "DATA", new, how, &err)) {
		entry = fdemu_files_find(files, "DATA");
		require(entry, "the new data set is missing");
		if (!text)
			require_same(get(files, entry, 0), new);
		for (unsigned int i = 0; i < count; i++)
			if (sets[i].label != entry->dataset->label && before[i].data &&
			    sets[i].first.cyl)
				require_same(get(files, with_label(files, sets[i].label), 0),
					     &before[i]);
	}
	while (count--)
		free(before[count].data);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct fuzz_input input = { data, size };
	struct fdemu_medium_desc desc;
	struct fdemu_files *files;
	struct fdemu_error err = {};

	if (!size)
		return FUZZ_SKIP;
	make_disk(&input, &desc);
	fuzz_probes(&desc);
	if (!fdemu_files_open_desc(&desc, "ibm-labels", 0, &files, &err)) {
		/* The first sectors hold no labels, so they serve as the data to put. */
		struct fdemu_bytes new = { (uint8_t *)data + 1, min(size - 1, 2UL * data[0]) };

		put_and_compare(files, &new, data[0] & 4);
		fdemu_files_close(files);
	}
	fdemu_desc_free(&desc);
	return 0;
}

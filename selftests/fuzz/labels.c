// SPDX-License-Identifier: GPL-2.0
/*
 * IBM labels. The first byte of an input picks a format, and the rest is the
 * start of the disk. Every data set is read, and a new one must disturb none.
 */
#include <fdemu/contents.h>
#include <fdemu/dataset.h>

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
static struct fdemu_bytes get(struct fdemu_volume *volume, const struct fdemu_dataset *set,
			      bool text)
{
	struct fdemu_get_options options = { .text = text };
	struct fdemu_bytes contents = {};
	struct fdemu_error err = {};

	fdemu_dataset_get(volume, set, &options, &contents, &err);
	return contents;
}

static void require_same(struct fdemu_bytes now, const struct fdemu_bytes *before)
{
	require(now.size == before->size &&
		(!now.size || !memcmp(now.data, before->data, now.size)),
		"a data set does not hold what it should");
	free(now.data);
}

static void put_and_compare(struct fdemu_volume *volume, const struct fdemu_bytes *new, bool text)
{
	struct fdemu_put_options options = { .text = text, .force = true };
	struct fdemu_dataset sets[MAX_COMPARED];
	struct fdemu_bytes before[MAX_COMPARED];
	const struct fdemu_dataset *set;
	struct fdemu_error err = {};
	unsigned int count;

	for (count = 0; count < MAX_COMPARED && (set = fdemu_dataset_at(volume, count)); count++) {
		sets[count] = *set;
		before[count] = get(volume, set, false);
		free(get(volume, set, true).data);
	}

	if (!fdemu_dataset_put(volume, "DATA", new, &options, &err)) {
		require(!fdemu_dataset_find(volume, "DATA", &set, &err), err.message);
		if (!text)
			require_same(get(volume, set, false), new);
		for (unsigned int i = 0; i < count; i++)
			if (sets[i].label != set->label && before[i].data && sets[i].first.cyl)
				require_same(get(volume, &sets[i], false), &before[i]);
	}
	while (count--)
		free(before[count].data);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct fuzz_input input = { data, size };
	struct fdemu_contents contents;
	struct fdemu_medium_desc desc;
	struct fdemu_volume *volume;
	struct fdemu_error err = {};

	if (!size)
		return FUZZ_SKIP;
	make_disk(&input, &desc);
	fdemu_contents_guess(&desc, &contents);
	if (!fdemu_volume_open_desc(&desc, &volume, &err)) {
		/* The first sectors hold no labels, so they serve as the data to put. */
		struct fdemu_bytes new = { (uint8_t *)data + 1, min(size - 1, 2UL * data[0]) };

		put_and_compare(volume, &new, data[0] & 4);
		fdemu_volume_close(volume);
	}
	fdemu_desc_free(&desc);
	return 0;
}

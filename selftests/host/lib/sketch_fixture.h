/* SPDX-License-Identifier: GPL-2.0 */
/* The fixture that the tests of the image layer share. */
#ifndef SELFTESTS_SKETCH_FIXTURE_H
#define SELFTESTS_SKETCH_FIXTURE_H

#include "kselftest_harness.h"

#include "sketch.h"

#define SD_8INCH	((struct sketch_layout) { FM_500, 26, 0, 1 })
#define DD_8INCH	((struct sketch_layout) { MFM_500, 26, 1, 1 })
#define PC_360		((struct sketch_layout) { MFM_250, 9, 2, 1 })

#define TRACK(cyl, side)	(&self->sketch->tracks[cyl][side])
#define DESC			(&self->in.desc)

FIXTURE(disk) {
	struct sketch *sketch;
	struct fdemu_bytes file;
	struct fdemu_bytes saved;
	struct fdemu_losses losses;
	struct opened in;
	struct opened again;
};

FIXTURE_SETUP(disk)
{
	self->sketch = sketch_new();
}

FIXTURE_TEARDOWN(disk)
{
	close_opened(&self->in);
	close_opened(&self->again);
	free(self->file.data);
	free(self->saved.data);
}

static inline struct fdemu_bytes replace_bytes(struct fdemu_bytes *old, struct fdemu_bytes new)
{
	free(old->data);
	*old = new;
	return new;
}

#define ASSERT_OK(opened, call) do {					\
	int result = call;						\
	ASSERT_EQ(0, result) TH_LOG("%s", (opened).err.message);	\
} while (0)

#define ASSERT_OPENS(opened, bytes, words) \
	ASSERT_OK(opened, open_bytes(&(opened), bytes, words, 0))

#define EXPECT_HAS(text, part) do {					\
	const char *found = strstr(text, part);				\
	EXPECT_NE(NULL, found) TH_LOG("no '%s' in: %s", part, text);	\
} while (0)

/* Open the fixture's sketch as an ImageDisk file. */
#define OPEN_SKETCH(words) \
	ASSERT_OPENS(self->in, replace_bytes(&self->file, sketch_imd(self->sketch)), words)

/* Encode the open image into the fixture's @saved. */
#define ENCODE() do {									\
	replace_bytes(&self->saved, (struct fdemu_bytes) {});				\
	ASSERT_OK(self->in, fdemu_image_encode(self->in.image, &self->saved, &self->losses, \
					       &self->in.err));				\
} while (0)

#endif /* SELFTESTS_SKETCH_FIXTURE_H */

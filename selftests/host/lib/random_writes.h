/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Seeded random changes to a disk's files. Each is also made in an ordinary
 * folder, which is the judge of whether it succeeds and of what it leaves.
 */
#ifndef SELFTESTS_RANDOM_WRITES_H
#define SELFTESTS_RANDOM_WRITES_H

#include <fdemu/files.h>

/**
 * struct random_writes - a sequence of changes
 * @seed: chooses it
 * @steps: how many changes
 * @names: a few that the disk keeps just as they are given, then NULL
 * @folders: make folders too
 * @max_bytes: of a file; a good part of the disk, so that it fills up
 * @unit: lengths are multiples of this; 0 is 1
 * @done: set to how many changes were made
 * @full: set to how many found no room
 */
struct random_writes {
	unsigned int seed;
	unsigned int steps;
	const char *const *names;
	bool folders;
	size_t max_bytes;
	size_t unit;
	unsigned int done;
	unsigned int full;
};

/*
 * Change the image file and the folder, which hold the same files to begin with.
 * @fstype may be NULL. Returns NULL if they agree throughout, or what went wrong.
 */
const char *random_writes(const char *image, const char *fstype, const char *folder,
			  struct random_writes *plan);

/* NULL if the image file has just the folder's files and no damage, or else how they differ. */
const char *differs_from_folder(const char *image, const char *fstype, const char *folder);

/* For a test that has a variable "seed". A command may leave its output in the file "log". */
#define RUN(command) \
	ASSERT_EQ(0, system(command)) TH_LOG("seed %u: %s: %d", seed, command, system("cat log"))

#define AGREES(call) do {						\
	const char *wrong = call;					\
	ASSERT_EQ(NULL, wrong) TH_LOG("seed %u: %s", seed, wrong);	\
} while (0)

#endif /* SELFTESTS_RANDOM_WRITES_H */

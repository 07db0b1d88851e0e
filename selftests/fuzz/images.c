// SPDX-License-Identifier: GPL-2.0
/*
 * The target of every container and every file system. FDEMU_FUZZ names one, or is
 * "archive", or "probes" for a disk of any file system. Without it, this lists the names.
 */
#include <string.h>

#include <fdemu/files.h>

#include "image/archive/unpack.h"
#include "image/containers/container.h"
#include "lib/fuzz.h"

static const char *target;

int LLVMFuzzerInitialize(int *argc, char ***argv);

int LLVMFuzzerInitialize(int *argc __attribute__((__unused__)),
			 char ***argv __attribute__((__unused__)))
{
	target = getenv("FDEMU_FUZZ");
	if (target)
		return 0;
	puts("archive\nprobes");
	for (unsigned int i = 0; fdemu_container_at(i); i++)
		if (fdemu_container_at(i)->probe)
			puts(fdemu_container_at(i)->name);
	for (unsigned int i = 0; fdemu_fstype_at(i); i++)
		puts(fdemu_fstype_at(i));
	exit(EXIT_SUCCESS);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const struct fdemu_container *container = fdemu_container_find(target);
	const struct fdemu_bytes file = { (uint8_t *)data, size };

	if (!container && strcmp(target, "archive"))
		return fuzz_files(data, size, strcmp(target, "probes") ? target : NULL);
	if (container ? fdemu_container_probe(&file) != container : !fdemu_archive_kind(&file))
		return FUZZ_SKIP;
	fuzz_image(data, size, NULL);
	return 0;
}

// SPDX-License-Identifier: GPL-2.0
/* The table of containers. */
#include <strings.h>

#include "unpack.h"
#include "container.h"
#include "model/port.h"

/* Only flux needs more: the largest HFE file has 16 MiB, and sector images far less. */
#define MAX_SECTOR_FILE_BYTES	(32U << 20)

static const struct fdemu_container *const containers[] = {
	&fdemu_container_raw,
	&fdemu_container_imd,
	&fdemu_container_td0,
	&fdemu_container_hfe,
	&fdemu_container_scp,
};

static const char *const raw_extensions[] = { "img", "ima", "dsk", "bin", "flp", "vfd" };

const struct fdemu_container *fdemu_container_find(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(containers); i++)
		if (!strcasecmp(containers[i]->name, name))
			return containers[i];
	return NULL;
}

const struct fdemu_container *fdemu_container_probe(const struct fdemu_bytes *file)
{
	for (size_t i = 0; i < ARRAY_SIZE(containers); i++)
		if (containers[i]->probe && containers[i]->probe(file))
			return containers[i];
	return NULL;
}

const char *fdemu_container_for(const char *path)
{
	const struct fdemu_container *container;
	const char *dot = strrchr(path, '.');

	if (!dot)
		return NULL;
	for (size_t i = 0; i < ARRAY_SIZE(raw_extensions); i++)
		if (!strcasecmp(dot + 1, raw_extensions[i]))
			return fdemu_container_raw.name;
	container = fdemu_container_find(dot + 1);
	return container ? container->name : NULL;
}

int fdemu_check_size(const struct fdemu_bytes *head, uint64_t size, struct fdemu_error *err)
{
	bool large = fdemu_container_scp.probe(head) || fdemu_archive_name(head);
	unsigned int limit = large ? FDEMU_IMAGE_MAX_BYTES : MAX_SECTOR_FILE_BYTES;

	if (size <= limit)
		return 0;
	return fdemu_fail(err, -EFBIG,
			  "it is larger than the limit of %u MiB, and far too large for a floppy disk's image",
			  limit >> 20);
}

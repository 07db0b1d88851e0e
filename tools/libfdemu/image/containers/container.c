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
	&fdemu_container_dmk,
	&fdemu_container_jv3,
};

static const char *const raw_extensions[] = { "img", "ima", "dsk", "bin", "flp", "vfd", NULL };

/* A raw image under such a name would mislead. */
static const char *const other_extensions[] = {
	"gz", "zip", "xz", "bz2", "zst", "7z", "d88", "d77", "dmk", "fdi", "cqm", "mfi", "86f", NULL
};

static bool has_extension(const char *path, const char *const *extensions)
{
	const char *dot = strrchr(path, '.');

	for (; dot && *extensions; extensions++)
		if (!strcasecmp(dot + 1, *extensions))
			return true;
	return false;
}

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

	if (has_extension(path, raw_extensions))
		return fdemu_container_raw.name;
	container = dot ? fdemu_container_find(dot + 1) : NULL;
	return container ? container->name : NULL;
}

int fdemu_container_choose(const char *path, const char **container, struct fdemu_error *err)
{
	const char *name = *container ?: fdemu_container_for(path);
	const struct fdemu_container *found = fdemu_container_find(name ?: "raw");

	if (!name && has_extension(path, other_extensions))
		return fdemu_fail(err, -EINVAL,
				  "%s is named as a kind of file that is not written; use .img, .imd, .hfe or .scp",
				  path);
	if (!found)
		return fdemu_fail(err, -EINVAL,
				  "there is no container '%s'; use raw, imd, hfe or scp", name);
	if (!found->write && found != &fdemu_container_raw)
		return fdemu_fail(err, -EINVAL, "%s files are only read; use raw, imd, hfe or scp",
				  found->title);
	*container = found->name;
	return 0;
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

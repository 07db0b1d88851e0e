// SPDX-License-Identifier: GPL-2.0
/* The table of containers. */
#include <strings.h>

#include "image/archive/archives.h"
#include "container.h"
#include "model/port.h"

/* The surer a probe is, the earlier it comes. */
static const struct fdemu_container *const containers[] = {
	&fdemu_container_raw,
	&fdemu_container_imd,
	&fdemu_container_td0,
	&fdemu_container_hfe,
	&fdemu_container_scp,
	&fdemu_container_cpcdsk,
	&fdemu_container_edsk,
	&fdemu_container_apridisk,
	&fdemu_container_copyqm,
	&fdemu_container_flx,
	&fdemu_container_fdi,
	&fdemu_container_d88,
	&fdemu_container_atr,
	&fdemu_container_vdk,
	&fdemu_container_dmk,
	&fdemu_container_jv3,
	&fdemu_container_anadisk,
	&fdemu_container_jvc,
};

/* Without a header, a JVC file is a raw image. */
static const char *const raw_extensions[] = {
	"img", "ima", "dsk", "bin", "flp", "vfd", "jvc", NULL
};
static const char *const d88_extensions[] = { "d77", "d68", "d98", NULL };

/* A raw image under such a name would mislead. */
static const char *const other_extensions[] = {
	"gz", "zip", "xz", "bz2", "zst", "7z", "cqm", "mfi", "86f", NULL
};

#define WRITTEN	"raw, imd, hfe, scp, dmk, jv3, d88, cpcdsk or edsk"

static bool has_extension(const char *path, const char *const *extensions)
{
	const char *dot = strrchr(path, '.');

	for (; dot && *extensions; extensions++)
		if (!strcasecmp(dot + 1, *extensions))
			return true;
	return false;
}

const struct fdemu_container *fdemu_container_at(unsigned int index)
{
	return index < ARRAY_SIZE(containers) ? containers[index] : NULL;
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
	if (has_extension(path, d88_extensions))
		return fdemu_container_d88.name;
	container = dot ? fdemu_container_find(dot + 1) : NULL;
	return container ? container->name : NULL;
}

int fdemu_container_choose(const char *path, const char **container, struct fdemu_error *err)
{
	const char *name = *container ?: fdemu_container_for(path);
	const struct fdemu_container *found = fdemu_container_find(name ?: "raw");

	if (!name && has_extension(path, other_extensions))
		return fdemu_fail(err, -EINVAL,
				  "%s is named as a kind of file that is not written; use .img, .imd, .hfe, .scp, .dmk, .jv3 or .d88",
				  path);
	if (!found)
		return fdemu_fail(err, -EINVAL, "there is no container '%s'; use " WRITTEN, name);
	if (found != &fdemu_container_raw && (!found->write || found->in_place))
		return fdemu_fail(err, -EINVAL, "%s files are only read%s; use " WRITTEN,
				  found->title, found->write ? " and changed, not made" : "");
	*container = found->name;
	return 0;
}

int fdemu_check_size(const struct fdemu_bytes *head, uint64_t size, struct fdemu_error *err)
{
	bool large = fdemu_container_scp.probe(head) || fdemu_archive_kind(head);
	unsigned int limit = large ? FDEMU_IMAGE_MAX_BYTES : FDEMU_SECTOR_FILE_MAX_BYTES;

	if (size <= limit)
		return 0;
	return fdemu_fail(err, -EFBIG,
			  "it is larger than the limit of %u MiB, and far too large for a floppy disk's image",
			  limit >> 20);
}

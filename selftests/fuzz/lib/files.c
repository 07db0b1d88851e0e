// SPDX-License-Identifier: GPL-2.0
/* Any file system on any disk: list it, read it, and see that a write disturbs no other file. */
#include <fdemu/files.h>

#include "fuzz.h"
#include "image/image.h"

#define MAX_READ	16
/* Also the name of the empty data set on a new IBM diskette. */
#define NEW_NAME	"DATA"

struct kept {
	char *path;
	struct fdemu_bytes contents;
};

static void check_name(const struct fdemu_files *files, const struct fdemu_entry *entry)
{
	require(*entry->name && !strchr(entry->name, '/') && strcmp(entry->name, ".") &&
		strcmp(entry->name, "..") && strlen(entry->name) <= 255, entry->path);
	require(fdemu_files_find(files, entry->path) == entry, entry->path);
}

static unsigned int read_some(struct fdemu_files *files, struct kept *kept)
{
	const struct fdemu_entry *entry;
	struct fdemu_error err = {};
	struct fdemu_bytes text;
	unsigned int count = 0;

	for (unsigned int i = 0; i < MAX_READ && (entry = fdemu_files_at(files, i)); i++) {
		check_name(files, entry);
		if (entry->bytes > 1 << 20)
			continue;
		if (fdemu_files_get(files, entry, FDEMU_FILES_TEXT | FDEMU_FILES_SALVAGE, &text,
				    &err) >= 0)
			free(text.data);
		if (!fdemu_files_get(files, entry, FDEMU_FILES_TEXT | FDEMU_FILES_WHOLE_SECTORS,
				     &text, &err))
			free(text.data);
		if (entry != fdemu_files_find(files, NEW_NAME) &&
		    !fdemu_files_get(files, entry, 0, &kept[count].contents, &err))
			kept[count++].path = strdup(entry->path);
	}
	return count;
}

/* A length may be rounded up, where the file system keeps no exact one. */
static void require_holds(struct fdemu_files *files, const char *path,
			  const struct fdemu_bytes *contents)
{
	const struct fdemu_entry *entry = fdemu_files_find(files, path);
	struct fdemu_error err = {};
	struct fdemu_bytes now;

	require(entry && !fdemu_files_get(files, entry, 0, &now, &err), path);
	require(entry->dataset ? now.size == contents->size : now.size >= contents->size, path);
	require(!memcmp(now.data, contents->data, contents->size), path);
	free(now.data);
}

static void exercise(const struct fdemu_medium_desc *desc, const char *fstype,
		     const struct fdemu_bytes *new)
{
	unsigned int text = new->size % 4 ? 0 : FDEMU_FILES_TEXT;
	struct fdemu_error err = {};
	struct kept kept[MAX_READ];
	struct fdemu_files *files;
	unsigned int count;
	bool written;

	if (fdemu_files_open_desc(desc, fstype, 0, &files, &err)) {
		require(err.message[0], "refused without a reason");
		return;
	}
	count = read_some(files, kept);
	written = !fdemu_files_put(files, NEW_NAME, new, FDEMU_FILES_FORCE | text, &err);
	if (written && !text)
		require_holds(files, NEW_NAME, new);
	while (count--) {
		/* A new IBM diskette's empty data set gives way to the first that is written. */
		if (written && kept[count].contents.size)
			require_holds(files, kept[count].path, &kept[count].contents);
		free(kept[count].path);
		free(kept[count].contents.data);
	}
	if (written && !fdemu_files_rename(files, NEW_NAME, "FUZZ.OLD", &err))
		fdemu_files_remove(files, "FUZZ.OLD", &err);
	fdemu_files_close(files);
}

int fuzz_files(const uint8_t *data, size_t size, const char *fstype)
{
	struct fdemu_medium_desc desc;
	struct fdemu_error err = {};
	struct fdemu_image *image;

	if (size < 4 || memcmp(data, "IMD ", 4) ||
	    fdemu_image_decode(data, size, "fuzz", NULL, NULL, &image, &err))
		return FUZZ_SKIP;
	if (!fdemu_image_map(image, 0, &desc, &err)) {
		exercise(&desc, fstype, &(struct fdemu_bytes){ (uint8_t *)data, size % 5000 });
		fdemu_desc_free(&desc);
	}
	fdemu_image_free(image);
	return 0;
}

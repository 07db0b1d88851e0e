// SPDX-License-Identifier: GPL-2.0
/* Opening the file system on a disk. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "drive/device.h"
#include "files.h"
#include "image/follow.h"
#include "stores.h"

const char *fdemu_fstype_at(unsigned int index)
{
	for (const struct fdemu_fs_type *const *type = fdemu_fs_types; *type; type++)
		if (!(*type)->signature_only && !index--)
			return (*type)->name;
	return NULL;
}

/* A raw image comes with the verdict on all its geometries, which one store could not give. */
static int find_verdict(struct fdemu_files *files, const char *fstype, struct fdemu_error *err)
{
	struct fdemu_verdict *found = files->store->backing ? files->store->backing->verdict : NULL;
	const struct fdemu_reading *rival, *other;

	if (!found)
		return fdemu_recognise(&files->store, 1, fstype, &files->verdict, err);
	files->verdict = *found;
	*found = (struct fdemu_verdict){};

	rival = fdemu_other_geometry(&files->verdict, true);
	other = rival ?: fdemu_other_geometry(&files->verdict, false);
	files->about.format = *files->store->format_words ? files->store->format_words : NULL;
	files->about.other_format = other ? other->store->format_words : NULL;
	files->about.other_format_differs = rival;
	for (unsigned int i = 0; i < files->verdict.contenders.count; i++) {
		other = files->verdict.contenders.at[i];
		files->about.other_format_known |= other->known && other->store != files->store;
	}
	return 0;
}

static int recognise(struct fdemu_files *files, const char *fstype, unsigned int flags,
		     struct fdemu_error *err)
{
	int ret = find_verdict(files, fstype, err);
	struct fdemu_reading *best = files->verdict.best;

	if (ret)
		return ret;
	if (best && !best->type->signature_only && !best->refusal && !files->verdict.left_over)
		files->reading = best;
	fdemu_about_make(files, err);
	if (files->reading && (flags & FDEMU_FILES_WRITE || !files->reading->nr_nodes))
		ret = fdemu_check_choice(files, err);
	if (files->reading)
		return ret ?: fdemu_entries_make(files, err);
	return flags & FDEMU_FILES_ANY ? 0 : fdemu_fail(err, -EMEDIUMTYPE, "%s",
							files->about.refusal);
}

/* @store is closed with the result, or at once on failure. */
static int open_on(struct fdemu_store *store, const char *fstype, unsigned int flags,
		   struct fdemu_files **result, struct fdemu_error *err)
{
	struct fdemu_files *files = calloc(1, sizeof(*files));
	int ret;

	if (!files) {
		fdemu_store_close(store);
		return fdemu_fail(err, -ENOMEM, "out of memory");
	}
	files->store = store;
	ret = recognise(files, fstype, flags, err);
	if (ret)
		fdemu_files_close(files);
	else
		*result = files;
	return ret;
}

static int open_path(const char *path, const struct fdemu_format_options *options,
		     const char *fstype, unsigned int flags, struct fdemu_files **files,
		     struct fdemu_error *err)
{
	struct fdemu_format_options wanted = options ? *options : (struct fdemu_format_options){};
	struct fdemu_store *store = NULL;
	bool write = flags & FDEMU_FILES_WRITE;
	int ret;

	wanted.fstype = fstype ?: wanted.fstype;
	if (!fdemu_is_drive(path))
		ret = fdemu_store_open_file(path, &wanted, write, &store, err);
	else if (wanted.given)
		ret = fdemu_fail(err, -EINVAL,
				 "%s is a drive, which knows its disk's layout; leave out the layout options",
				 path);
	else
		ret = fdemu_store_open_drive(path, write, flags & FDEMU_FILES_MOUNTED, &store, err);
	return ret ?: open_on(store, fstype, flags, files, err);
}

int fdemu_files_open(const char *path, const struct fdemu_format_options *options,
		     const char *fstype, unsigned int flags, struct fdemu_files **result,
		     struct fdemu_error *err)
{
	struct fdemu_error why = { .message = "it is not open for writing" };
	int ret = open_path(path, options, fstype, flags, result, err);
	struct fdemu_files *files = ret ? NULL : *result;

	if (ret || flags & FDEMU_FILES_WRITE || files->about.read_only)
		return ret;

	/* Only a disk that may be written is locked, and it is read afresh under the lock. */
	if (flags & FDEMU_FILES_MAY_WRITE && files->reading &&
	    !open_path(path, options, fstype, flags | FDEMU_FILES_WRITE, result, &why)) {
		fdemu_files_close(files);
		return 0;
	}
	files->why_closed = why;
	files->about.read_only = files->why_closed.message;
	return 0;
}

int fdemu_files_open_desc(const struct fdemu_medium_desc *desc, const char *fstype,
			  unsigned int flags, struct fdemu_files **files, struct fdemu_error *err)
{
	struct fdemu_store *store = NULL;

	return fdemu_store_open(desc, &store, err) ?:
	       open_on(store, fstype, flags | FDEMU_FILES_WRITE, files, err);
}

int fdemu_files_open_image(struct fdemu_image *image, const char *fstype, unsigned int flags,
			   struct fdemu_files **files, struct fdemu_error *err)
{
	struct fdemu_store *store = NULL;

	return fdemu_store_open_image(image, fstype, &store, err) ?:
	       open_on(store, fstype, flags, files, err);
}

void fdemu_files_close(struct fdemu_files *files)
{
	if (!files)
		return;
	fdemu_entries_free(files);
	fdemu_verdict_free(&files->verdict);
	fdemu_store_close(files->store);
	free(files);
}

const struct fdemu_about *fdemu_files_about(const struct fdemu_files *files)
{
	return &files->about;
}

const struct fdemu_medium_desc *fdemu_files_medium(const struct fdemu_files *files)
{
	return files->store->desc;
}

// SPDX-License-Identifier: GPL-2.0
/* The keeper's note in the kernel, and rereading a disk's image file with the note's help. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "image/image.h"
#include "image/raw/raw.h"
#include "keeper.h"

#define LAYOUT_AT	offsetof(struct fdemu_format, data)

_Static_assert(offsetof(struct fdemu_format, track0_cylinders) - LAYOUT_AT ==
	       sizeof(((struct fdemu_noted_options *)0)->layout), "the note must not change");

static void note_options(struct fdemu_noted_options *noted,
			 const struct fdemu_format_options *options)
{
	noted->given = options->given;
	noted->numbering = options->values.numbering;
	noted->track0_cylinders = options->values.track0_cylinders;
	memcpy(noted->name, options->values.name, sizeof(noted->name));
	memcpy(noted->layout, (const char *)&options->values + LAYOUT_AT, sizeof(noted->layout));
}

static void recall_options(struct fdemu_format_options *options,
			   const struct fdemu_noted_options *noted)
{
	*options = (struct fdemu_format_options){
		.given = noted->given,
		.values.numbering = noted->numbering,
		.values.track0_cylinders = noted->track0_cylinders,
	};
	memcpy(options->values.name, noted->name, sizeof(noted->name));
	memcpy((char *)&options->values + LAYOUT_AT, noted->layout, sizeof(noted->layout));
}

void fdemu_keeper_begin(struct fdemu_keeper *keeper, const struct fdemu_format_options *options)
{
	keeper->note = (struct fdemu_note){
		.magic = FDEMU_NOTE_MAGIC,
		.saved.digest = keeper->file->digest,
		.next.digest = keeper->file->digest,
	};
	keeper->options = *options;
	fdemu_raw_pin(keeper->image, &keeper->options);
	note_options(&keeper->note.options, &keeper->options);
	snprintf(keeper->container, sizeof(keeper->container), "%s",
		 fdemu_image_container(keeper->image));
}

static int get_note(struct fdemu_device *device, struct fdemu_note *note, struct fdemu_error *err)
{
	struct fdemu_state state;
	int ret = fdemu_device_state(device, &state, err);

	if (ret)
		return ret;
	memcpy(note, state.note, sizeof(*note));
	if (note->magic != FDEMU_NOTE_MAGIC)
		return fdemu_fail(err, -ENOENT,
				  "%s: this disk was inserted by another program, or by a later version of fdemu",
				  device->path);
	return 0;
}

int fdemu_device_losses(struct fdemu_device *device, struct fdemu_losses *losses,
			struct fdemu_error *err)
{
	struct fdemu_note note;
	int ret = get_note(device, &note, err);

	*losses = ret ? (struct fdemu_losses){} : note.losses;
	return ret == -ENOENT ? 0 : ret;
}

int fdemu_keeper_open_origin(struct fdemu_keeper *keeper, const struct fdemu_device *device,
			     struct fdemu_error *err)
{
	char path[PATH_MAX];
	int ret = fdemu_device_get(device, "medium/file", path, sizeof(path), err);

	if (!ret)
		ret = fdemu_file_open(path, &keeper->file, err);
	if (!ret && strcmp(path, keeper->file->path))
		return fdemu_fail(err, -ESTALE, "%s now leads through a symbolic link", path);
	return ret;
}

static int decode_again(struct fdemu_keeper *keeper, const void *data, size_t size,
			struct fdemu_error *err)
{
	struct fdemu_error quiet = {};
	int ret;

	/* After a format, a raw file has only its sectors. */
	keeper->formats = keeper->note.saved.formats;
	if (keeper->formats && !strcmp(keeper->container, "raw"))
		return 0;
	ret = fdemu_image_decode(data, size, keeper->file->path, NULL,
				 fdemu_keeper_options(keeper), &keeper->image, &quiet);
	return ret ? fdemu_fail(err, ret, "%s", quiet.message) : 0;
}

int fdemu_keeper_reload(struct fdemu_keeper *keeper, struct fdemu_device *device,
			struct fdemu_error *err)
{
	struct fdemu_note *note = &keeper->note;
	size_t size;
	void *data;
	int ret = get_note(device, note, err);

	if (!ret)
		ret = fdemu_device_get(device, "medium/container", keeper->container,
				       sizeof(keeper->container), err);
	if (!ret)
		ret = fdemu_file_read(keeper->file, FDEMU_IMAGE_MAX_BYTES, &data, &size, err);
	if (ret)
		return ret;
	recall_options(&keeper->options, &note->options);
	if (fdemu_digest_equal(keeper->file->digest, note->next.digest))
		note->saved = note->next;
	if (fdemu_digest_equal(keeper->file->digest, note->saved.digest))
		ret = decode_again(keeper, data, size, err);
	else
		ret = fdemu_fail(err, -ESTALE, "%s is not as the disk's keeper left it",
				 keeper->file->path);
	free(data);
	return ret;
}

void fdemu_keeper_describe(const struct fdemu_keeper *keeper, const char *format,
			   struct fdemu_source *source)
{
	*source = (struct fdemu_source){ .path = (uintptr_t)keeper->file->path };
	memcpy(source->container, keeper->container, sizeof(source->container));
	snprintf(source->format, sizeof(source->format), "%s", format);
	memcpy(source->note, &keeper->note, sizeof(keeper->note));
}

void fdemu_keeper_release(struct fdemu_keeper *keeper)
{
	/* The file first: once the kernel shows no keeper, its lock is free. */
	fdemu_file_close(keeper->file);
	fdemu_device_close(keeper->device);
	if (keeper->image)
		fdemu_image_free(keeper->image);
	*keeper = (struct fdemu_keeper){};
}

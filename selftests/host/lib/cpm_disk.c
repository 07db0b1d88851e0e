// SPDX-License-Identifier: GPL-2.0
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cpm_disk.h"
#include "disk/formats/formats.h"

const struct cpm_shape cpm_standard = {
	"format=ibm-3740", .boot = 52, .block = 1024, .entries = 64,
	.skew = (const uint8_t[]){
		0, 6, 12, 18, 24, 4, 10, 16, 22, 2, 8, 14, 20,
		1, 7, 13, 19, 25, 5, 11, 17, 23, 3, 9, 15, 21
	},
};

static unsigned int sector_bytes(const struct cpm_disk *disk)
{
	return fdemu_desc_sectors(&disk->desc)->size;
}

void cpm_new(struct cpm_disk *disk, const struct cpm_shape *shape)
{
	struct fdemu_format_options options = {};
	struct fdemu_format format;
	int ret;

	*disk = (struct cpm_disk){ .shape = *shape };
	ret = options_from(shape->format, &options, &disk->err) ?:
	      fdemu_format_resolve(&options, &format, &disk->err) ?:
	      fdemu_format_desc(&format, &disk->desc, &disk->err);
	disk->volume = malloc(disk->desc.bytes);
	assert(!ret && disk->volume);
	memset(disk->volume, 0xe5, disk->desc.bytes);
	disk->blocks = (disk->desc.bytes - shape->boot * sector_bytes(disk)) / shape->block;
	disk->next_block = shape->entries * 32 / shape->block;
}

void cpm_free(struct cpm_disk *disk)
{
	fdemu_files_close(disk->files);
	fdemu_desc_free(&disk->desc);
	free(disk->volume);
}

const uint8_t *cpm_prose(unsigned int seed, size_t bytes)
{
	static const char *const words[] = {
		"head ", "load ", "settle ", "index ", "gap ", "sector ", "the ", "of ", "track ",
		"spindle ", "carriage ", "write ", "gate ", "and ", "ready ", "fault ", "with ",
		"12,", "7Q ", "Jumper ", "(VFO) ", "quickly.\r\n", "below;\r\n",
	};
	static char text[1 << 21];

	for (size_t at = 0; at < bytes;)
		at = stpcpy(text + at, words[rand_r(&seed) % (sizeof(words) / sizeof(*words))]) -
		     text;
	return (uint8_t *)text;
}

uint8_t *cpm_add_entry(struct cpm_disk *disk, const void *start, size_t bytes)
{
	uint8_t *entry = disk->volume + 32 * disk->next_entry++;

	memset(entry, 0, 32);
	return memcpy(entry, start, bytes);
}

uint8_t *cpm_add(struct cpm_disk *disk, unsigned int user, const char *name, unsigned int seed,
		 size_t bytes)
{
	unsigned int width = disk->blocks > 256 || disk->shape.wide ? 2 : 1;
	unsigned int block = disk->shape.block;
	unsigned int pointers = disk->shape.pointers ?: 16 / width;
	uint8_t *data = disk->volume + disk->next_block * block;
	uint8_t *first = disk->volume + 32 * disk->next_entry;
	size_t at = 0;

	memcpy(data, cpm_prose(seed, bytes), bytes);
	memset(data + bytes, 0x1a, -bytes % 128);
	do {
		uint8_t *entry = cpm_add_entry(disk, &(uint8_t){ user }, 1);
		unsigned int records, extent;

		memcpy(entry + 1, name, 11);
		for (unsigned int i = 0; i < pointers && at < bytes; i++, at += block) {
			entry[16 + i * width + width - 1] = disk->next_block >> 8;
			entry[16 + i * width] = disk->next_block++;
		}
		records = ((at < bytes ? at : bytes) + 127) / 128;
		extent = records ? (records - 1) / 128 : 0;
		entry[12] = extent % 32;
		entry[13] = at < bytes ? 0 : bytes % 128;
		entry[14] = extent / 32;
		entry[15] = records - 128 * extent;
	} while (at < bytes);
	return first;
}

struct fdemu_sector_desc *cpm_sector(const struct cpm_disk *disk, size_t at)
{
	const struct cpm_shape *shape = &disk->shape;
	unsigned int sectors = fdemu_desc_tracks(&disk->desc)->nr_sectors;
	unsigned int n = shape->boot + at / sector_bytes(disk), tracks = disk->desc.nr_tracks;
	unsigned int track = n / sectors, rank = n % sectors;

	rank = (shape->skew ? shape->skew[rank] : rank) +
	       shape->turn * (track - shape->boot / sectors);
	if (shape->order != FDEMU_SIDES_ALTERNATE && track < tracks / 2)
		track = 2 * track;
	else if (shape->order == FDEMU_SIDES_OUT_OUT)
		track = 2 * (track - tracks / 2) + 1;
	else if (shape->order == FDEMU_SIDES_OUT_BACK)
		track = 2 * (tracks - 1 - track) + 1;
	track ^= shape->side1_first;
	return &fdemu_desc_sectors(&disk->desc)[track * sectors + rank % sectors];
}

uint8_t *cpm_on_disk(const struct cpm_disk *disk, size_t at)
{
	return fdemu_desc_data(&disk->desc) + cpm_sector(disk, at)->offset +
	       at % sector_bytes(disk);
}

void cpm_lay_out(struct cpm_disk *disk)
{
	for (size_t at = 0; at < disk->blocks * disk->shape.block; at += 128) {
		uint8_t *to = memcpy(cpm_on_disk(disk, at), disk->volume + at, 128);

		for (int i = 0; disk->shape.invert && i < 128; i++)
			to[i] = ~to[i];
	}
}

int cpm_open(struct cpm_disk *disk, const char *fstype)
{
	int ret;

	fdemu_files_close(disk->files);
	disk->files = NULL;
	*disk->warnings = '\0';
	disk->err = (struct fdemu_error){ .warn = keep_warning, .context = disk->warnings };
	ret = fdemu_files_open_desc(&disk->desc, fstype, 0, &disk->files, &disk->err);
	disk->about = ret ? NULL : fdemu_files_about(disk->files);
	return ret;
}

bool cpm_holds(struct cpm_disk *disk, const char *path, const uint8_t *data, size_t bytes)
{
	const struct fdemu_entry *entry = fdemu_files_find(disk->files, path);
	struct fdemu_bytes got = {};
	bool same = entry && !fdemu_files_get(disk->files, entry, 0, &got, &disk->err) &&
		    got.size == bytes && (!bytes || !memcmp(got.data, data, bytes));

	free(got.data);
	return same;
}

int cpm_put(struct cpm_disk *disk, const char *path, unsigned int seed, size_t bytes)
{
	struct fdemu_bytes contents = { (uint8_t *)cpm_prose(seed, bytes), bytes };

	return fdemu_files_put(disk->files, path, &contents, 0, &disk->err) ?:
	       fdemu_files_commit(disk->files, &disk->err);
}

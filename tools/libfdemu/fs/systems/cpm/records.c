// SPDX-License-Identifier: GPL-2.0
/* The envelopes of hard-sectored disks' records, and blank volumes. */
#include <string.h>

#include "cpm.h"
#include "fs/entries.h"

/*
 * An Altair's controller has no header or CRC, so the software keeps its own in
 * each sector: in one form on the first tracks, and in another on the rest.
 */
#define ALTAIR_BYTES		137
#define ALTAIR_8_INCH_SECTORS	32
#define ALTAIR_TRACK_MARK	0x80
#define ALTAIR_STOP		0xff
#define ALTAIR_STEP		17

struct altair_form {
	unsigned int data, stop, sum;
};

static const struct altair_form altair_early = { .data = 3, .stop = 131, .sum = 132 };
static const struct altair_form altair_late = { .data = 7, .stop = 135, .sum = 4 };

/*
 * A Micropolis sector has its header and its sum among its data. Vector Graphic's
 * has five bytes more, and a check of its own.
 */
#define MICROPOLIS_BYTES	270
#define VECTOR_BYTES		275
#define MICROPOLIS_HEADER	13
#define MICROPOLIS_SYNC		0xff

static const struct altair_form *altair_form_of(const struct fdemu_run *record)
{
	return record->offset == altair_early.data ? &altair_early : &altair_late;
}

/* Turn a rank into a sector's number, or back: 17 * 17 is 1 modulo 32. */
static unsigned int altair_renumber(const struct fdemu_volume_map *map,
				    const struct altair_form *form, unsigned int rank)
{
	if (form == &altair_early || map->geometry.sectors != ALTAIR_8_INCH_SECTORS)
		return rank;
	return rank * ALTAIR_STEP % ALTAIR_8_INCH_SECTORS;
}

static uint8_t altair_sum(const uint8_t *sector, const struct altair_form *form)
{
	uint8_t sum = form == &altair_late ? sector[2] + sector[3] + sector[5] + sector[6] : 0;

	for (unsigned int i = 0; i < CPM_RECORD_BYTES; i++)
		sum += sector[form->data + i];
	return sum;
}

/* Whether a sector has its envelope. Some programs that make images write only the data. */
static bool altair_framed(const struct fdemu_run *record)
{
	return record->sector->data[altair_form_of(record)->stop] == ALTAIR_STOP;
}

static bool altair_sum_agrees(const struct fdemu_run *record)
{
	const struct altair_form *form = altair_form_of(record);

	return !altair_framed(record) ||
	       record->sector->data[form->sum] == altair_sum(record->sector->data, form);
}

static unsigned int altair_data_at(const struct fdemu_volume_map *map, unsigned int track,
				   unsigned int *rank)
{
	unsigned int early = map->geometry.sectors == ALTAIR_8_INCH_SECTORS ? 6 : 4;
	const struct altair_form *form = track < early ? &altair_early : &altair_late;

	*rank = altair_renumber(map, form, *rank);
	return form->data;
}

static int write_altair(const struct fdemu_volume_map *map, struct fdemu_store *store,
			const struct fdemu_run *run, const uint8_t *data, enum fdemu_stage stage,
			struct fdemu_error *err)
{
	const struct fdemu_store_sector *sector = run->sector;
	const struct altair_form *form = altair_form_of(run);
	unsigned int rank = sector - fdemu_store_track(store, sector->cyl, sector->side)->sectors;
	uint8_t bytes[ALTAIR_BYTES] = { ALTAIR_TRACK_MARK + sector->cyl };

	if (altair_framed(run))
		memcpy(bytes, sector->data, sizeof(bytes));
	else if (form == &altair_late)
		bytes[1] = altair_renumber(map, form, rank);
	else
		bytes[2] = 1;
	memcpy(bytes + form->data, data, CPM_RECORD_BYTES);
	bytes[form->stop] = ALTAIR_STOP;
	bytes[form->sum] = altair_sum(bytes, form);
	return fdemu_store_write(store, sector, 0, bytes, sizeof(bytes), stage, err);
}

static unsigned int micropolis_data_at(const struct fdemu_volume_map *map __maybe_unused,
				       unsigned int track __maybe_unused,
				       unsigned int *rank __maybe_unused)
{
	return MICROPOLIS_HEADER;
}

/* Each carry goes into the next addition, and the last is dropped. */
static bool micropolis_sum_agrees(const struct fdemu_run *record)
{
	const struct fdemu_store_sector *sector = record->sector;
	unsigned int sum = 0;

	if (sector->size == VECTOR_BYTES)
		return true;
	for (unsigned int i = 1; i < MICROPOLIS_BYTES - 1; i++)
		sum = (sum & 0xff) + (sum >> 8) + sector->data[i];
	return sector->data[0] == MICROPOLIS_SYNC && sector->data[1] == sector->cyl &&
	       sector->data[MICROPOLIS_BYTES - 1] == (uint8_t)sum;
}

bool fdemu_cpm_set_envelope(struct fdemu_volume_map *map)
{
	static const struct fdemu_envelope altair = {
		"Altair", CPM_RECORD_BYTES, altair_data_at, altair_sum_agrees, write_altair
	}, micropolis = {
		"Micropolis", 2 * CPM_RECORD_BYTES, micropolis_data_at, micropolis_sum_agrees, NULL
	};
	unsigned int bytes = map->geometry.sector_bytes;

	map->envelope = bytes == ALTAIR_BYTES ? &altair :
			bytes == MICROPOLIS_BYTES || bytes == VECTOR_BYTES ? &micropolis : NULL;
	return map->envelope || (bytes >= CPM_RECORD_BYTES && powerof2(bytes));
}

bool fdemu_cpm_blank(const struct cpm_layout *layout, const struct fdemu_store *store)
{
	uint8_t data[CPM_RECORD_BYTES];

	for (unsigned int i = 0; i < layout->blocks * cpm_block_records(layout); i++)
		if (cpm_peek(layout, store, i, data) && !fdemu_all_same(data, sizeof(data)))
			return false;
	return true;
}

int fdemu_cpm_format(const struct cpm_layout *layout, struct fdemu_store *store,
		     struct fdemu_error *err)
{
	/* An Altair cannot read a sector that lacks its header, so there all are written. */
	bool all = layout->map.geometry.sector_bytes == ALTAIR_BYTES;
	unsigned int records = cpm_block_records(layout);
	uint8_t fill[CPM_MAX_BLOCK_BYTES];
	int ret = 0;

	memset(fill, CPM_FILL, sizeof(fill));
	for (unsigned int i = 0; !ret && i < (all ? layout->blocks : layout->dir_blocks); i++)
		ret = cpm_write(layout, store, i * records, fill, records, FDEMU_STAGE_DATA,
				err);
	return ret;
}

// SPDX-License-Identifier: GPL-2.0
/* Finding, reading and writing the 128-byte records of a volume. */
#include <errno.h>
#include <string.h>

#include "cpm.h"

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

static bool is_micropolis(unsigned int sector_bytes)
{
	return sector_bytes == MICROPOLIS_BYTES || sector_bytes == VECTOR_BYTES;
}

unsigned int fdemu_cpm_data_bytes(unsigned int sector_bytes)
{
	if (sector_bytes == ALTAIR_BYTES)
		return CPM_RECORD_BYTES;
	if (is_micropolis(sector_bytes))
		return 2 * CPM_RECORD_BYTES;
	return sector_bytes >= CPM_RECORD_BYTES && powerof2(sector_bytes) ? sector_bytes : 0;
}

static const struct altair_form *altair_form(const struct cpm_layout *layout, unsigned int track)
{
	unsigned int early = layout->geometry.sectors == ALTAIR_8_INCH_SECTORS ? 6 : 4;

	return track < early ? &altair_early : &altair_late;
}

static const struct altair_form *altair_form_of(const struct fdemu_run *record)
{
	return record->offset == altair_early.data ? &altair_early : &altair_late;
}

/* The number of the sector in a place, and the reverse, as 17 * 17 is 1 modulo 32. */
static unsigned int altair_renumber(const struct cpm_layout *layout, const struct altair_form *form,
				    unsigned int rank)
{
	if (form == &altair_early || layout->geometry.sectors != ALTAIR_8_INCH_SECTORS)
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

/* Some programs that make images leave out all but the data. */
static bool altair_framed(const struct fdemu_run *record)
{
	return record->sector->data[altair_form_of(record)->stop] == ALTAIR_STOP;
}

/* Each carry goes into the next addition, and the last is dropped. */
static bool micropolis_sum_agrees(const struct fdemu_store_sector *sector)
{
	unsigned int sum = 0;

	for (unsigned int i = 1; i < MICROPOLIS_BYTES - 1; i++)
		sum = (sum & 0xff) + (sum >> 8) + sector->data[i];
	return sector->data[0] == MICROPOLIS_SYNC && sector->data[1] == sector->cyl &&
	       sector->data[MICROPOLIS_BYTES - 1] == (uint8_t)sum;
}

bool fdemu_cpm_sum_agrees(const struct fdemu_run *record)
{
	const struct altair_form *form = altair_form_of(record);

	if (record->sector && record->sector->size == MICROPOLIS_BYTES)
		return micropolis_sum_agrees(record->sector);
	return !record->sector || record->sector->size != ALTAIR_BYTES || !altair_framed(record) ||
	       record->sector->data[form->sum] == altair_sum(record->sector->data, form);
}

static struct fdemu_run locate_in_device(const struct fdemu_store *store, uint64_t byte)
{
	unsigned int low = 0, high = store->nr_mapped;

	while (low < high) {
		unsigned int middle = (low + high) / 2;
		const struct fdemu_store_sector *sector = store->mapped[middle];

		if (byte < sector->desc->offset)
			high = middle;
		else if (byte >= sector->desc->offset + sector->size)
			low = middle + 1;
		else if (byte + CPM_RECORD_BYTES <= sector->desc->offset + sector->size)
			return (struct fdemu_run){
				.sector = sector, .bytes = CPM_RECORD_BYTES,
				.offset = byte - sector->desc->offset,
			};
		else
			break;
	}
	return (struct fdemu_run){ .bytes = CPM_RECORD_BYTES };
}

const struct fdemu_store_track *fdemu_cpm_track(const struct cpm_layout *layout,
						const struct fdemu_store *store, unsigned int n)
{
	unsigned int cylinders = layout->geometry.cylinders, sides = layout->geometry.sides;

	if (layout->side1_first && n < cylinders * sides) {
		if (sides == 2 && layout->order == FDEMU_SIDES_ALTERNATE)
			return fdemu_store_track(store, n / 2, !(n % 2));
		if (n < cylinders)
			return fdemu_store_track(store, n, 1);
		return fdemu_store_track(store, layout->order == FDEMU_SIDES_OUT_OUT ?
					 n - cylinders : 2 * cylinders - 1 - n, 0);
	}
	return fdemu_store_nth_track(store, cylinders, sides, layout->order, n);
}

struct fdemu_run fdemu_cpm_locate(const struct cpm_layout *layout, const struct fdemu_store *store,
				  unsigned int record)
{
	const struct fdemu_geometry *shape = &layout->geometry;
	unsigned int records = fdemu_cpm_data_bytes(shape->sector_bytes) / CPM_RECORD_BYTES;
	unsigned int n = layout->boot_sectors + record / records, rank;
	struct fdemu_run run = {
		.bytes = CPM_RECORD_BYTES, .offset = record % records * CPM_RECORD_BYTES
	};
	const struct fdemu_store_track *track;

	n += layout->skew[n % layout->span] - n % layout->span;
	if (layout->linear)
		return locate_in_device(store, layout->offset + (uint64_t)n * shape->sector_bytes +
					       run.offset);

	rank = n % shape->sectors;
	n /= shape->sectors;
	if (shape->sector_bytes == ALTAIR_BYTES) {
		run.offset = altair_form(layout, n)->data;
		rank = altair_renumber(layout, altair_form(layout, n), rank);
	} else if (is_micropolis(shape->sector_bytes)) {
		run.offset += MICROPOLIS_HEADER;
	}

	/* On a track of another shape, only an ID can tell which sector is meant. */
	track = fdemu_cpm_track(layout, store, n);
	if (layout->first_id)
		run.sector = fdemu_track_number(track, layout->first_id + rank);
	else if (track->count >= shape->sectors)
		run.sector = &track->sectors[rank];
	if (run.sector && run.sector->size != shape->sector_bytes)
		run.sector = NULL;
	return run;
}

unsigned int fdemu_cpm_in_a_row(const struct cpm_layout *layout, const struct fdemu_run *record,
				unsigned int most)
{
	const struct fdemu_store_sector *sector = record->sector;
	unsigned int bytes = layout->geometry.sector_bytes;

	/* The layout's sectors need not be the disk's. */
	if (!sector || sector->size != bytes || layout->offset % bytes ||
	    (layout->linear && sector->desc->offset % bytes))
		return 1;
	return MIN(most, (bytes - record->offset) / CPM_RECORD_BYTES);
}

static void copy_data(const struct cpm_layout *layout, uint8_t *to, const uint8_t *from,
		      size_t bytes)
{
	memcpy(to, from, bytes);
	for (size_t i = 0; layout->invert && i < bytes; i++)
		to[i] = ~to[i];
}

bool fdemu_cpm_peek(const struct cpm_layout *layout, const struct fdemu_store *store,
		    unsigned int record, void *to)
{
	struct fdemu_run run = fdemu_cpm_locate(layout, store, record);

	if (!fdemu_peek(run.sector, 0) || !fdemu_cpm_sum_agrees(&run))
		return false;
	copy_data(layout, to, run.sector->data + run.offset, CPM_RECORD_BYTES);
	return true;
}

static int write_altair(const struct cpm_layout *layout, struct fdemu_store *store,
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
		bytes[1] = altair_renumber(layout, form, rank);
	else
		bytes[2] = 1;
	copy_data(layout, bytes + form->data, data, CPM_RECORD_BYTES);
	bytes[form->stop] = ALTAIR_STOP;
	bytes[form->sum] = altair_sum(bytes, form);
	return fdemu_store_write(store, sector, 0, bytes, sizeof(bytes), stage, err);
}

int fdemu_cpm_write(const struct cpm_layout *layout, struct fdemu_store *store, unsigned int record,
		    const void *data, unsigned int count, enum fdemu_stage stage,
		    struct fdemu_error *err)
{
	uint8_t bytes[CPM_MAX_BLOCK_BYTES];
	unsigned int some;
	int ret = 0;

	if (is_micropolis(layout->geometry.sector_bytes))
		return fdemu_fail(err, -EROFS, "Micropolis sectors cannot be written");

	/* A sector's records go together, since only a whole one can replace one that is bad. */
	for (; !ret && count; record += some, count -= some, data += some * CPM_RECORD_BYTES) {
		struct fdemu_run run = fdemu_cpm_locate(layout, store, record);

		some = fdemu_cpm_in_a_row(layout, &run,
					  MIN(count, sizeof(bytes) / CPM_RECORD_BYTES));
		if (run.sector && layout->geometry.sector_bytes == ALTAIR_BYTES) {
			ret = write_altair(layout, store, &run, data, stage, err);
			continue;
		}
		copy_data(layout, bytes, data, some * CPM_RECORD_BYTES);
		ret = fdemu_store_write(store, run.sector, run.offset, bytes,
					some * CPM_RECORD_BYTES, stage, err);
	}
	return ret;
}

bool fdemu_cpm_blank(const struct cpm_layout *layout, const struct fdemu_store *store)
{
	uint8_t data[CPM_RECORD_BYTES];

	for (unsigned int i = 0; i < layout->blocks * cpm_block_records(layout); i++)
		if (fdemu_cpm_peek(layout, store, i, data) && !fdemu_all_same(data, sizeof(data)))
			return false;
	return true;
}

int fdemu_cpm_format(const struct cpm_layout *layout, struct fdemu_store *store,
		     struct fdemu_error *err)
{
	/* An Altair cannot read a sector that lacks its header, so there all are written. */
	bool all = layout->geometry.sector_bytes == ALTAIR_BYTES;
	unsigned int records = cpm_block_records(layout);
	uint8_t fill[CPM_MAX_BLOCK_BYTES];
	int ret = 0;

	memset(fill, CPM_FILL, sizeof(fill));
	for (unsigned int i = 0; !ret && i < (all ? layout->blocks : layout->dir_blocks); i++)
		ret = fdemu_cpm_write(layout, store, i * records, fill, records, FDEMU_STAGE_DATA,
				      err);
	return ret;
}

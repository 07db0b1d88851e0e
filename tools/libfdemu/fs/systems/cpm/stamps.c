// SPDX-License-Identifier: GPL-2.0
/* Files' dates: in every fourth entry under CP/M 3 and P2DOS, or in DateStamper's own file. */
#include <string.h>
#include <time.h>

#include "directory.h"

/* Each of three entries has a slot: created or accessed, updated, and two more bytes. */
#define SLOT_BYTES	10
#define STAMP_BYTES	4
#define DAY_SECONDS	86400
/* 31 December 1977, in days from 1970. */
#define DAY_ZERO	2921

/* DateStamper has a slot for every entry: created, accessed, modified, and a check byte. */
#define DS_NAME		"!!!TIME&DAT"
#define DS_SLOT_BYTES	16
#define DS_STAMP_BYTES	5
#define DS_MODIFIED	(2 * DS_STAMP_BYTES)
#define DS_SLOTS	(CPM_RECORD_BYTES / DS_SLOT_BYTES)
#define DS_FIRST_YEAR	1970
/* In the hour: it is a count of events, from a machine with no clock. */
#define DS_COUNTER	0x80

/* More than 99 if it is not BCD. */
static unsigned int from_bcd(uint8_t byte)
{
	return (byte & 15) > 9 ? 255 : byte / 16 * 10 + (byte & 15);
}

static uint8_t to_bcd(unsigned int value)
{
	return value / 10 * 16 + value % 10;
}

/* Where in the stamps' entry the slot of entry @n is. */
static unsigned int slot_of(unsigned int n)
{
	return 1 + n % CPM_RECORD_ENTRIES * SLOT_BYTES;
}

static unsigned int stamps_of(unsigned int n)
{
	return n | (CPM_RECORD_ENTRIES - 1);
}

static struct fdemu_date native_date(const uint8_t *stamp)
{
	time_t seconds = (time_t)(DAY_ZERO + fdemu_le16(stamp)) * DAY_SECONDS;
	struct tm day;

	if (!fdemu_le16(stamp) || from_bcd(stamp[2]) > 23 || from_bcd(stamp[3]) > 59)
		return (struct fdemu_date){};
	gmtime_r(&seconds, &day);
	return (struct fdemu_date){
		.year = day.tm_year + 1900, .month = day.tm_mon + 1, .day = day.tm_mday,
		.has_time = true, .hour = from_bcd(stamp[2]), .minute = from_bcd(stamp[3]),
	};
}

static void set_native(uint8_t *stamp, const struct fdemu_date *date)
{
	struct tm day = {
		.tm_year = date->year - 1900, .tm_mon = date->month - 1, .tm_mday = date->day
	};
	long days = timegm(&day) / DAY_SECONDS - DAY_ZERO;

	memset(stamp, 0, STAMP_BYTES);
	if (days < 1 || days > UINT16_MAX)
		return;
	stamp[0] = days;
	stamp[1] = days >> 8;
	stamp[2] = to_bcd(date->hour);
	stamp[3] = to_bcd(date->minute);
}

static uint8_t ds_sum(const uint8_t *record)
{
	uint8_t sum = 0;

	for (int i = 0; i < CPM_RECORD_BYTES - 1; i++)
		sum += record[i];
	return sum;
}

/* Read DateStamper's record for entry @n. Returns its number, or 0 if there is no sound one. */
static unsigned int ds_record(const struct cpm_directory *dir, unsigned int n, uint8_t *data)
{
	const struct cpm_layout *layout = dir->layout;
	unsigned int each = cpm_block_records(layout), record = n / DS_SLOTS, block;
	struct cpm_entry wanted;

	memcpy(wanted.name, DS_NAME, CPM_FULL_NAME);
	if (dir->kinds[0] != CPM_FILE || fdemu_cpm_compare_names(dir->entries, &wanted) ||
	    cpm_extent(dir->entries) || record >= dir->entries->records)
		return 0;
	block = cpm_pointer(layout, dir->entries, record / each);
	record = block * each + record % each;
	if (block < layout->dir_blocks || !cpm_peek(layout, dir->store, record, data))
		return 0;
	return data[CPM_RECORD_BYTES - 1] == ds_sum(data) ? record : 0;
}

static struct fdemu_date ds_date(const uint8_t *stamp)
{
	unsigned int year = from_bcd(stamp[0]);
	struct fdemu_date date = {
		.year = DS_FIRST_YEAR + (year + 100 - DS_FIRST_YEAR % 100) % 100,
		.month = from_bcd(stamp[1]), .day = from_bcd(stamp[2]),
		.has_time = !(stamp[3] & DS_COUNTER),
	};

	if (date.has_time) {
		date.hour = from_bcd(stamp[3]);
		date.minute = from_bcd(stamp[4]);
	}
	return year > 99 || !date.month ? (struct fdemu_date){} : date;
}

static void set_ds(uint8_t *stamp, const struct fdemu_date *date)
{
	const unsigned int parts[DS_STAMP_BYTES] = {
		date->year % 100, date->month, date->day, date->hour, date->minute
	};
	bool fits = date->year >= DS_FIRST_YEAR && date->year < DS_FIRST_YEAR + 100;

	for (int i = 0; i < DS_STAMP_BYTES; i++)
		stamp[i] = fits ? to_bcd(parts[i]) : 0;
}

/* A file that was never changed may have only the date of its making. */
struct fdemu_date fdemu_cpm_date(const struct cpm_directory *dir, unsigned int n)
{
	struct fdemu_date date = {};
	uint8_t data[CPM_RECORD_BYTES];
	const uint8_t *slot;

	if (dir->kinds[stamps_of(n)] == CPM_STAMPS) {
		slot = (const uint8_t *)&dir->entries[stamps_of(n)] + slot_of(n);
		date = native_date(slot + STAMP_BYTES);
		date = date.year ? date : native_date(slot);
	}
	if (!date.year && ds_record(dir, n, data)) {
		slot = data + n % DS_SLOTS * DS_SLOT_BYTES;
		date = ds_date(slot + DS_MODIFIED);
		date = date.year ? date : ds_date(slot);
	}
	return date;
}

int fdemu_cpm_set_date(struct cpm_directory *dir, unsigned int n, const struct fdemu_date *date,
		       bool created, struct fdemu_error *err)
{
	uint8_t data[CPM_RECORD_BYTES], *slot;
	unsigned int record = ds_record(dir, n, data);

	if (dir->kinds[stamps_of(n)] == CPM_STAMPS) {
		slot = (uint8_t *)&dir->entries[stamps_of(n)] + slot_of(n);
		if (created) {
			memset(slot, 0, SLOT_BYTES);
			set_native(slot, date);
		}
		set_native(slot + STAMP_BYTES, date);
	}
	if (!record)
		return 0;

	slot = data + n % DS_SLOTS * DS_SLOT_BYTES;
	for (int at = created ? 0 : DS_MODIFIED; at <= DS_MODIFIED; at += DS_STAMP_BYTES)
		set_ds(slot + at, date);
	data[CPM_RECORD_BYTES - 1] = ds_sum(data);
	return cpm_write(dir->layout, dir->store, record, data, 1, FDEMU_STAGE_DATA, err);
}

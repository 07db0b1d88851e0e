// SPDX-License-Identifier: GPL-2.0
/*
 * Where a file ends within its last record. An entry's S1 may count that record's
 * bytes, but CP/M 3 leaves the count as it was when a program adds records, and
 * older systems leave rubbish there. So a count never drops anything but padding.
 */
#include "directory.h"

/* What an entry's count leaves out. */
enum rest {
	REST_NONE,
	REST_MARKS,	/* Ctrl-Z, and perhaps a filler after that */
	REST_FILLER,	/* zeros or a blank disk's filler, which may also be a program's data */
	REST_DATA,
};

static unsigned int uncounted(const struct cpm_layout *layout, const struct cpm_entry *entry)
{
	if (!entry->last_bytes || entry->last_bytes >= CPM_RECORD_BYTES ||
	    !cpm_records(layout, entry))
		return 0;
	return layout->isx ? entry->last_bytes : CPM_RECORD_BYTES - entry->last_bytes;
}

static enum rest rest_of(const struct cpm_directory *dir, const struct cpm_entry *entry)
{
	const struct cpm_layout *layout = dir->layout;
	unsigned int last = cpm_records(layout, entry) - 1, each = cpm_block_records(layout);
	unsigned int at = CPM_RECORD_BYTES - uncounted(layout, entry), start = at, block;
	uint8_t record[CPM_RECORD_BYTES];

	if (at == CPM_RECORD_BYTES)
		return REST_NONE;
	block = cpm_pointer(layout, entry, last / each);
	if (!block || !cpm_peek(layout, dir->store, block * each + last % each, record))
		return REST_NONE;

	while (at < CPM_RECORD_BYTES && record[at] == FDEMU_CONTROL_Z)
		at++;
	if (at == CPM_RECORD_BYTES)
		return REST_MARKS;
	if ((record[at] && record[at] != CPM_FILL) ||
	    !fdemu_all_same(record + at, CPM_RECORD_BYTES - at))
		return REST_DATA;
	return at > start ? REST_MARKS : REST_FILLER;
}

bool fdemu_cpm_counts_hold(const struct cpm_directory *dir)
{
	int lead = 0;

	for (unsigned int n = 0; n < dir->layout->entries; n++) {
		enum rest rest = dir->kinds[n] == CPM_FILE ? rest_of(dir, &dir->entries[n]) :
							     REST_NONE;

		lead += rest == REST_DATA ? -1 : rest == REST_FILLER;
	}
	return lead >= 0;
}

unsigned int fdemu_cpm_padding(const struct cpm_directory *dir, const struct cpm_entry *last,
			       bool counts_hold)
{
	enum rest rest = rest_of(dir, last);

	/* ISX keeps the count up to date, and does not pad. */
	if (dir->layout->isx || rest == REST_MARKS || (rest == REST_FILLER && counts_hold))
		return uncounted(dir->layout, last);
	return 0;
}

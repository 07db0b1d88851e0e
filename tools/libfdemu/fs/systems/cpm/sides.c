// SPDX-License-Identifier: GPL-2.0
/* A second volume, on the side of a disk that a one-sided layout leaves unused. */
#include "base/spelling.h"
#include "directory.h"

/* No machine reserves more. */
#define MAX_BOOT_TRACKS	4

/* What an older format left behind seldom has whole entries that suit the layout. */
static bool holds_volume(struct cpm_layout *layout, struct fdemu_store *store, double *score)
{
	struct cpm_directory dir;
	struct cpm_assessment found;

	fdemu_cpm_open(&dir, layout, store);
	fdemu_cpm_assess(&dir, &found);
	if (!found.plausible || found.misfits || !found.lowest || !found.used)
		return false;
	layout->entries = layout->known ? MIN(layout->entries, found.entries) : found.entries;
	layout->dir_blocks = layout->known ? layout->dir_blocks : cpm_entry_blocks(layout);
	*score = found.score;
	return true;
}

bool fdemu_cpm_other_side(struct fdemu_reading *reading, struct cpm_layout *other)
{
	const struct cpm_layout *layout = reading->layout;
	struct fdemu_store *store = reading->store;
	double score;

	if (layout->chosen || layout->map.linear ||
	    layout->map.geometry.sides == store->geometry.sides)
		return false;
	*other = *layout;
	other->map.side1_first = !layout->map.side1_first;
	if (layout->map.first_id && fdemu_cpm_cpc_layout(store, 1, other))
		other->statement = layout->statement;
	if (other->map.side1_first && holds_volume(other, store, &score)) {
		reading->score += score;
		return true;
	}

	/* A volume that starts elsewhere is another machine's, with an order of its own. */
	for (unsigned int boot = 0; boot <= MAX_BOOT_TRACKS; boot++) {
		other->map.boot_sectors = boot * other->map.geometry.sectors;
		other->map.first_id = 0;
		if (holds_volume(other, store, &score)) {
			fdemu_reading_damage(reading, "side %u has another volume, after %u reserved tracks; %s reads it, given its layout%s",
					     other->map.side1_first, boot, FDEMU_OPTION("diskdef"),
					     other->map.side1_first ? " with ':side1-first'" : "");
			break;
		}
	}
	return false;
}

// SPDX-License-Identifier: GPL-2.0
/*
 * Finding the layouts that a disk may have. The directory shows where the volume
 * starts and the size of its blocks, but often lies within one sector or track,
 * so every skew and order of sides that it allows is proposed. What is in the
 * files then decides among them: see choose.c.
 */
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "directory.h"
#include "fs/trust/recognise.h"

/* How likely a layout is before a look at the disk, which orders the search. */
#define KNOWN_PRIOR	2.0
#define COMMON_PRIOR	1.0	/* on top of that */
#define MISFIT_COST	1.0	/* for each way in which the volume does not fill the disk */
#define ORDER_COST	0.25	/* sides that do not alternate */
#define TURNED_COST	2.0	/* head 1 first, in a way that no known machine has */
#define MID_TRACK_COST	2.0	/* a directory that starts within a track */
#define LEAST_PRIOR	(-4.0)

/* In a reading's score, no prior may outweigh another by enough to decide alone... */
#define PRIOR_WEIGHT	0.4
/* ...but that of the layout in which all 8-inch software was sold. */
#define STANDARD_NAME	"ibm-3740"
#define STANDARD_PRIOR	3.0
/* Added to STANDARD_PRIOR. It counts for writing too, but is too small to decide alone. */
#define STANDARD_CREDIT	1.5

#define CDOS_SKEW	11
#define ITC_SKEW	4

/* Bounds on the work that any disk can cause. */
#define MAX_STARTS	6
#define MAX_PROPOSALS	64
#define MAX_VOTERS	256
/* A layout is dropped if its directory scores this much less than the best. */
#define MARGIN		12.0

/**
 * struct search - for the layouts of one disk
 * @store: the disk
 * @dir: room to read a directory
 * @skews: to try
 * @voters: entries from near the start that is being tried
 * @nr_voters: how many
 * @best: the likeliest layouts so far, in order
 * @count: how many
 */
struct search {
	struct fdemu_store *store;
	struct cpm_directory dir;
	struct cpm_skews skews;
	struct cpm_entry voters[MAX_VOTERS];
	unsigned int nr_voters;
	struct cpm_layout best[MAX_PROPOSALS];
	unsigned int count;
};

static void assess_under(struct search *search, const struct cpm_layout *layout,
			 struct cpm_assessment *found)
{
	fdemu_cpm_open(&search->dir, layout, search->store);
	fdemu_cpm_assess(&search->dir, found);
}

static void keep(struct search *search, const struct cpm_layout *layout, double score)
{
	unsigned int at = search->count;

	score += layout->prior;
	while (at && search->best[at - 1].merit < score)
		at--;
	if (at == MAX_PROPOSALS)
		return;
	search->count = MIN(search->count + 1, MAX_PROPOSALS);
	memmove(&search->best[at + 1], &search->best[at],
		(search->count - at - 1) * sizeof(*search->best));
	search->best[at] = *layout;
	search->best[at].merit = score;
	search->best[at].prior = fmax(layout->prior, LEAST_PRIOR);
}

/* Whether the disk has the layout's sectors. It is less likely for any that it has besides. */
static bool suit(struct cpm_layout *layout, const struct fdemu_geometry *disk)
{
	const struct fdemu_geometry *shape = &layout->map.geometry;

	layout->prior -= MISFIT_COST * ((disk->sides != shape->sides) +
					(disk->sectors != shape->sectors) +
					(disk->cylinders < shape->cylinders ||
					 disk->cylinders > shape->cylinders + CPM_SPARE_CYLINDERS));
	return disk->sector_bytes == shape->sector_bytes && disk->sides >= shape->sides &&
	       disk->sectors >= shape->sectors && disk->sectors <= shape->sectors + 1;
}

/* CP/M gives out the lowest free block, so one that is unused below others is the directory's. */
static bool directory_is_larger(struct search *search, const struct cpm_layout *layout,
				const struct cpm_assessment *found)
{
	uint8_t data[CPM_RECORD_BYTES];

	return found->used > layout->entries ||
	       (found->lowest > layout->dir_blocks &&
		cpm_peek(layout, search->store,
			 layout->dir_blocks * cpm_block_records(layout), data) &&
		data[0] == CPM_FILL && fdemu_all_same(data, sizeof(data)));
}

static void try_machines(struct search *search)
{
	const struct fdemu_geometry *disk = &search->store->geometry;

	for (const struct cpm_machine *machine = fdemu_cpm_machines; machine->name; machine++) {
		struct cpm_layout layout;
		struct cpm_assessment found;

		fdemu_cpm_machine_layout(machine, &layout);
		if (!suit(&layout, disk) ||
		    disk->cylinders > layout.map.geometry.cylinders * 3 / 2 ||
		    layout.map.geometry.cylinders > disk->cylinders * 3 / 2)
			continue;
		/* Another machine may use all of a disk of which this one would use a part. */
		layout.known = true;
		layout.prior = KNOWN_PRIOR + (layout.prior ? layout.prior - MISFIT_COST / 2 :
					      machine->flags & CPM_COMMON ? COMMON_PRIOR : 0);
		assess_under(search, &layout, &found);
		if (found.plausible && !directory_is_larger(search, &layout, &found))
			keep(search, &layout, found.score);
	}
}

/* Try a layout that lacks only the size of its directory. */
static void try_layout(struct search *search, struct cpm_layout *layout)
{
	struct cpm_assessment found;

	assess_under(search, layout, &found);
	if (!found.plausible)
		return;
	layout->entries = found.entries;
	layout->dir_blocks = cpm_entry_blocks(layout);
	keep(search, layout, found.score);
}

/* The entries that suit a layout's blocks, pointers and extents. */
static unsigned int votes_for(const struct search *search, const struct cpm_layout *layout)
{
	unsigned int votes = 0;

	for (unsigned int i = 0; i < search->nr_voters; i++) {
		const struct cpm_entry *entry = &search->voters[i];

		votes += fdemu_cpm_fit(layout, entry) == CPM_EXACT &&
			 cpm_pointer(layout, entry, 0) < layout->blocks;
	}
	return votes;
}

/*
 * Given the size of a block, set the number of blocks and an entry's extents
 * to what most entries suit, or else to what is usual. Returns the votes.
 */
static unsigned int vote(const struct search *search, struct cpm_layout *layout)
{
	unsigned int capacity = MIN(fdemu_cpm_capacity(layout), CPM_MAX_BLOCKS), most = 0;
	struct cpm_layout trial = *layout;

	layout->extents = 0;
	/* First pointers of the usual width for so many blocks, and then of the other. */
	for (int other = 0; other < 2; other++) {
		trial.blocks = other ? MIN(capacity, CPM_NARROW_BLOCKS) : capacity;
		trial.wide = other && capacity <= CPM_NARROW_BLOCKS;
		trial.prior -= MISFIT_COST * other;
		for (trial.extents = cpm_most_extents(&trial); trial.extents; trial.extents /= 2) {
			unsigned int votes = votes_for(search, &trial);

			if (votes > most || !layout->extents) {
				most = votes;
				*layout = trial;
			}
		}
	}
	return most;
}

/* Try a layout that has its tracks with each size of block and each skew. */
static void try_blocks(struct search *search, const struct cpm_layout *tracks)
{
	struct cpm_layout sizes[5], layout;
	unsigned int votes[5], most = 0;

	for (int i = 0; i < 5; i++) {
		sizes[i] = *tracks;
		sizes[i].block_bytes = CPM_MIN_BLOCK_BYTES << i;
		/* Files of one block suit any size, but floppies seldom have large ones. */
		sizes[i].prior -= MISFIT_COST * MAX(i - 2, 0);
		votes[i] = vote(search, &sizes[i]);
		most = MAX(most, votes[i]);
	}
	for (int i = 0; i < 5; i++) {
		if (4 * (votes[i] + 1) < 3 * (most + 1) || sizes[i].blocks < 4)
			continue;
		for (unsigned int n = 0; n < search->skews.count; n++) {
			layout = sizes[i];
			memcpy(layout.map.skew, search->skews.at[n].ranks, layout.map.span);
			layout.prior += search->skews.at[n].prior;
			try_layout(search, &layout);
		}
	}
}

/* Try the orders in which one side comes first. @start counts tracks with the sides alternating. */
static void try_side_by_side(struct search *search, const struct cpm_layout *start)
{
	static const unsigned int usual[] = { 35, 40, 70, 77, 80 };
	const struct fdemu_geometry *disk = &start->map.geometry;
	struct cpm_layout layout = *start;

	layout.map.boot_sectors -= start->map.boot_sectors / disk->sectors / 2 * disk->sectors;
	for (int i = -1; i < (int)(sizeof(usual) / sizeof(*usual)); i++) {
		layout.map.geometry.cylinders = i < 0 ? disk->cylinders : usual[i];
		if (i >= 0 && (usual[i] >= disk->cylinders || usual[i] + 5 < disk->cylinders))
			continue;
		layout.prior = start->prior - ORDER_COST - (i < 0 ? 0 : MISFIT_COST);
		for (layout.map.order = FDEMU_SIDES_OUT_OUT;
		     layout.map.order < FDEMU_NR_SIDE_ORDERS; layout.map.order++)
			try_blocks(search, &layout);
	}
	layout.map.geometry = *disk;
	layout.map.geometry.sides = 1;
	layout.map.order = FDEMU_SIDES_ALTERNATE;
	layout.prior = start->prior - MISFIT_COST;
	try_blocks(search, &layout);
}

/* Whether a record is of a directory, and has names in it. Its files join the voters. */
static bool sample_record(struct search *search, const struct cpm_layout *layout,
			  unsigned int record)
{
	struct cpm_entry entries[CPM_RECORD_ENTRIES];

	if (!cpm_peek(layout, search->store, record, entries) ||
	    !fdemu_cpm_names_any(entries))
		return false;
	for (int i = 0; i < CPM_RECORD_ENTRIES && search->nr_voters < MAX_VOTERS; i++) {
		enum cpm_kind kind = fdemu_cpm_kind(&entries[i]);

		if (kind == CPM_FILE || kind == CPM_ERASED)
			search->voters[search->nr_voters++] = entries[i];
	}
	return true;
}

/* The first sector of a layout's first @tracks that starts like a directory; -1 if none does. */
static int sample_tracks(struct search *search, const struct cpm_layout *layout,
			 unsigned int tracks)
{
	unsigned int each = fdemu_map_data_bytes(&layout->map) / CPM_RECORD_BYTES;
	int first = -1;

	search->nr_voters = 0;
	for (unsigned int sector = 0; sector < tracks * layout->map.span; sector++) {
		bool named = false;

		/* A disk without reserved tracks may have a loader in its first entries. */
		for (unsigned int i = 0; i < each && (!i || named || !sector); i++)
			named |= sample_record(search, layout, sector * each + i);
		if (named && first < 0)
			first = sector;
	}
	return first;
}

static void try_start(struct search *search, const struct cpm_layout *start)
{
	const struct fdemu_geometry *disk = &start->map.geometry;
	bool on_side1 = start->map.boot_sectors / disk->sectors % 2;
	struct cpm_layout turned = *start;

	/* A directory may go on for some tracks, on either side. */
	sample_tracks(search, start, 3 * disk->sides);
	try_blocks(search, start);
	if (disk->sides == 1)
		return;

	/* The same start with head 1 first, which is likelier if that reserves whole cylinders. */
	turned.map.side1_first = true;
	turned.map.boot_sectors += on_side1 ? -disk->sectors : disk->sectors;
	turned.prior -= on_side1 ? ORDER_COST : TURNED_COST;
	try_blocks(search, &turned);
	turned.prior = start->prior - TURNED_COST;
	try_side_by_side(search, on_side1 ? &turned : start);
}

/* Whether the first sector of the track before is unreadable, and so may be where it starts. */
static bool follows_damage(struct search *search, const struct cpm_layout *start,
			   struct cpm_layout *before)
{
	const struct fdemu_store_sector *sector;

	if (!start->map.boot_sectors)
		return false;
	*before = *start;
	before->map.boot_sectors -= start->map.span;
	sector = cpm_locate(before, search->store, 0).sector;
	return sector && !fdemu_peek(sector, 0);
}

/* Whether a track's first sector may be a directory's, though it shows no files. */
static bool could_start(struct search *search, const struct cpm_layout *start)
{
	uint8_t data[CPM_RECORD_BYTES];

	if (!cpm_peek(start, search->store, 0, data))
		return true;
	return data[0] == CPM_FILL && data[CPM_ENTRY_BYTES] == CPM_FILL &&
	       !fdemu_all_same(data, sizeof(data));
}

/*
 * The directory is first seen at sector @first. Either the reserved area ends
 * there, or the skew starts there on every track. Both are rare.
 */
static void try_mid_track(struct search *search, const struct cpm_layout *start, unsigned int first)
{
	struct cpm_skews *skews = &search->skews, kept = *skews;
	struct cpm_layout layout = *start;

	layout.prior = -MID_TRACK_COST;
	for (unsigned int n = 0; n < skews->count; n++)
		for (unsigned int i = 0; i < start->map.span; i++)
			skews->at[n].ranks[i] = (kept.at[n].ranks[i] + first) % start->map.span;
	if (start->map.span <= CPM_MAX_TABLE)
		try_start(search, &layout);

	skews->count = 1;
	skews->at[0] = kept.at[0];
	layout.map.boot_sectors += first;
	try_start(search, &layout);
	*skews = kept;
}

static void try_tracks(struct search *search, bool invert)
{
	const struct fdemu_geometry *disk = &search->store->geometry;
	struct cpm_layout start = {
		.map = { .geometry = *disk, .span = disk->sectors, .invert = invert },
	};
	struct cpm_layout other;
	unsigned int starts = 0;

	fdemu_cpm_set_envelope(&start.map);
	cpm_set_skew(&start, 1);
	for (unsigned int n = 0; n < disk->cylinders * disk->sides && starts < MAX_STARTS; n++) {
		int first;

		start.map.boot_sectors = n * disk->sectors;
		first = sample_tracks(search, &start, 1);
		if (first < 0)
			continue;
		if (!starts++) {
			fdemu_cpm_list_skews(&start, search->store, &search->skews);
			if (follows_damage(search, &start, &other))
				try_start(search, &other);
		}
		try_start(search, &start);
		if (first && starts == 1 && !could_start(search, &start))
			try_mid_track(search, &start, first);
	}
}

/*
 * cpmtools' layouts count their way through the block device. But they often
 * pass over a first track of another density as if it were like the rest.
 */
static void adapt(struct cpm_layout *layout, const struct fdemu_store *store)
{
	const struct fdemu_store_track *first = fdemu_store_track(store, 0, 0);
	const struct fdemu_geometry *disk = &store->geometry;
	struct fdemu_geometry *shape = &layout->map.geometry;

	if (layout->map.offset || shape->sector_bytes != disk->sector_bytes || !disk->sectors ||
	    shape->sectors % disk->sectors ||
	    (first->count == disk->sectors && first->sectors->size == disk->sector_bytes))
		return;
	layout->map.linear = false;
	shape->cylinders = howmany(shape->cylinders * shape->sectors, disk->sectors * disk->sides);
	shape->sides = disk->sides;
	shape->sectors = disk->sectors;
}

/* To cpmtools, whose name it is too, 80 tracks on one side are the same as 40 on each of two. */
static bool run_together(struct cpm_layout *layout, const struct fdemu_geometry *disk)
{
	const struct fdemu_geometry *shape = &layout->map.geometry;

	layout->map.linear = layout->machine && layout->machine->flags & CPM_IN_CPMTOOLS &&
			 disk->sectors == shape->sectors &&
			 disk->sector_bytes == shape->sector_bytes &&
			 disk->cylinders * disk->sides == shape->cylinders * shape->sides;
	return layout->map.linear;
}

static int probe_named(struct fdemu_probe *probe, struct fdemu_error *err)
{
	const struct fdemu_geometry *disk = &probe->store->geometry, *shape;
	struct cpm_layout layout;
	int ret = fdemu_cpm_find(probe->name, &layout, err);

	if (ret)
		return ret;
	shape = &layout.map.geometry;
	if (layout.map.linear)
		adapt(&layout, probe->store);
	else if (!suit(&layout, disk) && !run_together(&layout, disk))
		return fdemu_fail(err, -EMEDIUMTYPE,
				  "CP/M layout '%.40s' is for %ux%ux%ux%u (cylinders, sides, sectors, bytes), but the disk is %ux%ux%ux%u",
				  probe->name, shape->cylinders, shape->sides, shape->sectors,
				  shape->sector_bytes, disk->cylinders, disk->sides, disk->sectors,
				  disk->sector_bytes);
	/* Of a raw image's geometries, one that cuts the volume short is the last resort. */
	if (!cpm_locate(&layout, probe->store,
			layout.blocks * cpm_block_records(&layout) - 1).sector)
		layout.prior -= MARGIN;
	fdemu_propose(probe, &layout, sizeof(layout));
	return 0;
}

void fdemu_cpm_weigh(struct fdemu_reading *reading, double evidence)
{
	const struct cpm_layout *layout = reading->layout;

	reading->anchor = cpm_locate(layout, reading->store, 0).sector;
	reading->standard = layout->prior >= KNOWN_PRIOR && !strcmp(layout->name, STANDARD_NAME);
	reading->prior = reading->standard ? STANDARD_PRIOR :
			 PRIOR_WEIGHT * fmax(layout->prior, LEAST_PRIOR);
	reading->score = evidence + reading->prior + reading->standard * STANDARD_CREDIT;
	/* Only a layout that is known to be a last resort has less. */
	reading->score += fmin(layout->prior - LEAST_PRIOR, 0);
}

/* The best merit so far, among readings that include a raw image's other geometries. */
static double best_merit(const struct fdemu_readings *readings)
{
	double best = -INFINITY;

	for (unsigned int i = 0; i < readings->count; i++)
		best = fmax(best, ((const struct cpm_layout *)readings->at[i]->layout)->merit);
	return best;
}

/* fdemu 1.0 took a large CDOS disk for ITC's, and wrote its files with that skew. */
static void propose_mistaken(struct fdemu_probe *probe, struct cpm_layout *stated)
{
	if (fdemu_cpm_skew_step(stated) != CDOS_SKEW || stated->map.geometry.sides == 1)
		return;
	cpm_set_skew(stated, ITC_SKEW);
	*stated->name = '\0';
	stated->machine = NULL;
	stated->prior = LEAST_PRIOR - FDEMU_DECISIVE - MISFIT_COST;
	fdemu_propose(probe, stated, sizeof(*stated));
}

int fdemu_cpm_probe(struct fdemu_probe *probe, struct fdemu_error *err)
{
	const struct fdemu_geometry *disk = &probe->store->geometry;
	struct fdemu_volume_map plain = { .geometry = *disk };
	struct cpm_layout stated;
	struct search *search;

	if (fdemu_cpm_stated(probe->store, &stated)) {
		stated.chosen = probe->name;
		if (fdemu_propose(probe, &stated, sizeof(stated))) {
			propose_mistaken(probe, &stated);
			return 0;
		}
	}
	if (probe->name)
		return probe_named(probe, err);
	if (!disk->sectors || disk->sectors > FDEMU_MAX_SPAN || !fdemu_cpm_set_envelope(&plain))
		return 0;
	search = malloc(sizeof(*search));
	if (!search)
		return fdemu_fail(err, -ENOMEM, "out of memory");
	search->store = probe->store;
	search->count = 0;

	try_machines(search);
	try_tracks(search, false);
	if (!search->count)
		try_tracks(search, true);
	for (unsigned int i = 0; i < search->count; i++)
		if (search->best[i].merit > best_merit(probe->readings) - MARGIN)
			fdemu_propose(probe, &search->best[i], sizeof(*search->best));
	free(search);
	return 0;
}

// SPDX-License-Identifier: GPL-2.0
/* Whether a disk may be written. A write under a wrong layout destroys other files. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/spelling.h"
#include "files.h"
#include "fs/trust/account.h"
#include "fs/entries.h"

static int allow_by_name(const struct fdemu_files *files, const char *why, struct fdemu_error *err)
{
	struct fdemu_error option;

	fdemu_option_for(files, files->reading, &option);
	return fdemu_fail(err, -EROFS, "%s; if it is right, %s allows writing", why,
			  option.message);
}

int fdemu_check_writable(const struct fdemu_files *files, struct fdemu_error *why)
{
	const struct fdemu_verdict *verdict = &files->verdict;
	const struct fdemu_reading *best = verdict->best;

	if (!best->type->writer)
		return fdemu_fail(why, -1, "fdemu only reads %s", best->type->title);
	if (best->nr_damaged)
		return fdemu_fail(why, -1, "its directory is damaged");
	if (best->read_only)
		return fdemu_fail(why, -1, "%s", best->read_only);
	if (verdict->other)
		return fdemu_fail(why, -1, "it also holds %s; %s allows writing over that",
				  verdict->other->title,
				  FDEMU_SETTING("fstype", "%s", best->type->name));
	for (unsigned int i = 0; i < best->nr_nodes; i++)
		if (best->nodes[i]->flaw && !best->nodes[i]->doubt &&
		    best->nodes[i]->flaw != fdemu_cut_short)
			return fdemu_fail(why, -1, "%s is damaged: %s", best->nodes[i]->name,
					  best->nodes[i]->flaw);
	if (verdict->grounds == FDEMU_BY_GUESS)
		return allow_by_name(files, "its layout is a guess", why);
	if (verdict->named)
		return 0;
	if (!best->known && !best->statement)
		return allow_by_name(files, "its layout is worked out, and not a known one", why);
	return 0;
}

int fdemu_check_proven(struct fdemu_files *files, bool takes_room, struct fdemu_error *err)
{
	if (fdemu_change_is_proven(&files->verdict, takes_room))
		return 0;
	return allow_by_name(files,
			     "the files on the disk do not prove its layout well enough for this change",
			     err);
}

static bool has_two_volumes(const struct fdemu_reading *reading)
{
	for (unsigned int i = 0; i < reading->nr_nodes; i++)
		if (reading->nodes[i]->folder && !strcmp(reading->nodes[i]->name, FDEMU_SIDE_1))
			return true;
	return false;
}

/*
 * Here @named is the reading that the user chose, and @found is what the disk shows by itself.
 * Whether @named has @found's file @node, in any folder: a second side's may be at the top.
 */
static bool keeps_file(const struct fdemu_reading *named, const struct fdemu_verdict *found,
		       const struct fdemu_node *node)
{
	bool sure = !node->doubt && found->grounds <= FDEMU_BY_CONTENTS;

	for (unsigned int i = 0; i < named->nr_nodes; i++)
		if (!strcmp(named->nodes[i]->name, node->name) &&
		    (!sure || fdemu_same_data(found->best, node, named, named->nodes[i])))
			return true;
	return false;
}

/* Whether a sector is of @named's volume, as far as it can be told from another on side 1. */
static bool is_in_volume(const struct fdemu_reading *named, const struct fdemu_reading *found,
			 const struct fdemu_store_sector *sector)
{
	return sector && (!named->anchor || sector->side == named->anchor->side ||
			  !has_two_volumes(found));
}

/* The first file of @found that @named lacks or garbles, or NULL. */
static const char *lost_file(const struct fdemu_reading *named, const struct fdemu_verdict *found)
{
	for (unsigned int i = 0; i < found->best->nr_nodes; i++) {
		const struct fdemu_node *node = found->best->nodes[i];

		if (node->nr_runs && !node->folder && (!node->flaw || node->doubt) &&
		    is_in_volume(named, found->best, node->runs->sector) &&
		    !keeps_file(named, found, node))
			return node->name;
	}
	return NULL;
}

/* Whether @named takes for free room any of the directory or system tracks of @found. */
static bool overruns_system(const struct fdemu_reading *named, const struct fdemu_verdict *found)
{
	const struct fdemu_node *system = &found->best->system;
	struct fdemu_account account;
	bool overruns;

	if (found->grounds > FDEMU_BY_CONTENTS || !found->best->nr_nodes)
		return false;
	overruns = !fdemu_account_for(named, &account);
	for (unsigned int i = 0; !overruns && i < system->nr_runs; i++) {
		const struct fdemu_store_sector *sector = system->runs[i].sector;

		overruns = is_in_volume(named, found->best, sector) &&
			   !account.uses[sector - named->store->sectors];
	}
	free(account.uses);
	return overruns;
}

int fdemu_check_choice(struct fdemu_files *files, struct fdemu_error *err)
{
	struct fdemu_verdict found;
	struct fdemu_error option;
	const char *lost = NULL;
	int ret;

	if (!files->verdict.forced || (files->about.unsafe && files->reading->nr_nodes))
		return 0;
	ret = fdemu_recognise(&files->store, 1, NULL, &found, err);
	/* Of two sound volumes that stand apart, the user may give up either. */
	if (found.best && !found.other)
		lost = lost_file(files->reading, &found);
	if (found.best && !lost && found.best->type == files->reading->type &&
	    overruns_system(files->reading, &found))
		lost = "part of its directory";
	if (lost) {
		fdemu_option_for(files, found.best, &option);
		fdemu_fail(&files->why, 0,
			   "it contradicts the layout that was named, under which %s would be lost; it suits %s",
			   lost, option.message);
		files->about.unsafe = files->why.message;
		files->about.read_only = files->why.message;
	}
	if (lost && !files->reading->nr_nodes) {
		fdemu_warn(err, "the disk has no files as it was named, but has with %s",
			   option.message);
		files->about.damage = files->why.message;
	}
	fdemu_verdict_free(&found);
	return ret;
}

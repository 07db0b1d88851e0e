// SPDX-License-Identifier: GPL-2.0
/* What is said about a disk: how sure its layout is, and why it cannot be read or written. */
#include <stdlib.h>
#include <string.h>

#include <fdemu/text.h>

#include "files.h"

static const char *if_set(const char *text)
{
	return *text ? text : NULL;
}

/* The option that chooses a reading, as a user types it. */
static void option_for(const struct fdemu_reading *reading, struct fdemu_error *text)
{
	char *word;

	if (reading->kind == FDEMU_CONTENTS_CPM)
		fdemu_fail(text, 0, "%s", reading->name);
	else
		fdemu_fail(text, 0, "%s%s%s", reading->type->name, *reading->name ? ":" : "",
			   reading->name);
	word = fdemu_quote_shell(text->message);
	snprintf(text->message, sizeof(text->message), "--%s %s",
		 reading->kind == FDEMU_CONTENTS_CPM ? "diskdef" : "fstype", word ?: "");
	free(word);
}

static void warn_of_rival(const struct fdemu_verdict *verdict, struct fdemu_error *err)
{
	struct fdemu_error best, rival;

	option_for(verdict->best, &best);
	option_for(verdict->rival, &rival);
	fdemu_warn(err,
		   "the layout is %s: the files are read as with %s (%s), and differ with %s (%s)",
		   verdict->certainty == FDEMU_OPEN ? "a guess" : "likely but not sure",
		   best.message, verdict->best->about, rival.message, verdict->rival->about);
}

static const char *next_step(const struct fdemu_reading *best)
{
	if (!best)
		return "--fstype TYPE tries harder, and 'fdemuctl convert' gives the raw sectors";
	if (best->kind == FDEMU_CONTENTS_BLANK)
		return "--diskdef NAME makes it a CP/M disk, and mkfs.fat on a drive a FAT one";
	if (best->kind == FDEMU_CONTENTS_UNFORMATTED)
		return "'fdemuctl format' formats it in a drive";
	if (best->mount_type || best->kind == FDEMU_CONTENTS_TAR)
		return "'fdemuctl info' gives the command that opens it";
	return "'fdemuctl convert' to a raw image gives its sectors, for another tool";
}

static void refuse(struct fdemu_files *files)
{
	const struct fdemu_reading *best = files->verdict.best;
	const char *why = best && best->refusal ? best->refusal : "fdemu cannot list its files";
	bool empty = best && (best->kind == FDEMU_CONTENTS_BLANK ||
			      best->kind == FDEMU_CONTENTS_UNFORMATTED);

	snprintf(files->why.message, sizeof(files->why.message), "the disk seems to hold %s%s%s; %s",
		 files->about.contents.title, best && !empty ? ", but " : "",
		 best && !empty ? why : "", next_step(best));
	files->about.obstacle = best ? best->refusal : NULL;
	files->about.refusal = files->why.message;
}

/* Read by inference, write by knowledge: a write under a wrong layout destroys other files. */
static int check_safe(const struct fdemu_verdict *verdict, bool named, struct fdemu_error *why)
{
	const struct fdemu_reading *best = verdict->best;
	struct fdemu_error option;

	if (!best->type->writer)
		return fdemu_fail(why, -1, "fdemu only reads %s", best->type->title);
	if (best->nr_damaged)
		return fdemu_fail(why, -1, "its directory is damaged");
	if (best->read_only)
		return fdemu_fail(why, -1, "%s", best->read_only);
	for (unsigned int i = 0; i < best->nr_nodes; i++)
		if (best->nodes[i]->flaw && best->nodes[i]->flaw != fdemu_cut_short)
			return fdemu_fail(why, -1, "%s is damaged: %s", best->nodes[i]->name,
					  best->nodes[i]->flaw);
	if (named || (best->known && !verdict->twin && !verdict->disjointed &&
		      verdict->certainty <= FDEMU_CLEAR))
		return 0;
	option_for(best, &option);
	return fdemu_fail(why, -1, "%s; if it is right, %s allows writing",
			  best->known ? "the files do not single out one layout" :
					"its layout is worked out, and not a known one",
			  option.message);
}

void fdemu_about_make(struct fdemu_files *files, bool named, struct fdemu_error *err)
{
	static const char *const certainties[] = {
		[FDEMU_CERTAIN] = "certain", [FDEMU_CLEAR] = "clear", [FDEMU_LIKELY] = "likely",
		[FDEMU_OPEN] = "open",
	};
	const struct fdemu_verdict *verdict = &files->verdict;
	const struct fdemu_reading *best = files->reading;
	struct fdemu_about *about = &files->about;

	fdemu_verdict_contents(verdict, &about->contents);
	if (!best) {
		refuse(files);
		return;
	}
	about->label = if_set(best->label);
	about->layout = if_set(best->name);
	about->description = if_set(best->about);
	about->certainty = certainties[verdict->certainty];
	about->rival = verdict->rival ? verdict->rival->name : NULL;
	about->damage = if_set(best->damage);
	if (check_safe(verdict, named, &files->why))
		about->unsafe = files->why.message;
	about->read_only = about->unsafe;

	if (verdict->certainty > FDEMU_CLEAR)
		warn_of_rival(verdict, err);
	else if (verdict->disjointed)
		fdemu_warn(err,
			   "the files may be garbled: under this layout their sectors do not seem to follow on from each other%s",
			   named ? "; without the option, 'fdemuctl info' says what fits best" : "");
	if (best->nr_damaged > 1)
		fdemu_warn(err, "the directory is damaged in %u places; first, %s",
			   best->nr_damaged, best->damage);
	else if (best->nr_damaged)
		fdemu_warn(err, "the directory is damaged: %s", best->damage);
}

// SPDX-License-Identifier: GPL-2.0
/* Filling in struct fdemu_about: how sure its layout is, and why it cannot be read. */
#include <stdlib.h>
#include <string.h>

#include "base/spelling.h"
#include "base/text.h"
#include "files.h"

static const char *if_set(const char *text)
{
	return *text ? text : NULL;
}

void fdemu_option_for(const struct fdemu_files *files, const struct fdemu_reading *reading,
		      struct fdemu_error *text)
{
	const char *format = files->about.other_format ? reading->store->format_words : "";
	const char *option = reading->type->layout_option;
	char *word;

	if (option)
		fdemu_fail(text, 0, "%s", reading->name);
	else
		fdemu_fail(text, 0, "%s%s%s", reading->type->name, *reading->name ? ":" : "",
			   reading->name);
	word = fdemu_quote_shell(text->message);
	fdemu_fail(text, 0, "%s",
		   fdemu_spell_after(format, option ?: "fstype", "%s", word ?: "").text);
	free(word);
}

static void add_next_step(const struct fdemu_reading *best, struct fdemu_error *why)
{
	const char *step = "'fdemuctl convert' to a raw image gives its sectors, for another tool";
	struct fdemu_spelt option = {};

	if (!best) {
		option = fdemu_spell_after("", "fstype", "TYPE");
		step = " tries harder, and 'fdemuctl convert' gives the raw sectors";
	} else if (best->type->next_step) {
		if (best->type->next_option)
			option = fdemu_spell_after("", best->type->next_option, "NAME");
		step = best->type->next_step;
	} else if (best->mount_type || best->type->lister) {
		step = "'fdemuctl info' gives the command that opens it";
	}
	fdemu_fail(why, 0, "%s; %s%s", why->message, option.text, step);
}

static void refuse(struct fdemu_files *files)
{
	const struct fdemu_reading *best = files->verdict.best;
	const char *why = best && best->refusal ? best->refusal : "fdemu cannot list its files";
	bool empty = best && best->type->empty;

	if (files->verdict.left_over) {
		fdemu_fail(&files->why, 0,
			   "the disk has %zu KiB of data, but %s with no files of its own, which may be left over from an earlier use; %s takes it for empty, and 'fdemuctl convert' gives the raw sectors",
			   files->verdict.unexplained / 1024, best->type->title,
			   FDEMU_SETTING("fstype", "%s", best->type->name));
	} else {
		fdemu_fail(&files->why, 0, "the disk seems to hold %s%s%s",
			   files->about.contents.title, best && !empty ? ", but " : "",
			   best && !empty ? why : "");
		add_next_step(best, &files->why);
	}
	files->about.obstacle = files->verdict.left_over ?
				"it has no files, while the disk is full of other data" :
				best ? best->refusal : NULL;
	files->about.refusal = files->why.message;
}

static void give_grounds(struct fdemu_files *files)
{
	static const struct {
		const char *certainty, *evidence;
	} words[] = {
		[FDEMU_BY_STATEMENT] = { "certain", "stated by " },
		[FDEMU_BY_STRUCTURE] = { "certain", "the directory allows no other layout" },
		[FDEMU_BY_CONTENTS] = { "clear",
					"the files' sectors fit together in no other way" },
		[FDEMU_BY_NAME] = { "likely", "the layout was named; the files do not prove it" },
		[FDEMU_BY_CUSTOM] = { "likely", "the standard layout, with nothing against it" },
		[FDEMU_BY_GUESS] = { "open", "too little to tell the layout from others" },
	};
	const struct fdemu_verdict *verdict = &files->verdict;

	fdemu_fail(&files->evidence, 0, "%s%s", words[verdict->grounds].evidence,
		   verdict->grounds == FDEMU_BY_STATEMENT ? verdict->best->statement : "");
	if (verdict->contradicted)
		fdemu_fail(&files->evidence, 0, "the files' sectors do not fit together so");
	files->about.certainty = verdict->contradicted ? "open" : words[verdict->grounds].certainty;
	files->about.evidence = files->evidence.message;
}

static void explain_doubts(struct fdemu_files *files, struct fdemu_error *err)
{
	const struct fdemu_verdict *verdict = &files->verdict;
	const struct fdemu_reading *rival = verdict->rival;
	struct fdemu_error best, other;

	fdemu_option_for(files, verdict->best, &best);
	fdemu_fail(&files->doubts[FDEMU_DOUBT_LAYOUT], 0,
		   "its bytes depend on a layout that is in doubt; give %s if that is right",
		   best.message);
	fdemu_fail(&files->doubts[FDEMU_DOUBT_UNWRITTEN], 0,
		   "it starts in a sector that was never written; %s gives it as it is",
		   best.message);
	if (verdict->named && verdict->contradicted)
		fdemu_warn(err,
			   "the files may be garbled: under this layout their sectors do not follow on from each other; without the option, 'fdemuctl info' says what fits best");
	if (verdict->grounds != FDEMU_BY_GUESS)
		return;
	if (!rival) {
		fdemu_warn(err, "the layout is a guess: the best is %s (%s)", best.message,
			   verdict->best->about);
		return;
	}
	fdemu_option_for(files, rival, &other);
	fdemu_warn(err, "the layout is a guess: the best is %s (%s), and the next %s (%s)",
		   best.message, verdict->best->about, other.message, rival->about);
}

/* Why the disk may have more files than are listed, or NULL. */
static const char *why_incomplete(struct fdemu_files *files, struct fdemu_error *err)
{
	const struct fdemu_verdict *verdict = &files->verdict;
	const struct fdemu_reading *best = verdict->best;
	struct fdemu_error *why = &files->why_incomplete;

	if (best->nr_damaged > 1)
		fdemu_warn(err, "the directory is damaged in %u places; first, %s",
			   best->nr_damaged, best->damage);
	else if (best->nr_damaged)
		fdemu_warn(err, "the directory is damaged: %s", best->damage);
	if (best->nr_damaged)
		return best->damage;

	if (verdict->other)
		fdemu_fail(why, 0, "the disk also holds %s; %s or %s chooses one",
			   verdict->other->title, FDEMU_SETTING("fstype", "%s", best->type->name),
			   FDEMU_SETTING("fstype", "%s", verdict->other->name));
	else if (verdict->incomplete)
		fdemu_fail(why, 0, "under another layout, the disk may have more files");
	else
		return NULL;
	fdemu_warn(err, "%s", why->message);
	return why->message;
}

void fdemu_about_make(struct fdemu_files *files, struct fdemu_error *err)
{
	const struct fdemu_verdict *verdict = &files->verdict;
	const struct fdemu_reading *best = files->reading;
	struct fdemu_about *about = &files->about;

	fdemu_verdict_contents(verdict, &about->contents);
	if (!best) {
		refuse(files);
		return;
	}
	about->datasets = best->type->datasets;
	about->label = if_set(best->label);
	about->layout = if_set(best->name);
	about->description = if_set(best->about);
	about->rival = verdict->rival ? verdict->rival->name : NULL;
	if (fdemu_check_writable(files, &files->why))
		about->unsafe = files->why.message;
	about->read_only = about->unsafe;
	give_grounds(files);
	explain_doubts(files, err);
	about->damage = why_incomplete(files, err);
}

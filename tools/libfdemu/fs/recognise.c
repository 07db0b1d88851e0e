// SPDX-License-Identifier: GPL-2.0
/*
 * Trying each file system on a disk. A disk that was used again keeps traces of its
 * earlier life, so they compete: what counts is how much of its data each explains.
 */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "account.h"
#include "recognise.h"

/* No system has more in its boot tracks and directory; a false one may claim half of the disk. */
#define MAX_SYSTEM_BYTES	(48U << 10)
/* More than a boot program or a formatter's notes. */
#define FULL_OF_DATA_BYTES	(16U << 10)

/**
 * struct bid - one file system's claim to a disk
 * @verdict: among its layouts
 * @account: of the best
 * @has_files: of its own, live or erased
 * @explained: the bytes of data that it accounts for
 */
struct bid {
	struct fdemu_verdict verdict;
	struct fdemu_account account;
	bool has_files;
	size_t explained;
};

static int try_type(struct fdemu_probe *probe, struct fdemu_store *const *stores,
		    unsigned int count, struct fdemu_error *err)
{
	int ret = 0;

	for (unsigned int i = 0; i < count; i++) {
		probe->store = stores[i];
		if (probe->type->probe)
			ret = probe->type->probe(probe, err) ?: ret;
		else
			fdemu_propose(probe, NULL, 0);
	}
	if (probe->readings->out_of_memory)
		return fdemu_fail(err, -ENOMEM, "out of memory");
	/* A named layout need suit only one of a raw image's geometries. */
	return probe->readings->count ? 0 : ret;
}

static int no_such_type(const char *name, int length, struct fdemu_error *err)
{
	fdemu_fail(err, -EINVAL, "no file system is called '%.*s'; there are", length, name);
	for (const struct fdemu_fs_type *const *type = fdemu_fs_types; *type; type++)
		fdemu_fail(err, -EINVAL, "%s%s %s", err->message,
			   type == fdemu_fs_types ? "" : ",", (*type)->name);
	return -EINVAL;
}

static int try_named(struct fdemu_probe *probe, struct fdemu_store *const *stores,
		     unsigned int count, const char *fstype, struct fdemu_error *err)
{
	size_t length = strcspn(fstype, ":");
	int ret;

	for (const struct fdemu_fs_type *const *type = fdemu_fs_types; *type; type++)
		if (!strncasecmp((*type)->name, fstype, length) && !(*type)->name[length])
			probe->type = *type;
	if (!probe->type)
		return no_such_type(fstype, length, err);
	probe->forced = true;
	probe->name = fstype[length] ? fstype + length + 1 : NULL;

	ret = try_type(probe, stores, count, err);
	if (ret || probe->readings->count)
		return ret;
	return fdemu_fail(err, -EMEDIUMTYPE,
			  "the disk does not hold %s%s%s; 'fdemuctl info' says what it seems to hold",
			  probe->type->title, probe->name ? " in the layout " : "",
			  probe->name ?: "");
}

/* Whether the reading has anything in its directory but the system's own files. */
static bool has_own_files(const struct fdemu_reading *reading, const struct fdemu_account *account)
{
	for (unsigned int n = 0; n < reading->nr_nodes; n++) {
		const struct fdemu_node *node = reading->nodes[n];
		const struct fdemu_store_sector *first = node->nr_runs ? node->runs->sector : NULL;

		if (!node->folder &&
		    (!first || account->uses[first - reading->store->sectors] != FDEMU_USE_SYSTEM))
			return true;
	}
	return account->bytes[FDEMU_USE_ERASED];
}

static int make_bid(struct bid *bid, struct fdemu_error *err)
{
	const struct fdemu_reading *best = bid->verdict.best;
	const size_t *bytes = bid->account.bytes;

	if (!fdemu_account_for(best, &bid->account))
		return fdemu_fail(err, -ENOMEM, "out of memory");
	bid->has_files = has_own_files(best, &bid->account);
	bid->explained = bytes[FDEMU_USE_FILE] + bytes[FDEMU_USE_ERASED] +
			 MIN(bytes[FDEMU_USE_SYSTEM], MAX_SYSTEM_BYTES);
	bid->verdict.unexplained = bytes[FDEMU_USE_NONE] + bytes[FDEMU_USE_SYSTEM] -
				   MIN(bytes[FDEMU_USE_SYSTEM], MAX_SYSTEM_BYTES);
	return 0;
}

static void drop_bid(struct bid *bid)
{
	fdemu_verdict_free(&bid->verdict);
	free(bid->account.uses);
	*bid = (struct bid){};
}

/* Whether no other file system could account for more. A signature is taken at its word. */
static bool is_unbeatable(const struct bid *bid)
{
	const struct fdemu_reading *best = bid->verdict.best;

	return best && (best->type->signature_only || best->refusal ||
			(bid->has_files ? bid->explained >= bid->verdict.unexplained :
					  !bid->verdict.unexplained));
}

/* Whether the holder's files are sound, and the challenger's files and directory are elsewhere. */
static bool stands_apart(const struct bid *holder, const struct bid *challenger)
{
	const struct fdemu_reading *best = holder->verdict.best;

	if (!best->statement || !holder->has_files || best->nr_damaged)
		return false;
	if (best->store != challenger->verdict.best->store)
		return true;
	for (unsigned int i = 0; i < best->store->desc->nr_sectors; i++)
		if (holder->account.uses[i] == FDEMU_USE_FILE &&
		    (challenger->account.uses[i] == FDEMU_USE_FILE ||
		     &best->store->sectors[i] == challenger->verdict.best->anchor))
			return false;
	return true;
}

/*
 * The holder has the surer test, so it loses the disk only to a file system that
 * explains most of it, or has files where it has none. The loser is dropped.
 */
static void compete(struct bid *holder, struct bid *challenger)
{
	const struct fdemu_reading *best = challenger->verdict.best;
	bool wins;

	if (!holder->verdict.best)
		wins = true;
	else if (!holder->has_files)
		wins = best->type->signature_only || challenger->has_files;
	else
		wins = challenger->has_files && challenger->explained > 2 * holder->explained &&
		       challenger->explained > challenger->verdict.unexplained;
	if (wins && holder->verdict.best && stands_apart(holder, challenger)) {
		holder->verdict.other = best->type;
		wins = false;
	}
	if (!wins) {
		drop_bid(challenger);
		return;
	}
	drop_bid(holder);
	*holder = *challenger;
}

static int try_all(struct fdemu_store *const *stores, unsigned int count,
		   struct fdemu_verdict *verdict, struct fdemu_error *err)
{
	struct bid holder = {};
	int ret = 0;

	for (unsigned int i = 0; !ret && fdemu_fs_types[i] && !is_unbeatable(&holder); i++) {
		struct bid bid = {};
		struct fdemu_probe probe = {
			.type = fdemu_fs_types[i], .readings = &bid.verdict.readings,
		};

		ret = try_type(&probe, stores, count, err);
		if (!ret && bid.verdict.readings.count)
			ret = fdemu_choose(&bid.verdict, err) ?: make_bid(&bid, err);
		if (!ret && bid.verdict.best)
			compete(&holder, &bid);
		else
			drop_bid(&bid);
	}
	*verdict = holder.verdict;
	free(holder.account.uses);
	if (ret || !verdict->best || verdict->best->type->signature_only || verdict->best->refusal)
		return ret;
	verdict->left_over = !holder.has_files && verdict->unexplained >= FULL_OF_DATA_BYTES;
	if (verdict->left_over)
		verdict->best->refusal = "it has no files, while the disk is full of other data";
	return 0;
}

/* Linux's own file system would give what we withhold, and write on what we do not understand. */
static bool is_in_doubt(const struct fdemu_verdict *verdict)
{
	return verdict->left_over || verdict->other || verdict->grounds == FDEMU_BY_GUESS;
}

int fdemu_recognise(struct fdemu_store *const *stores, unsigned int count, const char *fstype,
		    struct fdemu_verdict *verdict, struct fdemu_error *err)
{
	struct fdemu_probe probe = { .readings = &verdict->readings };
	int ret;

	*verdict = (struct fdemu_verdict){ .named = fstype && strchr(fstype, ':') };
	if (fstype)
		ret = try_named(&probe, stores, count, fstype, err) ?: fdemu_choose(verdict, err);
	else
		ret = try_all(stores, count, verdict, err);
	if (ret)
		fdemu_verdict_free(verdict);
	else if (is_in_doubt(verdict))
		verdict->best->mount_type = NULL;
	return ret;
}

void fdemu_verdict_free(struct fdemu_verdict *verdict)
{
	for (unsigned int i = 0; i < verdict->readings.count; i++)
		fdemu_reading_free(verdict->readings.at[i]);
	free(verdict->readings.at);
	free(verdict->contenders.at);
	*verdict = (struct fdemu_verdict){};
}

void fdemu_verdict_contents(const struct fdemu_verdict *verdict, struct fdemu_contents *contents)
{
	const struct fdemu_reading *best = verdict->best;

	*contents = (struct fdemu_contents){
		.kind = FDEMU_CONTENTS_UNKNOWN, .name = "unknown",
		.title = "data of an unknown kind",
	};
	if (!best)
		return;
	*contents = (struct fdemu_contents){
		.kind = best->kind, .name = best->type->name, .title = best->type->title,
		.mount_type = best->mount_type, .mount_options = best->mount_options,
		.cpm_format = best->cpm_format,
	};
	/* Programs know this FAT by a name of its own. */
	if (best->kind == FDEMU_CONTENTS_FAT_NO_BPB) {
		contents->name = "fat-no-bpb";
		contents->title = "a FAT file system with no parameter block, as from DOS 1";
	}
}

void fdemu_contents_guess(const struct fdemu_medium_desc *desc, struct fdemu_contents *contents)
{
	struct fdemu_verdict verdict = {};
	struct fdemu_store *store = NULL;
	struct fdemu_error quiet = {};

	if (!fdemu_store_open(desc, &store, &quiet))
		fdemu_recognise(&store, 1, NULL, &verdict, &quiet);
	fdemu_verdict_contents(&verdict, contents);
	fdemu_verdict_free(&verdict);
	fdemu_store_close(store);
}

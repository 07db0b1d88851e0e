// SPDX-License-Identifier: GPL-2.0
/* Trying each file system on a disk. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "compete.h"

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

const struct fdemu_fs_type *fdemu_fs_type_named(const char *fstype)
{
	const struct fdemu_fs_type *const *type = fdemu_fs_types;
	size_t length = strcspn(fstype, ":");

	while (*type && (strncasecmp((*type)->name, fstype, length) || (*type)->name[length]))
		type++;
	return *type;
}

static int try_named(struct fdemu_probe *probe, struct fdemu_store *const *stores,
		     unsigned int count, const char *fstype, struct fdemu_error *err)
{
	size_t length = strcspn(fstype, ":");
	int ret;

	probe->type = fdemu_fs_type_named(fstype);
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

static int try_all(struct fdemu_store *const *stores, unsigned int count,
		   struct fdemu_verdict *verdict, struct fdemu_error *err)
{
	struct fdemu_bid holder = {};
	int ret = 0;

	for (unsigned int i = 0; !ret && fdemu_fs_types[i] && !fdemu_bid_is_final(&holder); i++) {
		struct fdemu_bid bid = {};
		struct fdemu_probe probe = {
			.type = fdemu_fs_types[i], .readings = &bid.verdict.readings,
		};

		ret = try_type(&probe, stores, count, err);
		if (!ret && bid.verdict.readings.count)
			ret = fdemu_choose(&bid.verdict, err) ?: fdemu_bid_make(&bid, err);
		if (!ret && bid.verdict.best)
			fdemu_compete(&holder, &bid);
		else
			fdemu_bid_drop(&bid);
	}
	*verdict = holder.verdict;
	free(holder.account.uses);
	return ret;
}

int fdemu_recognise(struct fdemu_store *const *stores, unsigned int count, const char *fstype,
		    struct fdemu_verdict *verdict, struct fdemu_error *err)
{
	struct fdemu_probe probe = { .readings = &verdict->readings };
	int ret;

	*verdict = (struct fdemu_verdict){
		.forced = fstype, .named = fstype && strchr(fstype, ':'),
	};
	if (fstype)
		ret = try_named(&probe, stores, count, fstype, err) ?: fdemu_choose(verdict, err);
	else
		ret = try_all(stores, count, verdict, err);
	if (ret)
		fdemu_verdict_free(verdict);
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
		.name = "unknown", .title = "data of an unknown kind",
	};
	if (!best)
		return;
	*contents = (struct fdemu_contents){
		.name = best->variant ?: best->type->name,
		.title = best->variant_title ?: best->type->title,
		.mount_type = best->mount_type, .mount_options = best->mount_options,
		.cpm_format = best->cpm_format, .type = best->type,
	};
	/* Linux's own file system would give what we withhold, and write on what we keep. */
	if (verdict->left_over || verdict->other || verdict->grounds == FDEMU_BY_GUESS)
		contents->mount_type = NULL;
}

// SPDX-License-Identifier: GPL-2.0
/* Which member of an archive is the image. Where several may be, the user must say. */
#include <stdlib.h>

#include "model/port.h"
#include "image/raw/raw.h"
#include "unpack.h"

#define CHUNK_BYTES		(256U << 10)
#define MAX_MEMBERS		1023
#define MAX_DEPTH		3

/* What each member counts for besides its bytes, which bounds a nest of tiny archives. */
#define MEMBER_COST_BYTES	(16U << 10)

/* Except in zip, a member that is passed over may have to be unpacked all the same. */
#define MAX_PASSED_BYTES	(1U << 30)

/* tar pads an archive to a multiple of this. More space after it is the rest of a disk. */
#define TAR_RECORD_BYTES	10240

/* How surely a member is the one that is wanted. */
enum rank {
	RANK_NONE,
	RANK_ANY,	/* no sign of a disk, but tried if there is no better member */
	RANK_LIKELY,	/* it seems to be or to hold a disk, so must not go unmentioned */
	RANK_IMAGE,	/* it surely does; or its name, less its folders, is the one given */
	RANK_NAMED,
};

/**
 * struct member - a file from the archive
 * @next: the one that came after it
 * @bytes: its contents
 * @rank: see above
 * @is_archive: it is one itself
 * @rest: the part of the user's name after this member's and a colon, or NULL
 * @name: its name
 */
struct member {
	struct member *next;
	struct fdemu_bytes bytes;
	enum rank rank;
	bool is_archive;
	const char *rest;
	char name[];
};

/**
 * struct unpacker - the search in one archive
 * @search: what is wanted
 * @spent: @search's spent or spent_peeking
 * @depth: 1 for the outermost archive
 * @wanted: the name of a member, or NULL
 * @kind: the archive's
 * @inner: that of a compressed archive too large to be unpacked first, or NULL
 * @reader: while it is open
 * @oversize: why the last member that was given up could not be the image, or ""
 * @members: those that were read
 * @count: how many
 * @link: if the member that is wanted is a hard link, the name of its target; else NULL
 * @link_rest: what the name of that link leaves of the one given, or NULL
 * @link_rank: how well that name matches
 * @slack: bytes of the file that follow the archive
 */
struct unpacker {
	struct fdemu_search *search;
	struct fdemu_spending *spent;
	unsigned int depth;
	const char *wanted;
	const struct fdemu_archive_kind *kind;
	const struct fdemu_archive_kind *inner;
	struct fdemu_archive_reader *reader;
	char oversize[FDEMU_MESSAGE_LEN / 4];
	struct member *members;
	unsigned int count;
	char *link;
	const char *link_rest;
	enum rank link_rank;
	size_t slack;
};

static bool one_file(const struct unpacker *un)
{
	return fdemu_archive_is_filter(un->kind) && !un->inner;
}

/* These kinds are added to at their end, where a newer file stands for an older of its name. */
static bool is_appended_to(const struct unpacker *un)
{
	return (un->inner ?: un->kind)->tape || !strcmp(un->kind->name, "zip");
}

static void drop_member(struct member **link)
{
	struct member *member = *link;

	*link = member->next;
	free(member->bytes.data);
	free(member);
}

static void drop_members(struct unpacker *un)
{
	while (un->members)
		drop_member(&un->members);
}

static int pass_over(struct unpacker *un, uint64_t bytes, struct fdemu_error *err)
{
	un->spent->passed += min(bytes, MAX_PASSED_BYTES + 1ULL);
	if (un->spent->passed <= MAX_PASSED_BYTES)
		return 0;
	return fdemu_fail(err, -EFBIG,
			  "its other files unpack to more than the limit of %u MiB; unpack the image you want",
			  MAX_PASSED_BYTES >> 20);
}

/* A compressor's check comes at its very end, and libarchive stops at the end of the tar. */
static int check_to_end(struct unpacker *un, uint8_t *scratch, struct fdemu_error *err)
{
	ssize_t got;

	while ((got = fdemu_archive_read(un->reader, scratch, CHUNK_BYTES, err)) > 0)
		if (pass_over(un, got, err))
			return -EFBIG;
	return got;
}

/* Returns 1 if a member that starts as @head does, and has @size bytes, is worth reading on. */
static int check_growth(struct unpacker *un, const struct fdemu_bytes *head, uint64_t size,
			struct fdemu_error *err)
{
	const struct fdemu_archive_kind *kind = fdemu_archive_kind(head);
	struct fdemu_error why = {};

	if (one_file(un) && size > FDEMU_SECTOR_FILE_MAX_BYTES && kind && kind->tape) {
		un->inner = kind;
		return check_to_end(un, head->data, err);
	}
	if (un->spent->unpacked > FDEMU_IMAGE_MAX_BYTES || (kind && size > FDEMU_IMAGE_MAX_BYTES))
		return fdemu_fail(err, -EFBIG,
				  "it unpacks to more than the limit of %u MiB; unpack the image you want",
				  FDEMU_IMAGE_MAX_BYTES >> 20);
	if (!fdemu_check_size(head, size, &why))
		return 1;
	snprintf(un->oversize, sizeof(un->oversize), "%.*s", (int)sizeof(un->oversize) - 1,
		 why.message);
	return 0;
}

/*
 * Returns 1, or 0 for a member that is given up. A small size in a header is not
 * believed: what comes out counts.
 */
static int read_member(struct unpacker *un, uint64_t stated, struct fdemu_bytes *member,
		       struct fdemu_error *err)
{
	size_t room = 0;
	ssize_t got;
	int ret;

	do {
		if (member->size == room) {
			uint8_t *grown;

			room = 2 * room + CHUNK_BYTES;
			grown = realloc(member->data, room);
			if (!grown)
				return fdemu_fail(err, -ENOMEM, "out of memory");
			member->data = grown;
		}
		got = fdemu_archive_read(un->reader, member->data + member->size,
					 min(room - member->size, (size_t)CHUNK_BYTES), err);
		if (got < 0)
			return got;
		member->size += got;
		un->spent->unpacked += got;
		ret = check_growth(un, member, max(stated, (uint64_t)member->size), err);
	} while (got && ret > 0);
	if (ret > 0)
		member->data = realloc(member->data, member->size + 1) ?: member->data;
	return ret;
}

static enum rank rank_inside(const struct unpacker *un, const struct fdemu_bytes *file,
			     const struct fdemu_archive_kind *kind);

static enum rank rank_by_content(const struct unpacker *un, struct member *member)
{
	const struct fdemu_bytes *file = &member->bytes;
	const struct fdemu_container *container = fdemu_container_probe(file);
	const struct fdemu_archive_kind *kind;
	struct fdemu_error ignored = {};

	if (!file->size || (!one_file(un) && fdemu_is_scan(file)))
		return RANK_NONE;
	/* Notes about an image often start with its container's name. */
	if (container == &fdemu_container_imd && !memchr(file->data, 0, file->size))
		return RANK_ANY;
	if (container || file->size == un->search->raw_bytes || fdemu_raw_plausible(file))
		return RANK_IMAGE;
	if (fdemu_refuse_foreign(file, &ignored))
		return RANK_LIKELY;

	kind = fdemu_archive_identify(file);
	member->is_archive = kind;
	if (kind && fdemu_is_named_as_image(member->name))
		return RANK_LIKELY;
	if (kind)
		return rank_inside(un, file, kind);
	return fdemu_seems_raw(file, member->name) ? RANK_LIKELY : RANK_ANY;
}

/* The name given may go on, after a colon, with a member of this member. */
static enum rank rank_by_name(const char *wanted, const char *name, const char **rest)
{
	for (const char *tail = name; *tail; tail++) {
		size_t length;

		if (tail != name && tail[-1] != '/')
			continue;
		length = strlen(tail);
		if (strncmp(wanted, tail, length) || (wanted[length] && wanted[length] != ':'))
			continue;
		*rest = wanted[length] ? wanted + length + 1 : NULL;
		if (tail == name || (tail == name + 2 && name[0] == '.'))
			return RANK_NAMED;
		return RANK_IMAGE;
	}
	return RANK_NONE;
}

static const char *without_dot(const char *name)
{
	return strncmp(name, "./", 2) ? name : name + 2;
}

/* Drop the member that @name replaces, if any. Returns the end of the list. */
static struct member **drop_replaced(struct unpacker *un, const char *name)
{
	struct member **link = &un->members;

	while (*link) {
		if (name && is_appended_to(un) &&
		    !strcmp(without_dot(name), without_dot((*link)->name)))
			drop_member(link);
		else
			link = &(*link)->next;
	}
	return link;
}

/* Returns its rank, or an error. */
static int take_member(struct unpacker *un, const struct fdemu_archive_entry *entry,
		       struct fdemu_error *err)
{
	const char *name = entry->name ?: "?", *rest = un->wanted;
	enum rank rank = rest && !one_file(un) ? rank_by_name(rest, name, &rest) : RANK_ANY;
	struct member *member, **end = drop_replaced(un, entry->name);
	/* Skipping a zip member costs nothing. Those of @inner have been counted already. */
	uint64_t cost = un->inner || !strcmp(un->kind->name, "zip") ? 0 : entry->bytes;
	int ret;

	if (un->wanted && rank && rank >= un->link_rank && (entry->link || entry->is_file)) {
		free(un->link);
		un->link = entry->link ? strdup(entry->link) : NULL;
		un->link_rest = rest;
		un->link_rank = rank;
	}
	/* macOS stores a file's metadata under the same name, in this folder. */
	if (rank == RANK_NONE || !entry->is_file || strstr(name, "__MACOSX/"))
		return pass_over(un, cost, err);
	if (++un->count > MAX_MEMBERS)
		return fdemu_fail(err, -EFBIG,
				  "the archive has over %u files; name the image, as in ARCHIVE:MEMBER",
				  MAX_MEMBERS);
	member = calloc(1, sizeof(*member) + strlen(name) + 1);
	if (!member)
		return fdemu_fail(err, -ENOMEM, "out of memory");
	memcpy(member->name, name, strlen(name));
	member->rest = rest;
	member->rank = rank;
	*end = member;
	un->spent->unpacked += MEMBER_COST_BYTES;

	ret = read_member(un, entry->bytes, &member->bytes, err);
	if (ret > 0)
		return rank;
	drop_member(end);
	return ret ?: pass_over(un, cost, err);
}

static int read_members(struct unpacker *un, const struct fdemu_bytes *file,
			struct fdemu_error *err)
{
	struct fdemu_archive_entry entry;
	int ret = fdemu_archive_open(file, un->kind, un->inner, &un->reader, err);

	while (ret >= 0 && (ret != RANK_NAMED || is_appended_to(un)) &&
	       (ret = fdemu_archive_next(un->reader, &entry, err)) > 0)
		ret = take_member(un, &entry, err);
	if (ret >= 0)
		un->slack = file->size - fdemu_archive_used(un->reader);
	fdemu_archive_close(un->reader);
	return min(ret, 0);
}

static int read_archive(struct unpacker *un, const struct fdemu_bytes *file,
			struct fdemu_error *err)
{
	const char *obstacle = un->wanted ? NULL : fdemu_archive_obstacle(file);
	int ret;

	if (un->depth > MAX_DEPTH)
		return fdemu_fail(err, -EMEDIUMTYPE,
				  "it has archives inside archives more than %u deep; unpack it first",
				  MAX_DEPTH);
	if (obstacle && !un->kind->tape)
		return fdemu_fail(err, -EBADMSG, "this %s archive cannot be unpacked: %s",
				  un->kind->name, obstacle);
	ret = read_members(un, file, err);
	return !ret && un->inner ? read_members(un, file, err) : ret;
}

/* The likeliest member, or NULL. Of those that are as likely, the largest. */
static struct member *find_best(const struct unpacker *un)
{
	struct member *best = NULL;

	for (struct member *member = un->members; member; member = member->next)
		if (!best || member->rank > best->rank ||
		    (member->rank == best->rank && member->bytes.size > best->bytes.size))
			best = member;
	return best && best->rank != RANK_NONE ? best : NULL;
}

static void rank_members(const struct unpacker *un)
{
	for (struct member *member = un->members; member; member = member->next)
		member->rank = rank_by_content(un, member);
}

/* An archive ranks as the best that it holds. One that cannot be read may hold anything. */
static enum rank rank_inside(const struct unpacker *un, const struct fdemu_bytes *file,
			     const struct fdemu_archive_kind *kind)
{
	struct unpacker inside = {
		.search = un->search, .spent = &un->search->spent_peeking,
		.depth = un->depth + 1, .kind = kind,
	};
	struct fdemu_error ignored = {};
	enum rank rank = RANK_LIKELY;

	if (!read_archive(&inside, file, &ignored)) {
		rank_members(&inside);
		rank = find_best(&inside) ? find_best(&inside)->rank : RANK_NONE;
	}
	drop_members(&inside);
	return rank;
}

static int refuse_rivals(const struct unpacker *un, enum rank least, struct fdemu_error *err)
{
	char names[FDEMU_MESSAGE_LEN / 2] = "";
	unsigned int count = 0, archives = 0;
	size_t used = 0;

	for (const struct member *member = un->members; member; member = member->next) {
		if (member->rank < least)
			continue;
		if (used < sizeof(names))
			used += snprintf(names + used, sizeof(names) - used, "%s'%s'",
					 count ? ", " : "", member->name);
		count++;
		archives += member->is_archive;
	}
	if (count < 2)
		return 0;
	un->search->several = true;
	return fdemu_fail(err, -EMEDIUMTYPE,
			  "the archive holds %u %s; name one, as in ARCHIVE:MEMBER: %s%s", count,
			  archives == count ? "archives with disks" :
			  archives ? "members that are or contain disk images" : "disk images",
			  names, used < sizeof(names) ? "" : "...");
}

static int choose(struct unpacker *un, struct fdemu_bytes *image, struct fdemu_error *err)
{
	struct fdemu_search *search = un->search;
	struct member *best;

	if (!un->wanted && !one_file(un))
		rank_members(un);
	best = find_best(un);

	/* If the archive was written onto a disk, even an image in it is just one of its files. */
	if (best && search->sure && (best->rank < RANK_IMAGE || un->slack > TAR_RECORD_BYTES))
		best = NULL;
	if (!best && un->oversize[0])
		return fdemu_fail(err, -EFBIG, "unpacked, %s", un->oversize);
	if (!best && un->wanted)
		return fdemu_fail(err, -ENOENT, "the archive has no member '%s'", un->wanted);
	if (!best || (!un->wanted && !best->bytes.size))
		return fdemu_fail(err, -EMEDIUMTYPE, "the archive holds no disk image");

	/* With a format given, any file would open, so any may be the one that is meant. */
	if (refuse_rivals(un, un->wanted || (search->raw_bytes && best->rank == RANK_ANY) ?
			      best->rank : RANK_LIKELY, err))
		return -EMEDIUMTYPE;
	*image = best->bytes;
	best->bytes.data = NULL;
	search->member = best->rest;
	return 0;
}

/* The target of a hard link comes before it, and has been passed over. */
static int follow_link(struct unpacker *un, const struct fdemu_bytes *file, struct fdemu_error *err)
{
	const char *wanted = un->wanted, *rest = un->link_rest;
	char *target = un->link;
	int ret;

	if (!target || (find_best(un) && find_best(un)->rank >= un->link_rank))
		return 0;
	drop_members(un);
	un->link = NULL;
	un->wanted = target;
	ret = read_members(un, file, err);
	for (struct member *member = un->members; member; member = member->next)
		member->rest = rest;
	un->wanted = wanted;
	free(target);
	return ret;
}

int fdemu_archive_unpack(const struct fdemu_bytes *file, const struct fdemu_archive_kind *kind,
			 struct fdemu_search *search, struct fdemu_bytes *image,
			 struct fdemu_error *err)
{
	struct unpacker un = {
		.search = search, .spent = &search->spent, .depth = ++search->depth,
		.wanted = search->member, .kind = kind,
	};
	int ret = read_archive(&un, file, err) ?: follow_link(&un, file, err) ?:
		  choose(&un, image, err);

	free(un.link);
	drop_members(&un);
	return ret;
}

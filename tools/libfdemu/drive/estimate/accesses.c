// SPDX-License-Identifier: GPL-2.0
/* Lists of accesses, as users write them. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/notation.h"
#include "estimate.h"

static int take_place(struct fdemu_words *words, struct fdemu_access *access,
		      struct fdemu_error *err)
{
	uint64_t offset = 0, bytes = 0;
	int ret;

	if (*words->next && strchr(*words->next, '/')) {
		access->kind = FDEMU_ACCESS_SECTORS;
		return fdemu_address_parse(*words->next++, &access->address, err);
	}
	ret = fdemu_take_number(words, "the offset", 0, FDEMU_MAX_DATA_BYTES - 1, &offset, err) ?:
	      fdemu_take_number(words, "the length", 1, FDEMU_MAX_DATA_BYTES, &bytes, err);
	if (ret)
		return fdemu_fail(err, ret, "%s; give OFFSET LENGTH in bytes, or CYL/SIDE/SECTOR",
				  err->message);
	access->kind = FDEMU_ACCESS_BYTES;
	access->offset = offset;
	access->bytes = bytes;
	return 0;
}

static int take_access(void *context, struct fdemu_words *words, struct fdemu_error *err)
{
	struct fdemu_access_list *list = context;
	struct fdemu_access *access = fdemu_grow(list->accesses, list->count, sizeof(*access));

	if (!access)
		return fdemu_fail(err, -ENOMEM, "out of memory");
	list->accesses = access;
	access += list->count++;
	*access = (struct fdemu_access){ .kind = FDEMU_ACCESS_WAIT, .line = words->line };

	if (fdemu_take_keyword(words, "wait"))
		return fdemu_take_time(words, &access->wait_ns, err);
	access->write = fdemu_take_keyword(words, "write");
	if (access->write || fdemu_take_keyword(words, "read"))
		return take_place(words, access, err);
	return fdemu_fail(err, -EINVAL, "a line begins with read, write or wait, not '%.64s'",
			  *words->next);
}

int fdemu_access_list_read(int fd, const char *name, struct fdemu_access_list *list,
			   struct fdemu_error *err)
{
	int ret;

	*list = (struct fdemu_access_list){ .name = name };
	ret = fdemu_read_lines(fd, name, take_access, list, err);
	if (!ret && !list->count)
		ret = fdemu_fail(err, -EINVAL, "%s lists no accesses", name);
	if (ret) {
		free(list->accesses);
		*list = (struct fdemu_access_list){};
	}
	return ret;
}

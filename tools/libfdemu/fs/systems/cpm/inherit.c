// SPDX-License-Identifier: GPL-2.0
/* Passing a CP/M file's attributes and password on to the file that takes its place. */
#include "directory.h"

static int take_password(struct cpm_directory *dir, unsigned int heir, unsigned int model,
			 struct fdemu_error *err)
{
	unsigned int user = cpm_user(dir, &dir->entries[heir]);
	int n = fdemu_cpm_password(dir, model);

	if (n < 0 || user >= CPM_USERS || fdemu_cpm_password(dir, heir) >= 0)
		return 0;
	dir->entries[n].status = user + CPM_USERS;
	cpm_plain_name(&dir->entries[heir], dir->entries[n].name);
	return fdemu_cpm_store(dir, n, err);
}

int fdemu_cpm_inherit(struct fdemu_reading *reading, const struct fdemu_node *node,
		      const struct fdemu_node *model, struct fdemu_error *err)
{
	const struct cpm_layout *layout = reading->layout;
	const struct cpm_entry *heir, *old;
	struct cpm_directory dir;
	int ret = 0;

	fdemu_cpm_open(&dir, layout, reading->store);
	fdemu_cpm_load(&dir, layout->entries);
	heir = &dir.entries[node->cookie];
	old = &dir.entries[model->cookie];
	for (unsigned int n = 0; !ret && n < layout->entries; n++) {
		struct cpm_entry *entry = &dir.entries[n];

		if (!cpm_belongs(&dir, n, heir))
			continue;
		for (unsigned int i = 0; i < CPM_FULL_NAME; i++)
			if (i != CPM_READ_ONLY && i != CPM_ARCHIVED)
				entry->name[i] |= old->name[i] & CPM_ATTRIBUTE;
		if (!cpm_user(&dir, entry))
			entry->status |= cpm_flags(&dir, old);
		ret = fdemu_cpm_store(&dir, n, err);
	}
	return ret ?: take_password(&dir, node->cookie, model->cookie, err);
}

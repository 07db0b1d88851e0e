// SPDX-License-Identifier: GPL-2.0
/*
 * Owners and permissions in the FUSE server. All files have the one owner, and the
 * kernel lets only that user set a time or a mode. Where the umask lets others write,
 * their tar and cp -p would fail on files that they have just made. On such a mount
 * the server checks permissions in the kernel's place.
 */
#include <errno.h>
#include <limits.h>
#include <unistd.h>

#include "cli/cli.h"
#include "state.h"

struct stat node_describe(const struct node *node)
{
	const struct fdemu_entry *entry = node_entry(node);
	mode_t mode = node->folder ? 0777 : entry && entry->read_only ? 0444 : 0666;
	struct stat status = {
		.st_ino = node->number, .st_nlink = !!node->path,
		.st_mode = (node->folder ? S_IFDIR : S_IFREG) | (mode & ~server.settings.umask),
		.st_uid = server.settings.uid, .st_gid = server.settings.gid,
		.st_size = node_size(node),
		.st_mtim.tv_sec = entry && *entry->date ? entry->modified : server.started,
	};

	/* cp -p sets an ACL, which only the owner may. So the writer owns a file for now. */
	if (node->writers && server_checks_access(&server.settings))
		status.st_uid = node->writer;
	if (node->dated)
		status.st_mtim = node->modified;
	status.st_blocks = (status.st_size + 511) / 512;
	status.st_atim = status.st_mtim;
	status.st_ctim = status.st_mtim;
	return status;
}

bool server_checks_access(const struct server_settings *settings)
{
	return settings->block && ~settings->umask & (S_IWGRP | S_IWOTH);
}

static bool is_in_group(fuse_req_t req)
{
	static gid_t groups[NGROUPS_MAX];
	bool found = fuse_req_ctx(req)->gid == server.settings.gid;
	int count = found ? 0 : fuse_req_getgroups(req, NGROUPS_MAX, groups);

	for (int i = 0; i < count && i < NGROUPS_MAX; i++)
		found |= groups[i] == server.settings.gid;
	return found;
}

int node_allows(fuse_req_t req, const struct node *node, int access)
{
	uid_t uid = fuse_req_ctx(req)->uid;
	mode_t mode;

	if (!server_checks_access(&server.settings))
		return 0;
	mode = node_describe(node).st_mode;
	if (!uid)
		mode = R_OK | W_OK | (S_ISDIR(mode) ? X_OK : 0);
	else if (uid == server.settings.uid)
		mode >>= 6;
	else if (is_in_group(req))
		mode >>= 3;
	return access & ~mode ? -EACCES : 0;
}

// SPDX-License-Identifier: GPL-2.0
/*
 * Keeping writes that the FUSE server took and cannot save. Few programs check close(),
 * so the writer may be gone, and have the data nowhere else.
 */
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include <fdemu/device.h>

#include "base/file.h"
#include "cli/cli.h"
#include "drive/device.h"
#include "state.h"

/* Copy the file to a new folder in @place, which only its owner can enter. */
static bool rescue_in(const char *place, const struct node *node)
{
	const char *slash = strrchr(node->path, '/');
	char folder[PATH_MAX / 2], path[PATH_MAX];
	struct fdemu_error quiet = {};

	snprintf(folder, sizeof(folder), "%s/fdemu-unsaved-XXXXXX", place);
	if (server_covers(server.settings.folder, place) || !mkdtemp(folder))
		return false;
	snprintf(path, sizeof(path), "%s/%s", folder, slash ? slash + 1 : node->path);
	if (fdemu_file_create(path, node->contents.data, node->contents.size, 0, &quiet)) {
		rmdir(folder);
		return false;
	}
	fdemu_warn(&cli_err, "%s could not be saved; what was written to it is in %s", node->path,
		   path);
	return true;
}

/* Try beside the image first, where the user will look, and a tmpfs last, for a full host. */
void node_rescue(const struct node *node)
{
	char *image = cli_need(strdup(server.settings.source));

	if ((fdemu_is_drive(image) || !rescue_in(dirname(image), node)) &&
	    !rescue_in("/var/tmp", node) && !rescue_in("/dev/shm", node))
		fdemu_warn(&cli_err, "%s could not be saved, nor copied elsewhere; write it again",
			   node->path);
	free(image);
}

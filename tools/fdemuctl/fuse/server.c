// SPDX-License-Identifier: GPL-2.0
/* The FUSE server's start and end. */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <syslog.h>

#include "base/text.h"
#include "cli/cli.h"
#include "state.h"

struct server server;

static struct fuse_session *session;

/* Until the server is in the background its stderr is the user's, and then it is /dev/null. */
static void log_message(void *context, const char *message)
{
	char *source = cli_need(fdemu_escape_terminal(server.settings.source));
	char *safe = cli_need(fdemu_escape_terminal(message));

	(void)context;
	syslog(LOG_ERR, "%s: %s", source, safe);
	cli_note("%s", message);
	free(safe);
	free(source);
}

int server_result(int ret)
{
	switch (ret) {
	case 0:
	case -EEXIST:
	case -EISDIR:
	case -ENOENT:
	case -ENOSPC:
	case -ENOTDIR:
	case -ENOTEMPTY:
	case -EINVAL:
	case -ENAMETOOLONG:
	case -EILSEQ:
		return ret;
	}
	log_message(NULL, cli_err.message);
	return ret == -EROFS || ret == -EPERM || ret == -EFBIG ? ret : -EIO;
}

/*
 * Every change is saved, since a forced umount, as at shutdown, does not wait for
 * the server. A save's failure is logged even if it is ENOSPC, which the program
 * that gets it would blame on the diskette.
 */
int server_settle(int ret)
{
	if (ret) {
		fdemu_files_undo(server.files);
		return server_result(ret);
	}
	ret = fdemu_files_sync(server.files, &cli_err);
	server.unsaved = ret;
	if (ret)
		log_message(NULL, cli_err.message);
	return !ret || ret == -ENOSPC || ret == -EROFS ? ret : -EIO;
}

int server_check_saves(void)
{
	return server.unsaved ? server_settle(0) : 0;
}

void server_close(void)
{
	if (!server.files)
		return;
	for_each_node(node)
		node_finish(node);
	server.failed |= !!server_check_saves();
	fdemu_files_close(server.files);
	server.files = NULL;
}

static char *mount_options(const struct server_settings *settings, bool read_only)
{
	char *options = NULL, *source;

	if (asprintf(&source, "fsname=%s", settings->source) < 0 ||
	    fuse_opt_add_opt_escaped(&options, source) ||
	    fuse_opt_add_opt(&options, "subtype=fdemu") ||
	    (!server_checks_access(settings) &&
	     fuse_opt_add_opt(&options, "default_permissions")) ||
	    (settings->block && fuse_opt_add_opt(&options, "blkdev,allow_other")) ||
	    (settings->options && *settings->options &&
	     fuse_opt_add_opt(&options, settings->options)) ||
	    (read_only && fuse_opt_add_opt(&options, "ro")))
		cli_need(NULL);
	free(source);
	return options;
}

int server_mount(struct fdemu_files *files, const struct server_settings *settings)
{
	char *options = mount_options(settings, fdemu_files_about(files)->read_only);
	struct fuse_args args = FUSE_ARGS_INIT(0, NULL);
	char *folder = realpath(settings->folder, NULL);
	struct stat status;
	int ret = 0;

	server = (struct server){
		.files = files, .settings = *settings, .started = time(NULL),
		.top = { .number = FUSE_ROOT_ID, .path = (char *)"", .folder = true },
	};
	server.settings.folder = folder;
	/* readdir lists by node number, so number the nodes in the directory's order. */
	for (unsigned int i = 0; fdemu_files_at(files, i); i++)
		node_of(fdemu_files_at(files, i));
	if (fuse_opt_add_arg(&args, program_invocation_short_name) ||
	    fuse_opt_add_arg(&args, "-o") || fuse_opt_add_arg(&args, options))
		cli_need(NULL);
	if (!folder || stat(folder, &status))
		ret = fdemu_fail_errno(&cli_err, "cannot mount on %s%s", settings->folder,
				       errno != ENOTCONN ? "" :
				       " until 'fusermount3 -u' clears a dead server from it");
	else if (!S_ISDIR(status.st_mode))
		ret = fdemu_fail(&cli_err, -ENOTDIR, "%s is not a folder", settings->folder);
	else
		session = fuse_session_new(&args, &server_operations, sizeof(server_operations),
					   NULL);

	/* libfuse has printed the cause. */
	if (!ret && (!session || fuse_session_mount(session, folder)))
		ret = fdemu_fail(&cli_err, -EIO,
				 "cannot mount on %s through FUSE; 'fdemuctl extract' copies the files without it",
				 settings->folder);
	if (ret && session)
		fuse_session_destroy(session);
	if (ret)
		server_close();
	fuse_opt_free_args(&args);
	free(options);
	return ret;
}

int server_detach(bool foreground)
{
	if (!fuse_daemonize(foreground))
		return 0;
	fuse_session_unmount(session);
	return EXIT_FAILURE;
}

int server_run(void)
{
	int ret;

	cli_err.warn = log_message;
	fuse_set_signal_handlers(session);
	ret = fuse_session_loop(session);
	server.interrupted = ret > 0;
	fuse_remove_signal_handlers(session);
	fuse_session_unmount(session);
	fuse_session_destroy(session);
	server_close();
	return ret < 0 || server.failed ? EXIT_FAILURE : EXIT_SUCCESS;
}

bool server_covers(const char *folder, const char *path)
{
	size_t length = strlen(folder);

	return !strncmp(path, folder, length) &&
	       (length == 1 || !path[length] || path[length] == '/');
}

// SPDX-License-Identifier: GPL-2.0
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <sys/stat.h>

#include "trace.h"

#define TRACEFS		"/sys/kernel/tracing"
#define INSTANCES	TRACEFS "/instances"
#define PREFIX		"fdemu-"

/* The trace buffer of each CPU holds some fifty whole-disk reads at instant speed. */
#define BUFFER_KB	"4096"

/**
 * struct fdemu_trace - an instance
 * @folder: its path
 * @pipe: its trace_pipe, which never blocks and gives whole lines
 */
struct fdemu_trace {
	char folder[sizeof(INSTANCES) + 64];
	FILE *pipe;
};

/* An abandoned tracefs instance slows the drives. Linux refuses to remove one that is in use. */
static int remove_abandoned(struct fdemu_error *err)
{
	DIR *folder = opendir(INSTANCES);
	struct dirent *entry;

	if (!folder && errno == ENOENT)
		return fdemu_fail(err, -ENOENT,
				  "tracefs is not mounted; run 'mount -t tracefs nodev " TRACEFS "'");
	if (!folder)
		return fdemu_fail_errno(err, "cannot open " INSTANCES);
	while ((entry = readdir(folder))) {
		unsigned int serial;
		char more;
		int pid;

		if (sscanf(entry->d_name, PREFIX "%9d-%9u%c", &pid, &serial, &more) == 2 &&
		    pid > 0 && kill(pid, 0) && errno == ESRCH)
			unlinkat(dirfd(folder), entry->d_name, AT_REMOVEDIR);
	}
	closedir(folder);
	return 0;
}

static int make_instance(struct fdemu_trace *trace, struct fdemu_error *err)
{
	for (unsigned int serial = 0;; serial++) {
		snprintf(trace->folder, sizeof(trace->folder), INSTANCES "/" PREFIX "%d-%u",
			 getpid(), serial);
		if (!mkdir(trace->folder, 0700))
			return 0;
		if (errno != EEXIST)
			return fdemu_fail_errno(err, "cannot create %s", trace->folder);
	}
}

static int open_file(const struct fdemu_trace *trace, const char *name, int flags,
		     struct fdemu_error *err)
{
	char path[sizeof(trace->folder) + 64];
	int fd;

	snprintf(path, sizeof(path), "%s/%s", trace->folder, name);
	fd = open(path, flags | O_CLOEXEC);
	if (fd < 0 && errno == ENOENT && strstr(name, "fdemu"))
		return fdemu_fail(err, -ENODEV,
				  "there are no events to trace; 'modprobe fdemu' loads the module");
	return fd < 0 ? fdemu_fail_errno(err, "cannot open %s", path) : fd;
}

static int put(const struct fdemu_trace *trace, const char *name, const char *value,
	       struct fdemu_error *err)
{
	int fd = open_file(trace, name, O_WRONLY, err);
	int ret = 0;

	if (fd < 0)
		return fd;
	if (write(fd, value, strlen(value)) < 0)
		ret = fdemu_fail_errno(err, "cannot set %s/%s", trace->folder, name);
	close(fd);
	return ret;
}

static int start(struct fdemu_trace *trace, const struct fdemu_device *device,
		 struct fdemu_error *err)
{
	char filter[32] = "0";
	int fd = open_file(trace, "trace_pipe", O_RDONLY | O_NONBLOCK, err);

	if (fd < 0)
		return fd;
	trace->pipe = fdopen(fd, "r");
	if (!trace->pipe) {
		close(fd);
		return fdemu_fail(err, -ENOMEM, "out of memory");
	}
	if (device)
		snprintf(filter, sizeof(filter), "drive == %d", fdemu_device_number(device));

	/* A new instance inherits tracefs's global options, which someone may have changed. */
	return put(trace, "buffer_size_kb", BUFFER_KB, err) ?:
	       put(trace, "trace_options", "nocontext-info", err) ?:
	       put(trace, "trace_options", "noraw", err) ?:
	       put(trace, "trace_options", "nohex", err) ?:
	       put(trace, "trace_options", "nobin", err) ?:
	       put(trace, "events/fdemu/filter", filter, err) ?:
	       put(trace, "events/fdemu/enable", "1", err);
}

int fdemu_trace_open(const struct fdemu_device *device, struct fdemu_trace **result,
		     struct fdemu_error *err)
{
	struct fdemu_trace *trace = calloc(1, sizeof(*trace));
	int ret;

	if (!trace)
		return fdemu_fail(err, -ENOMEM, "out of memory");
	ret = remove_abandoned(err) ?: make_instance(trace, err);
	if (ret) {
		free(trace);
		return ret == -EACCES && geteuid() ?
		       fdemu_fail(err, ret, "only root can trace; use sudo") : ret;
	}
	ret = start(trace, device, err);
	if (ret)
		fdemu_trace_close(trace);
	else
		*result = trace;
	return ret;
}

static int64_t field(const char *line, const char *key)
{
	const char *found = strstr(line, key);

	return found ? strtoll(found + strlen(key), NULL, 10) : 0;
}

/* Such as "fdemu_step: drive=0 model_ns=2333333333 position=1". */
static bool parse_event(char *line, struct fdemu_event *event)
{
	char *text = strstr(line, " text=");

	*event = (struct fdemu_event){};
	if (sscanf(line, "fdemu_%15[a-z_]:", event->name) != 1)
		return false;
	if (text) {
		*text = '\0';
		text += strlen(" text=");
		snprintf(event->text, sizeof(event->text), "%.*s", (int)strcspn(text, "\n"), text);
	}
	event->drive = field(line, " drive=");
	event->model_ns = field(line, " model_ns=");
	event->wait_ns = field(line, " wait_ns=");
	event->position = field(line, " position=");
	event->cyl = field(line, " cyl=");
	event->side = field(line, " side=");
	event->number = field(line, " number=");
	event->write = field(line, " write=");
	event->loaded = field(line, " loaded=");
	return true;
}

int fdemu_trace_next(struct fdemu_trace *trace, struct fdemu_event *event, struct fdemu_error *err)
{
	char line[2 * FDEMU_REASON_LEN];

	while (fgets(line, sizeof(line), trace->pipe)) {
		if (parse_event(line, event))
			return 1;
		if (strstr(line, "[LOST "))
			fdemu_warn(err, "%lld events came too fast to be read, and were lost",
				   (long long)field(line, "[LOST "));
	}
	if (ferror(trace->pipe) && errno != EAGAIN && errno != EINTR)
		return fdemu_fail_errno(err, "cannot read the trace");
	clearerr(trace->pipe);
	return 0;
}

int fdemu_trace_stop(struct fdemu_trace *trace, struct fdemu_error *err)
{
	return put(trace, "tracing_on", "0", err);
}

void fdemu_trace_close(struct fdemu_trace *trace)
{
	if (!trace)
		return;
	if (trace->pipe)
		fclose(trace->pipe);
	rmdir(trace->folder);
	free(trace);
}

// SPDX-License-Identifier: GPL-2.0
/* fdemuctl extract */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/cli.h"
#include "options.h"
#include "cli/overwrite.h"

#define TEMPORARY_LEN		32
#define TEMPORARY_ATTEMPTS	100

enum {
	OPT_TEXT = CLI_LONG,
	OPT_SALVAGE,
	OPT_FORCE,
};

/**
 * struct job - one run of the command
 * @options: how to read each disk
 * @how: FDEMU_FILES_TEXT and FDEMU_FILES_SALVAGE
 * @force: replace files
 * @images: the operands but the last
 * @nr_images: how many
 * @current: the index of the image being extracted
 * @top: the last operand
 * @folder: where the files of that image go
 * @progress: stderr is a terminal
 * @whole: files written whole
 * @failures: images and files that could not be extracted whole
 */
struct job {
	struct files_options options;
	unsigned int how;
	bool force;
	char **images;
	unsigned int nr_images;
	unsigned int current;
	const char *top;
	char *folder;
	bool progress;
	unsigned int whole;
	unsigned int failures;
};

static void clear_progress(const struct job *job)
{
	if (job->progress)
		fputs("\r\033[K", stderr);
}

/* Among several images, each message starts with its image's name. */
static const char *prefix(const struct job *job, const char *message)
{
	const char *image = job->images[job->current];

	return job->nr_images > 1 && strncmp(message, image, strlen(image)) ? image : "";
}

static void warn(void *context, const char *message)
{
	const char *image = prefix(context, message);

	clear_progress(context);
	cli_warn("%s%s%s", image, *image ? ": " : "", message);
}

static void report(struct job *job)
{
	const char *image = prefix(job, cli_err.message);

	clear_progress(job);
	cli_error("%s%s%s", image, *image ? ": " : "", cli_err.message);
	job->failures++;
}

/* Open a folder, making it if need be. A link is never followed out of the target. */
static int enter(int parent, const char *name)
{
	if (mkdirat(parent, name, 0777) && errno != EEXIST)
		return -1;
	return openat(parent, name, O_PATH | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
}

static int enter_entry(int top, const struct fdemu_entry *folder)
{
	int parent, fd, saved;

	if (!folder)
		return dup(top);
	parent = enter_entry(top, folder->parent);
	if (parent < 0)
		return -1;
	fd = enter(parent, folder->name);
	saved = errno;
	close(parent);
	errno = saved;
	return fd;
}

static void keep_date(int folder, const struct fdemu_entry *entry)
{
	struct timespec times[2] = { { .tv_sec = entry->modified }, { .tv_sec = entry->modified } };

	if (*entry->date)
		utimensat(folder, entry->name, times, AT_SYMLINK_NOFOLLOW);
}

static bool is_an_image(const struct job *job, const struct stat *file)
{
	for (unsigned int i = 0; i < job->nr_images; i++)
		if (holds_image(file, job->images[i]))
			return true;
	return false;
}

static int check_free(const struct job *job, int folder, const struct fdemu_entry *entry)
{
	struct stat status;

	if (fstatat(folder, entry->name, &status, AT_SYMLINK_NOFOLLOW))
		return 0;
	if (is_an_image(job, &status))
		return fdemu_fail(&cli_err, -EEXIST, "%s/%s is an image that is being read",
				  job->folder, entry->path);
	if (!job->force)
		return fdemu_fail(&cli_err, -EEXIST, "%s/%s exists; --force replaces it",
				  job->folder, entry->path);
	return 0;
}

/* The name is short and plain, as the folder may be on another old disk. */
static int open_temporary(int folder, char name[TEMPORARY_LEN])
{
	int fd, attempt = 0;

	do {
		snprintf(name, TEMPORARY_LEN, "X%d.TMP", getpid() + attempt);
		fd = openat(folder, name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
	} while (fd < 0 && errno == EEXIST && ++attempt < TEMPORARY_ATTEMPTS);
	return fd;
}

static int give_name(const struct job *job, int folder, const char *temporary, const char *name)
{
	bool may_replace = job->force || !strcmp(temporary, name);
	int ret = renameat2(folder, temporary, folder, name, may_replace ? 0 : RENAME_NOREPLACE);

	/* Some file systems lack that flag. The name was free a moment ago. */
	return ret && errno == EINVAL ? renameat(folder, temporary, folder, name) : ret;
}

/* Write under a temporary name, so that a failure leaves any file that was to be replaced. */
static int write_file(const struct job *job, int folder, const struct fdemu_entry *entry,
		      const struct fdemu_bytes *contents)
{
	char temporary[TEMPORARY_LEN];
	int ret, fd = open_temporary(folder, temporary);
	bool written;
	FILE *out;

	if (fd < 0)
		return fdemu_fail_errno(&cli_err, "cannot make %s/%s", job->folder, entry->path);
	out = cli_need(fdopen(fd, "w"));
	written = fwrite(contents->data, 1, contents->size, out) == contents->size;
	written &= !fclose(out);
	if (written && !give_name(job, folder, temporary, entry->name)) {
		keep_date(folder, entry);
		return 0;
	}
	ret = fdemu_fail_errno(&cli_err, "cannot write %s/%s", job->folder, entry->path);
	unlinkat(folder, temporary, 0);
	return ret;
}

/* Returns 1 if it had to be salvaged. */
static int extract_file(const struct job *job, struct fdemu_files *files, int folder,
			const struct fdemu_entry *entry)
{
	struct fdemu_bytes contents;
	int ret = check_free(job, folder, entry) ?:
		  fdemu_files_get(files, entry, job->how, &contents, &cli_err);

	if (ret == -ENODATA)
		return fdemu_fail(&cli_err, ret, "%s; --salvage keeps what there is",
				  cli_err.message);
	if (ret < 0)
		return ret;
	hold_signals(true);
	ret = write_file(job, folder, entry, &contents) ?: ret;
	hold_signals(false);
	free(contents.data);
	return ret;
}

static void extract_one(struct job *job, struct fdemu_files *files, int top,
			const struct fdemu_entry *entry)
{
	int folder = enter_entry(top, entry->folder ? entry : entry->parent), ret = 0;

	if (folder < 0)
		ret = fdemu_fail_errno(&cli_err, "cannot make a folder for %s/%s", job->folder,
				       entry->path);
	else if (!entry->folder)
		ret = extract_file(job, files, folder, entry);
	else if (entry->flaw)
		ret = fdemu_fail(&cli_err, -ENODATA, "%s: %s", entry->path, entry->flaw);
	if (folder >= 0)
		close(folder);
	if (ret < 0)
		report(job);
	job->failures += ret > 0;
	job->whole += !ret && !entry->folder;
}

static void extract_entries(struct job *job, struct fdemu_files *files, int top)
{
	const struct fdemu_about *about = fdemu_files_about(files);

	for (unsigned int i = 0; i < about->entries; i++) {
		if (job->progress)
			fprintf(stderr, "\rimage %u of %u, file %u of %u\033[K", job->current + 1,
				job->nr_images, i + 1, about->entries);
		extract_one(job, files, top, fdemu_files_at(files, i));
	}

	/* Only now, since each file that goes into a folder changes its date. */
	for (unsigned int i = 0; i < about->entries; i++) {
		const struct fdemu_entry *entry = fdemu_files_at(files, i);
		int parent = entry->folder && *entry->date ? enter_entry(top, entry->parent) : -1;

		if (parent >= 0) {
			keep_date(parent, entry);
			close(parent);
		}
	}
	job->failures += !!about->damage;
	if (!about->entries)
		warn(job, "the disk has no files");
}

static int stem_length(const char *name)
{
	int dots = strspn(name, ".");
	const char *dot = strrchr(name + dots, '.');

	return dot ? dot - name : (int)strlen(name);
}

/* An image's folder has its name, with as much added as makes it differ from the others'. */
static void name_folder(const struct job *job, char name[NAME_MAX + 1])
{
	const char *own = basename(job->images[job->current]);
	int stem = stem_length(own);
	unsigned int earlier = 0;
	bool clash = false;

	for (unsigned int i = 0; i < job->nr_images; i++) {
		const char *other = basename(job->images[i]);

		clash |= i != job->current && !strncmp(own, other, stem) &&
			 (!other[stem] || other[stem] == '.');
		earlier += i < job->current && !strcmp(own, other);
	}
	snprintf(name, NAME_MAX + 1, earlier ? "%.*s~%u" : "%.*s",
		 clash ? NAME_MAX - 12 : stem, own, earlier + 1);
}

/* As mkdir -p. The user named this folder, so links in it are followed. */
static int open_top(const char *path)
{
	char *copy = cli_need(strdup(path));

	for (char *slash = copy; (slash = strchr(slash, '/')); slash++) {
		*slash = '\0';
		mkdir(copy, 0777);
		*slash = '/';
	}
	free(copy);
	if (mkdir(path, 0777) && errno != EEXIST)
		return -1;
	return open(path, O_PATH | O_DIRECTORY | O_CLOEXEC);
}

/* No folder is made for a disk that cannot be read. */
static void extract_image(struct job *job)
{
	char name[NAME_MAX + 1] = ".";
	struct fdemu_files *files;
	int top, folder = -1;

	if (open_files(job->images[job->current], &job->options, 0, &files)) {
		report(job);
		return;
	}
	if (job->nr_images > 1)
		name_folder(job, name);
	if (asprintf(&job->folder, job->nr_images > 1 ? "%s/%s" : "%s", job->top, name) < 0)
		cli_need(NULL);

	top = open_top(job->top);
	if (top >= 0)
		folder = enter(top, name);
	if (folder >= 0) {
		extract_entries(job, files, folder);
		close(folder);
	} else {
		fdemu_fail_errno(&cli_err, "cannot make the folder %s", job->folder);
		report(job);
	}
	if (top >= 0)
		close(top);
	free(job->folder);
	fdemu_files_close(files);
}

static int run_extract(int argc, char **argv)
{
	static const struct option options[] = {
		{ "text", no_argument, NULL, OPT_TEXT },
		{ "salvage", no_argument, NULL, OPT_SALVAGE },
		{ "force", no_argument, NULL, OPT_FORCE },
		FILES_OPTIONS,
		{}
	};
	static struct job job;
	struct stat status;
	char *top;
	int option;

	while ((option = cli_option(argc, argv, options)) != -1) {
		take_files_option(option, optarg, &job.options);
		job.how |= option == OPT_TEXT ? FDEMU_FILES_TEXT : 0;
		job.how |= option == OPT_SALVAGE ? FDEMU_FILES_SALVAGE : 0;
		job.force |= option == OPT_FORCE;
	}
	job.images = cli_operands(argc, argv, 2, argc);
	while (job.images[job.nr_images + 1])
		job.nr_images++;
	top = job.images[job.nr_images];
	for (size_t end = strlen(top); end > 1 && top[end - 1] == '/'; end--)
		top[end - 1] = '\0';
	if (!stat(top, &status) && !S_ISDIR(status.st_mode))
		cli_misuse("%s is not a folder; name one last, for the files to go in", top);

	job.top = top;
	job.progress = isatty(STDERR_FILENO);
	cli_err.warn = warn;
	cli_err.context = &job;
	for (; job.current < job.nr_images; job.current++)
		extract_image(&job);
	clear_progress(&job);
	if (job.progress || (job.failures && job.whole))
		cli_note("%u file%s extracted whole, and %u failure%s", job.whole,
			 job.whole == 1 ? "" : "s", job.failures, job.failures == 1 ? "" : "s");
	return job.failures ? EXIT_FAILURE : EXIT_SUCCESS;
}

CLI_COMMAND(extract) = {
	.name = "extract",
	.group = CLI_GROUP_FILES,
	.order = 5,
	.summary = "copy all the files out of some disks",
	.usage = "[OPTIONS] IMAGE|DEV... DIR",
	.help = "Copy every file into DIR, with its date. DIR is made if need be; with several\n"
		"images, each gets a folder in it. What cannot be had whole is reported and left\n"
		"out, the rest goes on, and the exit status is 1.\n"
		"\n"
		"  --text              Unix text, for each file that is text\n"
		"  --salvage           keep damaged files too, with zeros for what is lost\n"
		"  --force             replace files that exist\n"
		FILES_OPTIONS_HELP,
	.run = run_extract,
};

// SPDX-License-Identifier: GPL-2.0
/* No command replaces the image that it reads, under any name, or leaves a file half made. */
#include <limits.h>
#include <signal.h>

#include <fdemu/image.h>

#include "image/image.h"
#include "overwrite.h"

bool holds_image(const struct stat *file, const char *image)
{
	char path[PATH_MAX];
	struct stat source;

	fdemu_image_member(image, path, sizeof(path));
	return !stat(path, &source) && source.st_dev == file->st_dev &&
	       source.st_ino == file->st_ino;
}

bool would_overwrite(const char *path, const char *image)
{
	struct stat file;

	return !stat(path, &file) && holds_image(&file, image);
}

void hold_signals(bool hold)
{
	static sigset_t before;
	sigset_t all;

	sigfillset(&all);
	sigprocmask(SIG_SETMASK, hold ? &all : &before, hold ? &before : NULL);
}

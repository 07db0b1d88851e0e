/* SPDX-License-Identifier: GPL-2.0 */
/*
 * libfdemu never prints. A call that can fail returns 0 or a negative errno
 * and explains itself through a struct fdemu_error.
 */
#ifndef LIBFDEMU_ERROR_H
#define LIBFDEMU_ERROR_H

#pragma GCC visibility push(default)

#define FDEMU_MESSAGE_LEN	1024

/**
 * struct fdemu_error - a call's error message, and where its warnings go
 * @warn: if set, called for each thing the user should know that is no failure
 * @context: passed to @warn
 * @message: the cause of the last failure, and the way out
 *
 * Messages may quote file names and text from images as they are, so escape
 * them before they reach a terminal.
 */
struct fdemu_error {
	void (*warn)(void *context, const char *message);
	void *context;
	char message[FDEMU_MESSAGE_LEN];
};

/* Set the message, which may quote the previous one, and return @code. */
__attribute__((__format__(printf, 3, 4)))
int fdemu_fail(struct fdemu_error *err, int code, const char *fmt, ...);

/* As fdemu_fail(), after a failed system call: add errno's text and return -errno. */
__attribute__((__format__(printf, 2, 3)))
int fdemu_fail_errno(struct fdemu_error *err, const char *fmt, ...);

__attribute__((__format__(printf, 2, 3)))
void fdemu_warn(struct fdemu_error *err, const char *fmt, ...);

/*
 * @text as one line of UTF-8, with \xNN for control characters and those that
 * reorder text. Returns a string to free(), or NULL when out of memory.
 */
char *fdemu_escape_terminal(const char *text);

#pragma GCC visibility pop

#endif /* LIBFDEMU_ERROR_H */

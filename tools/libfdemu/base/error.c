// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include <fdemu/error.h>

int fdemu_fail(struct fdemu_error *err, int code, const char *fmt, ...)
{
	char message[FDEMU_MESSAGE_LEN];
	va_list args;

	va_start(args, fmt);
	vsnprintf(message, sizeof(message), fmt, args);
	va_end(args);
	memcpy(err->message, message, sizeof(message));
	return code;
}

int fdemu_fail_errno(struct fdemu_error *err, const char *fmt, ...)
{
	char message[FDEMU_MESSAGE_LEN];
	int code = errno ? errno : EIO;
	va_list args;

	va_start(args, fmt);
	vsnprintf(message, sizeof(message), fmt, args);
	va_end(args);
	return fdemu_fail(err, -code, "%s: %s", message, strerror(code));
}

void fdemu_warn(struct fdemu_error *err, const char *fmt, ...)
{
	char message[FDEMU_MESSAGE_LEN];
	va_list args;

	if (!err->warn)
		return;
	va_start(args, fmt);
	vsnprintf(message, sizeof(message), fmt, args);
	va_end(args);
	err->warn(err->context, message);
}

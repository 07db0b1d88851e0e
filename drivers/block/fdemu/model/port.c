// SPDX-License-Identifier: GPL-2.0
#include "port.h"

int fdemu_refuse(char *reason, int err, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	vsnprintf(reason, FDEMU_REASON_LEN, fmt, args);
	va_end(args);
	return err;
}

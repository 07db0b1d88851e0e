/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The little that the model takes from its surroundings, so that the same
 * source builds into the module and into host programs.
 */
#ifndef FDEMU_MODEL_PORT_H
#define FDEMU_MODEL_PORT_H

#ifdef __KERNEL__

#include <linux/bits.h>
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/string.h>
#include <linux/time64.h>
#include <linux/types.h>

#else

#include <errno.h>
#include <linux/types.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>

#define u8	__u8
#define u16	__u16
#define u32	__u32
#define u64	__u64
#define s64	__s64

#define NSEC_PER_USEC	1000L
#define NSEC_PER_MSEC	1000000L
#define NSEC_PER_SEC	1000000000L

#define BIT(n)		(1UL << (n))
#define BIT_ULL(n)	(1ULL << (n))

#ifndef ARRAY_SIZE
#define ARRAY_SIZE(a)	(sizeof(a) / sizeof(*(a)))
#endif
#ifndef __printf
#define __printf(a, b)	__attribute((format(printf, a, b)))
#endif
#ifndef noinline
#define noinline	__attribute((__noinline__))
#endif
#ifndef unlikely
#define unlikely(x)	__builtin_expect(!!(x), 0)
#endif
#ifndef min
#define min(a, b) ({ __auto_type lo_a = (a); __auto_type lo_b = (b); lo_a < lo_b ? lo_a : lo_b; })
#define max(a, b) ({ __auto_type hi_a = (a); __auto_type hi_b = (b); hi_a > hi_b ? hi_a : hi_b; })
#endif

static inline u64 div_u64(u64 dividend, u32 divisor)
{
	return dividend / divisor;
}

static inline u64 div64_u64(u64 dividend, u64 divisor)
{
	return dividend / divisor;
}

#endif /* __KERNEL__ */

#include <linux/fdemu.h>

/* Model time is in nanoseconds. Both ends leave room to add any wait. */
#define FDEMU_NEVER	(1LL << 62)
#define FDEMU_LONG_AGO	(-(1LL << 60))

/* Put a refusal into words, in FDEMU_REASON_LEN bytes, and return @err. */
__printf(3, 4) int fdemu_refuse(char *reason, int err, const char *fmt, ...);

#endif /* FDEMU_MODEL_PORT_H */

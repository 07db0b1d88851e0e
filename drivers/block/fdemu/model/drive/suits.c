// SPDX-License-Identifier: GPL-2.0
#ifdef __KERNEL__
#include "checks.c"
#endif

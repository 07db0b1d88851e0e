// SPDX-License-Identifier: GPL-2.0
#ifdef __KERNEL__
#include "read_write.c"
#endif

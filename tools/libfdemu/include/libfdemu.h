/* SPDX-License-Identifier: GPL-2.0 */
/* All of libfdemu. Build with the flags from "pkg-config --cflags --libs libfdemu". */
#ifndef LIBFDEMU_H
#define LIBFDEMU_H

#ifdef __cplusplus
extern "C" {
#endif

#include <fdemu/contents.h>
#include <fdemu/device.h>
#include <fdemu/disk.h>
#include <fdemu/error.h>
#include <fdemu/file.h>
#include <fdemu/format.h>
#include <fdemu/image.h>
#include <fdemu/models.h>
#include <fdemu/text.h>

#ifdef __cplusplus
}
#endif

#endif /* LIBFDEMU_H */

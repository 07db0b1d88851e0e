/* SPDX-License-Identifier: GPL-2.0 */
/* A sketch in further containers, written from their descriptions with none of libfdemu. */
#ifndef SELFTESTS_SKETCH_FILES_H
#define SELFTESTS_SKETCH_FILES_H

#include "sketch.h"

/* FM bytes are stored twice, or in the second once. */
struct fdemu_bytes sketch_dmk(const struct sketch *sketch);
struct fdemu_bytes sketch_dmk_once(const struct sketch *sketch);

struct fdemu_bytes sketch_jv3(const struct sketch *sketch);
struct fdemu_bytes sketch_d88(const struct sketch *sketch);
struct fdemu_bytes sketch_cpcdsk(const struct sketch *sketch);
struct fdemu_bytes sketch_edsk(const struct sketch *sketch);
struct fdemu_bytes sketch_apridisk(const struct sketch *sketch);
struct fdemu_bytes sketch_anadisk(const struct sketch *sketch);

/* A header, and then the sectors end to end with the sides alternating. */
struct fdemu_bytes sketch_plain(const struct sketch *sketch, const void *header, size_t size);

/* Whether @disk has the sketch's sectors in their order, and no others. Prints what differs. */
bool sketch_is(const struct sketch *sketch, const struct fdemu_disk *disk);

#endif /* SELFTESTS_SKETCH_FILES_H */

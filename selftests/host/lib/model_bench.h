/* SPDX-License-Identifier: GPL-2.0 */
/* One drive of the model with no controller, worked by its lines. Aborts on misuse. */
#ifndef SELFTESTS_MODEL_BENCH_H
#define SELFTESTS_MODEL_BENCH_H

#include "model_rig.h"

/* Wide enough for every drive. */
#define BENCH_PULSE_NS	US(10)

struct bench {
	struct fdemu_drive_room room;
	struct fdemu_log log;
	struct fdemu_drive *drive;
	struct fdemu_medium *medium;
	u64 inputs;
};

/* Power up at time 0, with the named @straps changed over. bench_stop() frees @medium. */
void bench_start(struct bench *bench, const char *model, const char *straps,
		 struct fdemu_medium *medium);
void bench_stop(struct bench *bench);

/* Assert the lines @on and release the lines @off. */
void bench_set(struct bench *bench, s64 t, u64 on, u64 off);

/* A STEP pulse that ends at @t. */
void bench_pulse(struct bench *bench, s64 t);

/* When after @t the line next comes on; FDEMU_NEVER if not within ten seconds. */
s64 bench_next_rise(const struct bench *bench, s64 t, u64 line);

#endif /* SELFTESTS_MODEL_BENCH_H */

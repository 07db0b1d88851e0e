/* SPDX-License-Identifier: GPL-2.0 */
/* One drive of the model on a cable of its own, for host tests. Aborts on misuse. */
#ifndef SELFTESTS_MODEL_RIG_H
#define SELFTESTS_MODEL_RIG_H

#include <stdlib.h>

#include "model/controller/controller.h"
#include "model/medium/faults.h"

#define MS(n)	((n) * 1000000LL)
#define US(n)	((n) * 1000LL)

struct rig {
	struct fdemu_controller controller;
	struct fdemu_unit unit;
	struct fdemu_medium *medium;
	u64 marked[FDEMU_NR_STATS];
};

static inline u32 below(u32 limit)
{
	return random() % limit;
}

/* A medium for free(), or NULL with a reason. */
struct fdemu_medium *rig_medium(const struct fdemu_medium_desc *desc, char *reason);
struct fdemu_medium *rig_format(const char *format, int interleave, int skew);

/* Power the drive up at time 0, with @medium in it. rig_stop() frees that. */
void rig_start(struct rig *rig, const char *model, struct fdemu_medium *medium);
void rig_stop(struct rig *rig);

/* Run a job to its end, starting at the cable's time. Each returns its error. */
int rig_run(struct fdemu_unit *unit, struct fdemu_job *job);
int rig_read(struct rig *rig, u32 offset, u32 bytes, void *buffer);
int rig_write(struct rig *rig, u32 offset, u32 bytes, void *buffer);
int rig_command(struct rig *rig, enum fdemu_op op, u8 cyl, u8 side, u8 number);

void rig_idle(struct rig *rig, s64 ns);

/* A statistic's growth since rig_mark(). */
void rig_mark(struct rig *rig);
s64 rig_stat(const struct rig *rig, enum fdemu_stat stat);
#define RIG_STAT(rig, name)	rig_stat(rig, FDEMU_STAT_##name)

#endif /* SELFTESTS_MODEL_RIG_H */

// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <stdlib.h>

#include "model_bench.h"

void bench_start(struct bench *bench, const char *name, const char *straps,
		 struct fdemu_medium *medium)
{
	const struct fdemu_model *model = fdemu_model_find(name);
	u64 fitted = fdemu_straps_factory(model);
	char *rest = strdupa(straps), *word;

	while ((word = strsep(&rest, " ")) && *word) {
		int strap = fdemu_strap_find(model, word);

		if (strap < 0)
			errx(1, "the %s has no strap %s", name, word);
		fitted ^= BIT_ULL(strap);
	}

	*bench = (struct bench) { .log.name = "bench", .medium = medium };
	bench->drive = fdemu_drive_create(&bench->room, model, &bench->log, 0);
	fdemu_drive_set_straps(bench->drive, 0, fitted);
	fdemu_drive_set_medium(bench->drive, 0, bench->medium, false);
}

void bench_stop(struct bench *bench)
{
	free(bench->medium);
}

void bench_set(struct bench *bench, s64 t, u64 on, u64 off)
{
	bench->inputs = (bench->inputs & ~off) | on;
	fdemu_drive_set_inputs(bench->drive, t, bench->inputs);
}

void bench_pulse(struct bench *bench, s64 t)
{
	bench_set(bench, t - BENCH_PULSE_NS, FDEMU_BIT(STEP), 0);
	bench_set(bench, t, 0, FDEMU_BIT(STEP));
}

s64 bench_next_rise(const struct bench *bench, s64 t, u64 line)
{
	for (s64 limit = t + MS(10000); t < limit;) {
		bool was_on = fdemu_drive_lines(bench->drive, t) & line;

		t = fdemu_drive_next_change(bench->drive, t);
		if (t < limit && !was_on && (fdemu_drive_lines(bench->drive, t) & line))
			return t;
	}
	return FDEMU_NEVER;
}

// SPDX-License-Identifier: GPL-2.0
/*
 * noisy_back FILE: give a one-sided SCP file of one revolution a side 1, as a drive
 * reads one that was never formatted: a transition every 1.5 to 8.5 us, at random.
 */
#include <endian.h>
#include <err.h>
#include <stdio.h>
#include <stdlib.h>

#include "image/containers/flux/scp.h"

#define REVOLUTION_TICKS	(200000000 / SCP_TICK_NS)
#define LEAST_TICKS		(1500 / SCP_TICK_NS)
#define SPREAD_TICKS		(3500 / SCP_TICK_NS)

static uint32_t append_track(FILE *file, unsigned int number)
{
	static uint16_t samples[REVOLUTION_TICKS / LEAST_TICKS];
	struct scp_revolution revolution;
	uint32_t count = 0, ticks = 0, start;

	for (; ticks < REVOLUTION_TICKS; count++) {
		uint16_t sample = LEAST_TICKS + random() % SPREAD_TICKS + random() % SPREAD_TICKS;

		samples[count] = htobe16(sample);
		ticks += sample;
	}
	revolution = (struct scp_revolution) {
		htole32(ticks), htole32(count),
		htole32(sizeof(struct scp_track) + sizeof(revolution))
	};

	fseek(file, 0, SEEK_END);
	start = ftell(file);
	fprintf(file, "%s%c", SCP_TRACK_SIGNATURE, number);
	fwrite(&revolution, sizeof(revolution), 1, file);
	fwrite(samples, sizeof(*samples), count, file);
	return start;
}

int main(int argc, char **argv)
{
	uint32_t table[SCP_MAX_TRACKS];
	struct scp_header header;
	FILE *file;

	if (argc != 2)
		errx(2, "usage: noisy_back FILE");
	file = fopen(argv[1], "r+");
	if (!file || !fread(&header, sizeof(header), 1, file) ||
	    !fread(table, sizeof(table), 1, file))
		err(1, "%s", argv[1]);

	for (unsigned int i = 0; i < SCP_MAX_TRACKS && table[i]; i += 2)
		table[i + 1] = htole32(append_track(file, i + 1));
	header.sides = SCP_BOTH_SIDES;
	header.last_track++;
	header.checksum = 0;

	rewind(file);
	fwrite(&header, sizeof(header), 1, file);
	fwrite(table, sizeof(table), 1, file);
	if (ferror(file) || fclose(file))
		err(1, "%s", argv[1]);
	return 0;
}

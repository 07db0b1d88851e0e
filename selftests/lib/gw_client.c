// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <termios.h>
#include <unistd.h>

#include "image/encodings/recover.h"

#include "gw_client.h"

#define PATIENCE_MS	20000

static char path[64];
static int port = -1, reports;
static uint8_t received[4096];
static ssize_t next, end;

pid_t gw_start(const char *fmt, ...)
{
	char command[256] = "exec fdemuctl greaseweazle ";
	va_list args;
	int out[2];
	pid_t pid;

	va_start(args, fmt);
	vsnprintf(command + strlen(command), sizeof(command) - strlen(command), fmt, args);
	va_end(args);
	reports = memfd_create("reports", 0);
	if (pipe(out))
		return -1;

	pid = fork();
	if (!pid) {
		prctl(PR_SET_PDEATHSIG, SIGTERM);
		dup2(out[1], STDOUT_FILENO);
		dup2(reports, STDERR_FILENO);
		closefrom(STDERR_FILENO + 1);
		_exit(execlp("sh", "sh", "-c", command, NULL));
	}
	close(out[1]);
	if (read(out[0], path, sizeof(path) - 1) <= 0)
		return -1;
	path[strcspn(path, "\n")] = '\0';
	gw_reopen();
	return pid;
}

const char *gw_reports(void)
{
	static char text[4096];
	ssize_t count = pread(reports, text, sizeof(text) - 1, 0);

	text[count > 0 ? count : 0] = '\0';
	return text;
}

void gw_reopen(void)
{
	for (int i = 0; i < 2; i++) {
		close(port);
		port = open(path, O_RDWR | O_NOCTTY);
		tcflush(port, TCIOFLUSH);
	}
	next = end;
}

void gw_send(const void *bytes, size_t count)
{
	if (write(port, bytes, count) != (ssize_t)count)
		abort();
}

int gw_byte(void)
{
	if (next == end) {
		struct pollfd fd = { .fd = port, .events = POLLIN };

		next = 0;
		end = poll(&fd, 1, PATIENCE_MS) == 1 ? read(port, received, sizeof(received)) : 0;
	}
	return next < end ? received[next++] : -1;
}

int gw_exchange(const uint8_t *bytes, size_t count)
{
	gw_send(bytes, count);
	return gw_byte() == bytes[0] ? gw_byte() : -1;
}

int gw_begin(uint8_t unit, uint8_t cyl)
{
	return GW(14, 3, 2) ?: GW(12, 3, unit) ?: GW(6, 4, unit, 1) ?: GW(2, 3, cyl);
}

static uint32_t take_28_bits(void)
{
	uint32_t value = 0;

	for (int i = 0; i < 4; i++)
		value |= (gw_byte() >> 1 & 0x7f) << 7 * i;
	return value;
}

int gw_read(struct gw_capture *capture, uint8_t indexes)
{
	int byte, status = GW(7, 8, GW_LE32(0), indexes, 0);
	uint32_t point = 0;

	capture->count = 0;
	capture->nr_indexes = 0;
	while (!status && (byte = gw_byte()) > 0) {
		if (byte < 255) {
			point += byte < 250 ? byte : 250 + 255 * (byte - 250) + gw_byte() - 1;
			capture->ticks[capture->count++] = point;
		} else if (gw_byte() == 1) {
			capture->index[capture->nr_indexes++] = point + take_28_bits();
		} else {
			point += take_28_bits();
		}
	}
	return status ?: GW(9, 2);
}

/* Returns how many transitions it has. */
static uint32_t cut_revolution(const struct gw_capture *capture, unsigned int turn, uint32_t *ticks)
{
	uint32_t start = capture->index[turn], count = 0;

	for (uint32_t i = 0; i < capture->count; i++)
		if (capture->ticks[i] > start && capture->ticks[i] < capture->index[turn + 1])
			ticks[count++] = capture->ticks[i] - start;
	return count;
}

static uint32_t revolution[1 << 18];

int gw_write(const struct gw_capture *capture)
{
	static uint8_t stream[sizeof(revolution)];
	uint32_t count = cut_revolution(capture, 0, revolution), size = 0;
	int status = GW(8, 4, 1, 1);

	if (status)
		return status;
	for (uint32_t i = 0; i < count; i++) {
		uint32_t ticks = revolution[i] - (i ? revolution[i - 1] : 0);

		if (ticks >= 250)
			stream[size++] = 250 + (ticks - 250) / 255;
		stream[size++] = ticks >= 250 ? 1 + (ticks - 250) % 255 : ticks;
	}
	gw_send(stream, size);
	gw_send(GW_BYTES(200, 200, 200, 0));
	gw_byte();
	return GW(9, 2);
}

const char *gw_sectors(const struct gw_capture *capture, unsigned int turn, int *cyl)
{
	static const double cell_ticks[] = { 72, 144, 0 };
	static char letters[FDEMU_MAX_TRACK_SECTORS + 1];
	struct fdemu_recovery *recovery = fdemu_recovery_new(cell_ticks);
	const struct fdemu_flux flux = {
		.ticks = revolution,
		.count = cut_revolution(capture, turn, revolution),
		.nr_revolutions = 1,
		.index = { 0, capture->index[turn + 1] - capture->index[turn] },
	};

	memset(letters, 0, sizeof(letters));
	if (!recovery || fdemu_recovery_read(recovery, &flux))
		abort();
	for (unsigned int i = 0; i < recovery->track->nr_sectors; i++) {
		const struct fdemu_disk_sector *sector = &recovery->track->sectors[i].sector;

		letters[i] = sector->flags ? '?' : '.';
		if (sector->flags == FDEMU_SECTOR_DATA_CRC)
			letters[i] = 'C';
		if (cyl)
			*cyl = sector->id_cyl;
	}
	free(recovery);
	return letters;
}

// SPDX-License-Identifier: GPL-2.0
/*
 * Bytes on the Greaseweazle's port, with an ImageDisk file in the drive. The first
 * chooses the drive, and the second says when the client resets the line.
 */
#include <unistd.h>

#include "greaseweazle/adapter.h"

#include "image/image.h"
#include "lib/fuzz.h"

/* A read can be endless, and a seek take half an hour. These are slices of 20 ms. */
#define MAX_PAUSES	400
#define MAX_SENT	(1U << 19)

/**
 * struct script - a client that sends the input
 * @port: its operations
 * @input: what is left
 * @pauses: so far
 * @reset_at: the pause at which it resets the line
 * @sent: bytes that it has been sent
 * @last: the last two of them
 */
struct script {
	struct fdemu_gw_port port;
	struct fuzz_input input;
	unsigned int pauses;
	unsigned int reset_at;
	size_t sent;
	uint8_t last[2];
};

static int script_get(struct fdemu_gw_port *port, int timeout_ms)
{
	struct script *script = (struct script *)port;

	(void)timeout_ms;
	return script->input.size ? fuzz_byte(&script->input) : -ECANCELED;
}

static int script_put(struct fdemu_gw_port *port, const void *bytes, size_t count, int timeout_ms)
{
	struct script *script = (struct script *)port;

	(void)timeout_ms;
	if (count >= sizeof(script->last))
		memcpy(script->last, (const uint8_t *)bytes + count - 2, sizeof(script->last));
	script->sent += count;
	return script->sent > MAX_SENT ? -ECANCELED : 0;
}

static int script_pause(struct fdemu_gw_port *port, int64_t ns)
{
	struct script *script = (struct script *)port;

	require(!ns, "it sleeps at instant speed");
	return ++script->pauses == script->reset_at || script->pauses > MAX_PAUSES ? -ECANCELED : 0;
}

static char path[64];

static void remove_image(void)
{
	unlink(path);
}

static void make_image(bool mini)
{
	struct fdemu_format format = *fdemu_format_find(mini ? "pc-360" : "ibm-3740");
	struct fdemu_error err = {};
	struct fdemu_bytes bytes;
	struct fdemu_disk *disk;
	FILE *file;

	if (!path[0]) {
		strcpy(path, access("/dev/shm", W_OK) ? "/tmp/gw-XXXXXX" : "/dev/shm/gw-XXXXXX");
		require(!close(mkstemp(path)), "no temporary file");
		atexit(remove_image);
	}
	format.cylinders = 3;
	require(!fdemu_format_disk(&format, &disk, &err) &&
		!fdemu_disk_encode(disk, "imd", &bytes, NULL, &err), err.message);
	file = fopen(path, "w");
	require(file && fwrite(bytes.data, bytes.size, 1, file) && !fclose(file), path);
	free(bytes.data);
	fdemu_disk_free(disk);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const char *const models[] = {
		"memorex-552", "remex-rfd4000", "teac-fd55f", "mitsubishi-m4854",
	};
	static const uint8_t reset[] = { GW_OP_RESET, 2 };
	struct script script = {
		.port = { script_get, script_put, script_pause }, .input = { data, size },
	};
	unsigned int choice = fuzz_byte(&script.input) % ARRAY_SIZE(models);
	struct fdemu_insert_options options = { .model = models[choice], .speed = "instant" };
	struct fdemu_gw_cable *cable;
	struct fdemu_error err = {};
	struct fdemu_image *image;
	struct fdemu_gw gw;

	script.reset_at = fuzz_byte(&script.input);
	make_image(fdemu_model_find(options.model)->mini);
	require(!fdemu_gw_cable_for_image(path, &options, &cable, &err), err.message);
	fdemu_gw_init(&gw, &script.port, cable);
	gw.err = &err;
	while (script.input.size && script.pauses <= MAX_PAUSES && script.sent <= MAX_SENT)
		fdemu_gw_serve_one(&gw);

	script = (struct script){ script.port, .input = { reset, sizeof(reset) } };
	fdemu_gw_serve_one(&gw);
	require(script.sent == 2 && script.last[0] == GW_OP_RESET && script.last[1] == GW_OK,
		"the next client is not served");
	require(!gw.claimed, "the cable is still held");
	cable->ops->close(cable);

	require(!fdemu_image_open(path, NULL, &image, &err), err.message);
	fdemu_image_free(image);
	return 0;
}

// SPDX-License-Identifier: GPL-2.0
/*
 * Processes race everything that can be done to three drives on one cable, and are killed in the
 * middle of it while the module is unloaded. Any call may be refused. But each disk has a stamp
 * in every word, and whoever has one open must see no other.
 *
 * fdemu-guest: smp
 */
#include <glob.h>
#include <linux/fd.h>
#include <poll.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

#include "lib/calls.h"
#include "lib/disk_fixture.h"

#define FIRST_DRIVE	1000
#define DRIVES		3
#define DISK_BLOCKS	48
#define BLOCK_WORDS	(BLOCK / sizeof(uint32_t))

/* Each action must have worked this often, or the test has not tested it. */
#define ENOUGH		3

/* Three disks of one size: the racers write anywhere on them. */
static const char *const formats[] = {
	"ibm-3740 cylinders=8 sectors=24",
	"pc-1200 cylinders=2 sectors=12",
	"pc-1232 cylinders=2 sectors=6",
};

#define MAX_ACTIONS	16

static struct {
	atomic_uint worked[MAX_ACTIONS];
	atomic_uint wrong_data;
} *tally;

static struct fdemu_medium_desc disks[ARRAY_SIZE(formats)];

static unsigned int below(unsigned int limit)
{
	return random() % limit;
}

static uint32_t stamped(uint32_t stamp, size_t word)
{
	return stamp << 16 | word;
}

static void stamp_words(uint32_t *words, size_t count, size_t first, uint32_t stamp)
{
	for (size_t i = 0; i < count; i++)
		words[i] = stamped(stamp, first + i);
}

static struct fdemu_medium_desc new_disk(void)
{
	struct fdemu_medium_desc *desc = &disks[below(ARRAY_SIZE(disks))];

	stamp_words((void *)fdemu_desc_data(desc), DISK_BLOCKS * BLOCK_WORDS, 0, below(1 << 16));
	return *desc;
}

static bool control(unsigned long request, void *arg)
{
	int fd = call_for_role(request, arg);

	return fd >= 0 && !close(fd);
}

static int open_attribute(int number, const char *name, int flags)
{
	char path[96];

	snprintf(path, sizeof(path), "/sys/block/fdemu%d/fdemu/%s", number, name);
	return open(path, flags);
}

static bool set(int number, const char *name, const char *value)
{
	int fd = open_attribute(number, name, O_WRONLY);
	bool done = write(fd, value, strlen(value)) > 0;

	close(fd);
	return done;
}

static int open_device(int number, int flags)
{
	char path[32];

	snprintf(path, sizeof(path), "/dev/fdemu%d", number);
	return open(path, flags);
}

/* Each drive has an address of its own, whatever else is moved. */
static bool do_strap(int number)
{
	static const char *const others[] = { "A", "B", "X", "C", "D", "DL", "DS", "HL", "Z", "Y" };
	struct fdemu_straps straps = {
		.drive = number,
		.flags = FDEMU_STRAPS_FACTORY,
		.nr_settings = below(4) ? 2 : 4,
		.settings = { { "DS1", 0 }, { "DS1", 1 } },
	};

	straps.settings[1].name[2] += number - FIRST_DRIVE;
	for (int i = 2; i < 4; i++) {
		strcpy(straps.settings[i].name, others[below(ARRAY_SIZE(others))]);
		straps.settings[i].fitted = below(2);
	}
	return control(FDEMU_CTL_SET_STRAPS, &straps);
}

static bool do_speed(int number)
{
	static const char *const speeds[] = { "instant", "instant", "200", "1000000", "real" };

	/* A spell at real speed is short, or little else would get done. */
	return set(number, "speed", speeds[below(ARRAY_SIZE(speeds))]) && !usleep(1000) &&
	       set(number, "speed", speeds[below(ARRAY_SIZE(speeds) - 1)]);
}

static bool do_add(int number)
{
	struct fdemu_add add = { .drive = number, .model = "remex-rfd4000" };
	bool added = false;

	for (int i = 0; !added && i <= DRIVES; i++) {
		add.cable = i < DRIVES ? FIRST_DRIVE + i : FDEMU_ANY;
		added = control(FDEMU_CTL_ADD, &add);
	}
	if (added) {
		do_speed(number);
		do_strap(number);
	}
	return added;
}

static bool do_eject(int number)
{
	int fd;

	switch (below(12)) {
	case 0 ... 3:
		return !call_target(number, FDEMU_CTL_EJECT, below(4));
	case 4:
		fd = open_device(number, O_RDONLY);
		return !call(fd, FDEJECT, NULL) & !close(fd);
	case 5:
		set(number, "medium/autoclear", "1");
	}
	return false;
}

static bool do_remove(int number)
{
	if (below(8))
		return false;
	call_target(number, FDEMU_CTL_EJECT, FDEMU_EJECT_DISCARD);
	return !call_target(number, FDEMU_CTL_REMOVE, 0);
}

static bool do_insert(int number)
{
	struct fdemu_insert insert = {
		.drive = number,
		.flags = (below(2) ? FDEMU_INSERT_SCRATCH : 0) |
			 (below(8) ? 0 : FDEMU_INSERT_PROTECT),
		.medium = new_disk(),
	};

	return control(FDEMU_CTL_INSERT, &insert);
}

static void check_words(const uint32_t *words, size_t count, size_t first, uint32_t stamp)
{
	for (size_t i = 0; i < count; i++) {
		if (words[i] != stamped(stamp, first + i)) {
			fprintf(stderr, "# word %zu of disk %#x is %#x\n", first + i, stamp,
				words[i]);
			tally->wrong_data++;
			return;
		}
	}
}

/* A keeper for a moment, who sometimes fails and sometimes says nothing. */
static bool do_keep(int number)
{
	static struct fdemu_sector_desc sectors[FDEMU_MAX_TRACK_SECTORS];
	static struct fdemu_track_desc tracks[FDEMU_MAX_CYLINDERS];
	static uint32_t words[DISK_BLOCKS * BLOCK_WORDS];
	struct fdemu_snapshot snapshot = {
		.drive = number,
		.medium = { (uintptr_t)tracks, (uintptr_t)sectors, (uintptr_t)words,
			    ARRAY_SIZE(tracks), ARRAY_SIZE(sectors), sizeof(words) },
	};
	struct fdemu_saved saved = { .drive = number, .error = below(8) ? 0 : EIO };
	int keeper = call_for_role(FDEMU_CTL_KEEP, &(struct fdemu_keep){ .drive = number });
	bool done;

	if (keeper < 0)
		return false;
	keeper_poll(keeper, POLLPRI, 30);
	done = below(8) && !call(keeper, FDEMU_CTL_GET_MEDIUM, &snapshot);
	if (done) {
		check_words(words, ARRAY_SIZE(words), 0, words[0] >> 16);
		saved.generation = snapshot.generation;
		done = !call(keeper, FDEMU_CTL_SAVED, &saved);
	}
	close(keeper);
	return done;
}

static bool do_format(int number)
{
	struct fdemu_format_begin begin = {
		.drive = number,
		.flags = below(2),
		.medium = new_disk(),
	};
	int formatter = call_for_role(FDEMU_CTL_FORMAT_BEGIN, &begin);
	bool done = !format_tracks(formatter, 1 + below(16));

	close(formatter);
	return done;
}

static bool do_claim(int number)
{
	int claim = call_for_role(FDEMU_CTL_CLAIM, &(struct fdemu_target){ .drive = number });
	const uint64_t inputs = 1 << FDEMU_LINE_DRIVE_SELECT_1 | 1 << FDEMU_LINE_DRIVE_SELECT_2 |
				1 << FDEMU_LINE_DIRECTION | 1 << FDEMU_LINE_STEP |
				1 << FDEMU_LINE_HEAD_LOAD | 1 << FDEMU_LINE_WRITE_GATE;
	bool done = claim >= 0;

	for (int i = 0; done && i < 8; i++) {
		struct fdemu_lines lines = {
			.inputs = random() & inputs,
			.wait_ns = below(4 * MS),
		};

		done = !call(claim, FDEMU_CTL_LINES, &lines);
	}
	close(claim);
	return done;
}

static bool do_door(int number)
{
	return set(number, "door", "open") & set(number, "door", "shut");
}

static bool do_fault(int number)
{
	struct fdemu_fault fault = { .drive = number, .flags = FDEMU_FAULT_CLEAR_ALL };

	control(FDEMU_CTL_SET_FAULT, &fault);
	set(number, "controller/write_check", below(2) ? "1" : "0");
	set(number, "faults/seeks", below(2) ? "4" : "0");
	fault.flags = 0;
	fault.cyl = 1;
	fault.number = 1 + below(6);
	fault.kind = below(FDEMU_NR_FAULT_KINDS);
	fault.count = fault.kind == FDEMU_FAULT_SOFT ? 1 + below(30) : 0;
	return control(FDEMU_CTL_SET_FAULT, &fault);
}

static bool do_look(int number)
{
	static const char *const names[] = {
		"cylinder", "last_error", "last_transfer", "medium/file", "medium/keeper",
		"medium/sectors", "signals/index", "stats/max_track_passes", "timing/rpm",
	};
	int fd = open_attribute(number, names[below(ARRAY_SIZE(names))], O_RDONLY);
	char text[256];

	return (read(fd, text, sizeof(text)) > 0) & !close(fd);
}

/* The stamp is learnt from the first read, and all later I/O is meant for that disk. */
static bool transfer(int fd)
{
	static uint32_t words[DISK_BLOCKS * BLOCK_WORDS] __attribute__((aligned(4096)));
	bool done = false;
	uint32_t stamp;

	if (pread(fd, words, BLOCK, 0) != BLOCK)
		return false;
	stamp = words[0] >> 16;

	for (int i = 0; i < 4; i++) {
		size_t block = below(DISK_BLOCKS), size = (1 + below(DISK_BLOCKS - block)) * BLOCK;
		ssize_t got;

		if (below(2)) {
			stamp_words(words, size / sizeof(*words), block * BLOCK_WORDS, stamp);
			done |= pwrite(fd, words, size, block * BLOCK) > 0;
			continue;
		}
		got = pread(fd, words, size, block * BLOCK);
		if (got > 0)
			check_words(words, got / sizeof(*words), block * BLOCK_WORDS, stamp);
	}
	if (!below(4))
		fsync(fd);
	return done;
}

static bool do_direct_io(int number)
{
	int fd = open_device(number, O_RDWR | O_DIRECT | (below(4) ? 0 : O_DSYNC));

	return transfer(fd) & !close(fd);
}

static bool do_cached_io(int number)
{
	int fd = open_device(number, O_RDWR | (below(2) ? 0 : O_NONBLOCK));

	return transfer(fd) & !close(fd);
}

/* Whatever the sector's size, write back what was read. */
static bool do_command(int number)
{
	static uint8_t data[FDEMU_MAX_SECTOR_SIZE];
	struct fdemu_command command = {
		.op = below(2) ? FDEMU_OP_READ : below(FDEMU_OP_READ),
		.cyl = below(2),
		.number = 1 + below(6),
		.buffer = (uintptr_t)data,
		.length = sizeof(data),
	};
	int fd = open_device(number, O_RDWR | O_NONBLOCK);
	bool done = !call(fd, FDEMU_IOC_COMMAND, &command);

	if (done && command.op == FDEMU_OP_READ) {
		command.op = FDEMU_OP_WRITE;
		done = !call(fd, FDEMU_IOC_COMMAND, &command);
	}
	close(fd);
	return done;
}

#define ACTION(name)	{ #name, do_##name }

static const struct {
	const char *name;
	bool (*run)(int number);
} actions[] = {
	ACTION(look), ACTION(add), ACTION(remove), ACTION(insert), ACTION(eject), ACTION(keep),
	ACTION(format), ACTION(claim), ACTION(strap), ACTION(speed), ACTION(door), ACTION(fault),
	ACTION(direct_io), ACTION(cached_io), ACTION(command),
};

#define NR_ACTIONS	ARRAY_SIZE(actions)

_Static_assert(NR_ACTIONS <= MAX_ACTIONS, "the tally is too short");

/* The racers. One that only looks stays on while the module goes. */
#define RACERS	7
#define LOOKER	0

static void race(int racer, unsigned int seed)
{
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	srandom(seed);
	for (;;) {
		int number = FIRST_DRIVE + below(DRIVES);
		int action = racer == LOOKER ? 0 : below(NR_ACTIONS);

		tally->worked[action] += actions[action].run(number);
		if (racer == LOOKER) {
			close(open_device(number, O_RDONLY | O_NONBLOCK));
			close(open_control());
			usleep(5000);
		}
	}
}

static bool all_have_worked(void)
{
	for (int action = 0; action < NR_ACTIONS; action++)
		if (tally->worked[action] < ENOUGH)
			return false;
	return true;
}

/* Unloading would take other people's disks with it. */
static bool may_unload(void)
{
	glob_t sizes;
	bool empty = true;

	glob("/sys/block/fdemu*/size", 0, NULL, &sizes);
	for (size_t i = 0; i < sizes.gl_pathc; i++) {
		FILE *file = fopen(sizes.gl_pathv[i], "re");

		empty &= file && fgetc(file) == '0' && !fclose(file);
	}
	return empty && !system("modprobe --dry-run --quiet fdemu");
}

static bool clear_drives(unsigned long last_request)
{
	bool gone = true;

	for (int number = FIRST_DRIVE; number < FIRST_DRIVE + DRIVES; number++) {
		set(number, "speed", "instant");
		call_target(number, FDEMU_CTL_EJECT, FDEMU_EJECT_FORCE | FDEMU_EJECT_DISCARD);
		gone &= call_target(number, last_request, 0) == -ENODEV;
	}
	return gone;
}

/* Scratch and saved disks may go with the module; unsaved ones have to be thrown out first. */
static bool wind_up(bool unload)
{
	for (int64_t deadline = now_ns() + 60 * SECOND; now_ns() < deadline; usleep(1000)) {
		if (unload && !syscall(SYS_delete_module, "fdemu", O_NONBLOCK))
			return !system("modprobe fdemu");
		if (clear_drives(unload ? FDEMU_CTL_SYNC : FDEMU_CTL_REMOVE) && !unload)
			return true;
	}
	return false;
}

static void run_round(struct __test_metadata *_metadata, unsigned int round, bool unload)
{
	int timeout_ms = set_keeper_timeout(50), status;
	pid_t racers[RACERS];

	for (int i = 0; i < RACERS; i++) {
		racers[i] = fork();
		ASSERT_LE(0, racers[i]);
		if (!racers[i])
			race(i, round * RACERS + i);
	}
	sleep_ns((getenv("FDEMU_CHECKED") ? 6 : 1) * SECOND);

	for (int i = LOOKER + 1; i < RACERS; i++)
		kill(racers[i], SIGKILL);
	EXPECT_TRUE(wind_up(unload));
	kill(racers[LOOKER], SIGKILL);
	for (int i = 0; i < RACERS; i++) {
		ASSERT_EQ(racers[i], waitpid(racers[i], &status, 0));
		EXPECT_EQ(SIGKILL, WTERMSIG(status));
	}
	EXPECT_TRUE(wind_up(false));
	set_keeper_timeout(timeout_ms);
}

FIXTURE(cable) { };
FIXTURE_SETUP(cable) { }
FIXTURE_TEARDOWN(cable) { }

TEST_F_TIMEOUT(cable, everything_at_once, 900)
{
	unsigned int rounds = getenv("FDEMU_CHECKED") ? 10 : 2, round;
	struct fdemu_error err = { };
	bool unload;

	if (drives_unavailable())
		SKIP(return, "%s", drives_unavailable());
	for (int number = FIRST_DRIVE; number < FIRST_DRIVE + DRIVES; number++)
		if (call_target(number, FDEMU_CTL_SYNC, 0) != -ENODEV)
			SKIP(return, "fdemu%d is somebody's", number);
	unload = may_unload();
	if (!unload)
		TH_LOG("a drive has a disk, or modprobe cannot find the module: not unloading");

	tally = mmap(NULL, sizeof(*tally), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS,
		     -1, 0);
	for (size_t i = 0; i < ARRAY_SIZE(disks); i++) {
		ASSERT_EQ(0, pattern_desc(formats[i], &disks[i], &err))
			TH_LOG("%s", err.message);
		ASSERT_EQ(DISK_BLOCKS * BLOCK, disks[i].data_bytes);
	}

	for (round = 0; round < rounds || (round < 60 && !all_have_worked()); round++)
		run_round(_metadata, round, unload);

	EXPECT_EQ(0, tally->wrong_data);
	EXPECT_TRUE(all_have_worked());
	printf("# in %u rounds:", round);
	for (int action = 0; action < NR_ACTIONS; action++)
		printf(" %s %u", actions[action].name, tally->worked[action]);
	printf("\n");
	fflush(stdout);
}

TEST_HARNESS_MAIN

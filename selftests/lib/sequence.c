// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sequence.h"

#define COUNT(array)	(sizeof(array) / sizeof((array)[0]))
#define CYLINDERS	3
#define REST_NS		(3 * SECOND)
#define BLOCK_BYTES	512

#define L(name)	\
	[FDEMU_LINE_##name] = #name
static const char *const line_names[FDEMU_NR_LINES] = {
	L(MOTOR_ON), L(DIRECTION), L(STEP), L(SIDE_SELECT), L(HEAD_LOAD), L(IN_USE), L(WRITE_GATE),
	L(WRITE_DATA), L(LOW_CURRENT), L(NORMAL_DENSITY), L(ERASE_GATE), L(RADIAL_IN_USE),
	L(INDEX), L(SECTOR), L(READY), L(TRACK00), L(WRITE_PROTECT), L(DISK_CHANGE), L(TWO_SIDED),
	L(READ_DATA), L(SEPARATED_DATA), L(SEPARATED_CLOCK), L(PIN4), L(PIN6), L(PIN8),
	L(RADIAL_READY), L(RADIAL_INDEX), L(RADIAL_SECTOR), L(LAMP), L(DOOR_OPEN), L(DOOR_LOCK),
	L(SELECTED), L(MOTOR), L(HEAD_LOADED), L(STEPPER_POWER), L(SIDE1), L(WRITING), L(ERASING),
	L(REDUCED_CURRENT),
	[FDEMU_LINE_DRIVE_SELECT_0] = "ds0", "ds1", "ds2", "ds3", "ds4",
};

#define R(name)	\
	[FDEMU_RULE_##name] = #name
static const char *const rule_names[FDEMU_NR_RULES] = {
	R(STEP_RATE), R(STEP_REVERSAL), R(STEP_WIDTH), R(DIRECTION_SETUP), R(STEPPER_POWER),
	R(STEP_WHILE_WRITING), R(NOT_READY), R(HEAD_LOAD), R(SETTLE), R(SIDE_CHANGE),
	R(WRITE_HOLD), R(WRITE_PROTECT), R(LOW_CURRENT), R(SPEED_CHANGE),
};

/* Without a format, the disk is the manual's. */
static const struct {
	const char *name;
	const char *format;
	unsigned int flags;
} disks[] = {
	{ "usual", NULL, 0 },
	{ "protected", NULL, FDEMU_INSERT_PROTECT },
	{ "one_sided", "ibm-3740 cylinders=3", 0 },
	{ "mfm", "ibm-1d-256-plain cylinders=3", 0 },
	{ "hard", "remex-hard-32 cylinders=3", 0 },
	{ "hard16", "remex-hard-16 cylinders=3", 0 },
	{ "hard8", "remex-hard-8 cylinders=3", 0 },
	{ "48tpi", "pc-160", 0 },
};

/* @counted is stats/violations at the last check of them. */
struct player {
	const struct manual *manual;
	struct drive *drive;
	struct lines lines;
	int64_t counted;
};

#define WRONG(player, ...)	fdemu_fail(&(player)->drive->err, -EINVAL, __VA_ARGS__)

/* A misspelt word must not pass for a line that is off. */
static uint64_t bit_named(const char *const *names, size_t count, const char *name)
{
	for (size_t i = 0; i < count; i++)
		if (names[i] && !strcasecmp(names[i], name))
			return 1ULL << i;
	fprintf(stderr, "# no line or rule is called \"%s\"\n", name);
	abort();
}

static uint64_t line_named(const struct player *player, const char *name)
{
	if (!strcmp(name, "select"))
		return player->manual->select;
	return bit_named(line_names, COUNT(line_names), name);
}

static int64_t parse_ns(const char *text)
{
	char *unit;
	int64_t number = strtoll(text, &unit, 10);

	switch (*unit) {
	case 's':
		return number * SECOND;
	case 'm':
		return number * MS;
	case 'u':
		return number * US;
	default:
		return number;
	}
}

static int expect(struct player *player, const char *what, int64_t expected, int64_t seen)
{
	if (seen == expected)
		return 0;
	return WRONG(player, "%s is %lld, not %lld", what, (long long)seen, (long long)expected);
}

static int set_lines(struct player *player, char *word)
{
	uint64_t on = 0, off = 0;

	while (*word) {
		size_t length = strcspn(word + 1, "+-");

		*(*word == '+' ? &on : &off) |= line_named(player, strndupa(word + 1, length));
		word += 1 + length;
	}
	return lines_set(&player->lines, on, off);
}

static int bring_up(struct player *player, char *unused)
{
	uint64_t also = player->manual->id & MINI ? LINE(MOTOR_ON) : LINE(HEAD_LOAD);

	return lines_set(&player->lines, player->manual->select | also, 0) ?:
	       lines_wait(&player->lines, SECOND);
}

static int pulse(struct player *player, char *unused)
{
	return lines_pulse(&player->lines, LINE(STEP), 10 * US);
}

static int take_steps(struct player *player, int count)
{
	int ret = lines_wait(&player->lines, 30 * MS);

	while (!ret && count--)
		ret = pulse(player, NULL) ?: lines_wait(&player->lines, 30 * MS);
	return ret;
}

static int step_in(struct player *player, char *count)
{
	return lines_set(&player->lines, LINE(DIRECTION), 0) ?: take_steps(player, atoi(count));
}

static int step_out(struct player *player, char *count)
{
	return lines_set(&player->lines, 0, LINE(DIRECTION)) ?: take_steps(player, atoi(count));
}

static int start_read(struct player *player, char *unused)
{
	return lines_read(&player->lines);
}

/* Sample the lines again after something was done by hand. */
static int resample(struct player *player)
{
	return lines_set(&player->lines, 0, 0);
}

static int open_door(struct player *player, char *unused)
{
	return drive_set_text(player->drive, "door", "open") ?: resample(player);
}

static int shut_door(struct player *player, char *unused)
{
	return drive_set_text(player->drive, "door", "shut") ?: resample(player);
}

static int eject(struct player *player, char *unused)
{
	return drive_eject(player->drive, 0) ?: resample(player);
}

static int change_disk(struct player *player, char *name)
{
	struct drive *drive = player->drive;
	size_t i;
	int ret;

	for (i = 0; strcmp(disks[i].name, name); i++)
		if (i + 1 == COUNT(disks))
			return WRONG(player, "no such disk");

	ret = drive_get(drive, "medium/present") ? drive_eject(drive, 0) : 0;
	if (!ret && disks[i].format)
		ret = drive_insert(drive, disks[i].format, disks[i].flags);
	else if (!ret)
		ret = insert_disk(player->manual, drive, CYLINDERS, disks[i].flags);
	return ret ?: lines_wait(&player->lines, REST_NS);
}

static int change_straps(struct player *player, char *settings)
{
	for (char *comma; (comma = strchr(settings, ','));)
		*comma = ' ';
	return drive_strap(player->drive, settings) ?: resample(player);
}

static int check_level(struct player *player, const char *name, bool level)
{
	char path[64];

	snprintf(path, sizeof(path), "signals/%s", name);
	return expect(player, name, level, !!(player->lines.state & line_named(player, name))) ?:
	       expect(player, path, level, drive_get(player->drive, path));
}

static int check_lines(struct player *player, char *word)
{
	char *names = strsep(&word, "="), *level = strsep(&word, "@"), *name;
	int ret = 0;

	if (word) {
		int64_t ns = parse_ns(word);

		ret = expect(player, "the time to the edge", ns,
			     lines_next_edge(&player->lines, line_named(player, names),
					     ns + SECOND));
	}
	while (!ret && (name = strsep(&names, ",")))
		ret = check_level(player, name, atoi(level));
	return ret;
}

/* A second holds a whole number of revolutions at either speed. */
static int pulses_a_minute(struct player *player, uint64_t line)
{
	return 60 * lines_count_pulses(&player->lines, line, SECOND);
}

static int check_pulses(struct player *player, char *word)
{
	uint64_t line = line_named(player, strsep(&word, "*"));

	return expect(player, "the count in a minute", atoi(word) * player->manual->rpm,
		      pulses_a_minute(player, line));
}

static int check_rpm(struct player *player, char *rpm)
{
	return expect(player, "it", atoi(rpm), pulses_a_minute(player, LINE(INDEX)));
}

static int check_position(struct player *player, char *position)
{
	return expect(player, "it", atoi(position), player->lines.position);
}

static int check_broken(struct player *player, char *names)
{
	int64_t before = player->counted;
	uint32_t seen = player->lines.violations, rules = 0;
	char *name;

	while ((name = strsep(&names, ",")) && strcmp(name, "none"))
		rules |= bit_named(rule_names, COUNT(rule_names), name);
	if (seen != rules)
		return WRONG(player, "%s is %s", rule_names[__builtin_ctz(seen ^ rules)],
			     seen & (seen ^ rules) & -(seen ^ rules) ? "broken" : "not broken");

	player->lines.violations = 0;
	player->counted = drive_get(player->drive, "stats/violations");
	return expect(player, "the rise in stats/violations", __builtin_popcount(rules),
		      player->counted - before);
}

static int check_unbroken(struct player *player)
{
	return check_broken(player, strdupa("none"));
}

static int check_locked(struct player *player, char *unused)
{
	return check_level(player, "door_lock", true) ?:
	       expect(player, "the door's answer", -EBUSY, open_door(player, NULL)) ?:
	       resample(player) ?: check_level(player, "door_open", false);
}

int exercise(struct drive *drive)
{
	const size_t offsets[] = { (drive->bytes / BLOCK_BYTES - 1) * BLOCK_BYTES, 0 };
	int64_t violations = drive_get(drive, "stats/violations");
	uint8_t written[COUNT(offsets)][BLOCK_BYTES], seen[BLOCK_BYTES];
	static size_t novelty;
	int ret = 0;
	size_t i;

	for (i = 0; !ret && i < COUNT(offsets); i++) {
		for (size_t byte = 0; byte < BLOCK_BYTES; byte++)
			written[i][byte] = pattern_byte(++novelty + 1);
		ret = drive_write(drive, written[i], BLOCK_BYTES, offsets[i]);
	}
	for (i = 0; !ret && i < COUNT(offsets); i++) {
		ret = drive_read(drive, seen, BLOCK_BYTES, offsets[i]);
		if (!ret && memcmp(seen, written[i], BLOCK_BYTES))
			ret = fdemu_fail(&drive->err, -EILSEQ, "wrong data at %zu", offsets[i]);
	}
	if (drive_get(drive, "stats/violations") != violations)
		return fdemu_fail(&drive->err, -EPROTO, "the controller broke a rule");
	return ret;
}

static int give_back(struct player *player)
{
	int ret = check_unbroken(player);

	lines_release(&player->lines);
	return ret;
}

static int check_works(struct player *player, char *unused)
{
	struct drive *drive = player->drive;

	if (!(give_back(player) ?: exercise(drive)))
		return 0;
	return WRONG(player, "%s; %s", drive->err.message, drive_text(drive, "last_error"));
}

static int check_fails(struct player *player, char *word)
{
	struct drive *drive = player->drive;
	int ret = give_back(player);

	if (ret)
		return ret;
	ret = exercise(drive);
	if (ret != -EIO && ret != -EROFS)
		return WRONG(player, "it gave %d", ret);
	return strstr(drive_text(drive, "last_error"), word) ? 0 : WRONG(player, "%s", drive->text);
}

/* A word that ends in ':' or '=' has an argument. */
static const struct {
	const char *word;
	int (*act)(struct player *player, char *argument);
} actions[] = {
	{ "up", bring_up },
	{ "pulse", pulse },
	{ "in:", step_in },
	{ "out:", step_out },
	{ "read", start_read },
	{ "open", open_door },
	{ "shut", shut_door },
	{ "eject", eject },
	{ "disk:", change_disk },
	{ "strap:", change_straps },
	{ "rpm=", check_rpm },
	{ "position=", check_position },
	{ "broke=", check_broken },
	{ "locked", check_locked },
	{ "works", check_works },
	{ "fails=", check_fails },
};

static int play_word(struct player *player, char *word)
{
	size_t length = strcspn(word, ":=");

	length += !!word[length];
	for (size_t i = 0; i < COUNT(actions); i++)
		if (strlen(actions[i].word) == length && !strncmp(actions[i].word, word, length))
			return actions[i].act(player, word + length);

	if (*word == '+' || *word == '-')
		return set_lines(player, word);
	if (isdigit(*word))
		return lines_wait(&player->lines, parse_ns(word));
	if (strchr(word, '*'))
		return check_pulses(player, word);
	return strchr(word, '=') ? check_lines(player, word) : WRONG(player, "no such word");
}

/* A drive takes long to add, so one is put back as it was and used again. */
static int prepare(struct player *player, const char *straps)
{
	struct fdemu_command restore = { .op = FDEMU_OP_RESTORE };
	struct drive *drive = player->drive;
	int ret = 0;

	if (!drive->device)
		ret = add_instant(player->manual, drive);
	else if (drive_get(drive, "position"))
		ret = drive_restrap(drive, "") ?: drive_set_text(drive, "door", "shut") ?:
		      drive_command(drive, &restore);

	ret = ret ?: lines_claim(&player->lines, drive) ?: drive_restrap(drive, straps) ?:
	      change_disk(player, strdupa("usual"));
	if (!ret)
		player->counted = drive_get(drive, "stats/violations");
	return ret;
}

/* Show the words up to the one that failed, on one line. */
static void report(const struct sequence *row, int reached, const char *why)
{
	fprintf(stderr, "# %s [%s]\n#   after: ", row->source, row->straps);
	for (int i = 0; i < reached; i++)
		fputc(isspace(row->words[i]) ? ' ' : row->words[i], stderr);
	fprintf(stderr, "\n#   %s\n", why);
}

static bool play_one(const struct manual *manual, struct drive *drive, const struct sequence *row)
{
	struct player player = { .manual = manual, .drive = drive };
	char *words = strdupa(row->words), *rest = words, *word;
	int ret = prepare(&player, row->straps), reached = 0;

	while (!ret && (word = strsep(&rest, "\n "))) {
		reached = word + strlen(word) - words;
		drive->err.message[0] = 0;
		ret = play_word(&player, word);
	}
	if (!ret && player.lines.drive)
		ret = check_unbroken(&player);
	lines_release(&player.lines);

	if (ret) {
		report(row, reached, drive->err.message[0] ? drive->err.message : strerror(-ret));
		drive_remove(drive);
	}
	return !ret;
}

bool play(const struct manual *manual, struct drive *drive, const struct sequence *table)
{
	int played = 0, passed = 0;

	for (; table->models; table++) {
		if (!(table->models & manual->id))
			continue;
		played++;
		passed += play_one(manual, drive, table);
	}
	if (!played)
		fprintf(stderr, "# no sequence applies to the %s\n", manual->name);
	return played && passed == played;
}

bool playf(const struct manual *manual, struct drive *drive, const char *straps,
	   const char *words, ...)
{
	char text[512];
	va_list args;

	va_start(args, words);
	vsnprintf(text, sizeof(text), words, args);
	va_end(args);
	return play_one(manual, drive,
			&(struct sequence){ manual->id, manual->name, straps, text });
}

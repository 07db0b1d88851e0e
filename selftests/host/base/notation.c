// SPDX-License-Identifier: GPL-2.0
/* What users write: times, sectors, lists of accesses, line scripts and ddrescue mapfiles. */
#include <sys/mman.h>

#include "drive/estimate/estimate.h"
#include "drive/faults.h"
#include "kselftest_harness.h"
#include "drive/script/statements.h"

/* A descriptor that holds a string literal, NULs and all, until the next one is made. */
#define TEXT(literal)	holding(literal, sizeof(literal) - 1)

#define EXPECT_SAYS(words)	EXPECT_STREQ(words, said(words))

static void keep_warning(void *context, const char *message)
{
	snprintf(context, FDEMU_MESSAGE_LEN, "%s", message);
}

static struct fdemu_error err = { .warn = keep_warning, .context = err.message };

/* @words if the last message has them, and otherwise that message. */
static const char *said(const char *words)
{
	return strstr(err.message, words) ? words : err.message;
}

static int holding(const char *text, size_t size)
{
	static int fd = -1;

	close(fd);
	fd = memfd_create("text", 0);
	return pwrite(fd, text, size, 0) == (ssize_t)size ? fd : -1;
}

static int64_t time_of(const char *text)
{
	uint64_t ns;

	return fdemu_time_parse(text, &ns, &err) ? -1 : (int64_t)ns;
}

TEST(times)
{
	static const char *const wrong[] = {
		"", "15", "ms", "1,5ms", "1.ms", "-1ms", "1e3us", "0.5ns", "3601s", "1 min",
		"99999999999999999999999s", "0x10ms",
	};

	EXPECT_EQ(0, time_of("0"));
	EXPECT_EQ(100000000, time_of("0.1s"));
	EXPECT_EQ(15000000, time_of("015 MS"));
	EXPECT_EQ(800, time_of("0.8000\xc2\xb5s"));
	EXPECT_EQ(500, time_of(".5us"));
	EXPECT_EQ(3600000000000, time_of("3600s"));
	for (size_t i = 0; i < ARRAY_SIZE(wrong); i++)
		EXPECT_EQ(-1, time_of(wrong[i]));
}

TEST(addresses)
{
	static const char *const wrong[] = {
		"", "1", "1/0", "1/2/1", "84/0/1", "1/0/256", "1/0/5-4", "1/0/1-", "1/0/1/1", "-1/0/1",
	};
	struct fdemu_sectors address;

	ASSERT_EQ(0, fdemu_address_parse("010/1/08-0x1a", &address, &err));
	EXPECT_EQ(0, memcmp(&address, &(struct fdemu_sectors){ 10, 1, 8, 26 }, sizeof(address)));
	for (size_t i = 0; i < ARRAY_SIZE(wrong); i++)
		EXPECT_EQ(-EINVAL, fdemu_address_parse(wrong[i], &address, &err));
}

/* The line of the list's last access, which must be "wait 2ms"; otherwise 0. */
static unsigned int last_wait(int fd)
{
	struct fdemu_access_list list;
	struct fdemu_access last;

	if (fdemu_access_list_read(fd, "f", &list, &err))
		return 0;
	last = list.accesses[list.count - 1];
	free(list.accesses);
	return last.kind == FDEMU_ACCESS_WAIT && last.wait_ns == 2000000 ? last.line : 0;
}

TEST(text_as_editors_save_it)
{
	EXPECT_EQ(3, last_wait(TEXT("\xef\xbb\xbfread 0 1\r\n\r\n\tWait 2 ms # caf\xe9\r\n\x1a")));
	EXPECT_EQ(3, last_wait(TEXT("read 0 1\r\rwait\302\2402ms")));
	EXPECT_EQ(2, last_wait(TEXT("\xff\xfe\n\0w\0a\0i\0t\0 \0002\0m\0s\0")));
	EXPECT_EQ(1, last_wait(TEXT("\0w\0a\0i\0t\0 \0002\0m\0s")));
	EXPECT_EQ(0, last_wait(TEXT("wait 2ms\n\0read 0 1\n")));
	EXPECT_SAYS("not a text file");
}

TEST(lists_of_accesses)
{
	struct fdemu_access_list list;

	ASSERT_EQ(0, fdemu_access_list_read(TEXT("write 0x200 1024\nread 3/1/2-4\n"), "f", &list,
					    &err));
	ASSERT_EQ(2, list.count);
	EXPECT_TRUE(list.accesses[0].write && !list.accesses[1].write);
	EXPECT_EQ(512, list.accesses[0].offset);
	EXPECT_EQ(1024, list.accesses[0].bytes);
	EXPECT_EQ(4, list.accesses[1].address.last);
	free(list.accesses);

	EXPECT_EQ(0, last_wait(TEXT("\nread 1,024 512\n")));
	EXPECT_SAYS("f:2: the offset must be a whole number");
	EXPECT_EQ(0, last_wait(TEXT("read 5 1 3\n")));
	EXPECT_SAYS("f:1: unexpected '3'");
	EXPECT_EQ(0, last_wait(TEXT("# nothing\n")));
	EXPECT_SAYS("no accesses");
}

TEST(statements)
{
	int fd = TEXT("SET Step = 1 direction=0\npulse step 10 width 0.8us every 3 ms\n"
		      "wait ready=1 index=0 within 2s\nexpect position=-1\nread\n");
	struct fdemu_statement *statement;
	struct fdemu_script *script;

	ASSERT_EQ(0, fdemu_script_read(fd, "f", "teac-fd55f", &script, &err));
	ASSERT_EQ(5, script->count);
	statement = script->statements;
	EXPECT_EQ(FDEMU_BIT(STEP) | FDEMU_BIT(DIRECTION), statement[0].lines);
	EXPECT_EQ(FDEMU_BIT(STEP), statement[0].levels);
	EXPECT_EQ(10, statement[1].count);
	EXPECT_EQ(800, statement[1].width_ns);
	EXPECT_EQ(3000000, statement[1].ns);
	EXPECT_EQ(FDEMU_BIT(READY), statement[2].levels);
	EXPECT_EQ(2000000000, statement[2].ns);
	EXPECT_EQ(-1, statement[3].position);
	EXPECT_EQ(FDEMU_VERB_READ, statement[4].verb);
	fdemu_script_free(script);
}

TEST(mistakes_in_scripts)
{
	static const char *const cases[][2] = {
		{ "read\njump", "f:2: a line begins with set" },
		{ "set", "the name of a line is missing" },
		{ "set step", "write step=1" },
		{ "set step=2", "write step=1" },
		{ "set step=1 step=0", "named twice" },
		{ "set ready=1", "ready is not an input" },
		{ "set head_load=1", "no line 'head_load'; use one of drive_select_0" },
		{ "pulse step 5", "need an interval" },
		{ "pulse step 0 every 1ms", "from 1 to" },
		{ "pulse step 2 every 5us", "more than the width" },
		{ "pulse step 2 every 1ms every 2ms", "unexpected 'every'" },
		{ "pulse step 100000 every 1s", "more than an hour" },
		{ "wait 15", "such as 2.5ms, not '15'" },
		{ "wait step=1", "waiting will not change step" },
		{ "expect ready=1 within 1s", "unexpected 'within'" },
		{ "read 5", "unexpected '5'" },
		{ "", "no statements" },
	};
	struct fdemu_script *script;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		int fd = holding(cases[i][0], strlen(cases[i][0]));

		EXPECT_GT(0, fdemu_script_read(fd, "f", "teac-fd55f", &script, &err));
		EXPECT_SAYS(cases[i][1]);
	}
}

/* The GNU ddrescue manual allows decimal, hexadecimal and octal, and no pass in old files. */
TEST(mapfiles)
{
	int fd = TEXT("0x0 ?\n0 01000 +\n512 0x400 -\n1536 512 *\n2048 512 -\n2560 100 ?\n");
	struct fdemu_area_list list = {};

	ASSERT_EQ(0, fdemu_areas_add_mapfile(&list, fd, "f", &err));
	EXPECT_SAYS("612 bytes are not yet known to be bad");
	ASSERT_EQ(2, list.count);
	EXPECT_EQ(512, list.areas[0].offset);
	EXPECT_EQ(1024, list.areas[0].bytes);
	EXPECT_EQ(2048, list.areas[1].offset);
	free(list.areas);
}

TEST(mistakes_in_mapfiles)
{
	static const char *const cases[][2] = {
		{ "0 512 -\n512 512 +", "f:1: a ddrescue mapfile begins with a status line" },
		{ "13\n26\n", "status line" },
		{ "0 + 1\n0 512 x", "f:2: a block is" },
		{ "0 + 1\n0 -512 -", "f:2: a block is" },
		{ "0 + 1\n0 0xffffffffffffffffff -", "f:2: a block is" },
		{ "0 + 1\n0 1024 +\n512 512 -", "f:3: this block begins before" },
		{ "0 + 1\n", "lists no blocks" },
	};
	struct fdemu_area_list list = {};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		int fd = holding(cases[i][0], strlen(cases[i][0]));

		EXPECT_EQ(-EINVAL, fdemu_areas_add_mapfile(&list, fd, "f", &err));
		EXPECT_SAYS(cases[i][1]);
	}
	free(list.areas);
}

TEST_HARNESS_MAIN

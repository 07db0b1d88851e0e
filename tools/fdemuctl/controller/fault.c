// SPDX-License-Identifier: GPL-2.0
/* fdemuctl fault */
#include <inttypes.h>
#include <string.h>

#include "cli/cli.h"
#include "drive/faults.h"

#define KINDS	"data-crc, id-crc, no-id, soft, defect, door, pull or random"

/* Those from OPT_SOFT_BITS on are in the order of enum fdemu_rate. */
enum {
	OPT_BLOCK = CLI_LONG, OPT_MAPFILE, OPT_READS, OPT_PRESET, OPT_SOFT_BITS, OPT_HARD_BITS,
	OPT_SEEKS, OPT_SEED,
};

enum {
	COL_KIND, COL_CYL, COL_SIDE, COL_SECTOR, COL_BLOCKS, COL_FIRST_BLOCK, COL_LAST_BLOCK,
	COL_DETAIL, COL_READS, COL_ONE_IN, COL_SEED,
};

#define JSON_NUMBER(name)	{ .key = name, .type = CLI_NUMBER, .flags = CLI_JSON_ONLY }

static const struct cli_column columns[] = {
	[COL_KIND]	  = { .key = "kind" },
	[COL_CYL]	  = { .key = "cylinder", .type = CLI_NUMBER, .label = "CYL" },
	[COL_SIDE]	  = { .key = "side", .type = CLI_NUMBER },
	[COL_SECTOR]	  = { .key = "sector", .type = CLI_NUMBER },
	[COL_BLOCKS]	  = { .key = "blocks", .flags = CLI_TEXT_ONLY },
	[COL_FIRST_BLOCK] = JSON_NUMBER("first_block"),
	[COL_LAST_BLOCK]  = JSON_NUMBER("last_block"),
	[COL_DETAIL]	  = { .key = "detail", .flags = CLI_TEXT_ONLY },
	[COL_READS]	  = JSON_NUMBER("reads"),
	[COL_ONE_IN]	  = JSON_NUMBER("one_in"),
	[COL_SEED]	  = JSON_NUMBER("seed"),
};

/**
 * struct request - the options of add and clear
 * @list: the sectors
 * @placed: sectors or a mapfile were given, even if @list is empty
 * @reads: for a soft fault, or 0
 * @rates: the random errors that were given one by one
 * @given: the options for random errors that were given, as bits from OPT_PRESET
 */
struct request {
	struct fdemu_area_list list;
	bool placed;
	unsigned int reads;
	uint64_t rates[FDEMU_NR_RATES];
	unsigned int given;
};

#define GIVEN(option)	(1U << ((option) - OPT_PRESET))

/* A whole number, or one such as 1e9. */
static uint64_t parse_rate(const char *option, char *text)
{
	char *exponent = strncasecmp(text, "0x", 2) ? strpbrk(text, "eE") : NULL;
	uint64_t value;

	if (exponent)
		*exponent++ = '\0';
	value = cli_number(option, text, 0, UINT64_MAX);
	for (int zeros = exponent ? cli_number("an exponent", exponent, 0, 19) : 0; zeros; zeros--)
		if (__builtin_mul_overflow(value, 10, &value))
			cli_misuse("%s must be under 1.8e19", option);
	return value;
}

static void take_random_option(int option, struct request *request)
{
	static const char *const names[] = { "--soft-bits", "--hard-bits", "--seeks" };
	int rate = option - OPT_SOFT_BITS;

	request->given |= GIVEN(option);
	if (option == OPT_SEED)
		request->rates[rate] = cli_number("--seed", optarg, 0, UINT64_MAX);
	else if (option != OPT_PRESET)
		request->rates[rate] = parse_rate(names[rate], optarg);
	else if (strcmp(optarg, "manual"))
		cli_misuse("the only preset is 'manual', not '%s'", optarg);
}

static void take_mapfile(const char *name, struct fdemu_area_list *list)
{
	int fd = cli_open_input(&name);

	if (cli_status(fdemu_areas_add_mapfile(list, fd, name, &cli_err)))
		exit(EXIT_FAILURE);
}

/* Returns the first @count operands; the rest are sectors. */
static char **parse(int argc, char **argv, const struct option *options, int count,
		    struct request *request)
{
	char **operands;
	int option;

	while ((option = cli_option(argc, argv, options)) != -1) {
		request->placed |= option == OPT_BLOCK || option == OPT_MAPFILE;
		if (option == OPT_BLOCK)
			cli_check_usage(fdemu_areas_add_blocks(&request->list, optarg, &cli_err));
		else if (option == OPT_MAPFILE)
			take_mapfile(optarg, &request->list);
		else if (option == OPT_READS)
			request->reads = cli_number("--reads", optarg, 1, UINT16_MAX);
		else
			take_random_option(option, request);
	}
	operands = cli_operands(argc, argv, count, argc);
	for (char **sectors = operands + count; *sectors; sectors++) {
		cli_check_usage(fdemu_areas_add_sectors(&request->list, *sectors, &cli_err));
		request->placed = true;
	}
	return operands;
}

static int add_random(const char *name, const struct request *request)
{
	/* The worst that the manuals allow, on which they agree. */
	static const uint64_t manual[] = { 1000000000ULL, 1000000000000ULL, 1000000 };
	uint64_t rates[FDEMU_NR_RATES];
	struct fdemu_device *device;
	int ret;

	if (request->placed || request->reads)
		cli_misuse("random errors strike anywhere, and take no sectors and no --reads");
	if (!(request->given & ~GIVEN(OPT_SEED)))
		cli_misuse("random errors need --preset, --soft-bits, --hard-bits or --seeks");

	device = cli_open_device(name);
	ret = fdemu_device_rates(device, rates, &cli_err);
	if (request->given & GIVEN(OPT_PRESET))
		memcpy(rates, manual, sizeof(manual));
	for (int i = 0; i < FDEMU_NR_RATES; i++)
		if (request->given & GIVEN(OPT_SOFT_BITS + i))
			rates[i] = request->rates[i];
	if (!ret)
		ret = fdemu_device_set_rates(device, rates, &cli_err);
	fdemu_device_close(device);
	return cli_status(ret);
}

static enum fdemu_fault_kind parse_kind(const char *name)
{
	for (int kind = FDEMU_FAULT_NONE + 1; kind < FDEMU_NR_FAULT_KINDS; kind++)
		if (!strcmp(name, fdemu_fault_name(kind)))
			return kind;
	cli_misuse("a fault is " KINDS ", not '%s'", name);
}

static int change_faults(const char *name, enum fdemu_fault_kind kind, struct request *request)
{
	struct fdemu_device *device = cli_open_device(name);
	int ret = request->placed ?
		  fdemu_device_set_faults(device, &request->list, kind, request->reads, &cli_err) :
		  fdemu_device_clear_faults(device, &cli_err);

	fdemu_device_close(device);
	free(request->list.areas);
	return cli_status(ret);
}

static int run_add(int argc, char **argv)
{
	static const struct option options[] = {
		{ "block", required_argument, NULL, OPT_BLOCK },
		{ "mapfile", required_argument, NULL, OPT_MAPFILE },
		{ "reads", required_argument, NULL, OPT_READS },
		{ "preset", required_argument, NULL, OPT_PRESET },
		{ "soft-bits", required_argument, NULL, OPT_SOFT_BITS },
		{ "hard-bits", required_argument, NULL, OPT_HARD_BITS },
		{ "seeks", required_argument, NULL, OPT_SEEKS },
		{ "seed", required_argument, NULL, OPT_SEED },
		{}
	};
	struct request request = {};
	char **operands = parse(argc, argv, options, 2, &request);
	enum fdemu_fault_kind kind;

	if (!strcmp(operands[1], "random"))
		return add_random(operands[0], &request);
	kind = parse_kind(operands[1]);
	if (request.given)
		cli_misuse("rates and seeds are for the kind 'random'");
	if (!request.placed)
		cli_misuse("say where: CYL/SIDE/SECTOR, --block N or --mapfile FILE");
	if (kind != FDEMU_FAULT_SOFT && request.reads)
		cli_misuse("--reads is for the kind 'soft'");
	if (kind == FDEMU_FAULT_SOFT && !request.reads)
		request.reads = 1;
	return change_faults(operands[0], kind, &request);
}

static int clear_random(const char *name)
{
	struct fdemu_device *device = cli_open_device(name);
	int ret = fdemu_device_set_rates(device, NULL, &cli_err);

	fdemu_device_close(device);
	return cli_status(ret);
}

static int run_clear(int argc, char **argv)
{
	static const struct option options[] = {
		{ "block", required_argument, NULL, OPT_BLOCK },
		{ "mapfile", required_argument, NULL, OPT_MAPFILE },
		{}
	};
	struct request request = {};
	char **operands;

	if (argc == 3 && !strcmp(argv[2], "random"))
		return clear_random(argv[1]);
	operands = parse(argc, argv, options, 1, &request);
	return change_faults(operands[0], FDEMU_FAULT_NONE, &request);
}

static void list_sector(struct cli_table *table, const struct fdemu_fault_info *fault)
{
	cli_table_row(table);
	cli_set(table, COL_KIND, "%s", fdemu_fault_name(fault->kind));
	cli_set(table, COL_CYL, "%u", fault->address.cyl);
	cli_set(table, COL_SIDE, "%u", fault->address.side);
	cli_set(table, COL_SECTOR, "%u", fault->address.first);
	if (fault->reads) {
		cli_set(table, COL_READS, "%u", fault->reads);
		cli_set(table, COL_DETAIL, "fails %u more read%s", fault->reads,
			fault->reads == 1 ? "" : "s");
	}
	if (!fault->mapped)
		return;
	cli_set(table, COL_FIRST_BLOCK, "%u", fault->first_block);
	cli_set(table, COL_LAST_BLOCK, "%u", fault->last_block);
	if (fault->first_block == fault->last_block)
		cli_set(table, COL_BLOCKS, "%u", fault->first_block);
	else
		cli_set(table, COL_BLOCKS, "%u-%u", fault->first_block, fault->last_block);
}

static void list_rates(struct cli_table *table, const uint64_t *rates)
{
	static const char *const kinds[] = { "random-soft", "random-hard", "random-seek" };

	for (int i = 0; i < FDEMU_RATE_SEED; i++) {
		if (!rates[i])
			continue;
		cli_table_row(table);
		cli_set(table, COL_KIND, "%s", kinds[i]);
		cli_set(table, COL_DETAIL, "1 in %" PRIu64 " %s, seed %" PRIu64, rates[i],
			i == FDEMU_RATE_SEEKS ? "seeks" : "bits", rates[FDEMU_RATE_SEED]);
		cli_set(table, COL_ONE_IN, "%" PRIu64, rates[i]);
		cli_set(table, COL_SEED, "%" PRIu64, rates[FDEMU_RATE_SEED]);
	}
}

static int run_list(int argc, char **argv)
{
	bool json = cli_json_option(argc, argv);
	struct fdemu_device *device = cli_open_device(cli_operands(argc, argv, 1, 1)[0]);
	struct fdemu_fault_info *faults;
	uint64_t rates[FDEMU_NR_RATES];
	struct cli_table *table;
	size_t count;
	int ret;

	ret = fdemu_device_rates(device, rates, &cli_err) ?:
	      fdemu_device_faults(device, &faults, &count, &cli_err);
	fdemu_device_close(device);
	if (ret)
		return cli_status(ret);

	table = cli_table_new("faults", columns, ARRAY_SIZE(columns), json);
	for (size_t i = 0; i < count; i++)
		list_sector(table, &faults[i]);
	free(faults);
	list_rates(table, rates);
	return cli_table_print(table);
}

static int run_fault(int argc, char **argv)
{
	if (argc < 2)
		cli_misuse("say what to do: add, list or clear");
	if (!strcmp(argv[1], "add"))
		return run_add(argc - 1, argv + 1);
	if (!strcmp(argv[1], "list"))
		return run_list(argc - 1, argv + 1);
	if (!strcmp(argv[1], "clear"))
		return run_clear(argc - 1, argv + 1);
	if (argv[1][0] == '-')
		cli_misuse("unknown option '%s'", argv[1]);
	cli_misuse("begin with add, list or clear, not '%s'", argv[1]);
}

CLI_COMMAND(fault) = {
	.name = "fault",
	.group = CLI_GROUP_CONTROLLER,
	.order = 90,
	.summary = "add, list and clear injected faults",
	.usage = "add DEV KIND [--reads N] PLACE...\n"
		 "add DEV random [OPTION]...\n"
		 "list [--json] DEV\n"
		 "clear DEV [PLACE]...\n"
		 "clear DEV random",
	.help = "Make the disk in a drive fail. Faults last until it is ejected, and never reach\n"
		"its image file. clear with no PLACE ends them all.\n\n"
		"KIND:\n"
		"  data-crc  a data CRC error, until the sector is written\n"
		"  id-crc    an ID CRC error, until the track is formatted\n"
		"  no-id     a missing ID, until the track is formatted\n"
		"  soft      fails --reads N times (default 1); the controller tries 21 times\n"
		"  defect    a data CRC error that nothing heals\n"
		"  door      the door opens as the sector arrives, once\n"
		"  pull      the same, and the disk is pulled out\n\n"
		"PLACE:\n"
		"  CYL/SIDE/SECTOR[-SECTOR]\n"
		"  --block N[-M]    the sectors of these 512-byte blocks, counted from 0\n"
		"  --mapfile FILE   those of the bad areas in a GNU ddrescue mapfile\n\n"
		"Random errors, each one in N (such as 1e6), or 0 for none:\n"
		"  --soft-bits N    bits read; a retry clears it\n"
		"  --hard-bits N    bits read; the sector stays bad until it is written\n"
		"  --seeks N        seeks; the head stops a track short\n"
		"  --preset manual  the manuals' limits: 1e9, 1e12 and 1e6\n"
		"  --seed N         the same seed and work give the same errors\n\n"
		"  -J, --json       print the list as JSON\n",
	.run = run_fault,
};

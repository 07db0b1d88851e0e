// SPDX-License-Identifier: GPL-2.0
/* fdemuctl info */
#include <stdio.h>
#include <string.h>

#include <fdemu/contents.h>
#include <fdemu/image.h>
#include <fdemu/models.h>
#include <fdemu/zones.h>

#include "cli.h"
#include "format_options.h"

#define BLOCK_BYTES	512
#define LINE_LEN	256

/* Text lists so many tracks with damage; JSON lists all. */
#define MAX_DAMAGE_LINES	8

enum {
	COL_FILE, COL_CONTAINER, COL_ARCHIVE, COL_COMMENT, COL_COMMENT_LINES, COL_FORMAT,
	COL_GEOMETRY, COL_CYLINDERS, COL_SIDES, COL_RPM, COL_HOLES, COL_DOUBLE_STEP, COL_LAYOUTS,
	COL_SIZE, COL_BYTES, COL_BLOCKS, COL_SECTORS, COL_UNREADABLE, COL_DELETED, COL_DAMAGE,
	COL_WRITABLE, COL_READ_ONLY, COL_MODELS, COL_DRIVES, COL_CONTENTS, COL_HOLDS, COL_COMMAND,
};

#define JSON_NUMBER	.type = CLI_NUMBER, .flags = CLI_JSON_ONLY
#define JSON_BOOLEAN	.type = CLI_BOOLEAN, .flags = CLI_JSON_ONLY

static const struct cli_column columns[] = {
	[COL_FILE]		= { .key = "file" },
	[COL_CONTAINER]		= { .key = "container" },
	[COL_ARCHIVE]		= { .key = "archive" },
	[COL_COMMENT]		= { .key = "comment", .flags = CLI_JSON_ONLY },
	[COL_COMMENT_LINES]	= { .key = "comment", .type = CLI_LIST, .flags = CLI_TEXT_ONLY },
	[COL_FORMAT]		= { .key = "format" },
	[COL_GEOMETRY]		= { .key = "disk", .flags = CLI_TEXT_ONLY },
	[COL_CYLINDERS]		= { .key = "cylinders", JSON_NUMBER },
	[COL_SIDES]		= { .key = "sides", JSON_NUMBER },
	[COL_RPM]		= { .key = "rpm", JSON_NUMBER },
	[COL_HOLES]		= { .key = "holes", JSON_NUMBER },
	[COL_DOUBLE_STEP]	= { .key = "double_step", JSON_BOOLEAN },
	[COL_LAYOUTS]		= { .key = "layouts", .type = CLI_LIST },
	[COL_SIZE]		= { .key = "size", .flags = CLI_TEXT_ONLY },
	[COL_BYTES]		= { .key = "bytes", JSON_NUMBER },
	[COL_BLOCKS]		= { .key = "blocks", JSON_NUMBER },
	[COL_SECTORS]		= { .key = "total_sectors", JSON_NUMBER },
	[COL_UNREADABLE]	= { .key = "unreadable_sectors", .type = CLI_NUMBER,
				    .label = "Unreadable" },
	[COL_DELETED]		= { .key = "deleted_sectors", .type = CLI_NUMBER,
				    .label = "Deleted marks" },
	[COL_DAMAGE]		= { .key = "damage", .type = CLI_LIST },
	[COL_WRITABLE]		= { .key = "writable", JSON_BOOLEAN },
	[COL_READ_ONLY]		= { .key = "read_only", .label = "Read-only" },
	[COL_MODELS]		= { .key = "models", .type = CLI_LIST, .flags = CLI_JSON_ONLY },
	[COL_DRIVES]		= { .key = "drives", .type = CLI_LIST, .flags = CLI_TEXT_ONLY },
	[COL_CONTENTS]		= { .key = "contents", .flags = CLI_JSON_ONLY },
	[COL_HOLDS]		= { .key = "seems_to_hold", .flags = CLI_TEXT_ONLY },
	[COL_COMMAND]		= { .key = "command", .label = "Open with" },
};

static void set_file(struct cli_table *table, const char *path, const struct fdemu_image *image)
{
	const struct fdemu_disk *disk = fdemu_image_disk(image);
	const char *read_only = fdemu_image_read_only(image);

	cli_set(table, COL_FILE, "%s", path);
	cli_set(table, COL_CONTAINER, "%s", fdemu_image_container(image));
	if (fdemu_image_archive(image))
		cli_set(table, COL_ARCHIVE, "%s", fdemu_image_archive(image));
	cli_set(table, COL_FORMAT, "%s", fdemu_image_format(image));

	if (!read_only && disk->write_protected)
		read_only = "the file marks the disk as write-protected";
	cli_set_bool(table, COL_WRITABLE, !read_only);
	if (read_only)
		cli_set(table, COL_READ_ONLY, "%s", read_only);
}

/* A list grows by copying, so a comment of a million lines is cut short as text. */
static void set_comment(struct cli_table *table, const char *comment)
{
	unsigned int lines = 0;

	cli_set(table, COL_COMMENT, "%s", comment);
	for (; *comment && lines < 1000; lines++) {
		int length = strcspn(comment, "\n");

		cli_set(table, COL_COMMENT_LINES, "%.*s", length, comment);
		comment += length + !!comment[length];
	}
	if (*comment)
		cli_set(table, COL_COMMENT_LINES, "(and more; --json gives it all)");
}

static void add_layout(struct cli_table *table, const struct fdemu_zone *zone, unsigned int sides)
{
	char line[LINE_LEN] = "";
	FILE *out = cli_need(fmemopen(line, sizeof(line), "w"));

	if (zone->first_cyl == zone->last_cyl)
		fprintf(out, "cylinder %u", zone->first_cyl);
	else
		fprintf(out, "cylinders %u-%u", zone->first_cyl, zone->last_cyl);
	if (sides == 2 && zone->side != FDEMU_BOTH_SIDES)
		fprintf(out, " side %u", zone->side);
	fprintf(out, ": %s %u kbit/s, ", fdemu_encoding_name(zone->encoding), zone->rate_kbps);
	if (zone->sector_bytes)
		fprintf(out, "%u x %u", zone->sectors, zone->sector_bytes);
	else
		fprintf(out, "%u sizes adding up to %u", zone->sectors, zone->track_bytes);
	fprintf(out, ", sectors %u-%u", zone->first_sector, zone->last_sector);
	if (zone->interleave > 1)
		fprintf(out, ", interleave %u", zone->interleave);
	if (zone->framing != FDEMU_FRAMING_SOFT)
		fprintf(out, ", %s framing", fdemu_framing_name(zone->framing));
	fclose(out);
	cli_set(table, COL_LAYOUTS, "%s", line);
}

static void set_geometry(struct cli_table *table, const struct fdemu_image *image,
			 const struct fdemu_medium_desc *desc)
{
	struct fdemu_zone zones[FDEMU_MAX_ZONES];
	unsigned int count = fdemu_find_zones(desc, zones);
	unsigned int cylinders = count ? zones[count - 1].last_cyl + 1 :
					 fdemu_image_cylinders(image);
	unsigned int blocks = (desc->bytes + BLOCK_BYTES - 1) / BLOCK_BYTES;
	bool double_step = desc->flags & FDEMU_MEDIUM_DOUBLE_STEP;

	cli_set(table, COL_GEOMETRY, "%u cylinders, %s, %u rpm%s%s", cylinders,
		desc->sides == 1 ? "1 side" : "2 sides", desc->rpm, double_step ? ", 48 tpi" : "",
		desc->holes ? ", hard-sectored" : "");
	cli_set(table, COL_CYLINDERS, "%u", cylinders);
	cli_set(table, COL_SIDES, "%u", desc->sides);
	cli_set(table, COL_RPM, "%u", desc->rpm);
	cli_set(table, COL_HOLES, "%u", desc->holes);
	cli_set_bool(table, COL_DOUBLE_STEP, double_step);
	for (unsigned int i = 0; i < count; i++)
		add_layout(table, &zones[i], desc->sides);
	cli_set(table, COL_SIZE, "%u bytes, %u blocks", desc->bytes, blocks);
	cli_set(table, COL_BYTES, "%u", desc->bytes);
	cli_set(table, COL_BLOCKS, "%u", blocks);
}

static const char *damage_of(const struct fdemu_sector_desc *sector)
{
	if (sector->flags & FDEMU_SECTOR_NO_ID)
		return "absent";
	if (sector->flags & FDEMU_SECTOR_ID_CRC)
		return "ID CRC error";
	return sector->flags & FDEMU_SECTOR_NO_DATA ? "no data" : "data CRC error";
}

struct census {
	unsigned int sectors;
	unsigned int unreadable;
	unsigned int deleted;
	unsigned int lines;
	unsigned int max_lines;
};

static void count_track(struct cli_table *table, struct census *census, uint32_t bytes,
			const struct fdemu_track_desc *track,
			const struct fdemu_sector_desc *sectors)
{
	unsigned int mapped = 0, absent = 0;
	char *text = NULL;
	size_t length;
	FILE *out = cli_need(open_memstream(&text, &length));

	for (unsigned int i = 0; i < track->nr_sectors; i++) {
		if (sectors[i].offset >= bytes)
			continue;
		mapped++;
		census->deleted += !!(sectors[i].flags & FDEMU_SECTOR_DELETED);
		if (fdemu_flags_readable(sectors[i].flags))
			continue;
		census->unreadable++;
		absent += !!(sectors[i].flags & FDEMU_SECTOR_NO_ID);
		fprintf(out, "%s %u %s", ftell(out) ? "," : "sector", sectors[i].id_number,
			damage_of(&sectors[i]));
	}
	fclose(out);
	census->sectors += mapped;
	if (length && census->lines++ < census->max_lines)
		cli_set(table, COL_DAMAGE, "cylinder %u side %u: %s", track->cyl, track->side,
			absent == mapped ? "every sector absent" : text);
	free(text);
}

static void set_damage(struct cli_table *table, const struct fdemu_medium_desc *desc, bool json)
{
	const struct fdemu_sector_desc *sectors = fdemu_desc_sectors(desc);
	const struct fdemu_track_desc *tracks = fdemu_desc_tracks(desc);
	struct census census = { .max_lines = json ? desc->nr_tracks : MAX_DAMAGE_LINES };

	for (unsigned int i = 0; i < desc->nr_tracks; sectors += tracks[i++].nr_sectors)
		count_track(table, &census, desc->bytes, &tracks[i], sectors);

	cli_set(table, COL_SECTORS, "%u", census.sectors);
	if (json || census.unreadable)
		cli_set(table, COL_UNREADABLE, "%u", census.unreadable);
	if (json || census.deleted)
		cli_set(table, COL_DELETED, "%u", census.deleted);
	if (census.lines > census.max_lines)
		cli_set(table, COL_DAMAGE, "and %u more tracks; --json lists all",
			census.lines - census.max_lines);
	if (!json && !census.lines)
		cli_set(table, COL_DAMAGE, "none");
}

/* A drive suits if it reads the cylinders that the disk cannot do without. */
static int set_drives(struct cli_table *table, const struct fdemu_image *image)
{
	struct fdemu_error quiet = {};
	struct fdemu_medium_desc desc;
	struct fdemu_model_info model;
	char line[LINE_LEN] = "";
	size_t length = 0;
	int ret;

	ret = fdemu_image_map(image, fdemu_image_cylinders(image), &desc, &quiet);
	if (ret)
		return fdemu_fail(&cli_err, ret, "%s", quiet.message);
	for (unsigned int i = 0; fdemu_model_info_at(i, &model); i++) {
		if (fdemu_model_reads(model.name, &desc, &quiet))
			continue;
		cli_set(table, COL_MODELS, "%s", model.name);
		if (length + strlen(model.name) > 60) {
			cli_set(table, COL_DRIVES, "%s", line);
			length = 0;
		}
		length += snprintf(line + length, sizeof(line) - length, "%s%s", length ? " " : "",
				   model.name);
	}
	cli_set(table, COL_DRIVES, "%s", length ? line : quiet.message);
	fdemu_desc_free(&desc);
	return 0;
}

static void set_contents(struct cli_table *table, const char *path, const struct fdemu_image *image,
			 const struct fdemu_format_options *options,
			 const struct fdemu_medium_desc *desc)
{
	const struct fdemu_format *layout = fdemu_image_layout(image);
	bool raw = !strcmp(fdemu_image_container(image), "raw") && !fdemu_image_archive(image) &&
		   layout && !layout->skip_tracks;
	struct fdemu_contents contents;
	char *command;

	fdemu_contents_guess(desc, &contents);
	cli_set(table, COL_CONTENTS, "%s", contents.name);
	cli_set(table, COL_HOLDS, "%s", contents.title);
	command = fdemu_contents_command(&contents, path, options, raw);
	if (command)
		cli_set(table, COL_COMMAND, "%s", command);
	free(command);
}

static int print_info(const char *path, const struct fdemu_image *image,
		      const struct fdemu_format_options *options, bool json)
{
	struct fdemu_medium_desc desc;
	struct cli_table *table;
	int ret;

	ret = fdemu_image_map(image, 0, &desc, &cli_err);
	if (ret)
		return cli_status(ret);
	table = cli_record_new("images", columns, ARRAY_SIZE(columns), json);
	set_file(table, path, image);
	if (fdemu_image_disk(image)->comment)
		set_comment(table, fdemu_image_disk(image)->comment);
	set_geometry(table, image, &desc);
	set_damage(table, &desc, json);
	ret = set_drives(table, image);
	set_contents(table, path, image, options, &desc);
	fdemu_desc_free(&desc);
	return cli_table_print(table) ?: cli_status(ret);
}

static int run_info(int argc, char **argv)
{
	static const struct option options[] = {
		{ "json", no_argument, NULL, 'J' },
		FORMAT_OPTIONS,
		{}
	};
	struct fdemu_format_options layout = {};
	struct fdemu_image *image;
	bool json = false;
	const char *path;
	int option, ret;

	while ((option = cli_option(argc, argv, options)) != -1)
		if (!take_format_option(option, optarg, &layout))
			json = true;
	path = cli_operands(argc, argv, 1, 1)[0];

	ret = fdemu_image_open(path, &layout, &image, &cli_err);
	if (ret)
		return cli_status(ret);
	ret = print_info(path, image, &layout, json);
	fdemu_image_free(image);
	return ret;
}

CLI_COMMAND(info) = {
	.name = "info",
	.group = CLI_GROUP_IMAGES,
	.order = 20,
	.summary = "say what is in an image",
	.usage = "[--json] [--format F] FILE",
	.help = "Show an image's layouts and damage, the drives that read it, what it seems to\n"
		"hold, and the command that opens that. Needs no root and no module.\n\n"
		"  -J, --json          print JSON\n"
		FORMAT_OPTIONS_HELP,
	.run = run_info,
};

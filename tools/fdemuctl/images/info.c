// SPDX-License-Identifier: GPL-2.0
/* fdemuctl info */
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "cli/cli.h"
#include "disk/blockmap/zones.h"
#include "drive/device.h"
#include "drive/models.h"
#include "files/options.h"
#include "image/image.h"

#define BLOCK_BYTES	512
#define LINE_LEN	256

/* The most damaged tracks that text lists; JSON lists all. */
#define MAX_DAMAGE_LINES	8

enum {
	COL_FILE, COL_CONTAINER, COL_ARCHIVE, COL_COMMENT, COL_COMMENT_LINES, COL_FORMAT,
	COL_GEOMETRY, COL_CYLINDERS, COL_SIDES, COL_RPM, COL_HOLES, COL_DOUBLE_STEP, COL_LAYOUTS,
	COL_SIZE, COL_BYTES, COL_BLOCKS, COL_SECTORS, COL_UNREADABLE, COL_DELETED, COL_DAMAGE,
	COL_WRITABLE, COL_READ_ONLY, COL_MODELS, COL_DRIVES, COL_CONTENTS, COL_HOLDS, COL_VOLUME,
	COL_FILES, COL_DESCRIPTION, COL_LAYOUT, COL_CERTAINTY, COL_EVIDENCE, COL_RIVAL,
	COL_DISKDEF, COL_DISKDEF_LINES, COL_UNSAFE, COL_REFUSAL, COL_COMMAND,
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
	[COL_VOLUME]		= { .key = "volume" },
	[COL_FILES]		= { .key = "files", .type = CLI_NUMBER },
	[COL_DESCRIPTION]	= { .key = "fs_layout", .label = "Laid out as" },
	[COL_LAYOUT]		= { .key = "fs_layout_name", .label = "Layout's name" },
	[COL_CERTAINTY]		= { .key = "certainty" },
	[COL_EVIDENCE]		= { .key = "evidence" },
	[COL_RIVAL]		= { .key = "rival_layout", .label = "Next best" },
	[COL_DISKDEF]		= { .key = "diskdef", .flags = CLI_JSON_ONLY },
	[COL_DISKDEF_LINES]	= { .key = "diskdef", .type = CLI_LIST, .flags = CLI_TEXT_ONLY },
	[COL_UNSAFE]		= { .key = "files_read_only", .label = "Not written" },
	[COL_REFUSAL]		= { .key = "files_unreadable", .label = "Not listed" },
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

static void set_if_any(struct cli_table *table, size_t column, const char *text)
{
	if (text && *text)
		cli_set(table, column, "%s", text);
}

/*
 * Put @text in @column for JSON, and line by line in the next column for text. Adding to a list
 * copies the list, so a comment of very many lines is cut short there.
 */
static void set_lines(struct cli_table *table, size_t column, const char *text)
{
	if (!text)
		return;
	cli_set(table, column, "%s", text);
	for (unsigned int lines = 0; *text && lines < 1000; lines++) {
		int length = strcspn(text, "\n");

		cli_set(table, column + 1, "%.*s", length, text);
		text += length + !!text[length];
	}
	if (*text)
		cli_set(table, column + 1, "(and more; --json gives it all)");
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

static void set_geometry(struct cli_table *table, const struct fdemu_medium_desc *desc,
			 unsigned int blank_cylinders)
{
	struct fdemu_zone zones[FDEMU_MAX_ZONES];
	unsigned int count = fdemu_find_zones(desc, zones);
	unsigned int cylinders = count ? zones[count - 1].last_cyl + 1 : blank_cylinders;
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

static void set_drives(struct cli_table *table, const struct fdemu_medium_desc *desc)
{
	struct fdemu_error quiet = {};
	const struct fdemu_model *model;
	char line[LINE_LEN] = "";
	size_t length = 0;

	for (unsigned int i = 0; (model = fdemu_model_at(i)); i++) {
		if (fdemu_model_reads(model->name, desc, &quiet))
			continue;
		cli_set(table, COL_MODELS, "%s", model->name);
		if (length + strlen(model->name) > 60) {
			cli_set(table, COL_DRIVES, "%s", line);
			length = 0;
		}
		length += snprintf(line + length, sizeof(line) - length, "%s%s", length ? " " : "",
				   model->name);
	}
	cli_set(table, COL_DRIVES, "%s", length ? line : quiet.message);
}

/* A drive suits if it reads the cylinders that the disk cannot do without. */
static int set_image_drives(struct cli_table *table, const struct fdemu_image *image)
{
	struct fdemu_error quiet = {};
	struct fdemu_medium_desc desc;
	int ret = fdemu_image_map(image, fdemu_image_cylinders(image), &desc, &quiet);

	if (ret)
		return fdemu_fail(&cli_err, ret, "%s", quiet.message);
	set_drives(table, &desc);
	fdemu_desc_free(&desc);
	return 0;
}

static void set_contents(struct cli_table *table, const struct fdemu_files *files)
{
	const struct fdemu_about *about = fdemu_files_about(files);
	unsigned int count = 0;

	cli_set(table, COL_CONTENTS, "%s", about->contents.name);
	cli_set(table, COL_HOLDS, "%s", about->contents.title);
	if (about->refusal) {
		set_if_any(table, COL_REFUSAL, about->obstacle);
		return;
	}
	for (unsigned int i = 0; i < about->entries; i++)
		count += !fdemu_files_at(files, i)->folder;
	cli_set(table, COL_FILES, "%u", count);
	set_if_any(table, COL_VOLUME, about->label);
	set_if_any(table, COL_DESCRIPTION, about->description);
	set_if_any(table, COL_LAYOUT, about->layout);
	set_if_any(table, COL_CERTAINTY, about->certainty);
	set_if_any(table, COL_EVIDENCE, about->evidence);
	set_if_any(table, COL_RIVAL, about->rival);
	set_if_any(table, COL_UNSAFE, about->unsafe);
	set_lines(table, COL_DISKDEF, about->diskdef);
}

static void set_command(struct cli_table *table, const char *path, const struct fdemu_files *files,
			const struct files_options *options, bool drive, bool raw)
{
	const struct fdemu_about *about = fdemu_files_about(files);
	struct fdemu_contents contents = about->contents;
	char *command, *fstype;

	if (about->obstacle && !contents.mount_type)
		return;
	if (drive && contents.mount_type) {
		char *device = cli_need(fdemu_quote_shell(path));

		cli_set(table, COL_COMMAND, "mount -t %s %s%s%s%s /mnt", contents.mount_type,
			contents.mount_options ? "-o " : "", contents.mount_options ?: "",
			contents.mount_options ? " " : "", device);
		free(device);
		return;
	}
	if (*options->fstype && !about->refusal)
		contents.mount_type = NULL;
	command = fdemu_contents_command(&contents, path, &options->layout, raw);
	fstype = cli_need(fdemu_quote_shell(options->fstype));
	if (command && *options->fstype && !about->refusal)
		cli_set(table, COL_COMMAND, "%s --fstype %s", command, fstype);
	else
		set_if_any(table, COL_COMMAND, command);
	free(fstype);
	free(command);
}

static int print_image(const char *path, struct fdemu_image *image,
		       const struct files_options *options, bool json)
{
	const struct fdemu_format *layout = fdemu_image_layout(image);
	bool raw = !strcmp(fdemu_image_container(image), "raw") && !fdemu_image_archive(image) &&
		   layout && !layout->skip_tracks;
	struct fdemu_error quiet = {};
	struct fdemu_medium_desc desc;
	struct fdemu_files *files;
	struct cli_table *table;
	int ret;

	/* Quietly, since opening the files gives the same warnings. */
	ret = fdemu_image_map(image, 0, &desc, &quiet);
	if (ret)
		return cli_error("%s", quiet.message);
	table = cli_record_new("images", columns, ARRAY_SIZE(columns), json);
	set_file(table, path, image);
	set_lines(table, COL_COMMENT, fdemu_image_disk(image)->comment);
	set_geometry(table, &desc, fdemu_image_cylinders(image));
	set_damage(table, &desc, json);
	ret = fdemu_files_open_image(image, *options->fstype ? options->fstype : NULL,
				     FDEMU_FILES_ANY, &files, &cli_err);
	if (!ret) {
		set_contents(table, files);
		set_command(table, path, files, options, false, raw);
		fdemu_files_close(files);
	}
	ret = set_image_drives(table, image) ?: ret;
	fdemu_desc_free(&desc);
	return cli_table_print(table) ?: cli_status(ret);
}

static void set_attribute(struct cli_table *table, size_t column, const struct fdemu_device *device,
			  const char *name)
{
	struct fdemu_error quiet = {};
	char text[LINE_LEN];

	if (!fdemu_device_get(device, name, text, sizeof(text), &quiet))
		set_if_any(table, column, text);
}

/* The drive knows its disk's layout, so nothing is guessed and no drive time is taken. */
static int print_drive(const struct fdemu_device *device, const struct files_options *options,
		       bool json)
{
	const char *path = fdemu_device_path(device);
	const struct fdemu_medium_desc *desc;
	struct fdemu_files *files;
	struct cli_table *table;
	uint64_t protect;
	int ret;

	ret = fdemu_device_get_u64(device, "../ro", &protect, &cli_err) ?:
	      open_files(path, options, FDEMU_FILES_ANY, &files);
	if (ret)
		return cli_status(ret);
	desc = fdemu_files_medium(files);
	table = cli_record_new("images", columns, ARRAY_SIZE(columns), json);
	cli_set(table, COL_FILE, "%s", path);
	set_attribute(table, COL_CONTAINER, device, "medium/container");
	set_attribute(table, COL_FORMAT, device, "medium/format");
	cli_set_bool(table, COL_WRITABLE, !protect);
	if (protect)
		cli_set(table, COL_READ_ONLY, "the disk is write-protected");
	set_geometry(table, desc, desc->cylinders);
	set_damage(table, desc, json);
	set_drives(table, desc);
	set_contents(table, files);
	set_command(table, path, files, options, true, true);
	fdemu_files_close(files);
	return cli_table_print(table);
}

static int run_info(int argc, char **argv)
{
	static const struct option options[] = {
		{ "json", no_argument, NULL, 'J' },
		FILES_OPTIONS,
		{}
	};
	struct files_options how = {};
	struct fdemu_device *device;
	struct fdemu_image *image;
	bool json = false;
	const char *path;
	int option, ret;

	while ((option = cli_option(argc, argv, options)) != -1)
		if (!take_files_option(option, optarg, &how))
			json = true;
	path = cli_operands(argc, argv, 1, 1)[0];

	if (!how.layout.given && fdemu_is_drive(path) &&
	    !fdemu_device_open(path, &device, &cli_err)) {
		ret = print_drive(device, &how, json);
		fdemu_device_close(device);
		return ret;
	}
	how.layout.fstype = *how.fstype ? how.fstype : NULL;
	ret = fdemu_image_open(path, &how.layout, &image, &cli_err);
	if (ret)
		return cli_status(ret);
	ret = print_image(path, image, &how, json);
	fdemu_image_free(image);
	return ret;
}

CLI_COMMAND(info) = {
	.name = "info",
	.group = CLI_GROUP_IMAGES,
	.order = 20,
	.summary = "say what is in an image",
	.usage = "[--json] [OPTIONS] FILE|DEV",
	.help = "Show a disk's layouts and damage, the drives that read it, what it seems to hold\n"
		"and how sure that is, and the command that opens it. A file needs no root and\n"
		"no module.\n\n"
		"  -J, --json          print JSON\n"
		FILES_OPTIONS_HELP,
	.run = run_info,
};

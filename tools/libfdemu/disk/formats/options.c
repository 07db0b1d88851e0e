// SPDX-License-Identifier: GPL-2.0
/* Formats as users describe them. */
#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

#include "base/spelling.h"
#include "formats.h"

static const char *const encodings[] = { "fm", "mfm", "m2fm", NULL };
static const char *const framings[] = { "soft", "hard", "bare", "index", NULL };
static const char *const side_orders[] = { "alternate", "out-out", "out-back", NULL };
static const char *const numberings[] = { "restart", "continue", "kaypro", NULL };

#define FIELD(member) \
	.offset = offsetof(struct fdemu_format, member), \
	.size = sizeof(((struct fdemu_format *)0)->member)

/* An option sets one field: to a number from @min to @max, or the index of one of @words. */
static const struct option_field {
	const char *name;
	size_t offset;
	size_t size;
	unsigned int min;
	unsigned int max;
	const char *const *words;
} fields[FDEMU_NR_GIVEN] = {
	[FDEMU_GIVEN_FORMAT]	   = { .name = "format" },
	[FDEMU_GIVEN_CYLINDERS]	   = { "cylinders", FIELD(cylinders), 1, FDEMU_MAX_CYLINDERS },
	[FDEMU_GIVEN_SIDES]	   = { "sides", FIELD(sides), 1, 2 },
	[FDEMU_GIVEN_SECTORS]	   = { "sectors", FIELD(data.sectors), 1, FDEMU_MAX_TRACK_SECTORS },
	[FDEMU_GIVEN_SECTOR_SIZE]  = { "sector-size", FIELD(data.sector_bytes), 1,
				       FDEMU_MAX_SECTOR_SIZE },
	[FDEMU_GIVEN_ENCODING]	   = { "encoding", FIELD(data.encoding), .words = encodings },
	[FDEMU_GIVEN_RATE]	   = { "rate", FIELD(data.rate_kbps), 125, 500 },
	[FDEMU_GIVEN_FRAMING]	   = { "framing", FIELD(framing), .words = framings },
	[FDEMU_GIVEN_FIRST_SECTOR] = { "first-sector", FIELD(first_sector), 0, UINT8_MAX },
	[FDEMU_GIVEN_TRACK0]	   = { "track0", FIELD(track0) },
	[FDEMU_GIVEN_INTERLEAVE]   = { "interleave", FIELD(interleave), 1, UINT8_MAX },
	[FDEMU_GIVEN_SKEW]	   = { "skew", FIELD(skew), 0, UINT8_MAX },
	[FDEMU_GIVEN_SIDE_ORDER]   = { "side-order", FIELD(side_order), .words = side_orders },
	[FDEMU_GIVEN_SKIP_TRACKS]  = { "skip-tracks", FIELD(skip_tracks), 0, UINT8_MAX },
	[FDEMU_GIVEN_FILL]	   = { "fill", FIELD(fill), 0, UINT8_MAX },
	[FDEMU_GIVEN_SIDE1_NUMBERS] = { "side1-numbers", FIELD(numbering), .words = numberings },
	[FDEMU_GIVEN_TRACK0_CYLINDERS] = { "track0-cylinders", FIELD(track0_cylinders), 1,
					   FDEMU_MAX_BOOT_CYLINDERS },
	[FDEMU_GIVEN_SECTOR_ORDER] = { "sector-order", FIELD(sector_order) },
};

const char *fdemu_encoding_name(unsigned int encoding)
{
	return encoding < FDEMU_NR_ENCODINGS ? encodings[encoding] : "unknown";
}

const char *fdemu_framing_name(unsigned int framing)
{
	return framing < FDEMU_NR_FRAMINGS ? framings[framing] : "unknown";
}

const char *fdemu_side_order_name(unsigned int side_order)
{
	return side_order < FDEMU_NR_SIDE_ORDERS ? side_orders[side_order] : "unknown";
}

const char *fdemu_format_option_name(enum fdemu_format_option option)
{
	return fields[option].name;
}

/* Read a number and move @text past it. A leading 0 does not mean octal. */
static bool scan_number(const char **text, int base, unsigned int low, unsigned int high,
			unsigned int *number)
{
	unsigned long value;
	char *end;

	if (!isdigit((unsigned char)**text))
		return false;
	value = strtoul(*text, &end, base);
	*text = end;
	*number = value;
	return value >= low && value <= high;
}

static int find_word(const char *const *words, const char *text, size_t length)
{
	for (int i = 0; words[i]; i++)
		if (strlen(words[i]) == length && !strncasecmp(words[i], text, length))
			return i;
	return -1;
}

/* "fm:26x128" or "same", up to a comma or the end. */
static bool scan_track(const char **text, struct fdemu_track_format *track)
{
	size_t length = strcspn(*text, ":,");
	int encoding = find_word(encodings, *text, length);
	unsigned int sectors, bytes;

	if (length == strlen("same") && !strncasecmp(*text, "same", length)) {
		*text += length;
		return true;
	}
	*text += length;
	if (encoding < 0 || *(*text)++ != ':' ||
	    !scan_number(text, 10, 1, FDEMU_MAX_TRACK_SECTORS, &sectors) ||
	    tolower((unsigned char)*(*text)++) != 'x' ||
	    !scan_number(text, 10, 1, FDEMU_MAX_SECTOR_SIZE, &bytes))
		return false;
	track->encoding = encoding;
	track->sectors = sectors;
	track->sector_bytes = bytes;
	return true;
}

static int set_track0(struct fdemu_format *values, const char *value, struct fdemu_error *err)
{
	struct fdemu_track_format tracks[2] = {};
	const char *text = value;
	bool good = scan_track(&text, &tracks[0]);

	if (good && *text == ',') {
		text++;
		good = scan_track(&text, &tracks[1]);
	}
	if (!good || *text)
		return fdemu_fail(err, -EINVAL,
				  "%s takes a layout for each side, such as fm:26x128,mfm:26x256, or 'same'; not '%s'",
				  FDEMU_OPTION("track0"), value);
	memcpy(values->track0, tracks, sizeof(tracks));
	return 0;
}

static int set_name(struct fdemu_format *values, const char *value, struct fdemu_error *err)
{
	const struct fdemu_format *named = fdemu_format_find(value);

	if (!named)
		return fdemu_fail(err, -EINVAL,
				  "there is no format '%s'; 'fdemuctl formats' lists them", value);
	fdemu_format_rename(values, named->name);
	return 0;
}

/* A colon may stand for the comma, which mount(8) takes for the end of an option. */
static int set_order(struct fdemu_format *values, const char *value, struct fdemu_error *err)
{
	unsigned int count = 0, number;
	const char *text = value;

	while (count < FDEMU_MAX_TRACK_SECTORS && scan_number(&text, 10, 0, UINT8_MAX, &number)) {
		values->sector_order[count++] = number;
		if (!*text) {
			values->nr_ordered = count;
			return 0;
		}
		if (!strchr(",:", *text++))
			break;
	}
	return fdemu_fail(err, -EINVAL,
			  "%s takes a track's sector numbers as they pass the head, such as 1,4,2,5,3; not '%s'",
			  FDEMU_OPTION("sector-order"), value);
}

static int set_word(struct fdemu_format *values, const struct option_field *field,
		    const char *value, struct fdemu_error *err)
{
	int index = find_word(field->words, value, strlen(value));

	if (index >= 0) {
		((uint8_t *)values)[field->offset] = index;
		return 0;
	}
	fdemu_fail(err, 0, "%s cannot be '%s'; it takes %s", FDEMU_OPTION(field->name), value,
		   field->words[0]);
	for (int i = 1; field->words[i]; i++)
		fdemu_fail(err, 0, "%s%s%s", err->message, field->words[i + 1] ? ", " : " or ",
			   field->words[i]);
	return -EINVAL;
}

static int set_number(struct fdemu_format *values, const struct option_field *field,
		      const char *value, struct fdemu_error *err)
{
	uint8_t *place = (uint8_t *)values + field->offset;
	int base = strncasecmp(value, "0x", 2) ? 10 : 16;
	const char *text = value;
	unsigned int number;

	if (!scan_number(&text, base, field->min, field->max, &number) || *text)
		return fdemu_fail(err, -EINVAL, "%s takes a number from %u to %u, not '%s'",
				  FDEMU_OPTION(field->name), field->min, field->max, value);
	if (field->size == sizeof(uint16_t))
		*(uint16_t *)place = number;
	else
		*place = number;
	return 0;
}

int fdemu_format_option(struct fdemu_format_options *options, const char *name, const char *value,
			struct fdemu_error *err)
{
	unsigned int i = 0;
	int ret;

	while (strcmp(fields[i].name, name))
		if (++i == FDEMU_NR_GIVEN)
			return fdemu_fail(err, -ENOENT, "there is no layout option '%s'", name);

	if (i == FDEMU_GIVEN_FORMAT)
		ret = set_name(&options->values, value, err);
	else if (i == FDEMU_GIVEN_TRACK0)
		ret = set_track0(&options->values, value, err);
	else if (i == FDEMU_GIVEN_SECTOR_ORDER)
		ret = set_order(&options->values, value, err);
	else if (fields[i].words)
		ret = set_word(&options->values, &fields[i], value, err);
	else
		ret = set_number(&options->values, &fields[i], value, err);
	if (!ret)
		options->given |= BIT(i);
	return ret;
}

bool fdemu_format_given(const struct fdemu_format_options *options)
{
	return fdemu_given(options, FDEMU_GIVEN_FORMAT) ||
	       fdemu_given(options, FDEMU_GIVEN_SECTORS) ||
	       fdemu_given(options, FDEMU_GIVEN_SECTOR_SIZE);
}

static int take_rate(const struct fdemu_format *format, struct fdemu_recording *recording,
		     struct fdemu_error *err)
{
	unsigned int high = fdemu_rate_kbps(format->data.encoding, FDEMU_HIGH_RPM);
	unsigned int normal = fdemu_rate_kbps(format->data.encoding, FDEMU_NORMAL_RPM);
	unsigned int rate = format->data.rate_kbps;

	/* A disk of normal density gives a fifth more in a drive that turns at 360 rpm. */
	if (rate != high && rate != normal && rate != normal * FDEMU_HIGH_RPM / FDEMU_NORMAL_RPM)
		return fdemu_fail(err, -EINVAL, "the drives read %s at %s or %u, not %u",
				  encodings[format->data.encoding],
				  FDEMU_SETTING("rate", "%u", normal), high, rate);
	if (rate != high)
		*recording = FDEMU_RECORDING_NORMAL;
	else if (fdemu_is_normal(*recording))
		*recording = FDEMU_RECORDING_HIGH;
	return 0;
}

/* Labels describe the disk, so they belong only where IBM's layout still holds. */
static bool keeps_labels(const struct fdemu_format *format, const struct fdemu_format *before)
{
	struct fdemu_format resized = *format;

	resized.cylinders = before->cylinders;
	return format->cylinders >= before->cylinders && fdemu_format_same(&resized, before);
}

static void copy_fields(struct fdemu_format *to, const struct fdemu_format *from, uint32_t given)
{
	for (unsigned int i = 0; i < FDEMU_NR_GIVEN; i++)
		if (given & BIT(i))
			memcpy((uint8_t *)to + fields[i].offset,
			       (const uint8_t *)from + fields[i].offset, fields[i].size);
	if (given & BIT(FDEMU_GIVEN_SECTOR_ORDER))
		to->nr_ordered = from->nr_ordered;
}

int fdemu_format_adjust(const struct fdemu_format_options *options, struct fdemu_format *format,
			struct fdemu_error *err)
{
	struct fdemu_recording recording = fdemu_format_recording(format);
	const struct fdemu_format before = *format;
	int ret;

	copy_fields(format, &options->values, options->given);
	if (fdemu_given(options, FDEMU_GIVEN_RATE)) {
		ret = take_rate(format, &recording, err);
		if (ret)
			return ret;
	}
	fdemu_format_set_recording(format, recording);
	format->labelled = format->labelled && keeps_labels(format, &before);
	fdemu_format_set_name(format);
	return fdemu_format_check(format, err);
}

static int describe_at(struct fdemu_recording recording, const struct fdemu_format *base,
		       const struct fdemu_format_options *options, struct fdemu_format *format,
		       struct fdemu_error *err)
{
	*format = *base;
	fdemu_format_set_recording(format, recording);
	return fdemu_format_adjust(options, format, err);
}

/* A format from nothing: 8-inch if it looks so, or else the lowest density that holds it. */
static int describe(const struct fdemu_format_options *options, struct fdemu_format *format,
		    struct fdemu_error *err)
{
	const struct fdemu_format *values = &options->values;
	bool soft = values->framing == FDEMU_FRAMING_SOFT;
	struct fdemu_format base = {
		.data.encoding = soft && values->data.sector_bytes > 128 ? FDEMU_ENCODING_MFM :
									   FDEMU_ENCODING_FM,
		.sides = 1,
		.first_sector = soft,
		.interleave = 1,
		.fill = 0xe5,
	};
	int ret;

	if (!fdemu_given(options, FDEMU_GIVEN_CYLINDERS) ||
	    !fdemu_given(options, FDEMU_GIVEN_SECTORS) ||
	    !fdemu_given(options, FDEMU_GIVEN_SECTOR_SIZE))
		return fdemu_fail(err, -EINVAL,
				  "give %s ('fdemuctl formats' lists them), or at least %s, %s and %s",
				  FDEMU_SETTING("format", "NAME"), FDEMU_OPTION("cylinders"),
				  FDEMU_OPTION("sectors"), FDEMU_OPTION("sector-size"));

	if (soft && values->cylinders != FDEMU_8INCH_CYLINDERS &&
	    !describe_at(FDEMU_RECORDING_NORMAL, &base, options, format, err))
		return 0;
	ret = describe_at(FDEMU_RECORDING_HIGH, &base, options, format, err);
	if (ret == -ENOSPC && soft && values->cylinders > FDEMU_8INCH_CYLINDERS)
		return describe_at(FDEMU_RECORDING_MICRO, &base, options, format, err);
	return ret;
}

int fdemu_format_resolve(const struct fdemu_format_options *options, struct fdemu_format *format,
			 struct fdemu_error *err)
{
	const struct fdemu_format *named = fdemu_format_find(options->values.name);

	if (!named)
		return describe(options, format, err);
	*format = *named;
	return fdemu_format_adjust(options, format, err);
}

static void put_track(FILE *out, const char *before, const struct fdemu_track_format *track)
{
	if (track->sectors)
		fprintf(out, "%s%s:%ux%u", before, encodings[track->encoding], track->sectors,
			track->sector_bytes);
	else
		fprintf(out, "%ssame", before);
}

void fdemu_format_put_value(FILE *out, const struct fdemu_format_options *options,
			    enum fdemu_format_option option)
{
	const struct option_field *field = &fields[option];
	const struct fdemu_format *values = &options->values;
	const uint8_t *place = (const uint8_t *)values + field->offset;

	if (option == FDEMU_GIVEN_FORMAT) {
		fputs(values->name, out);
	} else if (option == FDEMU_GIVEN_TRACK0) {
		put_track(out, "", &values->track0[0]);
		if (values->track0[1].sectors)
			put_track(out, ",", &values->track0[1]);
	} else if (option == FDEMU_GIVEN_SECTOR_ORDER) {
		for (unsigned int i = 0; i < values->nr_ordered; i++)
			fprintf(out, "%s%u", i ? ":" : "", values->sector_order[i]);
	} else if (field->words) {
		fputs(field->words[*place], out);
	} else {
		fprintf(out, "%u",
			field->size == sizeof(uint16_t) ? *(const uint16_t *)place : *place);
	}
}

/* The options that describe @format, leaving out any whose default is right. */
static uint32_t options_needed(const struct fdemu_format *format)
{
	const struct fdemu_format *named = fdemu_format_find(format->name);
	bool soft = format->framing == FDEMU_FRAMING_SOFT, two = format->sides == 2;
	bool track0 = format->track0[0].sectors || (two && format->track0[1].sectors);
	uint32_t order = (format->side_order != (named ? named->side_order : 0) && two) <<
			 FDEMU_GIVEN_SIDE_ORDER;

	if (named)
		return BIT(FDEMU_GIVEN_FORMAT) | order;
	return BIT(FDEMU_GIVEN_CYLINDERS) | BIT(FDEMU_GIVEN_SIDES) | BIT(FDEMU_GIVEN_SECTORS) |
	       BIT(FDEMU_GIVEN_SECTOR_SIZE) | BIT(FDEMU_GIVEN_ENCODING) | BIT(FDEMU_GIVEN_RATE) |
	       !soft << FDEMU_GIVEN_FRAMING |
	       (format->first_sector != soft) << FDEMU_GIVEN_FIRST_SECTOR |
	       track0 << FDEMU_GIVEN_TRACK0 | order |
	       (two && format->numbering) << FDEMU_GIVEN_SIDE1_NUMBERS |
	       (track0 && format->track0_cylinders > 1) << FDEMU_GIVEN_TRACK0_CYLINDERS;
}

void fdemu_options_describe(struct fdemu_format_options *options, const struct fdemu_format *format)
{
	uint32_t added = options_needed(format) & ~options->given;

	if (added & BIT(FDEMU_GIVEN_FORMAT))
		fdemu_format_rename(&options->values, format->name);
	copy_fields(&options->values, format, added);
	options->given |= added;
}

void fdemu_options_words(const struct fdemu_format_options *options, char *text, size_t size)
{
	FILE *out = fmemopen(text, size, "w");

	if (!out) {
		snprintf(text, size, "%s", FDEMU_OPTION("format"));
		return;
	}
	for (unsigned int i = 0; i < FDEMU_NR_GIVEN; i++) {
		if (!fdemu_given(options, i))
			continue;
		fprintf(out, "%s%s%s", ftell(out) ? fdemu_spelling.next : fdemu_spelling.first,
			fields[i].name, fdemu_spelling.equals);
		fdemu_format_put_value(out, options, i);
	}
	fclose(out);
}

void fdemu_format_words(const struct fdemu_format *format, char *text, size_t size)
{
	struct fdemu_format_options options = {};

	fdemu_options_describe(&options, format);
	fdemu_options_words(&options, text, size);
}

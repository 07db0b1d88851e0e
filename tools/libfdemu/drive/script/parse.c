// SPDX-License-Identifier: GPL-2.0
/* From the text of a script to its statements. */
#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

#include "drive/models.h"
#include "base/notation.h"
#include "statements.h"

/* The default pulse is wide enough for every drive. */
#define DEFAULT_WIDTH_NS	(10 * NSEC_PER_USEC)
/* The default timeout is longer than any drive takes to become ready. */
#define DEFAULT_TIMEOUT_NS	(10ULL * NSEC_PER_SEC)
#define MAX_PULSES		100000

/* One statement being read. @known is the lines that the drive has. */
struct parser {
	const char *model;
	uint64_t known;
	struct fdemu_words *words;
	struct fdemu_statement *statement;
	struct fdemu_error *err;
};

static uint64_t find_line(const char *name)
{
	for (unsigned int line = 0; line < FDEMU_NR_LINES; line++)
		if (fdemu_line_name(line) && !strcasecmp(name, fdemu_line_name(line)))
			return BIT_ULL(line);
	return strcasecmp(name, "position") ? 0 : FDEMU_POSITION_BIT;
}

static int refuse_line(const struct parser *parser, const char *name, uint64_t allowed)
{
	char names[FDEMU_MESSAGE_LEN] = "";
	size_t length = 0;

	if (find_line(name) & parser->known)
		return fdemu_fail(parser->err, -EINVAL,
				  "%s is not an input, so only the drive can change it", name);
	for (unsigned int line = 0; line < FDEMU_NR_LINES; line++)
		if (allowed & BIT_ULL(line))
			length += snprintf(names + length, sizeof(names) - length, " %s",
					   fdemu_line_name(line));
	return fdemu_fail(parser->err, -EINVAL, "the %s has no line '%.64s'; use one of%s",
			  parser->model, name, names);
}

/* Add the next word, one of the lines in @allowed, to the statement's. */
static int take_line(struct parser *parser, uint64_t allowed, uint64_t *bit)
{
	const char *name = *parser->words->next;

	if (!name)
		return fdemu_fail(parser->err, -EINVAL, "the name of a line is missing");
	*bit = find_line(name);
	if (!(*bit & allowed & parser->known))
		return refuse_line(parser, name, allowed & parser->known);
	if (*bit & parser->statement->lines)
		return fdemu_fail(parser->err, -EINVAL, "%s is named twice", name);
	parser->statement->lines |= *bit;
	parser->words->next++;
	return 0;
}

static int take_position(struct parser *parser)
{
	uint64_t position = 0;
	int ret;

	/* Some heads can step past track 00. */
	parser->statement->position = -1;
	if (fdemu_take_keyword(parser->words, "-1"))
		return 0;
	ret = fdemu_take_number(parser->words, "the position", 0, FDEMU_MAX_CYLINDERS, &position,
				parser->err);
	parser->statement->position = position;
	return ret;
}

static int take_level(struct parser *parser, uint64_t allowed)
{
	const char *name = *parser->words->next;
	uint64_t bit = 0;
	int ret = take_line(parser, allowed, &bit);

	if (ret)
		return ret;
	if (bit == FDEMU_POSITION_BIT)
		return take_position(parser);
	if (fdemu_take_keyword(parser->words, "1"))
		parser->statement->levels |= bit;
	else if (!fdemu_take_keyword(parser->words, "0"))
		return fdemu_fail(parser->err, -EINVAL, "write %s=1 for asserted, or %s=0", name,
				  name);
	return 0;
}

static int take_levels(struct parser *parser, uint64_t allowed)
{
	int ret;

	do {
		ret = take_level(parser, allowed);
	} while (!ret && *parser->words->next && strcasecmp(*parser->words->next, "within"));
	return ret;
}

static bool number_follows(const struct parser *parser)
{
	const char *word = *parser->words->next;

	return word && !isalpha((unsigned char)word[0]);
}

static int parse_set(struct parser *parser)
{
	return take_levels(parser, FDEMU_INPUT_LINES);
}

static int check_pulses(const struct fdemu_statement *pulse, bool spaced, struct fdemu_error *err)
{
	if (!spaced && pulse->count > 1)
		return fdemu_fail(err, -EINVAL,
				  "several pulses need an interval, as in 'pulse step 10 every 3ms'");
	if (spaced && pulse->ns <= pulse->width_ns)
		return fdemu_fail(err, -EINVAL,
				  "the interval must be more than the width, which is 10us unless given");
	if (pulse->count * pulse->ns > FDEMU_TIME_MAX_NS)
		return fdemu_fail(err, -ERANGE, "the pulses would take more than an hour");
	return 0;
}

static int parse_pulse(struct parser *parser)
{
	struct fdemu_statement *pulse = parser->statement;
	struct fdemu_words *words = parser->words;
	bool spaced = false, sized = false;
	uint64_t bit;
	int ret = take_line(parser, FDEMU_INPUT_LINES, &bit);

	pulse->count = 1;
	pulse->width_ns = DEFAULT_WIDTH_NS;
	if (!ret && number_follows(parser))
		ret = fdemu_take_number(words, "the count", 1, MAX_PULSES, &pulse->count,
					parser->err);
	while (!ret && *words->next) {
		if (!spaced && fdemu_take_keyword(words, "every")) {
			spaced = true;
			ret = fdemu_take_time(words, &pulse->ns, parser->err);
		} else if (!sized && fdemu_take_keyword(words, "width")) {
			sized = true;
			ret = fdemu_take_time(words, &pulse->width_ns, parser->err);
		} else {
			return fdemu_fail(parser->err, -EINVAL,
					  "unexpected '%.64s' in pulse LINE [COUNT] [every TIME] [width TIME]",
					  *words->next);
		}
	}
	return ret ?: check_pulses(pulse, spaced, parser->err);
}

static int parse_wait(struct parser *parser)
{
	struct fdemu_words *words = parser->words;
	uint64_t *ns = &parser->statement->ns;
	int ret;

	if (!*words->next || number_follows(parser))
		return fdemu_take_time(words, ns, parser->err);

	/* Nothing but the script changes an input, or moves the head. */
	*ns = DEFAULT_TIMEOUT_NS;
	if (find_line(*words->next) & (FDEMU_INPUT_LINES | FDEMU_POSITION_BIT))
		return fdemu_fail(parser->err, -EINVAL,
				  "waiting will not change %s; use expect to check it",
				  *words->next);
	ret = take_levels(parser, parser->known);
	if (!ret && fdemu_take_keyword(words, "within"))
		ret = fdemu_take_time(words, ns, parser->err);
	return ret;
}

static int parse_sample(struct parser *parser)
{
	uint64_t bit;
	int ret = 0;

	while (!ret && *parser->words->next)
		ret = take_line(parser, parser->known, &bit);
	if (!parser->statement->lines)
		parser->statement->lines = parser->known & ~FDEMU_INPUT_LINES;
	return ret;
}

static int parse_expect(struct parser *parser)
{
	return take_levels(parser, parser->known);
}

static const struct {
	const char *name;
	int (*parse)(struct parser *parser);
} verbs[] = {
	[FDEMU_VERB_SET]	= { "set", parse_set },
	[FDEMU_VERB_PULSE]	= { "pulse", parse_pulse },
	[FDEMU_VERB_WAIT]	= { "wait", parse_wait },
	[FDEMU_VERB_SAMPLE]	= { "sample", parse_sample },
	[FDEMU_VERB_EXPECT]	= { "expect", parse_expect },
	[FDEMU_VERB_READ]	= { "read", NULL },
};

static int take_statement(void *context, struct fdemu_words *words, struct fdemu_error *err)
{
	struct fdemu_script *script = context;
	struct fdemu_statement *room = fdemu_grow(script->statements, script->count, sizeof(*room));
	struct parser parser = {
		.model = script->model->name,
		.known = script->model->lines | FDEMU_POSITION_BIT,
		.words = words,
		.err = err,
	};

	if (!room)
		return fdemu_fail(err, -ENOMEM, "out of memory");
	script->statements = room;
	parser.statement = &room[script->count++];

	for (unsigned int verb = 0; verb < ARRAY_SIZE(verbs); verb++) {
		if (!fdemu_take_keyword(words, verbs[verb].name))
			continue;
		*parser.statement = (struct fdemu_statement){ .verb = verb, .line = words->line };
		return verbs[verb].parse ? verbs[verb].parse(&parser) : 0;
	}
	return fdemu_fail(err, -EINVAL,
			  "a line begins with set, pulse, wait, sample, expect or read, not '%.64s'",
			  *words->next);
}

int fdemu_script_read(int fd, const char *name, const char *model, struct fdemu_script **result,
		      struct fdemu_error *err)
{
	struct fdemu_script *script = calloc(1, sizeof(*script));
	int ret;

	if (!script)
		return fdemu_fail(err, -ENOMEM, "out of memory");
	ret = fdemu_model_named(model, &script->model, err) ?:
	      fdemu_read_lines(fd, name, take_statement, script, err);
	if (!ret && !script->count)
		ret = fdemu_fail(err, -EINVAL, "%s has no statements", name);
	if (ret)
		fdemu_script_free(script);
	else
		*result = script;
	return ret;
}

void fdemu_script_free(struct fdemu_script *script)
{
	if (script)
		free(script->statements);
	free(script);
}

// SPDX-License-Identifier: GPL-2.0
/* Running a script on a claimed cable. */
#include <unistd.h>

#include "drive/device.h"
#include "statements.h"

/**
 * struct runner - a script in progress
 * @script: the script
 * @output: where its results go
 * @statement: the one that is running
 * @fd: the control descriptor that holds the cable
 * @path: the drive's
 * @now: the lines, as the kernel last gave them
 * @vcd: the dump
 * @faults: violations and mismatches so far
 * @timed_out: a wait has timed out, which ends the script
 * @err: for every call
 */
struct runner {
	const struct fdemu_script *script;
	const struct fdemu_script_output *output;
	const struct fdemu_statement *statement;
	int fd;
	const char *path;
	struct fdemu_lines now;
	struct fdemu_vcd vcd;
	int faults;
	bool timed_out;
	struct fdemu_error *err;
};

static void tell(struct runner *runner, struct fdemu_finding finding)
{
	finding.line = runner->statement->line;
	runner->faults += finding.kind != FDEMU_FINDING_SAMPLE && runner->faults < INT32_MAX;
	if (runner->output->found)
		runner->output->found(runner->output->context, &finding);
}

/* The drive's figure that a rule is about, where it has just one. */
static u32 needed_ns(const struct fdemu_model *model, enum fdemu_rule rule)
{
	const u32 figures[FDEMU_NR_RULES] = {
		[FDEMU_RULE_STEP_RATE]		= model->step_ns,
		[FDEMU_RULE_STEP_REVERSAL]	= model->reverse_ns,
		[FDEMU_RULE_STEP_WIDTH]		= model->step_width_ns,
		[FDEMU_RULE_HEAD_LOAD]		= model->head_load_ns,
	};

	return figures[rule];
}

static void tell_violation(struct runner *runner, enum fdemu_rule rule, uint64_t time_ns)
{
	const struct fdemu_model *model = runner->script->model;
	char text[FDEMU_MESSAGE_LEN], needs[FDEMU_REASON_LEN] = "";
	u32 ns = needed_ns(model, rule);
	bool brief = ns < NSEC_PER_MSEC;

	if (rule == FDEMU_RULE_SETTLE)
		snprintf(needs, sizeof(needs), "; the %s needs %g ms after a step%s", model->name,
			 (model->step_ns + model->settle_ns) / 1e6,
			 model->power_settle_ns ? ", and time after its stepper gets power" : "");
	else if (ns)
		snprintf(needs, sizeof(needs), "; the %s needs %g %s", model->name,
			 ns / (brief ? 1e3 : 1e6), brief ? "us" : "ms");
	snprintf(text, sizeof(text), "%s: %s%s", fdemu_rule_name(rule), fdemu_rule_text(rule),
		 needs);
	tell(runner, (struct fdemu_finding){
		.kind = FDEMU_FINDING_VIOLATION, .time_ns = time_ns, .rule = rule, .text = text,
	});
}

/* One call to the kernel, whose wait ends at the first edge. */
static int drive_lines(struct runner *runner, uint64_t inputs, uint64_t wait_ns, uint32_t flags)
{
	struct fdemu_lines lines = { .inputs = inputs, .wait_ns = wait_ns, .flags = flags };
	int ret = fdemu_ioctl(runner->fd, FDEMU_CTL_LINES, &lines, NULL, runner->path, runner->err);

	if (ret == -ESTALE)
		return fdemu_fail(runner->err, ret,
				  "%s: the script lost the cable, since it held up unwritten data, a mounted disk or a suspend",
				  runner->path);
	if (ret)
		return ret;
	for (unsigned int rule = 0; rule < FDEMU_NR_RULES; rule++)
		if (lines.violations & BIT(rule))
			tell_violation(runner, rule, runner->now.time_ns);
	runner->now = lines;
	fdemu_vcd_record(&runner->vcd, &lines);
	return 0;
}

static int set_levels(struct runner *runner, uint64_t lines, uint64_t levels)
{
	return drive_lines(runner, (runner->now.inputs & ~lines) | levels, 0, 0);
}

/* Those of the statement's lines that are not as it gives them. */
static uint64_t unmet(const struct runner *runner)
{
	const struct fdemu_statement *statement = runner->statement;
	uint64_t moved = runner->now.position == statement->position ? 0 : FDEMU_POSITION_BIT;

	return ((runner->now.lines ^ statement->levels) | moved) & statement->lines;
}

static int pass_time(struct runner *runner, uint64_t ns, bool until_met)
{
	uint64_t end_ns = runner->now.time_ns + ns;
	int ret = 0;

	while (!ret && runner->now.time_ns < end_ns && (!until_met || unmet(runner)))
		ret = drive_lines(runner, runner->now.inputs, end_ns - runner->now.time_ns, 0);
	return ret;
}

/* Such as "ready=1 position=3". All the lines of any drive fit in a message. */
static void describe(char *text, uint64_t lines, uint64_t levels, int position)
{
	const char *start = text;

	*text = '\0';
	for (unsigned int line = 0; line < FDEMU_NR_LINES; line++)
		if (lines & BIT_ULL(line))
			text += sprintf(text, "%s%s=%d", text > start ? " " : "",
					fdemu_line_name(line), !!(levels & BIT_ULL(line)));
	if (lines & FDEMU_POSITION_BIT)
		sprintf(text, "%sposition=%d", text > start ? " " : "", position);
}

static void sample(struct runner *runner)
{
	char text[FDEMU_MESSAGE_LEN];

	describe(text, runner->statement->lines, runner->now.lines, runner->now.position);
	tell(runner, (struct fdemu_finding){
		.kind = FDEMU_FINDING_SAMPLE, .time_ns = runner->now.time_ns, .text = text,
	});
}

/* Returns whether the lines are as the statement gives them. */
static bool check(struct runner *runner, const char *lead)
{
	char wanted[FDEMU_MESSAGE_LEN], seen[FDEMU_MESSAGE_LEN], text[3 * FDEMU_MESSAGE_LEN];
	uint64_t wrong = unmet(runner);

	if (!wrong)
		return true;
	describe(wanted, wrong, runner->statement->levels, runner->statement->position);
	describe(seen, wrong, runner->now.lines, runner->now.position);
	snprintf(text, sizeof(text), "%s %s, found %s", lead, wanted, seen);
	tell(runner, (struct fdemu_finding){
		.kind = FDEMU_FINDING_MISMATCH, .time_ns = runner->now.time_ns, .text = text,
	});
	return false;
}

/*
 * A head moves at the end of a pulse, so the last interval counts from there.
 * The manuals' settling time can then follow as it stands.
 */
static int pulse(struct runner *runner)
{
	const struct fdemu_statement *train = runner->statement;
	uint64_t idle = runner->now.inputs & train->lines;
	int ret = 0;

	for (uint64_t left = train->count; !ret && left; left--)
		ret = set_levels(runner, train->lines, idle ^ train->lines) ?:
		      pass_time(runner, train->width_ns, false) ?:
		      set_levels(runner, train->lines, idle) ?:
		      pass_time(runner, train->ns - (left > 1 ? train->width_ns : 0), false);
	return ret;
}

static int execute(struct runner *runner)
{
	const struct fdemu_statement *statement = runner->statement;
	int ret = 0;

	switch (statement->verb) {
	case FDEMU_VERB_SET:
		return set_levels(runner, statement->lines, statement->levels);
	case FDEMU_VERB_PULSE:
		return pulse(runner);
	case FDEMU_VERB_READ:
		return drive_lines(runner, runner->now.inputs, 0, FDEMU_LINES_READ);
	case FDEMU_VERB_WAIT:
		ret = pass_time(runner, statement->ns, statement->lines);
		runner->timed_out = !ret && !check(runner, "gave up waiting for");
		break;
	case FDEMU_VERB_SAMPLE:
		sample(runner);
		break;
	case FDEMU_VERB_EXPECT:
		check(runner, "expected");
		break;
	}
	return ret;
}

static int run_claimed(struct runner *runner)
{
	const struct fdemu_script *script = runner->script;
	int ret;

	fdemu_vcd_begin(&runner->vcd, runner->output->vcd, script);
	ret = drive_lines(runner, 0, 0, 0);
	for (size_t i = 0; !ret && !runner->timed_out && i < script->count; i++) {
		runner->statement = &script->statements[i];
		ret = execute(runner);
	}
	return ret ?: fdemu_vcd_end(&runner->vcd, runner->err);
}

int fdemu_script_run(const struct fdemu_script *script, const struct fdemu_device *device,
		     const struct fdemu_script_output *output, struct fdemu_error *err)
{
	struct fdemu_target target = { .drive = fdemu_device_number(device) };
	struct runner runner = {
		.script = script,
		.output = output,
		.statement = script->statements,
		.fd = fdemu_control_open(err),
		.path = fdemu_device_path(device),
		.err = err,
	};
	int ret;

	if (runner.fd < 0)
		return runner.fd;
	ret = fdemu_ioctl(runner.fd, FDEMU_CTL_CLAIM, &target, target.reason, runner.path, err) ?:
	      run_claimed(&runner);
	close(runner.fd);
	return ret ?: runner.faults;
}

/* SPDX-License-Identifier: GPL-2.0 */
/* Scripts that work a cable's lines in place of the built-in controller. */
#ifndef LIBFDEMU_SCRIPT_H
#define LIBFDEMU_SCRIPT_H

#include <stdio.h>

#include <fdemu/device.h>

struct fdemu_script;

/* Read a whole script for a drive of @model. A mistake in it gives "@name:LINE: ...". */
int fdemu_script_read(int fd, const char *name, const char *model, struct fdemu_script **script,
		      struct fdemu_error *err);
void fdemu_script_free(struct fdemu_script *script);

enum fdemu_finding_kind {
	FDEMU_FINDING_SAMPLE,		/* what a sample statement saw */
	FDEMU_FINDING_VIOLATION,	/* a rule that was broken */
	FDEMU_FINDING_MISMATCH,		/* an expect or a wait that was not met */
};

/**
 * struct fdemu_finding - something that a running script has to tell
 * @kind: what
 * @line: the statement's, in the script
 * @time_ns: since the script began
 * @rule: for a violation, which
 * @text: all of it in words
 */
struct fdemu_finding {
	enum fdemu_finding_kind kind;
	unsigned int line;
	uint64_t time_ns;
	enum fdemu_rule rule;
	const char *text;
};

/**
 * struct fdemu_script_output - where a run's results go
 * @found: unless NULL, called for each finding
 * @context: passed to @found
 * @vcd: unless NULL, gets every edge as a value change dump
 */
struct fdemu_script_output {
	void (*found)(void *context, const struct fdemu_finding *finding);
	void *context;
	FILE *vcd;
};

/*
 * Take the drive's cable, run the script, and give the cable back. Needs
 * CAP_SYS_ADMIN. Returns how many violations and mismatches there were. Only a
 * wait that runs out of time ends the script early.
 */
int fdemu_script_run(const struct fdemu_script *script, const struct fdemu_device *device,
		     const struct fdemu_script_output *output, struct fdemu_error *err);

#endif /* LIBFDEMU_SCRIPT_H */

// SPDX-License-Identifier: GPL-2.0
/* fdemuctl lines */
#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/cli.h"
#include "drive/script/script.h"

enum { OPT_VCD = CLI_LONG };

static void print_finding(void *name, const struct fdemu_finding *finding)
{
	double ms = finding->time_ns / 1e6;

	if (finding->kind == FDEMU_FINDING_SAMPLE)
		cli_print("%.3f ms: %s", ms, finding->text);
	else
		cli_error("%s:%u: at %.3f ms: %s", (char *)name, finding->line, ms, finding->text);
}

/* --vcd replaces only an earlier dump, so that swapped arguments destroy no script or image. */
static bool may_overwrite(const char *path)
{
	static const char start[] = "$version";
	char found[sizeof(start)] = "";
	struct stat status;
	FILE *file;

	if (stat(path, &status))
		return true;
	if (!S_ISREG(status.st_mode) || !status.st_size)
		return !S_ISBLK(status.st_mode);
	file = fopen(path, "re");
	if (!file)
		return false;
	if (!fgets(found, sizeof(found), file))
		found[0] = '\0';
	fclose(file);
	return !strcmp(found, start);
}

static int run_script(const struct fdemu_script *script, const char *name,
		      const struct fdemu_device *device, const char *vcd)
{
	struct fdemu_script_output output = { .found = print_finding, .context = (void *)name };
	int ret;

	if (vcd && !may_overwrite(vcd))
		return fdemu_fail(&cli_err, -EEXIST,
				  "%s exists and is no dump; choose another name", vcd);
	if (vcd) {
		output.vcd = fopen(vcd, "we");
		if (!output.vcd)
			return fdemu_fail_errno(&cli_err, "cannot create %s", vcd);
	}
	ret = fdemu_script_run(script, device, &output, &cli_err);
	if (vcd && fclose(output.vcd) && ret >= 0)
		return fdemu_fail_errno(&cli_err, "cannot write %s", vcd);
	return ret;
}

static int run_lines(int argc, char **argv)
{
	static const struct option options[] = { { "vcd", required_argument, NULL, OPT_VCD }, {} };
	struct fdemu_script *script = NULL;
	const char *name, *vcd = NULL;
	struct fdemu_device *device;
	char model[FDEMU_NAME_LEN];
	char **operands;
	int fd, ret;

	while (cli_option(argc, argv, options) != -1)
		vcd = optarg;
	operands = cli_operands(argc, argv, 1, 2);
	device = cli_open_device(operands[0]);
	name = operands[1];
	fd = cli_open_input(&name);
	if (isatty(fd))
		cli_note("type the script, and Ctrl-D to run it");

	ret = fdemu_device_get(device, "model", model, sizeof(model), &cli_err) ?:
	      fdemu_script_read(fd, name, model, &script, &cli_err) ?:
	      run_script(script, name, device, vcd);
	fdemu_script_free(script);
	fdemu_device_close(device);
	return ret > 0 ? EXIT_FAILURE : cli_status(ret);
}

CLI_COMMAND(lines) = {
	.name = "lines",
	.group = CLI_GROUP_CONTROLLER,
	.order = 80,
	.summary = "work the interface lines from a script",
	.usage = "[--vcd FILE] DEV [SCRIPT]",
	.help = "Take the cable over from the built-in controller and run SCRIPT, or standard\n"
		"input. A broken rule or an unmet expectation is reported with its time and its\n"
		"line in the script, and the exit status is then 1.\n\n"
		"  --vcd FILE  record every edge, for GTKWave or PulseView\n\n"
		"Statements, one a line; # begins a comment:\n"
		"  set LINE=0|1...                 1 is asserted; all inputs start at 0\n"
		"  pulse LINE [COUNT] [every TIME] [width TIME]\n"
		"  wait TIME                       such as 15ms or 0.8us\n"
		"  wait LINE=0|1... [within TIME]  gives up after 10s unless told otherwise\n"
		"  sample [LINE]...                print lines; by default all but the inputs\n"
		"  expect LINE=0|1...              also position=TRACK\n"
		"  read                            begin to read, which has its own rules\n\n"
		"The lines are those in /sys/block/fdemuN/fdemu/signals.\n",
	.run = run_lines,
};

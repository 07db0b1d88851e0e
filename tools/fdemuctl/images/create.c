// SPDX-License-Identifier: GPL-2.0
/* fdemuctl create and convert: the commands that make an image file with no drive. */
#include <errno.h>
#include <malloc.h>
#include <string.h>
#include <sys/mman.h>

#include <fdemu/file.h>
#include <fdemu/image.h>

#include "cli/cli.h"
#include "cli/format_options.h"
#include "cli/overwrite.h"

#define CONTAINER_HELP \
	"  -c, --container C   raw, imd, hfe, scp, dmk, jv3, d88, cpcdsk or edsk\n" \
	"                      (default: by the extension, else raw)\n" \
	"      --force         replace the file if it exists\n"

enum { OPT_FORCE = CLI_LONG, OPT_BLANK, OPT_COMMENT, OPT_OUTPUT_ORDER };

struct request {
	struct fdemu_format_options layout;
	enum fdemu_side_order output_order;
	const char *container;
	const char *comment;
	const char *path;
	bool force;
	bool blank;
	bool reorder;
};

static void take_output_order(struct request *request, const char *value)
{
	for (unsigned int order = 0; order < FDEMU_NR_SIDE_ORDERS; order++) {
		if (!strcasecmp(value, fdemu_side_order_name(order))) {
			request->output_order = order;
			request->reorder = true;
			return;
		}
	}
	cli_misuse("--output-side-order cannot be '%s'; it takes alternate, out-out or out-back",
		   value);
}

static void parse(int argc, char **argv, const struct option *options, struct request *request)
{
	int option;

	while ((option = cli_option(argc, argv, options)) != -1) {
		if (option == 'c')
			request->container = optarg;
		else if (option == OPT_FORCE)
			request->force = true;
		else if (option == OPT_BLANK)
			request->blank = true;
		else if (option == OPT_COMMENT)
			request->comment = optarg;
		else if (option == OPT_OUTPUT_ORDER)
			take_output_order(request, optarg);
		else
			take_format_option(option, optarg, &request->layout);
	}
}

static void set_output(struct request *request, const char *path)
{
	request->path = path;
	if (fdemu_container_choose(path, &request->container, &cli_err))
		cli_misuse("%s", cli_err.message);
}

/* @format is NULL if there is none that describes the disk. */
static void report_losses(const struct request *request, const struct fdemu_format *format,
			  struct fdemu_losses losses)
{
	unsigned int *count = losses.count;
	bool filled = count[FDEMU_LOSS_ABSENT] || count[FDEMU_LOSS_NO_DATA];
	char text[FDEMU_MESSAGE_LEN];

	if (count[FDEMU_LOSS_LABEL_MARKS])
		cli_note("%s: a raw image cannot hold the deleted-data marks of the unused labels; their text is all there",
			 request->path);
	count[FDEMU_LOSS_LABEL_MARKS] = 0;

	if (count[FDEMU_LOSS_LAYOUT] && format) {
		fdemu_format_words(format, text, sizeof(text));
		cli_note("%s: the file does not tell its layout; open it with %s", request->path,
			 text);
		count[FDEMU_LOSS_LAYOUT] = 0;
	}
	if (fdemu_losses_text(&losses, text, sizeof(text)))
		cli_warn("%s: lost, as %s cannot hold them: %s%s", request->path,
			 request->container, text,
			 filled ? ". Sectors that had no data are zeros" : "");
}

static int write_output(const struct request *request, struct fdemu_bytes *file)
{
	int ret = fdemu_file_create(request->path, file->data, file->size,
				    request->force ? FDEMU_FILE_OVERWRITE : 0, &cli_err);

	free(file->data);
	if (ret == -EEXIST)
		return fdemu_fail(&cli_err, ret, "%s; --force replaces it", cli_err.message);
	return ret;
}

static int run_create(int argc, char **argv)
{
	static const struct option options[] = {
		{ "container", required_argument, NULL, 'c' },
		{ "force", no_argument, NULL, OPT_FORCE },
		{ "blank", no_argument, NULL, OPT_BLANK },
		{ "comment", required_argument, NULL, OPT_COMMENT },
		FORMAT_OPTIONS,
		{}
	};
	struct request request = {};
	struct fdemu_losses losses;
	struct fdemu_format format;
	struct fdemu_disk *disk;
	struct fdemu_bytes file;
	int ret;

	parse(argc, argv, options, &request);
	set_output(&request, cli_operands(argc, argv, 1, 1)[0]);
	resolve_format(&request.layout, &format);

	ret = request.blank ? fdemu_format_blank_disk(&format, &disk, &cli_err) :
			      fdemu_format_disk(&format, &disk, &cli_err);
	if (ret)
		return cli_status(ret);
	if (request.comment)
		disk->comment = cli_need(strdup(request.comment));
	ret = fdemu_disk_encode(disk, request.container, &file, &losses, &cli_err) ?:
	      write_output(&request, &file);
	if (!ret)
		report_losses(&request, &format, losses);
	fdemu_disk_free(disk);
	return cli_status(ret);
}

/*
 * Converting a sector image is so little work that page faults are most of it.
 * So have malloc() go on in huge pages, by taking up what lies before the first.
 * Returns that memory, or NULL.
 */
static void *use_huge_pages(void)
{
#ifdef M_MMAP_THRESHOLD
	const size_t page_bytes = 2 << 20, heap_bytes = 8 * page_bytes;
	char *heap, *start;

	mallopt(M_MMAP_THRESHOLD, heap_bytes + page_bytes);
	mallopt(M_TRIM_THRESHOLD, 2 * heap_bytes);
	heap = cli_need(malloc(heap_bytes));
	start = heap + page_bytes - (uintptr_t)heap % page_bytes;
	madvise(start, heap_bytes - page_bytes, MADV_HUGEPAGE);
	return cli_need(realloc(heap, start - heap));
#else
	return NULL;
#endif
}

/* @bytes is the size of the new file. */
static void report_conversion(const struct request *request, const struct fdemu_image *image,
			      size_t bytes, struct fdemu_losses losses)
{
	struct fdemu_format format;

	if (strcmp(request->container, "raw") || !losses.count[FDEMU_LOSS_LAYOUT] ||
	    !fdemu_image_raw_layout(image, &format)) {
		report_losses(request, fdemu_image_layout(image), losses);
		return;
	}
	report_losses(request, &format, losses);
	if (fdemu_format_bytes(&format) < bytes)
		cli_warn("%s: no options describe its tracks from cylinder %u on, so those will not be read from it; ImageDisk keeps them",
			 request->path, format.cylinders);
}

static int convert(const char *input, const struct request *request)
{
	struct fdemu_losses losses;
	struct fdemu_image *image;
	struct fdemu_bytes file;
	int ret;

	ret = fdemu_image_open(input, &request->layout, &image, &cli_err);
	if (ret)
		return ret;
	if (request->reorder)
		ret = fdemu_image_set_side_order(image, request->output_order, &cli_err);
	ret = ret ?: fdemu_image_convert(image, request->container, &file, &losses, &cli_err) ?:
	      write_output(request, &file);
	if (!ret)
		report_conversion(request, image, file.size, losses);
	fdemu_image_free(image);
	return ret;
}

static int run_convert(int argc, char **argv)
{
	static const struct option options[] = {
		{ "container", required_argument, NULL, 'c' },
		{ "force", no_argument, NULL, OPT_FORCE },
		{ "output-side-order", required_argument, NULL, OPT_OUTPUT_ORDER },
		FORMAT_OPTIONS,
		{}
	};
	struct request request = {};
	char **paths;
	void *filler;
	int ret;

	parse(argc, argv, options, &request);
	paths = cli_operands(argc, argv, 2, 2);
	set_output(&request, paths[1]);
	if (request.reorder && strcmp(request.container, "raw"))
		cli_misuse("only a raw image has an order of sides; leave out --output-side-order");
	if (would_overwrite(paths[1], paths[0]))
		return cli_error("%s is the input; convert to another name", paths[1]);

	filler = use_huge_pages();
	ret = convert(paths[0], &request);
	free(filler);
	return cli_status(ret);
}

CLI_COMMAND(create) = {
	.name = "create",
	.group = CLI_GROUP_IMAGES,
	.order = 10,
	.summary = "make the image of a new disk",
	.usage = "--format F [--container C] [--blank] [--comment TEXT] [--force] FILE",
	.help = "Make the image of a newly formatted disk, with no file system. IBM's formats\n"
		"get the factory's label track. Needs no root and no module.\n\n"
		CONTAINER_HELP
		"      --blank         a disk of that size and density, not yet formatted\n"
		"      --comment TEXT  for an ImageDisk file\n"
		FORMAT_OPTIONS_HELP,
	.run = run_create,
};

CLI_COMMAND(convert) = {
	.name = "convert",
	.group = CLI_GROUP_IMAGES,
	.order = 30,
	.summary = "copy an image into another container",
	.usage = "[--format F] [--container C] [--force] IN OUT",
	.help = "Copy the image IN to a new file OUT, and say what that cannot hold. The layout\n"
		"options describe IN. Needs no root and no module.\n\n"
		CONTAINER_HELP
		"      --output-side-order O\n"
		"                      of a raw OUT: alternate, out-out or out-back (default: IN's)\n"
		FORMAT_OPTIONS_HELP,
	.run = run_convert,
};

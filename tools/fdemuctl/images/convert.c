// SPDX-License-Identifier: GPL-2.0
/* fdemuctl convert */
#include <malloc.h>
#include <string.h>
#include <sys/mman.h>

#include "cli/cli.h"
#include "cli/format_options.h"
#include "cli/overwrite.h"
#include "image/image.h"
#include "output.h"

/*
 * Page faults take most of the time to convert a sector image. So mark the heap for huge pages,
 * and keep the bytes before the first such page allocated, so that malloc() starts in it. Returns
 * that allocation, or NULL.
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

	parse_request(argc, argv, options, &request);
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

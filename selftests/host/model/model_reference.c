// SPDX-License-Identifier: GPL-2.0
/*
 * Documentation/strap-tables.rst is made from the model's tables. This checks
 * that it is current, or with FDEMU_UPDATE=1 in the environment, rewrites it.
 */
#include <stdlib.h>

#include "kselftest_harness.h"
#include "model/drive/lines.h"
#include "model/drive/straps.h"

#define PAGE	"Documentation/strap-tables.rst"
#define RULE	"========= ======= ======================================================\n"

static void print_lines(FILE *out, const char *title, u64 lines)
{
	int column = fprintf(out, "\n:%s:", title);
	unsigned int line;

	for (line = 0; line < FDEMU_NR_LINES; line++) {
		if (!(lines & BIT_ULL(line)))
			continue;
		if (column > 60)
			column = fprintf(out, "\n   ");
		column += fprintf(out, " ``%s``", fdemu_line_name(line));
	}
}

static void print_model(FILE *out, const struct fdemu_model *model)
{
	u64 seen = ~(FDEMU_BIT(LAMP) - 1);
	const struct fdemu_strap *strap;
	char name[16];
	unsigned int i;

	fprintf(out, "\n%s\n%.*s\n\n", model->name, (int)strlen(model->name), RULE + 18);
	fprintf(out, RULE "Strap     Factory When fitted\n" RULE);
	for (i = 0; (strap = fdemu_strap_at(model, i)); i++) {
		snprintf(name, sizeof(name), "``%s``", strap->name);
		fprintf(out, "%-9s %-7d %s\n", name, strap->factory, strap->meaning);
	}
	fprintf(out, RULE);

	print_lines(out, "Inputs", model->lines & FDEMU_INPUT_LINES);
	print_lines(out, "Outputs", model->lines & ~FDEMU_INPUT_LINES & ~seen);
	print_lines(out, "At the drive", model->lines & seen);
	fprintf(out, "\n");
}

static void print_page(FILE *out)
{
	const struct fdemu_model *model;
	unsigned int i;

	fprintf(out, ".. %s-License-Identifier: GPL-2.0\n"
		".. Generated: FDEMU_UPDATE=1 selftests/run host/model_reference\n\n"
		"=========================\nStraps and lines by model\n=========================\n\n"
		"The files in ``straps/`` and ``signals/``. `Drives and straps <drives.rst>`_\n"
		"says how the straps work together.\n", "SPDX");
	for (i = 0; (model = fdemu_model_at(i)); i++)
		print_model(out, model);
}

TEST(the_strap_tables_page_is_current)
{
	char *expected, *page = NULL;
	size_t size;
	FILE *file;

	if (getenv("FDEMU_UPDATE")) {
		file = fopen(PAGE, "w");
		ASSERT_NE(NULL, file);
		print_page(file);
		fclose(file);
	}

	file = open_memstream(&expected, &size);
	print_page(file);
	fclose(file);

	file = fopen(PAGE, "r");
	ASSERT_NE(NULL, file);
	ASSERT_LT(0, getdelim(&page, &size, '\0', file));
	fclose(file);
	EXPECT_EQ(0, strcmp(expected, page));
	free(expected);
	free(page);
}

TEST(every_strap_fits_the_abi)
{
	const struct fdemu_model *model;
	const struct fdemu_strap *strap;
	char reason[FDEMU_REASON_LEN];
	int m, i;

	for (m = 0; (model = fdemu_model_at(m)); m++) {
		for (i = 0; (strap = fdemu_strap_at(model, i)); i++) {
			EXPECT_GT(FDEMU_STRAP_NAME_LEN, strlen(strap->name));
			EXPECT_EQ(i, fdemu_strap_find(model, strap->name));
		}
		EXPECT_GE(FDEMU_MAX_STRAPS, i);
		EXPECT_EQ(0, fdemu_straps_check(model, fdemu_straps_factory(model), reason));
	}
}

TEST_HARNESS_MAIN

/* SPDX-License-Identifier: GPL-2.0 */
/* The names of the interface lines, and of the rules for using them. */
#ifndef FDEMU_MODEL_LINES_H
#define FDEMU_MODEL_LINES_H

#include "model/port.h"

#define FDEMU_BIT(line)		BIT_ULL(FDEMU_LINE_##line)
#define FDEMU_SELECT_LINES	(FDEMU_BIT(MOTOR_ON) - 1)
#define FDEMU_WRITE_LINES	(FDEMU_BIT(WRITE_GATE) | FDEMU_BIT(WRITE_DATA) | \
				 FDEMU_BIT(ERASE_GATE))

/* The outputs that all drives on a cable pull on together. */
#define FDEMU_SHARED_OUTPUTS	(FDEMU_BIT(RADIAL_READY) - FDEMU_BIT(INDEX))

/* NULL for a bit that is no line. */
const char *fdemu_line_name(enum fdemu_line line);

const char *fdemu_rule_name(enum fdemu_rule rule);

/* What breaking the rule means, as a clause. */
const char *fdemu_rule_text(enum fdemu_rule rule);

#endif /* FDEMU_MODEL_LINES_H */

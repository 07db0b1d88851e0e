/* SPDX-License-Identifier: GPL-2.0 */
#ifndef FDEMUCTL_INPUT_H
#define FDEMUCTL_INPUT_H

/*
 * Open the file *@name for reading, or exit. For NULL or "-" it gives standard
 * input, and sets *@name to what messages should call that.
 */
int open_input(const char **name);

#endif /* FDEMUCTL_INPUT_H */

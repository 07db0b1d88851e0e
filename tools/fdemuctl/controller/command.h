/* SPDX-License-Identifier: GPL-2.0 */
/* What the commands that work the controller share. */
#ifndef FDEMUCTL_CONTROLLER_COMMAND_H
#define FDEMUCTL_CONTROLLER_COMMAND_H

#include <stdint.h>

#include <linux/fdemu.h>

/* Do one command on the drive called @name, and return the exit status. */
int run_on(const char *name, struct fdemu_command *command, void *buffer);

/* These end the program if @text is no cylinder, or no CYL/SIDE/SECTOR. */
uint8_t parse_cylinder(const char *text);
void set_address(struct fdemu_command *command, const char *text);

#endif /* FDEMUCTL_CONTROLLER_COMMAND_H */

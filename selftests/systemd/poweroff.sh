#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# An ordinary shutdown, with a disk in each state.
# shellcheck source=selftests/systemd/lib.sh
. "$(dirname "$0")/lib.sh"

shut_down 6.12 60 {left_mounted,ending_program,nofail_line}\ {fat,cpm} \
	"stopping_service "{fat,cpm}" 3" loop_device in_but_not_open from_a_oneshot quick_eject \
	"stacked fat" on_the_network on_fuse upgrade "off poweroff"

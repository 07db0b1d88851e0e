#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# "reboot --force", which stops no unit and goes straight to the signals, on a machine with no D-Bus.
# shellcheck source=selftests/systemd/lib.sh
. "$(dirname "$0")/lib.sh"

APPEND="systemd.mask=dbus.socket systemd.mask=dbus.service systemd.mask=systemd-logind.service"
shut_down 6.12 60 no_bus {left_mounted,ending_program,nofail_line}\ {fat,cpm} loop_device \
	in_but_not_open "stacked cpm" upgrade "off reboot --force"

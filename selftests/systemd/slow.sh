#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Services that write later than systemd would wait for any other unit, with no D-Bus, on Linux 6.1.
# shellcheck source=selftests/systemd/lib.sh
. "$(dirname "$0")/lib.sh"

APPEND="systemd.mask=dbus.socket systemd.mask=dbus.service systemd.mask=systemd-logind.service"
shut_down 6.1 130 no_bus {left_mounted,nofail_line}\ {fat,cpm} \
	"stopping_service "{fat,cpm}" 95" in_but_not_open "off poweroff"

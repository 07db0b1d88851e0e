#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# fdemuctl greaseweazle on a kernel drive, with Debian's unmodified gw. Python is slow in a guest,
# so this is for make test-greaseweazle; greaseweazle_port.c works such a drive in every run.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
need_module
[ -n "${FDEMU_GW_EXTENT:-}" ] || skip_all "for make test-greaseweazle"
# shellcheck source=selftests/lib/greaseweazle.sh
. "$TOP/selftests/lib/greaseweazle.sh"
cd "$TMP" || exit

in_drive() {
	dev=$(fdemuctl insert --speed instant "$1")
	serve --link /dev/ttyACM9 "$dev"
}

make_disk disk "ibm-3740"
fdemuctl create --format ibm-3740 --fill 0 zeros.imd
in_drive zeros.imd
g write --format dec.rx01 --tracks c=0 disk.img
check_match "gw writes a track and verifies it" "All tracks verified" "$said"
check "the block device has it" cmp -n 3328 "$dev" disk.img
check "and so has the file" holds zeros.imd disk.img 3328

port=/dev/ttyACM9 g info
check_match "gw info works through the link" "Firmware: +1.6" "$said"
g rpm
check_match "gw rpm" "Rate: 360.000 rpm" "$said"
g seek 40
check_eq "gw seek" 40 "$(attr "$dev" cylinder)"
g erase --tracks c=1:h=0
check_fails "gw erase" "Input/output error" dd if="$dev" of=/dev/null bs=4096 skip=1 count=1
check_match "which reaches the file" "cylinder 1 side 0: every sector absent" \
	"$(fdemuctl info zeros.imd 2>&1)"

fdemuctl create --format pc-1200 --cylinders 77 fat.imd
in_drive fat.imd
mkfs.vfat "$dev" >/dev/null
mkdir mnt
mount "$dev" mnt
g erase --tracks c=5:h=0
check_match "a mounted disk is not written" "not written: .*mounted" "$reports"
umount mnt

check_disks in_drive
check "the block device has what was written" cmp -n "$written" "$dev" mixed.img
finish

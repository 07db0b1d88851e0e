#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# What Documentation/floppy-tools.rst says of the programs that were written for /dev/fd0.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
need_module
need_programs getfdprm floppycontrol superformat fdrawcmd eject mformat

disk=$TMP/disk.img
fdemuctl create --format pc-360 "$disk"
dev=$(fdemuctl insert --speed instant "$disk")

ejects() {
	"$@" && [ "$(attr "$dev" medium/present)" = 0 ] && fdemuctl insert --device "$dev" "$disk"
}

# Blocks, sectors, sides, cylinders, double-stepping, a gap, and the code for 250 kbit/s.
check_match "getfdprm -o gives the geometry" '^ *720 +9 2 40 1 0x.. 0x02 ' \
	"$(getfdprm -o "$dev")"
check_fails "without -o it wants major 2" "Not a floppy drive" getfdprm "$dev"
check_fails "so does superformat" "Not a floppy drive" superformat "$dev" dd
check_fails "there is no FDRAWCMD" "Inappropriate ioctl" fdrawcmd "drive=$dev" recalibrate 0

check "mformat makes a file system" mformat -i "$dev" ::
check_eq "with the disk's sectors and sides" "9 2" "$(od -An -tu2 -j24 -N4 "$disk" | xargs)"

exec 3<"$dev"
check_fails "eject refuses a disk that is in use" . eject --floppy "$dev"
exec 3<&-
check "eject --floppy takes the disk out" ejects eject --floppy "$dev"
check "so does plain eject" ejects eject "$dev"
check "and floppycontrol --eject" ejects floppycontrol --eject --drive "$dev"
finish

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The door opens while put replaces a file. host/cut_short tries every sector, without a drive.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
need_module
need_programs cpmcp
cd "$TMP" || exit 1

# cut_at CYL/SIDE/SECTOR: replace BIG on a copy of the disk, with the door opening at that sector.
cut_at() {
	local dev

	cp before.img disk.img
	dev=$(fdemuctl insert --speed instant disk.img)
	fdemuctl fault add "$dev" door "$1"
	check_fails "put fails when the door opens at $1" door fdemuctl put --force "$dev" BIG - <new
	fdemuctl eject "$dev"
}

# BIG has blocks up to cylinder 26, and its five entries are in sectors 1 and 7 of cylinder 2.
seq -f 'Line %g of the old text.' 2800 >old
seq -f 'The new text has a line %g.' 2600 >new
seq -f 'This other file has a line %g.' 200 >other
filler 256256 >before.img
cpmcp -f ibm-3740 before.img other 0:other
cpmcp -f ibm-3740 before.img old 0:big

cut_at 30/0/3
check "among the data, that leaves the old file" cmp old <(fdemuctl get disk.img BIG)

cut_at 2/0/7
check_fails "among its entries, the file fails" 'cut short' fdemuctl get disk.img BIG
check "and no other does" cmp other <(fdemuctl get disk.img OTHER)
check "it can be written again" fdemuctl put --force disk.img BIG - <new
cpmcp -f ibm-3740 disk.img 0:big got
check "and is then the new file" cmp new got
finish

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# fdemuctl fault, judged by the tools that look for bad sectors.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
need_module
need_programs jq ddrescue ddrescuelog badblocks
cd "$TMP" || exit

fdemuctl create --format ibm-3740 disk.imd
cp disk.imd before.imd
dev=$(fdemuctl insert --speed instant disk.imd)
read_block() {
	dd if="$dev" of=/dev/null iflag=direct skip="$1" count="${2:-1}" status=none
}

# The first block, one across two tracks, a run, and the last whole one.
cat >injected.map <<-EOF
	# current_pos  current_status  current_pass
	0x00000000     +               1
	0x00000000  0x00000200  -
	0x00000200  0x00000A00  +
	0x00000C00  0x00000200  -
	0x00000E00  0x0000BA00  +
	0x0000C800  0x00000600  -
	0x0000CE00  0x00031800  +
	0x0003E600  0x00000200  -
	0x0003E800  0x00000200  +
EOF
fdemuctl fault add "$dev" defect --mapfile injected.map
ddrescue -q --idirect "$dev" rescued.img found.map
check_eq "ddrescue's map is the map injected" "$(tail -n 8 injected.map)" \
	"$(grep -v '^#' found.map | tail -n +2)"
# badblocks uses O_DIRECT only for whole pages.
check_eq "badblocks finds the pages that hold them" $'0\n12' "$(badblocks -b 4096 "$dev")"
fdemuctl fault clear "$dev"
fdemuctl fault add "$dev" data-crc --block 16-31 --block 400-407
check_eq "and where whole pages are bad, its list is the list injected" \
	"$(printf '%s\n' {16..31} {400..407})" "$(badblocks -b 512 "$dev")"

fdemuctl fault clear "$dev"
check_fails "an area that is not on the disk is refused" "block 501 is not on the disk" \
	fdemuctl fault add "$dev" defect 9/0/9 --block 501
fdemuctl fault add "$dev" data-crc 2/0/3
fdemuctl fault add "$dev" id-crc 4/0/1
fdemuctl fault add "$dev" no-id 6/0/26
fdemuctl fault add "$dev" soft --reads 3 8/0/1
listed='[["data-crc",2,3,13,null],["id-crc",4,1,26,null],["no-id",6,26,45,null],["soft",8,1,52,3]]'
check_eq "list gives each sector and its block, and nothing of what was refused" "$listed" \
	"$(fdemuctl fault list --json "$dev" |
	   jq -c '[.faults[] | [.kind, .cylinder, .sector, .first_block, .reads]]')"
check_fails "a data CRC error is reported" "sector 3: data CRC error" fdemuctl read "$dev" 2/0/3
check_eq "with the data" 128 "$(LC_ALL=C && echo ${#out})"
ddrescue -q --idirect "$dev" rescued.img kinds.map
check_eq "one bad sector is one bad block; a soft one is none" $'13\n26\n45' \
	"$(ddrescuelog --list-blocks=- kinds.map)"
check_eq "it counts as a soft error" 1 "$(attr "$dev" stats/soft_errors)"

fdemuctl fault add "$dev" random --preset manual
fdemuctl fault clear "$dev" random
fdemuctl fault clear "$dev" --block 26
check_match "clear takes off only what it names" $'^KIND[^\n]*\ndata-crc[^\n]*\nno-id[^\n]*$' \
	"$(fdemuctl fault list "$dev")"
fdemuctl fault clear "$dev"

# Sets $errors to how many soft errors a whole read meets with this seed.
count_errors() {
	errors=$(attr "$dev" stats/soft_errors)
	fdemuctl fault add "$dev" random --soft-bits 1e4 --seed "$1"
	dd if="$dev" of=/dev/null iflag=direct bs=64k status=none
	errors=$(($(attr "$dev" stats/soft_errors) - errors))
}
count_errors 7
first=$errors
# 2002 sectors of 1024 bits: 205 on average, with a deviation of 14.
check "random errors come at their rate" test "$first" -gt 150 -a "$first" -lt 260
count_errors 7
check_eq "the same seed gives the same errors" "$first" "$errors"
fdemuctl fault add "$dev" random --preset manual --seeks 0
check_match "the preset is the manuals', less what is overridden" \
	"random-soft +1 in 1000000000 bits, seed 7.random-hard +1 in 1000000000000 bits, seed 7$" \
	"$(fdemuctl fault list "$dev")"

fdemuctl fault add "$dev" door --block 40
check_fails "the door opens in mid-transfer" "Input/output error" read_block 38 4
fdemuctl door "$dev" shut
check "only once" read_block 38 4
fdemuctl fault add "$dev" pull 10/0/5
check_fails "the disk is pulled in mid-transfer" "Input/output error" read_block 60 10
eventually attr_is "$dev" medium/present 0
check_eq "and the drive is empty" 0 "$(attr "$dev" medium/present)"
check "no fault has reached the file" cmp before.imd disk.imd
finish

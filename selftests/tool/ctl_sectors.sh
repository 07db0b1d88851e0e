#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# fdemuctl strap, door, restore, seek, read-id, scan, read and write, as a user runs them.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
need_module
need_programs jq setpriv
cd "$TMP" || exit

fdemuctl create --format ibm-3740 --interleave 2 disk.imd
dev=$(fdemuctl insert --speed instant disk.imd)
straps() {
	local name

	for name; do
		printf %s "$(<"/sys/block/${dev##*/}/fdemu/straps/$name")"
	done
}

check_fails "a forbidden pair of straps is refused" "-15 and -5 cannot both" \
	fdemuctl strap "$dev" D=1 -5=1
check_eq "and then no strap moves" 010 "$(straps D -15 -5)"
fdemuctl strap "$dev" -5=1 D=1 -15=0
check_eq "a jumper moves in one step, though its name begins with a dash" 101 "$(straps D -15 -5)"
check_match "the list has value, factory value and meaning" $'\n-5 +1 +0 supply of -5 V' \
	"$(fdemuctl strap "$dev")"
fdemuctl strap "$dev" --factory Y=1
check_eq "--factory comes before the settings" 0101 "$(straps D -15 -5 Y)"

fdemuctl door "$dev" open
check_eq "the door opens" open "$(fdemuctl door "$dev")"
check_fails "nothing is read with it open" "door is open" fdemuctl read "$dev" 0/0/1
fdemuctl door "$dev" shut

fdemuctl seek "$dev" 40
check_match "read-id shows where seek left the head" $'\n 40 +0 ' "$(fdemuctl read-id "$dev")"
check_fails "a seek past the last cylinder is refused" "the last is 76" fdemuctl seek "$dev" 77
fdemuctl restore "$dev"
check_eq "restore ends at cylinder 0" 0 "$(attr "$dev" cylinder)"

# IBM 3740: the first sector is 73 bytes from the index, and each takes 188 of the 5208.
check_eq "scan gives the IDs as they pass, with their angles" "[26,5,1,14,2,5.05,18.04,329.93]" \
	"$(fdemuctl scan --json "$dev" 5/0 |
	   jq -c '.ids | [length, .[0].cylinder, .[0,1,2].sector, .[0,1,25].angle]')"
check_match "a hex dump shows the volume label, VOL1 in EBCDIC" "^0000  e5 d6 d3 f1 " \
	"$(fdemuctl read --hex "$dev" 0/0/7)"
check_fails "a sector that is not there is named" "cylinder 3 side 0 sector 27: sector not found" \
	fdemuctl read "$dev" 3/0/27

printf '\033[2J%0124d' 7 >sector
check "a sector is written with a deleted-data mark" fdemuctl write --deleted "$dev" 3/0/4 sector
check "the block device has it at once" cmp -n 128 sector "$dev" 0 $(((3 * 26 + 3) * 128))
check_fails "data of another size is refused" "holds 128 bytes, not 3" \
	fdemuctl write "$dev" 3/0/4 <<<ab
if command -v script >/dev/null; then
	check_match "a terminal gets a hex dump" '^0000  1b 5b 32 4a .*\|\.\[2J0' \
		"$(script -qec "fdemuctl read $dev 3/0/4" /dev/null)"
fi

fdemuctl eject "$dev"
dev=$(fdemuctl insert --speed instant disk.imd)
run fdemuctl read "$dev" 3/0/4
check_eq "the data has reached the file" "$(<sector)" "$out"
check_match "and so has the mark" "deleted-data mark" "$err"

mode=$(stat -c %a "$dev")
chmod 604 "$dev"
check_fails "a user who may only read cannot write" "permission denied" \
	as_nobody fdemuctl write "$dev" 3/0/4 <sector
chmod 606 "$dev"
check "a user with access to the device can" as_nobody fdemuctl write "$dev" 3/0/4 <sector
run as_nobody fdemuctl read "$dev" 3/0/4
check_eq "and reads it back, now with the ordinary mark" "$(<sector)" "$out$err"
check_fails "but cannot move a strap" "only root" as_nobody fdemuctl strap "$dev" D=1
chmod "$mode" "$dev"
finish

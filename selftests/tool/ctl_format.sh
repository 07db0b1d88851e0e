#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# fdemuctl format
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
need_module
need_programs jq
cd "$TMP" || exit

fdemuctl create --blank --format ibm-3740 disk.imd
dev=$(fdemuctl insert --speed instant disk.imd)
check "a blank disk is formatted" fdemuctl format "$dev" --format ibm-3740 --interleave 3 --skew 2
check_eq "with no progress bar in a pipe" "" "$err"
# 77 revolutions at 6 a second, in microseconds.
check_eq "each track takes from index to index" $((77 * 1000000 / 6)) \
	$(($(attr "$dev" stats/transfer_ns) / 1000))
check_eq "the interleave and skew are on the track" "[18,1,10]" \
	"$(fdemuctl scan --json "$dev" 1 | jq -c '[.ids[1,2,3].sector]')"

fdemuctl create --format ibm-3740 --interleave 3 new.img 2>/dev/null
fdemuctl convert disk.imd copy.img 2>/dev/null
check "the file is saved on return, label track and all" cmp new.img copy.img

cp disk.imd before.imd
check_fails "a layout that does not fit is refused" "does not fit" \
	fdemuctl format "$dev" --format ibm-3740 --sectors 40
check_fails "so is one that the drive cannot write" "memorex-552" \
	fdemuctl format "$dev" --format pc-720
check_fails "and one that the file cannot hold" "image file cannot hold" \
	fdemuctl format "$dev" --sectors 1 --sector-size 4000 --framing index --cylinders 77
# shellcheck disable=SC2094
check_fails "and a disk in use" "in use" fdemuctl format "$dev" --format ibm-3740 <"$dev"

set_attr "$dev" speed real
timeout 2 fdemuctl format "$dev" --format ibm-2d-256 2>/dev/null
set_attr "$dev" speed instant
check "these, and a format that is stopped, leave the file as it was" cmp before.imd disk.imd
check "and the disk" cmp -n 256256 new.img "$dev"

fdemuctl fault add "$dev" defect 7/0/7
check_fails "--verify finds a defect" "cylinder 7 side 0 sector .*1 track failed to verify" \
	fdemuctl format "$dev" --format ibm-2d-256 --verify
check_eq "and the disk is formatted all the same" 2 "$(attr "$dev" medium/sides)"

raw=$(fdemuctl insert --speed instant new.img)
run fdemuctl format "$raw" --format ibm-3740 --interleave 3
check_match "a raw file gets one notice about the labels, and how to keep the order" \
	$'^[^\n]*deleted-data marks[^\n]*\n[^\n]*--format ibm-3740 --interleave 3 --skew 0$' "$err"
run fdemuctl format "$raw" --cylinders 77 --sectors 10 --sector-size 512
check_match "a size that tells nothing gets the options to use" \
	"insert it with .*--sectors 10" "$err"
check_eq "and the file has the new size" $((77 * 10 * 512)) "$(stat -c %s new.img)"

if command -v script >/dev/null; then
	check_match "a terminal gets a progress bar" '\[#{20}\.{20}\]  5. %.*\[#{40}\] 100 %' \
		"$(script -qec "fdemuctl format $raw --format pc-1232" /dev/null)"
fi
finish

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Real disks open with no options, and have the sectors that other readers found on them.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"
need_samples
real=$FDEMU_SAMPLES/real
[ -e "$real/expected.tsv" ] || skip_all "FDEMU_SAMPLES has no real/expected.tsv"

# The sanitizers would take minutes over so many disks.
tool=$TOP/build/fdemuctl

# fault FILE BYTES SHA256 LAYOUT: print what is wrong. A value of "-" is unknown.
fault() {
	if [[ $3 == - || $4 != - ]]; then
		run "$tool" info "$1" || echo "$err"
		[[ $2 == - || $out == *" $2 bytes,"* ]] || echo "it does not have $2 bytes"
		[[ $4 == - || $out == *"$4"* ]] || echo "no layout has '$4'"
	fi
	[ "$3" != - ] || return
	run "$tool" convert --force "$1" "$TMP/sectors.img" || echo "$err"
	[[ $(sha256sum <"$TMP/sectors.img") == "$3 "* ]] || echo "its sectors differ"
}

while IFS=$'\t' read -r file _ _ _ container _ bytes sum layout _; do
	if [ "$container" = wvd ]; then
		check_fails "$file is refused by name" Wang "$tool" info "$real/$file"
	else
		check_eq "$file" "" "$(fault "$real/$file" "$bytes" "$sum" "$layout")"
	fi
done < <(tail -n +2 "$real/expected.tsv")

finish

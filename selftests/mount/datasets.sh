#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The commands on files, and map, on a drive.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
need_module
need_programs setpriv jq

disk=$TMP/disk.imd
fdemuctl create --format ibm-2d-256 "$disk"
dev=$(fdemuctl insert --speed instant "$disk")
seq 30 >"$TMP/lines"

check "put" fdemuctl put --text "$dev" FIRST "$TMP/lines"
check_fails "put leaves alone a file that is in a drive" 'drive' \
	fdemuctl put "$disk" OTHER "$TMP/lines"

# A user with the rights of the device's group, and no others.
chgrp 65534 "$dev"
chmod g+rw "$dev"
check "put by a user with access to the device" as_nobody fdemuctl put "$dev" SECOND <"$TMP/lines"
check_match "ls by that user" 'FIRST +2400 +80 +80 +01001 +01104 .*SECOND +81 ' \
	"$(as_nobody fdemuctl ls "${dev#/dev/}")"

before=$(attr "$dev" stats/busy_ns)
check_eq "info knows the disk in a drive" "ibm-2d-256 ibm-labels 2" \
	"$(fdemuctl info --json "$dev" | jq -r '.images[] | "\(.format) \(.contents) \(.files)"')"
check_eq "in none of its time" "$before" "$(attr "$dev" stats/busy_ns)"
check_eq "get" "$(<"$TMP/lines")" "$(fdemuctl get --text "$dev" FIRST)"
# Labels come from the copy, as any directory does. The data track takes a revolution.
check "it takes drive time" test $(($(attr "$dev" stats/busy_ns) - before)) -gt 166000000
check "the image file has the data" cmp "$TMP/lines" <(fdemuctl get "$disk" SECOND)

fdemuctl fault add "$dev" data-crc 1/1/2
run fdemuctl map "$dev"
check_match "the new label has lost its deleted-data mark" 'deleted mark \(43\)' "$out"
check_match "the map shows an injected fault" $'\n    1 [^\n]*!![^\n]* !2\n' "$out"
check_fails "get reports the bad sector" 'sector 2.*--salvage' fdemuctl get "$dev" FIRST
check_fails "and so does extract" 'FIRST: .*sector 2' fdemuctl extract "$dev" "$TMP/out"
check_eq "which still gets the other data set" "$(<"$TMP/lines")" "$(cat "$TMP"/out/*)"

copy=$(fdemuctl insert --speed instant --read-only "$disk")
check_fails "rm meets the write protection" 'write-protected' fdemuctl rm "$copy" SECOND

kill_keeper "$dev"
check_fails "put leaves alone the file of a drive that has lost its keeper" "is already in $dev" \
	fdemuctl put "$disk" OTHER "$TMP/lines"
check "so that a new keeper can take it on" fdemuctl adopt "$dev"

finish

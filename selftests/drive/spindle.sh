#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# A spindle that is off speed, and a disk that is turned over, as a user sets them in sysfs.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
need_module
cd "$TMP" || exit

# The drive time, in microseconds, of reading a sector that has just gone by.
again_us() {
	local before

	fdemuctl read "$dev" 0/0/1 >/dev/null
	before=$(attr "$dev" stats/busy_ns)
	fdemuctl read "$dev" 0/0/1 >/dev/null
	echo $((($(attr "$dev" stats/busy_ns) - before) / 1000))
}

fdemuctl create --format ibm-3740 disk.imd
dev=$(fdemuctl insert --model memorex-552 --speed instant disk.imd)
check_eq "a new spindle is exact" "0 166666" "$(attr "$dev" spindle_ppm) $(again_us)"

# Memorex 6.2.6 allows 2 %: a revolution is 166,666.7 us / 0.98.
set_attr "$dev" spindle_ppm -20000
check_eq "a slow one takes longer to come round" "-20000 170068" \
	"$(attr "$dev" spindle_ppm) $(again_us)"
check_eq "sysfs has its revolution" 170068027 "$(attr "$dev" timing/revolution_ns)"
check_fails "a speed past the tolerance is refused" "out of range" \
	set_attr "$dev" spindle_ppm 20001
check_match "with the reason in last_error" "within 20000 ppm" "$(attr "$dev" last_error)"
check_fails "so is what is not a number" "Invalid argument" set_attr "$dev" spindle_ppm fast
check_eq "and the speed stays" -20000 "$(attr "$dev" spindle_ppm)"

fdemuctl eject "$dev"
other=$(fdemuctl insert --speed instant disk.imd)
check "the next disk is not put in a drive that is off speed" test "$other" != "$dev"
fdemuctl eject "$other"

dev=$(fdemuctl insert --model memorex-550-1977 --speed instant disk.imd)
set_attr "$dev" turned_over 1
check_fails "a disk that is turned over has no index" "turned over.*ALT" \
	fdemuctl read "$dev" 0/0/1
fdemuctl strap "$dev" ALT=1
check_eq "the second sensor finds it" "1 166666" "$(attr "$dev" turned_over) $(again_us)"
fdemuctl eject "$dev"
check_eq "the next disk goes in the right way up" 0 "$(attr "$dev" turned_over)"
check_fails "an empty drive has no disk to turn over" "No medium" set_attr "$dev" turned_over 1

# As shipped, a Remex locks its door while it is selected: here, for 167 s after a read.
dev=$(fdemuctl insert --model remex-rfd2000 --speed instant disk.imd)
set_attr "$dev" controller/idle_revolutions 1000
fdemuctl read "$dev" 0/0/1 >/dev/null
set_attr "$dev" speed real
check_fails "a disk behind a locked door cannot be turned over" "busy" \
	set_attr "$dev" turned_over 1
set_attr "$dev" speed instant
check "at instant speed the controller lets go first" set_attr "$dev" turned_over 1
finish

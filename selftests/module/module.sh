#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Loading and unloading the module, and its parameters.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
need_module
modprobe --dry-run --quiet fdemu || skip_all "modprobe cannot find the module"
! grep -qsx 1 /sys/block/fdemu*/fdemu/medium/present || skip_all "a drive has a disk in it"

teardown() {
	rmmod fdemu 2>/dev/null
	modprobe fdemu
}

load() {
	[ ! -d /sys/module/fdemu ] || rmmod fdemu || return
	modprobe fdemu "$@"
}

models() {
	cat /sys/block/fdemu*/fdemu/model | paste -sd ' '
}

gone() {
	! compgen -G '/dev/fdemu*' && ! compgen -G '/sys/block/fdemu*' &&
		! grep fdemu /proc/devices /proc/misc /proc/modules
}

refused() {
	! load "$@" && gone
}

cycle() {
	local i

	for ((i = 0; i < $1; i++)); do
		load && [ -b /dev/fdemu0 ] && [ -c /dev/fdemu-control ] || return
	done
}

check "the module loads with no parameters" load
check_eq "that gives one Memorex 552" memorex-552 "$(models)"
check_eq "its drive is empty" 0 "$(attr fdemu0 medium/present)"
check_eq "it needs no other module" "" "$(modinfo -F depends fdemu)"

timeout=/sys/module/fdemu/parameters/keeper_timeout_ms
check_eq "keeper_timeout_ms is 20 s by default" 20000 "$(<$timeout)"
echo 1500 >$timeout
check_eq "it can be changed" 1500 "$(<$timeout)"

load drives=3 keeper_timeout_ms=700
check_eq "drives=3 gives three drives" "memorex-552 memorex-552 memorex-552" "$(models)"
check_eq "each on its own cable" 3 "$(sort -u /sys/block/fdemu*/fdemu/cable | wc -l)"
check_eq "keeper_timeout_ms can be given at load" 700 "$(<$timeout)"

load models=teac-fd55f,remex-rfd4001
check_eq "models= gives one drive of each" "teac-fd55f remex-rfd4001" "$(models)"

load drives=3 models=teac-fd55f,mitsubishi-m4854
check_eq "the last model repeats" "teac-fd55f mitsubishi-m4854 mitsubishi-m4854" "$(models)"

load drives=0
check "drives=0 leaves only the control node" test -c /dev/fdemu-control -a ! -e /dev/fdemu0

check "an unknown model is refused, and the drives before it go" refused models=teac-fd55f,sa800
check_match "the log names it" sa800 "$(dmesg | tail -n 5)"
check "more than 1024 drives are refused" refused drives=1025

check "it loads and unloads 50 times" cycle 50
rmmod fdemu
check "unloading leaves nothing behind" gone
finish

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# fdemuctl stats and trace, and the same events through trace-cmd.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
need_module
need_programs jq
[ -d /sys/kernel/tracing/instances ] || skip_all "needs tracefs"
cd "$TMP" || exit

fdemuctl create --format ibm-3740 disk.imd
dev=$(fdemuctl insert --speed instant disk.imd)
other=$(fdemuctl add --model teac-fd55f)
instances() {
	compgen -G '/sys/kernel/tracing/instances/fdemu-*'
}

fdemuctl read "$dev" 0/0/1 >/dev/null
# Cylinder 2 and half a track more: three steps of 3 ms, and two settles of 15.
check_eq "stats gives what a command adds, in parts that sum to it" "[40,3,9000000,30000000,true]" \
	"$(fdemuctl stats --json "$dev" -- dd if="$dev" of=/dev/null iflag=direct,skip_bytes \
	   bs=5120 skip=6656 count=1 status=none |
	   jq -c '.stats[0] | [.sectors_read, .steps, .seek_ns, .settle_ns, .busy_ns ==
		  .spinup_ns + .seek_ns + .settle_ns + .head_load_ns + .rotation_ns +
		  .transfer_ns]')"
check_match "its text has shares" "seek: +9.000 ms +[0-9.]+ %.*Lost revolutions: +[12]" \
	"$(fdemuctl stats "$dev")"
fdemuctl read "$dev" 9/0/99 2>/dev/null
# The 21 tries take a revolution each.
check_match "wear shows where the head has been" $'\n +8 +0\n +9 +2[12]\n' \
	"$(fdemuctl stats --wear "$dev")"

fdemuctl fault add "$dev" soft 11/0/5
fdemuctl restore "$dev"
fdemuctl seek "$dev" 9
run fdemuctl trace "$dev" -- sh -c "fdemuctl seek $other 5; fdemuctl read $dev 11/0/5 >out; exit 7"
check_eq "trace ends with its command's status" 7 "$status"
story="step to track 10;step to track 11;settle wait 15.000 ms;"
story+="sector read 11/0/5;error data CRC error;sector read 11/0/5;"
check_eq "and tells one drive's story" "$story" \
	"$(awk '$3 != "rotation" { $1 = $2 = ""; printf "%s;", substr($0, 3) }' <<<"$out")"
check_eq "in model time: a retry takes a revolution" 0.1667 \
	"$(awk '$3 == "sector" { t = $1 - t } END { printf "%.4f", t }' <<<"$out")"
check_eq "a whole disk loses no event" '[2002,26]' \
	"$(fdemuctl trace --json -- dd if="$dev" of=/dev/null iflag=direct bs=64k status=none |
	   jq -c '[.events[] | select(.event == "sector")] | [length, .[-1].sector]')"

# Start a trace with no command, and wait until it has its instance.
start_trace() {
	fdemuctl trace 2>"started-$1" &
	eventually test -s "started-$1"
}
start_trace killed
kill -KILL $!
wait $! 2>/dev/null
start_trace stopped
check_eq "what a killed trace left is cleared by the next" "$!-0" "$(instances | cut -d- -f2-)"
kill -TERM $!
check "a signal ends a trace in good order" wait $!
check_eq "with its instance gone" "" "$(instances)"

if command -v trace-cmd >/dev/null; then
	# "trace-cmd record" may end so short a command before its recorder has started.
	{
		trace-cmd start -B selftest -e fdemu
		fdemuctl seek "$other" 7
		trace-cmd extract -B selftest
		rmdir /sys/kernel/tracing/instances/selftest
	} >/dev/null 2>&1
	check_match "trace-cmd records the events too" \
		"fdemu_step: .*position=6.*fdemu_step: .*position=7.*fdemu_settle: .*wait_ns=15000000" \
		"$(trace-cmd report)"
else
	skip "trace-cmd records the events too" "needs trace-cmd"
fi
finish

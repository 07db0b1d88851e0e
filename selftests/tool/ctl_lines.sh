#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# fdemuctl lines: scripts on a Memorex 552, which steps in 3 ms and settles in 15.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
need_module
cd "$TMP" || exit

fdemuctl create --format ibm-3740 disk.imd
dev=$(fdemuctl insert --speed instant disk.imd)

cat >seek <<-EOF
	set drive_select_1=1 direction=1
	wait ready=1
	expect track00=1
	pulse step 10 every 3ms
	wait 15ms
	read
	expect track00=0 position=10 read_data=1
	wait index=0
	wait index=1
	sample index position
	wait index=0
	sample index
	wait index=1
	sample index
EOF
check "a script that keeps the rules succeeds" fdemuctl lines "$dev" seek --vcd seek.vcd
check_match "and prints its samples" "^[0-9.]+ ms: index=1 position=10" "$out"
check_eq "INDEX is 1.8 ms wide, every 166.67 ms" "1.80 166.67" \
	"$(awk '{ t[NR] = $1 } END { printf "%.2f %.2f", t[2] - t[1], t[3] - t[1] }' <<<"$out")"

# shellcheck disable=SC2016
read_vcd='
	$1 == "$timescale" { unit = $2 $3 }
	$1 == "$var" { name[$4] = $5 }
	/^#/ { now = substr($0, 2) }
	/^[01]/ { wire = name[substr($0, 2)]; level[wire] = substr($0, 1, 1) }
	/^1/ && wire == "step" { if (!pulses++) first = now; last = now }
	END {
		for (i = 6; i >= 0; i--) position = 2 * position + level["position_" i]
		print unit, pulses, last - first, position
	}'
check_eq "the dump has the pulses, their times and the position" "1us 10 27000 10" \
	"$(awk "$read_vcd" seek.vcd)"
check_fails "a dump does not replace another kind of file" "is no dump" \
	fdemuctl lines "$dev" seek --vcd disk.imd

run fdemuctl lines "$dev" <<-EOF
	set drive_select_1=1
	wait 50ms   # for the head to load
	pulse step 2 every 2ms
	read
	expect position=8
	wait track00=1 within 1s
	sample
EOF
check_eq "a script that breaks rules fails" 1 "$status"
check_match "a lost step has its rule, line and time" \
	"stdin:3: at 52.010 ms: step_rate: .*3 ms" "$err"
check_match "so has an early read" "stdin:4: at 54.010 ms: settle: " "$err"
check_match "and an unmet expect" "stdin:5: [^:]*: expected position=8, found position=9" "$err"
check_match "a wait that runs out ends the script" \
	"stdin:6: at 1054.010 ms: gave up[^:]*$" "$err$out"

check_fails "a mistake is found" "stdin:3: .*no line 'motor_on'" \
	fdemuctl lines "$dev" <<<$'set drive_select_1=1\npulse step\nset motor_on=1'
check_eq "before the head is moved" 9 "$(attr "$dev" cylinder)"

set_attr "$dev" speed real
fdemuctl lines "$dev" <<<$'set drive_select_1=1 write_data=1\nwait 3600s' &
eventually attr_is "$dev" signals/write_data 1
check_fails "a second script is turned away" "another program" fdemuctl lines "$dev" seek
kill -KILL $!
wait $! 2>/dev/null
check_match "the cable comes back when a script is killed" $'\n +2 +0 ' \
	"$(timeout 60 fdemuctl read-id "$dev" 2)"

(sleep 1; dd if=/dev/zero of="$dev" count=1 conv=fsync status=none) &
check_fails "a script that holds up writeback says so" "lost the cable" \
	fdemuctl lines "$dev" <<<'wait 100s'
check "and the write goes ahead" wait $!
finish

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# CP/M 2.2 itself, on simh's Altair, reads what we write, and we read what it writes.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"
need_samples
need_programs altair script
system=$FDEMU_SAMPLES/real/cpm22b23-56k.dsk
[ -f "$system" ] || skip_all "the samples have no CP/M 2.2 for the Altair"
cd "$TMP" || exit 1

# fd COMMAND ARGUMENT...: on the disk that is CP/M's drive B.
fd() {
	"$FDEMUCTL" "$1" --diskdef altair b.dsk "${@:2}"
}

# text WORD RECORDS
text() {
	seq -f "$1 %04g" "$2" | awk '{ printf "%-126s\r\n", $0 }'
}

# Set $said to all that the machine prints before its next prompt. The limit is for a hang.
await_prompt() {
	local part

	said=
	while IFS= read -rd '>' -t 120 -u "${machine[0]}" part; do
		said+=$part
		[[ $said != *$'\n'A ]] || return 0
	done
	fail "CP/M gives its prompt" "$said$part"
	finish
}

# The simulator takes its keys only from a terminal.
boot() {
	printf '%s\n' 'attach dsk0 a.dsk' 'attach dsk1 b.dsk' 'go 177400' exit >run.ini
	coproc machine { exec script -qc 'altair run.ini' /dev/null; }
	await_prompt
}

enter() {
	printf '%s\r' "$1" >&"${machine[1]}"
	await_prompt
}

# Ctrl-E stops the simulator, which then closes its disks.
# shellcheck disable=SC2154
teardown() {
	local pid=${machine_PID:-}

	[ -n "$pid" ] || return 0
	printf '\5' >&"${machine[1]}"
	wait "$pid"
}

# The extent number and the count of records in each of a file's entries, which are on track 2.
extents() {
	local at

	head -c $((3 * 32 * 137)) b.dsk | LC_ALL=C grep -aboP "\\x00$(printf %-11s "$1")" |
		cut -d: -f1 | while read -r at; do
		od -An -tu1 -j $((at + 12)) -N4 b.dsk | awk '{ print $1 ":" $4 }'
	done | sort | xargs
}

install -m 644 "$system" a.dsk
"$FDEMUCTL" create --format altair b.dsk
mkdir ours
text GONE 100 >gone
text SMALL 3 >ours/SMALL
text ONE 128 >ours/ONE
text TWO 256 >ours/TWO
text MOVED 140 >ours/MOVED
text GROWN 135 >ours/GROWN
text SHRUNK 20 >ours/SHRUNK
text TIGHT 130 >ours/TIGHT
for name in GONE MOVED TIGHT; do fd put $name - <gone; done
text GROWN 30 | fd put GROWN -
text SHRUNK 300 | fd put SHRUNK -
for name in SMALL ONE TWO MOVED GROWN SHRUNK; do
	check "$name is written" fd put --force $name - <ours/$name
done
fd rm GONE
# With 6 KiB free, TIGHT can only go where it was.
head -c $(((148 - 8 - 1 - 16 - 9 - 9 - 2 - 7 - 3) * 2048)) /dev/zero | fd put FILLER -
check "TIGHT is written over its old blocks" fd put --force TIGHT - <ours/TIGHT
fd rm FILLER

boot
enter 'DIR B:'
check_eq "DIR lists our files" "$(cd ours && echo *)" \
	"$(grep -oE '\b[A-Z]{3,}\b' <<<"$said" | grep -v DIR | sort | xargs)"
enter 'TYPE B:SMALL'
check_match "TYPE prints one" 'SMALL 0001.*SMALL 0002.*SMALL 0003' "$said"
# The files take 54 blocks of 2 KiB, of the 148 that follow the directory.
enter 'STAT B:'
check_match "STAT finds the rest of the disk free" ' 188k' "$said"
for file in ours/*; do
	enter "PIP B:${file#*/}.CPY=B:${file#*/}[OV]"
done
enter 'SAVE 64 B:SAVED'
# The last track may reach the disk only after the prompt, so wait for one more.
enter ''
teardown

for file in ours/*; do
	check "PIP's copy of ${file#*/} is the same" cmp "$file" <(fd get "${file#*/}.CPY")
	check "and ours is unharmed" cmp "$file" <(fd get "${file#*/}")
done
check_eq "SAVE ends a file of 16 KiB with an empty extent" "0:128 1:0" "$(extents SAVED)"
check_eq "which we read at its length" 16384 "$(fd get SAVED | wc -c)"
check_eq "our file of 16 KiB has the extents of PIP's" "$(extents 'ONE     CPY')" "$(extents ONE)"
check_eq "and so has that of 32 KiB" "$(extents 'TWO     CPY')" "$(extents TWO)"
finish

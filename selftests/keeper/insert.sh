#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# insert, eject, save, adopt, add, remove, list and status, as a user runs them.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
need_module
need_programs jq setpriv
cd "$TMP" || exit 1

# stamp DEVICE TEXT: write at the start of the disk, and close it.
stamp() {
	echo "$2" 1<>"$1"
}

first_line() {
	local line

	read -r line <"$1"
	echo "$line"
}

drives() {
	echo /sys/block/fdemu*
}

truncate -s 256256 ibm.img
truncate -s 720K 720.img
truncate -s 160K a.img b.img c.img

# Choosing a drive
run fdemuctl insert --speed instant ibm.img
eight=$out
check_match "insert prints only the device" '^/dev/fdemu[0-9]+$' "$out$err"
check_eq "an 8-inch disk gets an 8-inch drive" memorex-552 "$(attr "$eight" model)"
check_fails "a file is in one writable drive" "already in $eight" fdemuctl insert ibm.img
check_fails "a full drive is refused" "already has a disk" fdemuctl insert -d "$eight" 720.img
check_fails "a drive with a disk is not removed" "$eight" fdemuctl remove "$eight"
check_fails "an image in place of a drive leads to its drive" "in, $eight$" fdemuctl eject ibm.img
stamp "$eight" hello
check "eject takes a drive's number" fdemuctl eject "${eight#/dev/fdemu}"
check_eq "the file has what was written" hello "$(first_line ibm.img)"
check_fails "an empty drive has nothing to eject" "empty" fdemuctl eject "$eight"
dev=$(fdemuctl insert --scratch ibm.img)
check_eq "the drive is used again, at real speed" "$eight real" "$dev $(attr "$dev" speed)"
check_fails "a scratch disk is not saved" "fdemuctl save $dev FILE" fdemuctl save "$dev"
set_attr "$dev" speed instant
stamp "$dev" scratch
fdemuctl save "$dev" copy.img
check_eq "but it can be copied" "hello scratch" "$(first_line ibm.img) $(first_line copy.img)"
check_fails "a copy replaces nothing" "already exists.*--force" fdemuctl save "$dev" copy.img
check_fails "nor takes a name that would mislead" "not written" fdemuctl save "$dev" copy.img.gz
check_fails "nor is named -" "standard output" fdemuctl save "$dev" -
fdemuctl eject "$dev"

retries=$(attr "$eight" controller/retries)
set_attr "$eight" controller/retries 1
dev=$(fdemuctl insert -r ibm.img)
check "a drive that has been tuned is passed over" test "$dev" != "$eight"
check_eq "a read-only disk has no keeper" "1 0" \
	"$(attr "$dev" medium/write_protect) $(attr "$dev" medium/keeper)"
set_attr "$eight" controller/retries "$retries"
check "and nothing to save" fdemuctl save "$dev"
fdemuctl strap "$dev" WP=0 NP=1
set_attr "$dev" speed instant
head -c 128 /dev/zero | fdemuctl write "$dev" 0/0/1
check_fails "what NP lets through is not called saved" "write-protected.*save $dev FILE" \
	fdemuctl save "$dev"
check_match "nor dropped in silence" "what NP let through is gone" "$(fdemuctl eject "$dev" 2>&1)"

before=$(drives)
check_fails "a drive that cannot read the disk names those that can" \
	"can read it: teac-fd55f, mitsubishi-m4854, teac-fd235hf$" \
	fdemuctl insert --model memorex-550 720.img
check_fails "a strap must be the model's" "HSI" fdemuctl insert --strap HSI=1 720.img
check_eq "failed inserts leave no drive" "$before" "$(drives)"

for name in a b c; do
	fdemuctl insert --speed instant "$name.img" >"$name.dev" &
done
wait
a=$(<a.dev) b=$(<b.dev) c=$(<c.dev)
check_eq "inserts at once get a drive each" "$TMP/a.img $TMP/b.img $TMP/c.img" \
	"$(attr "$a" medium/file) $(attr "$b" medium/file) $(attr "$c" medium/file)"
check_eq "normal density gets the FD-55F" teac-fd55f "$(attr "$a" model)"

# A keeper that dies
kill_keeper "$a"
stamp "$a" orphan
run fdemuctl status "$a"
check_match "status shows that the keeper is gone" "State: +no-keeper.*fdemuctl adopt" "$out$err"
check_fails "eject keeps unsaved data" "fdemuctl adopt $a.*fdemuctl save $a FILE" fdemuctl eject "$a"
check_fails "and its file is still taken" "already in $a" fdemuctl insert a.img
check "adopt" fdemuctl adopt "$a"
check_eq "saves it" orphan "$(first_line a.img)"

kill_keeper "$b"
stamp "$b" dropped
run fdemuctl eject --force "$b"
check_match "a forced eject says what it drops" "^0 .*were dropped" "$status $err"

rm c.img
stamp "$c" rescued
run fdemuctl status "$c"
check_match "status shows a failed save" "Save error: +the image file was deleted" "$out"
fdemuctl save "$c" rescued.img
check "a rescued disk can be ejected" fdemuctl eject "$c"
check_eq "and is in the copy" rescued "$(first_line rescued.img)"

# A format, which changes the size of the file, and then a new keeper
fdemuctl format "$a" --format pc-360 2>/dev/null
kill_keeper "$a"
stamp "$a" formatted
fdemuctl adopt "$a"
check_eq "a formatted disk is adopted" "368640 formatted" "$(stat -c %s a.img) $(first_line a.img)"
fdemuctl format "$a" --format pc-360 --interleave 2 2>/dev/null
run fdemuctl eject "$a"
check_match "eject says what a raw file lacks" "^0 .*does not record.*interleave" "$status $err"

# Faults stay out of files unless they are asked for
fdemuctl create --format pc-160 faults.imd
dev=$(fdemuctl insert --speed instant faults.imd)
fdemuctl fault add "$dev" data-crc 3/0/2
stamp "$dev" sound
fdemuctl save --with-faults "$dev" damaged.imd
run fdemuctl convert faults.imd faults.img
check_eq "the disk's own file has no injected fault" "" "$(grep -i crc <<<"$err")"
run fdemuctl convert damaged.imd damaged.img
check_match "a copy --with-faults has" "1 data CRC error" "$err"

# Files that cannot be written back
chmod 444 b.img
run fdemuctl insert b.img
check_match "mode 0444 protects a disk from root" "^1 .*is read-only.*--scratch.*convert" \
	"$(attr "$out" medium/write_protect) $err"
gzip 720.img
run fdemuctl insert 720.img.gz
check_match "so does gzip" "^1 .*write-protected.*--scratch" \
	"$(attr "$out" medium/write_protect) $err"
check_fails "a device is no image" "not a regular file" fdemuctl insert "$dev"

name=$'odd\e[2J\n"\\name'
truncate -s 160K "$name"
ln "$name" twin
run fdemuctl insert "$name"
odd=$out
check_match "hard links get a warning" 'odd\\x1b\[2J\\x0a.*hard links' "$err"

# Looking needs no root
run as_nobody fdemuctl list
check_match "list keeps a name on its line" "$odd +teac-fd55f .* saved +pc-160 +$TMP/odd.x1b" "$out"
run as_nobody fdemuctl list --json
# shellcheck disable=SC2016
check "JSON is typed, and has the name as it is" jq -e --arg file "$TMP/$name" --arg odd "$odd" \
	'.drives[] | select(.device == $odd) |
	 .file == $file and .bytes == 163840 and .dirty == false and .save_error == null' <<<"$out"
check_fails "changing needs root" "^fdemuctl: only root .*sudo$" as_nobody fdemuctl eject "$odd"

# Cables
first=$(fdemuctl add --model remex-rfd4000)
run fdemuctl add --model remex-rfd4000 --cable "$first"
check_match "add warns of a shared address" "$first.*'fdemuctl strap $out DS1=0 DS2=1'" "$err"
run fdemuctl insert --read-only --device "$out" ibm.img
check_match "so does insert" "^0 .*$first answer to the same address" "$status $err"
run fdemuctl add --model remex-rfd4000 --cable "$first" --strap DS1=0 --strap DS3=1
check_eq "but not of a free one" "1" "$(attr "$out" straps/DS3)$err"
dev=$(fdemuctl insert --model remex-rfd4000 ibm.img)
check "insert takes no drive on a shared cable" test "$(attr "$dev" cable)" != "$(attr "$first" cable)"
check "remove" fdemuctl remove "$first"
check_fails "a removed drive is gone" "no drive $first" fdemuctl status "$first"
finish

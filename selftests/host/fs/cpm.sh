#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# CP/M against cpmtools: its disks are found and read, and it reads ours with the diskdef we give.
# FDEMU_ALL_DISKDEFS=1 adds the slower cases.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"
need_programs jq cpmcp fsck.cpm
cd "$TMP" || exit 1
mkdir in own

fd() { "$FDEMUCTL" "$@"; }
blank() { filler "$1" >disk.img; }
about() { fd info --json "${@:2}" | jq -r ".images[0].$1"; }

# extracts ARGS...: fdemuctl extract gives the files, and says nothing.
extracts() {
	rm -rf out
	[ -z "$(fd extract "$@" out 2>&1 >/dev/null)" ] && diff -r in out
}

# cpmtools_reads RAW INFO-ARGS...: with the diskdef and the options that info gives.
cpmtools_reads() (
	about diskdef "${@:2}" >own/diskdefs
	read -ra options < <(sed -n 's/.*# cpmls \(.*\) RAW-IMAGE/\1/p' own/diskdefs)
	cd own || return
	fsck.cpm -n "${options[@]}" "../$1" || return
	for file in ../in/*; do
		cpmcp "${options[@]}" "../$1" "0:${file##*/}" got && cmp "$file" got || return
	done
)

# fill BYTES: files of about this much in all.
fill() {
	cat "$TOP"/Documentation/*.rst "$TOP"/tools/fdemuctl/*/*.c "$TOP"/selftests/*/*.c |
		head -c "$1" >all
	head -c 300 all >in/SMALL.TXT
	tail -c +301 all | split -n r/2 -d - in/PART.
}

# NAME CYLINDERS SIDES SECTORS BYTES [what fdemu calls it]
cases='ibm-3740 77 1 26 128 ibm-3740
kpiv 40 2 10 512 kpiv
apple-do 35 1 16 256 apple-do
attwp 80 2 16 256
rm-dd 40 1 9 512
nigdos 42 2 10 512'
[ -z "${FDEMU_ALL_DISKDEFS:-}" ] || cases+='
ibmpc-514ss 40 1 8 512 ibmpc-514ss
kpii 40 1 10 512 kpii
epsqx10 40 2 10 512 epsqx10
osb1sssd 40 1 10 256 osb1sssd
osborne1 40 1 5 1024 osborne1
cpcdata 40 1 9 512 cpcdata
pcw 40 1 9 512 pcw
cpcsys 40 1 9 512 cpcsys
rc75x 77 2 8 1024 rc75x
microbee40 40 2 10 512 microbee40
dreamdisk80 80 2 10 512 dreamdisk80
mds-sd 77 1 26 128 mds-sd
trsomsssd 35 1 18 128 trsomsssd
mdsad175 35 1 10 512 mdsad175
apple-po 35 1 16 256 apple-po
17153 80 2 5 1024 17153
z9001 80 2 5 1024 z9001
dec_pro 80 1 10 512 dec_pro
cf2dd 80 2 9 512 cf2dd
fdd3000 40 1 16 256
zena 77 1 26 256
lobo3 77 1 17 512
interak 80 2 10 512
altdsdd 80 2 9 512
icl-comet-525ss 40 1 10 512'

while read -r name cylinders sides sectors bytes ours; do
	shape=(--cylinders "$cylinders" --sides "$sides" --sectors "$sectors" --sector-size "$bytes")
	blank $((cylinders * sides * sectors * bytes))
	fill $((cylinders * sides * sectors * bytes / 3))
	cpmcp -f "$name" -T raw,pcw720 disk.img in/* 0:
	check "cpmtools' $name is found" extracts "${shape[@]}" disk.img
	if [ -n "$ours" ]; then
		check_eq "and named" "$ours" "$(about fs_layout_name "${shape[@]}" disk.img)"
	else
		check "and taken by name" extracts "${shape[@]}" --diskdef "$name" disk.img
	fi
	check "cpmtools takes our diskdef for it" cpmtools_reads disk.img "${shape[@]}" disk.img
done <<<"$cases"

# mkfs.cpm and cpmcp end an image at the last sector that they write.
fill 90000
for name in ibm-3740 microbee40 osborne4 scp640; do
	rm disk.img
	mkfs.cpm -f "$name" disk.img
	cpmcp -f "$name" -T raw,pcw720 disk.img in/* 0:
	rm -rf out
	run fd extract disk.img out
	check "cpmtools' $name is found in a file that is cut short" diff -r in out
done

# ours LAYOUT BYTES FORMAT...: a disk that we fill is found again, and cpmtools reads it.
ours() {
	fd create --force "${@:3}" disk.imd 2>/dev/null
	fill "$2"
	for file in in/*; do
		fd put --diskdef "$1" disk.imd "${file##*/}" "$file"
	done
	check "$1 is found on a disk of ours" extracts disk.imd
	fd convert --force disk.imd disk.img 2>/dev/null
	check "cpmtools reads it" cpmtools_reads disk.img disk.imd
}

ours ibm-3740 244000 --format ibm-3740
ours 40x2x9x512:out-out:boot=2:skew=2:block=2048:dir=64 300000 --format pc-360
ours 40x2x9x512:out-back:boot=1:block=2048:dir=64 300000 --format pc-360
ours micah 400000 --format ibm-1d-512 --sectors 16

# What CP/M 3 adds, each way.
rm disk.img
mkfs.cpm -f pcw -t -L ARCHIVE disk.img
truncate -s 184320 disk.img
export TZ=UTC
touch -d '1984-02-29 13:45' in/SMALL.TXT
cpmcp -f pcw -p disk.img in/SMALL.TXT 3:
cpmchattr -f pcw disk.img rs 3:small.txt
check_match "cpmtools' user, length, date and attributes" \
	'3/SMALL.TXT +300 +1984-02-29 13:45.* RS' "$(fd ls --diskdef pcw disk.img)"
check_eq "and label" ARCHIVE "$(about volume --diskdef pcw disk.img)"
fd put --diskdef pcw disk.img 12/OURS.TXT in/SMALL.TXT
check "cpmtools finds our user's file" cpmcp -f pcw -p disk.img 12:ours.txt got
check "of the exact length" cmp in/SMALL.TXT got
check_match "with the date that we list" "OURS.TXT +300 +$(date -r got '+%F %R')" \
	"$(fd ls --diskdef pcw disk.img)"

printf '%s\r\n' 'diskdef mine ; ours' ' seclen 128' ' tracks 77' ' sectrk 26' ' blocksize 2048' \
	' maxdir 64' ' boottrk 0' ' offset 3trk # spare' ' skew 5' end \
	'diskdef twice' ' seclen 128' ' tracks 77' ' sectrk 2' ' skewtab 1,1' end |
	sed '3s/77/74/' >diskdefs
blank 256256
fill 100000
tr -d '\r' <diskdefs | sed 's/ *[;#].*//; 10q' >own/diskdefs
(cd own && cpmcp -f mine -T raw,pcw720 ../disk.img ../in/* 0:)
check "a diskdefs file in the current folder" extracts --diskdef mine disk.img
check_fails "a fault in it" "skewtab must have" fd ls --diskdef twice disk.img
check_fails "an unknown name" "no CP/M layout is called 'nosuch'" fd ls --diskdef nosuch disk.img
check_fails "a misspelt part" "'skwe=6' is not understood" \
	fd ls --diskdef 77x1x26x128:skwe=6 disk.img
check_fails "a layout for another disk" "is for 40x2x10x512" fd ls --diskdef kpiv disk.imd

if [ -d "${FDEMU_SAMPLES:-}" ]; then
	for name in cpm-boot-jump.imd cpm-cdos-label.imd; do
		check_match "$name" HELLO.TXT "$(fd ls "$FDEMU_SAMPLES/faults/$name")"
	done
else
	skip "the disks in faults/" "FDEMU_SAMPLES is not set"
fi

finish

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# What mount -t fdemu says when it cannot do as asked, and that the options which it names work.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
need_mount_helper
need_programs mkfs.fat

# advises NAME REGEX IMAGE [OPTIONS]: the message matches, and has none of fdemuctl's flags.
advises() {
	run mount -t fdemu -o "speed=instant,${4:-}" "$3" mnt
	umount -q mnt
	err=${err//"$3"/IMAGE}
	[[ $err != *\ --[a-z]* ]] || err="a flag: ${err//-o /}"
	check_match "$1" "$2" "$err"
}

# follow NAME IMAGE OPTIONS: the disk mounts and takes a file, without a word.
follow() {
	run mount -t fdemu -o "speed=instant,$3" "$2" mnt
	check_eq "$1" "0 " "$(: >mnt/NEW && echo "$status $err")"
	umount -q mnt
}

# noise BYTES: the same each time, and of no known kind.
noise() {
	seq 200000 | gzip -1 | tail -c "$1"
}

mkfs.fat -C fat.img 360 >/dev/null
before=$(echo /sys/block/fdemu*)

advises "a misspelt option of fdemu's" "takes the option 'sped=real'.*option speed" fat.img sped=real
advises "one of the file system's" "nor vfat takes the option 'shortnam=mixed'" \
	fat.img uid=7,shortnam=mixed,flush
advises "one with no value" "format= needs a value" fat.img format
advises "a bad value" "-o sides= takes a number" fat.img sides=3
advises "an unknown file system" "no file system 'fta'.*-o fstype=fat " fat.img fstype=fta

noise 99999 >"odd --format x.img"
advises "an image of no known size" "IMAGE.*-o format=" "odd --format x.img"
advises "a misspelling, though the mount fails before it matters" "'fromat=pc-160'.*option format" \
	"odd --format x.img" fromat=pc-160
noise 360K >noise.img
advises "unknown data" \
	"^mount.fdemu: .*seems to hold .*unknown.*-o fstype=TYPE.*fdemuctl convert" noise.img
tar -cf tar.img -b 720 "odd --format x.img"
advises "what cannot be mounted" "seems to hold .*tar.*fdemuctl info" tar.img format=pc-360
filler 256256 >blank.img
advises "a blank disk" "-o diskdef=NAME.*mkfs" blank.img
check_eq "none of these leaves a drive" "$before" "$(echo /sys/block/fdemu*)"

follow "diskdef= is taken" blank.img diskdef=ibm-3740
follow "fstype=fat is" fat.img fstype=fat
follow "and a layout, with a list in it" fat.img \
	cylinders=40,sides=2,sectors=9,sector-size=512,track0=mfm:9x512,same,flush
chmod 444 fat.img
advises "a read-only file" "use -o scratch," fat.img
follow "scratch is taken" fat.img scratch
finish

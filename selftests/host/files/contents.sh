#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# What info says a disk holds. The file systems are made by their own tools, where Debian has them.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"
need_programs jq mkfs.fat mkfs.minix mke2fs cpmcp
cd "$TMP" || exit 1

new() { "$FDEMUCTL" create --force --format "$1" "${2:-disk.img}" 2>/dev/null; }
guess() {
	"$FDEMUCTL" info --json "${@:-disk.img}" | jq -r '.images[0] | "\(.contents): \(.command)"'
}

seq 1000 >file

new pc-360
check_eq "a formatted disk is blank" "blank: null" "$(guess)"
head -c 368640 <(seq 100000) >disk.img
check_eq "text is unknown" "unknown: null" "$(guess --format pc-360 disk.img)"

mkfs.fat disk.img >/dev/null
check_eq "an empty FAT does not explain that text" "fat: null" "$(guess)"
new pc-360
mkfs.fat disk.img >/dev/null
check_eq "FAT" "fat: mount -t fdemu disk.img /mnt" "$(guess)"
"$FDEMUCTL" convert disk.img disk.hfe
check_eq "the layout options are passed on" \
	"fat: mount -t fdemu -o sides=2,side-order=alternate disk.hfe /mnt" \
	"$(guess --sides 2 --side-order alternate disk.hfe 2>/dev/null)"
check_eq "with quotes where mount would split one" \
	"fat: mount -t fdemu -o 'format=pc-360,track0=\"mfm:9x512,mfm:18x256\"' disk.img /mnt" \
	"$(guess --format pc-360 --track0 mfm:9x512,mfm:18x256 disk.img 2>/dev/null)"
cp disk.img "./-it's \$(here).img"
# shellcheck disable=SC2317 # The command under test calls mount.
check_eq "a name is quoted, and is no option" "<./-it's \$(here).img>" \
	"$(mount() { echo "<$3>"; }; eval "$(guess -- "-it's \$(here).img" | cut -d' ' -f2-)")"

head -c 51 /dev/zero | poke disk.img 11
check_eq "FAT as DOS 1 wrote it" "fat-no-bpb: mount -t fdemu -o dos1xfloppy disk.img /mnt" \
	"$(guess)"
printf 'boot code' | poke disk.img 11
check_eq "the same, where Linux would refuse it" "fat-no-bpb: fdemuctl ls disk.img" "$(guess)"

new pc-720
mkfs.minix disk.img >/dev/null
check_eq "Minix" "minix: mount -t fdemu disk.img /mnt" "$(guess)"
mke2fs -qF disk.img >/dev/null
check_eq "ext2" "ext2: mount -t fdemu disk.img /mnt" "$(guess)"
for make in "mkfs.minix -1" "mkfs.minix -2" "mkfs.minix -3" "mke2fs -qF"; do
	new pc-720 large.img
	$make large.img >/dev/null
	check_match "$make is left to Linux" ': mount ' "$(guess large.img)"
	truncate -s 360k large.img
	check_fails "but not on half the disk" "larger than the disk" \
		"$FDEMUCTL" ls --format pc-360 large.img
done
tar -c file | poke disk.img 0
head -c 2048 /dev/zero | poke disk.img 512
check_match "tar, by a command that works" ' file$' "$(eval "$(guess | sed 's/^tar: //')")"

new ibm-3740
check_eq "IBM labels" "ibm-labels: fdemuctl ls disk.img" "$(guess)"
check_eq "on a disk that is described" \
	"ibm-labels: fdemuctl ls --cylinders 77 --sectors 26 --sector-size 128 disk.img" \
	"$(guess --sector-size 128 --sectors 26 --cylinders 77 disk.img)"
cpmcp -f ibm-3740 disk.img file 0:file.txt
check_eq "CP/M behind the factory's labels" "cpm: fdemuctl ls disk.img" "$(guess)"

finish

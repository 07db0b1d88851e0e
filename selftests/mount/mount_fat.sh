#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# mount -t fdemu on FAT disks that Linux refuses or misreads. mtools checks what is written.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
need_mount_helper
need_programs mformat mcopy mmd fsck.fat findmnt

# shellcheck disable=SC2317 # check calls it.
change_files() {
	mkdir -p mnt/new/deep && mv mnt/old mnt/new/deep && cp -p second mnt/new/two.txt &&
		cat second >>mnt/new/deep/old/one.txt && cp first mnt/gone && rm mnt/GONE
}

# try NAME OFFSET BYTES MFORMAT-OPTION...: a disk with those bytes in its boot sector.
try() {
	rm -f disk.img
	mformat -C -i disk.img "${@:4}"
	mmd -i disk.img ::OLD
	mcopy -i disk.img first ::OLD/ONE.TXT
	head -c 64 disk.img >boot
	poke disk.img "$2" "$3"

	dev=$(fdemuctl insert --speed instant --scratch disk.img)
	check_fails "$1: Linux refuses it" . mount -t vfat -o dos1xfloppy "$dev" mnt
	fdemuctl eject "$dev"

	mount -t fdemu -o speed=instant disk.img mnt
	check_match "$1: fdemu serves it" ^fuseblk "$(findmnt -no FSTYPE mnt)"
	check "$1: with its folders" cmp first mnt/OLD/ONE.TXT
	check "$1: which can be changed" change_files
	umount mnt

	poke disk.img 0 <boot
	check "$1: fsck.fat accepts the result" fsck.fat -n disk.img
	check "$1: mtools finds the moved file" cmp <(cat first second) \
		<(mcopy -i disk.img ::NEW/DEEP/OLD/ONE.TXT -)
	mcopy -mno -i disk.img ::NEW/TWO.TXT got
	check_eq "$1: and the new one, with its date" "$(stat -c %y second; cksum <second)" \
		"$(stat -c %y got; cksum <got)"
}

seq 3000 >first
seq 5000 7000 >second
touch -d '1984-05-06 07:08:10' second

try "Tandy 2000" 21 '\xed' -t 80 -h 2 -s 9 -c 4 -L 2 -r 7 -m 0xfd
try "8-inch, no BPB" 11 'only boot code is here' -t 77 -h 2 -s 8 -S 3 -c 1 -r 6 -L 2 -m 0xfe

# Two names in Shift-JIS, whose second bytes are a capital and a small C in ASCII.
rm disk.img
mformat -C -i disk.img -f 360
mcopy -i disk.img first ::A1.TXT
mcopy -i disk.img second ::B1.TXT
mount -t fdemu -o speed=instant disk.img mnt
check_eq "Linux has a disk with plain names" vfat "$(findmnt -no FSTYPE mnt)"
umount mnt
printf '\x83C' | poke disk.img 2560
printf '\x83c' | poke disk.img 2592
mount -t fdemu -o speed=instant disk.img mnt
check "names that differ only in case are two files" \
	cmp <(cat first second) <(cat mnt/*C.* mnt/*c.*)
umount mnt

finish

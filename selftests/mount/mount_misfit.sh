#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# A disk that is smaller than its file system, or laid out otherwise, never mounts as if all were well.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
need_mount_helper
need_programs mformat mcopy mkfs.minix findmnt

seq 3000 >first

# A file system of one side, on a disk that has two. Linux would read side 1 as its second track.
mformat -C -t 40 -h 1 -s 9 -i narrow.img && mcopy -i narrow.img first ::FIRST
for ((track = 0; track < 40; track++)); do
	dd if=narrow.img of=wide.img bs=4608 skip="$track" seek=$((2 * track)) count=1 status=none
done
truncate -s 360K wide.img
for type in fdemu fdemu.vfat; do
	mount -t "$type" -o speed=instant,format=pc-360 wide.img mnt 2>/dev/null
	check "$type follows a file system that is laid out otherwise" cmp first mnt/FIRST
	umount mnt
done

# 42 cylinders, of which the last two are in use.
mformat -C -t 42 -h 2 -s 9 -i long.img && mcopy -i long.img first ::
head -c 354K /dev/urandom >large
mount -t fdemu -o speed=instant long.img mnt && cp large mnt && umount mnt
check "a file system of 42 cylinders is stored whole" cmp large <(mtype -i long.img ::large)

head -c 360K long.img >cut.img
fdemuctl convert --format pc-360 cut.img cut.imd 2>/dev/null
run mount -t fdemu -o speed=instant cut.imd mnt
check_match "one that is cut short gets a warning" "only 720 of the 756 sectors" "$err"
check "its whole files are read" cmp first mnt/first
check_fails "and the other fails" "Input/output" cp mnt/large got
umount mnt

for type in auto vfat; do
	run mount -t fdemu -o "speed=instant,format=pc-360,fstype=$type" long.img mnt
	check_match "fstype=$type, on a format that is too small, names the option" \
		"^ro,.*-o cylinders=42" "$(findmnt -no OPTIONS "$TMP/mnt") $err"
	umount -q mnt
done

truncate -s 720K minix.img && mkfs.minix minix.img >/dev/null && truncate -s 360K minix.img
check_fails "a file system of Linux's that is cut short is refused" "larger than" \
	mount -t fdemu -o speed=instant,fstype=minix minix.img mnt
finish

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# FAT and CP/M with their own tools: on the device, and on the image file the moment it is closed.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
need_module
need_programs mkfs.fat fsck.fat mcopy mkfs.cpm cpmcp
cd "$TMP" || exit

teardown() {
	umount "$TMP/mnt" 2>/dev/null
}

# Make an image, and put it in a drive as $dev.
new_disk() {
	fdemuctl create --format "$1" "$2" 2>/dev/null
	dev=$(fdemuctl insert --speed instant --format "$1" "$2")
}

mtools_finds() {
	mcopy -n -i "$1" "::$2" found && cmp "$2" found
}

cpmtools_finds() {
	rm -f found
	cpmcp -f ibm-3740 "$1" "0:$2" found && cmp "$2" found
}

mkdir mnt
seq 1 9000 >one
seq 9000 -1 1 >two

new_disk pc-1200 fat.img
check "mkfs.fat makes a file system" mkfs.fat -n FDEMU "$dev"
check "fsck.fat finds it in the image at once" fsck.fat -n fat.img
check_eq "it has the disk's 15 sectors a track and 2 sides" "15 2" \
	"$(od -An -tu2 -j24 -N4 fat.img | xargs)"
check "mtools copies a file to the device" mcopy -i "$dev" one ::
check "and finds it in the image at once" mtools_finds fat.img one

before=$(attr "$dev" stats/sectors_read)
check "it mounts" mount -t vfat "$dev" mnt
check "which reads no more than two cylinders of the 80" \
	test $(($(attr "$dev" stats/sectors_read) - before)) -le 60
check "the kernel finds that file" cmp one mnt/one
check_fails "a mounted disk cannot be ejected" "in use|mounted" fdemuctl eject "$dev"

cp two mnt/
umount mnt
cp fat.img unmounted.img
check "a copied file is in the image right after umount" mtools_finds unmounted.img two
check "fsck.fat passes that image" fsck.fat -n unmounted.img
check "and the device" fsck.fat -n "$dev"
check "mtools finds the file on the device" mtools_finds "$dev" two
fdemuctl eject "$dev"

dev=$(fdemuctl insert --speed instant --read-only fat.img)
mount -t vfat "$dev" mnt 2>/dev/null
check_match "a protected disk is mounted read-only" '^ro,' "$(findmnt -no OPTIONS mnt)"
check "and can be read" cmp two mnt/two
umount mnt
check "its image is as it was" cmp unmounted.img fat.img
fdemuctl eject "$dev"

new_disk pc-1232 large.img
mkfs.fat -S 1024 "$dev" >/dev/null
mount -t vfat "$dev" mnt && cp one mnt/ && umount mnt
check "FAT works on sectors of 1024 bytes" mtools_finds large.img one
fdemuctl eject "$dev"

# Whole records of 128 bytes, since that is how CP/M knows a file's length.
truncate -s 40960 one two
new_disk ibm-3740 cpm.img
check "mkfs.cpm makes a file system" mkfs.cpm -f ibm-3740 "$dev"
check "cpmcp copies a file to the device" cpmcp -f ibm-3740 "$dev" one 0:one
check "and finds it in the image at once" cpmtools_finds cpm.img one
check "fsck.cpm passes the device" fsck.cpm -n -f ibm-3740 "$dev"
fdemuctl eject "$dev"

cpmcp -f ibm-3740 cpm.img two 0:two
dev=$(fdemuctl insert --speed instant cpm.img)
check "a file put in the image is found on the device" cpmtools_finds "$dev" two

check "all 256,256 bytes of the image are read" cmp -n 256256 cpm.img "$dev"
seq 100000 | head -c 256256 >whole
check "and all can be written" dd if=whole of="$dev" bs=64K conv=fsync status=none
check "the image is then those bytes and no more" cmp whole cpm.img
finish

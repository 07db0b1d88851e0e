#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Linux's FAT takes the block device as it comes, so the device must follow the file system.
# shellcheck source=selftests/lib.sh disable=SC2046 # Advice is several words.
. "$(dirname "$0")/../../lib.sh"
# shellcheck source=selftests/host/lib/images.sh
. "$TOP/selftests/host/lib/images.sh"
need_programs jq gzip mkfs.fat mcopy
cd "$TMP" || exit 1

seq 9000 >text

# volume FILE SIDES/SECTORS KIB
volume() {
	mkfs.fat -C -g "$2" "$1" "$3" >/dev/null
	MTOOLS_SKIP_CHECK=1 mcopy -i "$1" text ::TEXT
}

# spread VOLUME BYTES STRIDE: an IMD file of a 360 KB disk, with BYTES of VOLUME at each STRIDE.
spread() {
	noise 368640 >whole.img
	for ((i = 0; i < 368640 / $3; i++)); do
		dd if="$1" of=whole.img bs="$2" skip=$i count=1 seek=$((i * $3)) oflag=seek_bytes \
			conv=notrunc status=none
	done
	"$ctl" convert --force --format pc-360 whole.img disk.imd 2>/dev/null
}

# device_is NAME VOLUME
device_is() {
	"$ctl" convert --force disk.imd device.img 2>/dev/null
	check "$1" cmp "$2" device.img
}

volume 180.img 1/9 180
spread 180.img 4608 9216
opens "a raw image with a side to spare is warned of" pc-360 "Linux's FAT would misread" whole.img
check "and get has its files" cmp text <("$ctl" get whole.img TEXT 2>/dev/null)
opens "one side of two" pc-180 "follows the file system" disk.imd
whole=$(advice "whole disk, give")
device_is "is the block device" 180.img
# shellcheck disable=SC2086
opens "the user can have both, with a warning" pc-360 "not laid out as" $whole disk.imd
opens "which names the option" pc-180 "^" $(advice "give only") disk.imd

volume 320.img 2/8 320
spread 320.img 4096 4608
opens "eight sectors of nine" pc-320 "follows the file system" disk.imd
opens "and the way to all nine" pc-360 "not laid out as" $(advice "whole disk, give") disk.imd
opens "and back" pc-320 "^" $(advice "give only") disk.imd
device_is "are the block device" 320.img

# DOS 1 has no parameter block. Its FAT's first byte, 0xfe, means 8 sectors on one side.
mkfs.fat -C -g 1/8 -M 0xfe -r 64 -s 1 -a 160.img 160 >/dev/null
MTOOLS_SKIP_CHECK=1 mcopy -i 160.img text ::TEXT
dd if=/dev/zero of=160.img bs=1 seek=3 count=509 conv=notrunc status=none
spread 160.img 4096 9216
opens "a FAT's ID says it too" pc-160 "follows the file system" disk.imd
device_is "and is followed" 160.img

volume 360.img 2/9 360
head -c $((4 * 9216)) 360.img >start.img
"$ctl" convert --force --format pc-360 --cylinders 4 start.img disk.imd 2>/dev/null
opens "a capture that stops early" pc-360 "only 72 of the 720 sectors" disk.imd
check_fails "has files that cannot be read" "not on the disk" "$ctl" get disk.imd TEXT copy
opens "so has a raw image that does" pc-360 "cut short" start.img
check_fails "likewise" "unreadable" "$ctl" get start.img TEXT copy

volume 42.img 2/9 378
check_eq "42 cylinders need a drive that reaches them" "[387072,false]" \
	"$(field 'bytes, .images[0].double_step' 42.img | jq -sc .)"
opens "a format that is too small is pointed out" pc-360 "states 387072 bytes" \
	--format pc-360 42.img
opens "with the options that mend it" 42x2 "" --format pc-360 $(advice "all of it, give") 42.img

# padded SIDES/SECTORS KIB FORMAT FILE-KIB: as dd leaves a small volume on a larger disk.
padded() {
	rm -f padded.img copy
	mkfs.fat -C -g "$1" padded.img "$2" >/dev/null
	MTOOLS_SKIP_CHECK=1 mcopy -i padded.img packed ::PACKED
	truncate -s "$4K" padded.img
	opens "$2 KiB at the start of $4" "$3" "" padded.img
	"$ctl" get padded.img PACKED copy
	check "lies end to end" cmp packed copy
}

noise 100000 >packed
padded 2/9 360 pc-1200 1200
padded 2/9 720 pc-1440 1440
padded 1/8 160 pc-360 360

truncate -s 180K 160.img
"$ctl" get 160.img TEXT text.160
check "so does a volume of DOS 1" cmp text text.160

{ noise 512; cat 360.img; } >header.img
opens "a boot sector after the excess shows a header" pc-360 "starts with a header" header.img

mkfs.fat -C empty.img 720 >/dev/null
truncate -s 1440K empty.img
"$ctl" put empty.img PACKED packed
MTOOLS_SKIP_CHECK=1 mcopy -i empty.img ::PACKED theirs
check "an empty one is written where mtools reads" cmp packed theirs

# dBASE's programs are text, though an Atari's have the same type and a signature.
mkfs.fat -C -g 2/15 database.img 1200 >/dev/null
mkdir database
{ head -c 1024 /dev/zero; noise 3000; } >database/A.DBF
for i in {1..40}; do
	printf 'USE A\r\n%0*d\r\n\032' $((1024 - 10)) "$i" >"database/P$i.PRG"
done
noise 1024 >database/Z.NDX
MTOOLS_SKIP_CHECK=1 mcopy -i database.img database/* ::
"$ctl" extract database.img database.out
check "a parameter block is believed, whatever the files hold" diff -r database database.out

# out_out IMAGE: the 80 tracks of a 360 KB disk, with all of side 0 first.
out_out() {
	for track in {0..78..2} {1..79..2}; do
		dd if="$1" bs=4608 skip="$track" count=1 status=none
	done
}

# shellcheck disable=SC2317 # check calls it.
right_or_fails() {
	! "$ctl" get "$1" "$2" copy || cmp "$2" copy
}

head -c 100 text >small
cp text large
# Read in the usual order, this one's zeros pass for the end of the root.
{ head -c 6144 /dev/zero; cat text; } >sparse
for file in small large sparse; do
	rm -f sides.img copy
	mkfs.fat -C -g 2/9 sides.img 360 >/dev/null
	MTOOLS_SKIP_CHECK=1 mcopy -i sides.img $file ::
	out_out sides.img >out-out.img
	check "a $file file is not misread when side 1 follows side 0" \
		right_or_fails out-out.img $file
done

# This root is all on the first track, and old data is everywhere, so only the files tell.
seq -f "old line %g" 30000 | head -c 368640 >sides.img
mkfs.fat -r 32 -g 2/9 sides.img >/dev/null
for i in {1..20}; do
	seq -f "line %g of file $i" $((400 + 7 * i)) >"lines$i"
done
MTOOLS_SKIP_CHECK=1 mcopy -i sides.img lines* ::
out_out sides.img >out-out.img
check "files that join up show that order by themselves" cmp lines9 <("$ctl" get out-out.img lines9)

finish

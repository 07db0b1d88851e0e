#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# mount -t fdemu on disks that Linux cannot mount, or would misread: FUSE serves them from the drive.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
need_mount_helper
need_programs mkfs.cpm cpmcp fsck.cpm findmnt

mounted() {
	findmnt -rno "$1" "$TMP/mnt"
}

# cpm_file IMAGE NAME
cpm_file() {
	rm -f got && cpmcp -f ibm-3740 "$1" "0:$2" got && cat got
}

chmod 755 .
seq 3000 >first
seq 5000 7000 >second
filler 256256 >blank.img
cp blank.img cpm.img
mkfs.cpm -f ibm-3740 cpm.img && cpmcp -f ibm-3740 cpm.img first second 0:

check "a CP/M disk mounts" mount -t fdemu -o uid=7,gid=8,umask=027,noexec cpm.img mnt
dev=$(mounted SOURCE)
check_match "on a drive, with mount's own options" "^/dev/fdemu.* fuseblk.* rw,nosuid,nodev,noexec" \
	"$(mounted SOURCE,FSTYPE,OPTIONS)"
check_eq "and the owner and mask that were given" "7 8 750" "$(stat -c '%u %g %a' mnt)"
check_eq "having taken none of the drive's time" 0 "$(attr "$dev" stats/busy_ns)"
check "the owner reads a file" setpriv --reuid 7 cmp first mnt/FIRST
# Its 13,893 bytes lie on five tracks, and a turn is a sixth of a second.
check "in the drive's time" test "$(attr "$dev" stats/busy_ns)" -gt 700000000
fdemuctl fault add "$dev" data-crc 8/0/1
check_fails "a bad sector fails its file" "Input/output" cat mnt/SECOND
check "and no other" cmp first mnt/FIRST

keeper=$(attr "$dev" medium/keeper)
kill -STOP "$keeper"
(sleep 5 && kill -CONT "$keeper") &
cp second mnt/third
check "close waits until the image is saved" cmp second <(cpm_file cpm.img third)
wait
umount mnt
check "umount ejects the disk" eventually attr_is "$dev" medium/present 0

echo "$TMP/cpm.img $TMP/mnt fdemu speed=instant,ro,nofail,x-note=1,uid=root 0 0" >fstab
cp cpm.img before.img
check "from fstab" mount -a -T fstab
mount -a -T fstab
check_eq "once, and write-protected" 1 "$(attr "$(mounted SOURCE)" medium/write_protect)"
check_fails "so writes fail" "Read-only" touch mnt/NEW
umount mnt
mount -t fdemu -o speed=instant,scratch cpm.img mnt && rm mnt/FIRST && umount mnt
check "neither ro nor scratch changes the file" cmp before.img cpm.img

dev=$(fdemuctl insert --speed instant cpm.img)
check_fails "a drive takes no options of insert's" "is a drive" mount -t fdemu -o scratch "$dev" mnt
mount -t fdemu "$dev" mnt
check "a disk that is in a drive already mounts" cmp first mnt/FIRST
check_fails "but only once" "busy" mount -t fdemu "$dev" mnt
umount mnt
check "and stays there" attr_is "$dev" medium/present 1
fdemuctl eject "$dev"

mkdir shelf && cp cpm.img shelf
mount -t fdemu -o speed=instant shelf/cpm.img shelf && cp first shelf/copy && umount shelf
check "an image that its own mount hides is saved" cmp first <(cpm_file shelf/cpm.img copy)

tar -cf both.tar blank.img cpm.img
mount -t fdemu -o speed=instant,ro both.tar:cpm.img mnt
check "one image of an archive" cmp first mnt/FIRST
umount mnt

SUDO_UID=7 SUDO_GID=8 mount -t fdemu -o speed=instant,diskdef=ibm-3740 blank.img mnt
check "whoever called sudo can write" setpriv --reuid 7 cp first mnt
umount mnt
check "diskdef= makes a blank disk CP/M" cmp first <(cpm_file blank.img first)

# as USER GROUPS COMMAND...
as() {
	setpriv --reuid "$1" --regid "$1" --groups "$2" "${@:3}"
}

touch -d 2001-01-01 first second
chmod 444 second
tar cf files.tar second
mount -t fdemu -o speed=instant,uid=7,gid=8,umask=006 blank.img mnt
check "cp -p by one who may write, and is not the owner" as 9 8 cp -p first mnt/KEPT
check "and tar x" as 9 8 tar xf files.tar -C mnt
check_eq "keep times and modes" "2001 660 2001 440" \
	"$(stat -c '%.4y %a' mnt/KEPT mnt/SECOND | xargs)"
check_fails "a read-only file is not written" "denied" as 9 8 cp first mnt/SECOND
for refused in "cat mnt/KEPT" "ls mnt" "cp first mnt/KEPT" "cp first mnt/NEW" "rm -f mnt/KEPT" \
	"mv mnt/KEPT mnt/NEW" "mkdir mnt/1" "chmod 444 mnt/KEPT" "touch mnt/KEPT"; do
	# shellcheck disable=SC2086
	check_fails "others may not: $refused" "denied|not permitted" as 9 9 $refused
done
umount mnt

for option in sped=instant shortname=mixed umask=9; do
	check_fails "$option is refused by name" "'$option'" mount -t fdemu -o "$option" cpm.img mnt
done
check "unless mount is told to be sloppy" mount -s -t fdemu -o speed=instant,flush cpm.img mnt
umount mnt
finish

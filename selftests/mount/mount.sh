#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# mount -t fdemu: one step to insert and mount, and one to unmount, save and eject.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
need_mount_helper
need_programs mkfs.fat mtype findmnt

# Print the drives that hold one of this test's files.
holders() {
	local disk

	for disk in /sys/block/fdemu*; do
		[[ $(attr "$disk" medium/file) != "$TMP"/* ]] || echo "/dev/${disk##*/}"
	done
}

# The eject follows the unmount, but does not hold it up.
# shellcheck disable=SC2317
ejected() {
	[ -z "$(holders)" ]
}

mkfs.fat -C fat.img 360 >/dev/null
fdemuctl convert fat.img "my disk.imd"

check "mount" mount -t fdemu "my disk.imd" mnt -o model=mitsubishi-m4854,speed=instant,uid=7,noexec
dev=$(holders)
check_eq "fdemu's options reach the drive" "mitsubishi-m4854 instant" \
	"$(attr "$dev" model) $(attr "$dev" speed)"
check_match "the others reach the file system" "^$dev vfat rw,noexec,.*uid=7" \
	"$(findmnt -rno SOURCE,FSTYPE,OPTIONS "$TMP/mnt")"
echo hello >mnt/note
umount mnt
fdemuctl convert "my disk.imd" after.img
check_eq "umount saves" hello "$(mtype -i after.img ::note)"
check "and ejects" eventually ejected

printf '%s\n' "$TMP/my\\040disk.imd $TMP/mnt fdemu speed=instant,nofail,x-note=1 0 0" >fstab
check "mount -a" mount -a -T fstab
check "mount -a again" mount -a -T fstab
check_eq "mounts it once" "$(holders)" "$(findmnt -no SOURCE "$TMP/mnt")"
for option in ro scratch; do
	check_fails "a writable mount does not pass for $option" "already mounted.*unmount" \
		mount -t fdemu -o "$option" "my disk.imd" mnt
done
check "remount through fstab" mount -T fstab -o remount,ro "$TMP/mnt"
check "makes it read-only" test ! -w mnt/note
umount mnt

check "the file is free at once, with -s, -n and -v" \
	mount -snv -t fdemu.msdos -o scratch,speed=instant "my disk.imd" mnt
check_eq "a subtype names the file system" msdos "$(findmnt -no FSTYPE "$TMP/mnt")"
cp "my disk.imd" before.imd
echo changed >mnt/note
umount mnt
check "scratch leaves the file alone" cmp before.imd "my disk.imd"

chmod 444 after.img
run mount -t fdemu -o speed=instant after.img mnt
check_match "a read-only file mounts read-only, and says so" "^hello 1 .*write-protected" \
	"$(<mnt/note) $(attr "$(holders)" medium/write_protect) $err"
umount mnt

# DOS 1 wrote a jump, and no parameter block; the FAT's first byte gives the format.
{
	printf '\xeb\x3c\x90' && head -c 509 /dev/zero
	for _ in 1 2; do printf '\xfe\xff\xff' && head -c 509 /dev/zero; done
} >dos1.img
truncate -s 160K dos1.img
mount -t fdemu -o ro,speed=instant,format=pc-160 dos1.img mnt
check_match "a DOS 1 disk gets dos1xfloppy" "^ro,.*dos1xfloppy" "$(findmnt -no OPTIONS "$TMP/mnt")"
umount mnt
eventually ejected

before=$(echo /sys/block/fdemu*)
check "mount -f" mount -f -t fdemu fat.img mnt
check_fails "a bad option of fdemu's" "real, instant" mount -t fdemu -o speed=fast fat.img mnt
check_eq "is misuse" 1 "$status"
check_fails "a bad option of the file system's" "option 'nonsense'" \
	mount -t fdemu -o speed=instant,model=teac-fd55f,strap=IU=0,nonsense fat.img mnt
check_eq "is a failed mount" 32 "$status"
check_eq "none of these leaves a disk or a drive" "$before" "$(holders)$(echo /sys/block/fdemu*)"
finish

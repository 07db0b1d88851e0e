#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Images on awkward file systems: they are saved, or insert says at once that they cannot be.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
need_module
need_programs mkfs.fat mkfs.minix mkfs.ext4 chattr
cd "$TMP" || exit 1

teardown() {
	umount -q "$TMP/mnt" "$TMP/host"
}

# new_host MKFS TYPE [OPTIONS]: a file system on host/, with a copy of fat.img.
new_host() {
	umount -q host
	rm -f host.img && truncate -s 4M host.img
	"$1" host.img &>/dev/null && mount -t "$2" -o "loop,${3:-}" host.img host &&
		cp fat.img host/disk.img
}

check_saves() {
	run fdemuctl insert --speed instant host/disk.img
	check_eq "$1: the disk goes in with no warning" "" "$err"
	echo "$1" | mcopy -o -i "$out" - ::note
	fdemuctl eject "$out"
	check_eq "$1: it is saved, and nothing is left beside it" "$1 disk.img" \
		"$(mtype -i host/disk.img ::note) $(ls -A host)"
}

# check_protected NAME REASON [WRAPPER]...
check_protected() {
	local before

	before=$(ls -A host)
	run "${@:3}" fdemuctl insert --speed instant host/disk.img
	check_match "$1: the disk is write-protected, with the reason" "^1 .*write-protected.*$2" \
		"$(attr "$out" medium/write_protect) $err"
	fdemuctl eject "$out"
	check_eq "$1: the trial leaves nothing" "$before" "$(ls -A host)"
}

modprobe loop
mkdir host mnt
mkfs.fat -C fat.img 360 >/dev/null

for options in check=normal check=strict dotsOK=yes; do
	new_host mkfs.fat msdos "$options"
	check_saves "msdos,$options"
done
echo "left by a keeper that was killed" >host/fd12ab56.~sv
check_saves "msdos, after a kill"
new_host mkfs.fat vfat
check_saves vfat
new_host mkfs.minix minix
check_saves minix

if new_host mkfs.ext4 ext4 2>/dev/null; then
	chattr +a host
	check_protected "an append-only folder" "only be added to"
	chattr -a host
else
	skip "an append-only folder" "this kernel has no ext4"
	new_host mkfs.minix minix
fi
check_protected "a limit on file size" "File too large" bash -c 'ulimit -f 100; "$@"' -
chown 7 host/disk.img
check_protected "no right to give files away" "owner and mode" setpriv --bounding-set -chown

umount host
mount -t tmpfs -o size=1M host host
cp --sparse=never fat.img host/disk.img
head -c 500K /dev/zero >host/filler
check_protected "no room for a second copy" "second copy.*No space"

rm host/filler
mount -t fdemu -o speed=instant host/disk.img mnt
dev=$(findmnt -no SOURCE "$TMP/mnt")
head -c 500K /dev/zero >host/filler
echo late >mnt/note
umount mnt
check_match "a disk that fills its host stays in after umount" "^1 .*No space" \
	"$(attr "$dev" medium/present) $(attr "$dev" medium/save_error)"
rm host/filler
check "and is ejected once there is room" eventually attr_is "$dev" medium/present 0
check_eq "with its file saved, and no error left" late \
	"$(mtype -i host/disk.img ::note)$(attr "$dev" medium/save_error)$(attr "$dev" last_error)"
finish

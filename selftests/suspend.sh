#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The machine can be suspended whatever a drive is doing, and the I/O then ends as it should.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/lib.sh"
need_module
need_programs mkfs.ext4

delay=/sys/module/suspend/parameters/pm_test_delay
if ! grep -qw freeze /sys/power/state 2>/dev/null || [ ! -w /sys/power/pm_test ]; then
	skip "suspend" "this kernel has no pm_test"
	finish
fi
old_delay=$(cat $delay)

teardown() {
	echo none >/sys/power/pm_test
	echo "$old_delay" >$delay
	fdemuctl eject --force "$dev"
	umount -l "$TMP/host"
}

# Freeze every process and thaw it again. The devices are left alone.
suspend() {
	echo freezer >/sys/power/pm_test && echo 0 >$delay && echo freeze >/sys/power/state
}

# The image lies on a file system whose journal is frozen too.
truncate -s 4M "$TMP/host.img"
mkfs.ext4 -q "$TMP/host.img"
mkdir "$TMP/host"
mount -o loop "$TMP/host.img" "$TMP/host"
head -c 256256 /dev/urandom >"$TMP/host/disk.img"
head -c 20480 /dev/urandom >"$TMP/new"
dev=$(fdemuctl insert --format ibm-3740 "$TMP/host/disk.img")

dd if="$dev" of="$TMP/copy" bs=256000 count=1 iflag=direct status=none &
sleep 1
check "during a long transfer" suspend
check "the transfer ends" wait $!
check "with the right data" cmp -n 256000 "$TMP/copy" "$TMP/host/disk.img"
check_eq "the speed is as it was" real "$(attr "$dev" speed)"

dd if="$TMP/new" of="$dev" bs=512 oflag=sync status=none &
for round in 1 2 3; do
	sleep 0.3
	check "during an fsync, round $round" suspend
done
check "every fsync succeeds" wait $!
check "and the image has the data" cmp -n 20480 "$TMP/new" "$TMP/host/disk.img"

# By then the keeper wants to save, though nobody waits for it.
exec 3<"$dev"
dd if=/dev/zero of="$dev" bs=32k seek=1 count=6 oflag=direct status=none &
sleep 4.9
check "during a long write" suspend
check "the write ends" wait $!
exec 3<&-
check "and is saved" cmp -n 196608 -i 0:32768 /dev/zero "$TMP/host/disk.img"

echo 'wait 100s' | fdemuctl lines "$dev" 2>"$TMP/script" &
script=$!
sleep 0.5
dd if="$dev" of="$TMP/copy" count=1 iflag=direct status=none &
sleep 0.5
check "while a read waits for a claim" suspend
check "the read ends" wait $!
check "with the right data" cmp -n 512 "$TMP/copy" "$TMP/new"
kill $script 2>/dev/null
wait $script

started=$SECONDS
dd if="$dev" of=/dev/null bs=32k count=1 iflag=direct status=none
check "the drive is slow again" test $((SECONDS - started)) -ge 2
finish

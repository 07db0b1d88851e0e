#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The machine can be suspended whatever a drive is doing, and the I/O then ends as it should.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
need_module
need_programs mkfs.ext4 cpmcp fusermount3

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
	umount -q "$TMP/files" "$TMP/host"
	[ -z "${slow:-}" ] || rmmod null_blk
}

# Freeze every process and thaw it again. The devices are left alone.
suspend() {
	echo freezer >/sys/power/pm_test && echo 0 >$delay && echo freeze >/sys/power/state
}

# The image lies on a file system whose journal is frozen too, and on a slow disk, so that
# the keeper is caught in the middle of its saves.
mkdir "$TMP/host" "$TMP/files"
if modprobe -q --first-time null_blk nr_devices=1 gb=1 memory_backed=1 irqmode=2 \
	completion_nsec=80000000; then
	slow=1
	mkfs.ext4 -q -E nodiscard,lazy_journal_init /dev/nullb0 4M
	mount /dev/nullb0 "$TMP/host"
fi
head -c 256256 /dev/urandom >"$TMP/host/disk.img"
head -c 10240 /dev/urandom >"$TMP/new"
dev=$(fdemuctl insert --format ibm-3740 "$TMP/host/disk.img" 2>/dev/null)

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
if [ -n "${slow:-}" ]; then
	check "which were not the last" kill -0 $!
else
	skip "which were not the last" "needs null_blk, for a slow disk"
fi
check "every fsync succeeds" wait $!
check "and the image has the data" cmp -n 10240 "$TMP/new" "$TMP/host/disk.img"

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
wait $script

started=$SECONDS
dd if="$dev" of=/dev/null bs=32k count=1 iflag=direct status=none
check "the drive is slow again" test $((SECONDS - started)) -ge 2

filler 256256 >"$TMP/cpm.img"
seq 30000 >"$TMP/long.txt"
cpmcp -f ibm-3740 -T raw "$TMP/cpm.img" "$TMP/long.txt" 0:
modprobe fuse
fdemuctl mount "$(fdemuctl insert --scratch "$TMP/cpm.img" 2>/dev/null)" "$TMP/files"
cp "$TMP/files/LONG.TXT" "$TMP/copy" &
sleep 3
check "a copy through FUSE is under way" kill -0 $!
check "during that copy" suspend
check "the copy ends" wait $!
check "with the right data" cmp "$TMP/copy" "$TMP/long.txt"
finish

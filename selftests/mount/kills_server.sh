#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Kill the FUSE server at seeded points in a stream of files, at the drive's real speed. The file
# system must be consistent, and have all that fsync acknowledged. FDEMU_KILLS says how often.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/file_stream.sh
. "$TOP/selftests/lib/file_stream.sh"
need_mount_helper
need_programs mkfs.cpm fsck.cpm mkfs.fat mcopy pgrep
TMPDIR=$TMP

# The file that was cut off is written again, so that the stream has no short one in it.
# shellcheck disable=SC2317
kill_once() {
	local dev server

	stream_mount "$1" mnt real || return
	dev=$(findmnt -no SOURCE "$TMP/mnt")
	server=$(pgrep -nx fdemu-server)
	stream_write mnt $((stream_last ? stream_last : 1)) >filed &
	sleep "$((RANDOM % 8)).$((RANDOM % 10))$((RANDOM % 10))"
	kill -KILL "$server"
	wait $!
	umount mnt || return
	acknowledged=0
	while read -r _ number; do acknowledged=$number; done <filed
	filed=$((filed + !!acknowledged))
	fdemuctl eject "$dev" 2>/dev/null
	stream_judge "$1" "$acknowledged"
}

stream_begin
RANDOM=3740
for image in disk.cpm disk.fat; do
	stream_last=0 filed=0
	stream_create "$image"
	for ((point = 1; point <= ${FDEMU_KILLS:-3}; point++)); do
		check "$image is sound after kill $point" kill_once "$image" || break
	done
	check "$image: fsync had acknowledged some files" test "$filed" -gt 0
done
finish

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# A stream of numbered files on a disk that the FUSE server mounts, for the tests that cut it off.
# Each file is written with fsync, and then an older one is removed. An image's extension is its
# file system: cpm or fat. Other implementations make it, and judge what is left of it.

# The files before the last that are always on the disk.
STREAM_KEEPS=3

stream_begin() {
	seq 100000 >"$TMPDIR/numbers"
}

# stream_create IMAGE
stream_create() {
	case $1 in
	*.cpm) filler 256256 >"$1" ;;
	*.fat) mkfs.fat -C "$1" 360 >/dev/null ;;
	esac
}

# stream_mount IMAGE FOLDER SPEED
stream_mount() {
	case $1 in
	*.cpm) mount -t fdemu -o "speed=$3,format=ibm-3740,diskdef=ibm-3740" "$1" "$2" ;;
	*.fat) mount -t fdemu -o "speed=$3,fstype=fat" "$1" "$2" ;;
	esac
}

# stream_contents NUMBER [OPERAND]...: up to 20 KiB, so that some take two of CP/M's entries.
stream_contents() {
	dd if="$TMPDIR/numbers" iflag=skip_bytes skip="$1" bs=4096 count=$(($1 % 5 + 1)) \
		status=none "${@:2}"
}

# stream_write FOLDER FIRST: go on until a write fails, and print the number of each that is done.
stream_write() {
	local n

	for ((n = $2; ; n++)); do
		stream_contents "$n" of="$1/$n" conv=fsync || return 0
		echo "filed $n"
		rm -f "$1/$((n - STREAM_KEEPS))" "$1/$((n - STREAM_KEEPS - 1))" || return 0
	done 2>/dev/null
}

# stream_judge IMAGE ACKNOWLEDGED: fail, and say why, unless all is well. Sets $stream_last.
stream_judge() {
	local got=$TMPDIR/got n

	rm -rf "$got" && mkdir "$got"
	case $1 in
	*.cpm) fsck.cpm -n -f ibm-3740 "$1" >"$got.log" && cpmcp -f ibm-3740 "$1" '0:*' "$got" ;;
	*.fat) fsck.fat -n "$1" >"$got.log" && { mcopy -n -i "$1" '::*' "$got" || true; } ;;
	esac 2>&1 || { cat "$got.log"; return 1; }

	stream_last=0
	for n in "$got"/[0-9]*; do
		[ ! -e "$n" ] || stream_last=$((${n##*/} > stream_last ? ${n##*/} : stream_last))
	done
	((stream_last >= $2)) || { echo "the last file is $stream_last, not $2"; return 1; }
	for ((n = stream_last; n > 0 && n > stream_last - STREAM_KEEPS; n--)); do
		# The one that was being written may be short, but has nothing else in it.
		if ((n == stream_last && n > $2)); then
			stream_contents "$n" | cmp -n "$(stat -c %s "$got/$n")" - "$got/$n"
		else
			stream_contents "$n" | cmp - "$got/$n"
		fi || return
	done
}

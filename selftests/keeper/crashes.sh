#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# fdemu-guest: own
# Kill whole guests while they write to disks whose images are on ext4, on a virtio disk: sectors to
# one, and files through the FUSE server to two more. Each guest first checks what the one before it
# left. That takes a boot for each kill, so it runs only when FDEMU_CRASHES says how many; kills.c
# cuts the power far more often, within one guest.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/file_stream.sh
. "$TOP/selftests/lib/file_stream.sh"

writer=$TOP/build/selftests/keeper/kills

# serve_stream KIND ACKNOWLEDGED
serve_stream() {
	local image=/mnt/disk.$1

	[ -e "$image" ] || { stream_create "$image" && sync; }
	stream_judge "$image" "$2" && mkdir "$TMP/$1" && stream_mount "$image" "$TMP/$1" instant ||
		return
	stream_write "$TMP/$1" $((stream_last ? stream_last : 1)) | sed -u "s/^filed/$1/" &
}

# in_guest SECTORS CPM FAT: how many writes of each kind have been acknowledged.
in_guest() {
	modprobe -a virtio_blk ext4 && mount /dev/vda /mnt && mkdir -p /mnt/box && stream_begin &&
		serve_stream cpm "$2" && serve_stream fat "$3" &&
		exec "$writer" --until-killed /mnt/box "$1"
	exit 1
}

# Boot a guest, and kill it $1 files after each writer has begun. Fails if it did not get so far.
crash() {
	local left=$1 boot line
	local -A begun=()

	QEMU_ARGS="-drive file=$TMP/ext4,format=raw,if=virtio" \
		"$TOP/tools/vm/boot" -n -r -k "$FDEMU_KERNEL" -m "$writer" "$TOP/selftests/keeper/crashes.sh" \
		"${last[acknowledged]}" "${last[cpm]}" "${last[fat]}" >"$TMP/pipe" &
	boot=$!
	while read -r line; do
		if [[ $line =~ ^(acknowledged|cpm|fat)\ ([0-9]+)$ ]]; then
			last[${line% *}]=${line#* } begun[${line% *}]=1
			[[ ${#begun[@]} == 3 && $line != acknowledged* ]] || continue
			((--left != 0)) || kill "$boot"
		elif [[ $line != "TAP version"* ]]; then
			note "$line"
		fi
	done <"$TMP/pipe"
	wait "$boot"
	((left <= 0))
}

[ $# = 0 ] || in_guest "$@"
[[ ${FDEMU_CRASHES:-} =~ ^[1-9][0-9]*$ ]] || skip_all "FDEMU_CRASHES does not say how many"
[ -n "${FDEMU_KERNEL:-}" ] || skip_all "boots its own guests; use selftests/run"
PATH=$PATH:/usr/sbin
need_programs mkfs.ext4 mkfs.fat fsck.cpm

make -s -C "$TOP" build/selftests/keeper/kills >/dev/null
mkfifo "$TMP/pipe"
truncate -s 16M "$TMP/ext4"
mkfs.ext4 -q "$TMP/ext4"

declare -A last=([acknowledged]=0 [cpm]=0 [fat]=0)
RANDOM=3740
crash 1 || fail "the first guest writes"
for ((kill = 1; kill <= FDEMU_CRASHES; kill++)); do
	name="write ${last[acknowledged]} and files ${last[cpm]} and ${last[fat]} survive kill $kill"
	if crash $((RANDOM % 6 + 1)); then pass "$name"; else fail "$name"; fi
done
finish

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# fdemu-guest: own
# Kill whole guests while they write to a disk whose image is on ext4, on a virtio disk. Each guest
# first checks what the one before it left. That takes a boot for each kill, so it runs only when
# FDEMU_CRASHES says how many; kills.c cuts the power far more often, within one guest.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/lib.sh"

[[ ${FDEMU_CRASHES:-} =~ ^[1-9][0-9]*$ ]] || skip_all "FDEMU_CRASHES does not say how many"
[ -n "${FDEMU_KERNEL:-}" ] || skip_all "boots its own guests; use selftests/run"
PATH=$PATH:/usr/sbin
need_programs mkfs.ext4

writer=$TOP/build/selftests/kills
acknowledged=0

# Boot a guest and kill it after $1 more writes. Fails if it did not get so far.
crash() {
	local left=$1 boot line

	# shellcheck disable=SC2016
	QEMU_ARGS="-drive file=$TMP/ext4,format=raw,if=virtio" \
		"$TOP/tools/vm/boot" -n -r -k "$FDEMU_KERNEL" -m "$writer" sh -c \
		'modprobe -a virtio_blk ext4 && mount /dev/vda /mnt && mkdir -p /mnt/box &&
		 exec "$0" --until-killed /mnt/box "$1"' "$writer" "$acknowledged" >"$TMP/pipe" &
	boot=$!
	while read -r line; do
		if [[ $line =~ ^acknowledged\ ([0-9]+)$ ]]; then
			acknowledged=${BASH_REMATCH[1]}
			((--left != 0)) || kill "$boot"
		else
			note "$line"
		fi
	done <"$TMP/pipe"
	wait "$boot"
	((left <= 0))
}

make -s -C "$TOP" build/selftests/kills >/dev/null
mkfifo "$TMP/pipe"
truncate -s 16M "$TMP/ext4"
mkfs.ext4 -q "$TMP/ext4"

RANDOM=3740
crash 1 || fail "the first guest writes"
for ((kill = 1; kill <= FDEMU_CRASHES; kill++)); do
	name="write $acknowledged survives kill $kill"
	if crash $((RANDOM % 20 + 1)); then pass "$name"; else fail "$name"; fi
done
finish

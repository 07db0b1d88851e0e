# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# Sourced by ../seed.

# Few cylinders keep an input small. The standard disk is whole, so that it is known, and written.
seed_cpm() {
	local layout shape disk

	for layout in 77x1x26x128:boot=2:skew=6:block=1024:dir=64 \
		6x2x5x512:out-back:boot=1:skew=2:block=2048:dir=64:exm=0 \
		8x1x4x1024:boot=0:block=1024:dir=32:inverted; do
		IFS=x read -ra shape <<<"${layout%%:*}"
		disk=$dir/cpm/${layout%%:*}
		create --cylinders "${shape[0]}" --sides "${shape[1]}" --sectors "${shape[2]}" \
			--sector-size "${shape[3]}" --container imd "$disk"
		seq 200 | "$FDEMUCTL" put --diskdef "$layout" "$disk" SMALL.TXT
		head -c 17000 /dev/zero | "$FDEMUCTL" put --diskdef "$layout" "$disk" 3/LONG.COM
		head -c 1024 /dev/zero | "$FDEMUCTL" put --diskdef "$layout" "$disk" '!!!TIME&.DAT'
	done
}

seed_cpm

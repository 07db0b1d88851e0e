#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# usage: FDEMUCTL=build/fdemuctl Documentation/surface.sh >Documentation/surface.svg
# Draw an invented IBM Diskette 2D. Its damage is made by erasing flux in an HFE file.
set -eu

fdemuctl=${FDEMUCTL:-fdemuctl}
tmp=$(mktemp -d)
trap 'rm -rf "$tmp"' EXIT
disk=$tmp/payroll.hfe

# erase CYLINDER SIDE BYTE: two bytes of a track. HFE gives each side 256 bytes of a block of 512.
erase() {
	local at=$((2 * $3)) blocks=82

	dd if=/dev/zero of="$disk" bs=1 count=4 conv=notrunc status=none \
		seek=$(((2 + $1 * blocks + at / 256) * 512 + $2 * 256 + at % 256))
}

"$fdemuctl" create --format ibm-2d-256 --skew 1 "$disk"

# A sector starts every 372 bytes from 146; its ID mark is 14 bytes in, and its data mark 58.
sector() {
	echo $((146 + 372 * $1 + $2))
}

# A scratch across side 0, and a dent in side 1.
for cyl in {18..52}; do
	erase "$cyl" 0 "$(sector $((6 + (cyl - 18) / 9)) 100)"
done
for cyl in {58..66}; do
	erase "$cyl" 1 "$(sector 15 100)"
	erase "$cyl" 1 "$(sector 16 $((cyl > 59 && cyl < 65 ? 14 : 58)))"
	erase "$cyl" 1 "$(sector 17 $((cyl > 60 && cyl < 64 ? 58 : 100)))"
done

"$fdemuctl" map --svg "$disk" 2>/dev/null

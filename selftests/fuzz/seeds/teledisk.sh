# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# Sourced by ../seed.

# fdemuctl writes no Teledisk files, so these are made here.
td0_crc() {
	local crc=0 byte bit

	for byte; do
		((crc ^= byte << 8)) || :
		for ((bit = 0; bit < 8; bit++)); do
			crc=$(((crc << 1 ^ (crc >> 15) * 0xa097) & 0xffff))
		done
	done
	echo $crc
}

# td0_header LETTER LETTER VERSION
td0_header() {
	local fields=("$1" "$2" 0 0 "$3" 0 1 0 0 1)

	bytes "${fields[@]}"
	le16 "$(td0_crc "${fields[@]}")"
}

# Sectors of zeros, whose CRC is 0, by each method; and one with no data.
td0_track() {
	bytes 4 "$1" 0 "$(td0_crc 4 "$1" 0)"
	bytes "$1" 0 1 0 0 0 129 0 0
	head -c 128 /dev/zero
	bytes "$1" 0 2 0 4 0 5 0 1 64 0 0 0
	bytes "$1" 0 3 0 2 0 9 0 2 0 2 0 0 1 63 0 0
	bytes "$1" 0 4 0 32 0
}

seed_teledisk() {
	local file

	{ td0_header 84 68 21; td0_track 0; td0_track 1; bytes 255; } >"$dir/td0/plain"
	{ td0_header 116 100 21; td0_track 0; } >"$dir/td0/lzh"
	{ td0_header 116 100 11; le16 6; bytes 255 240 15; } >"$dir/td0/lzw"
	for file in "${FDEMU_SAMPLES:-/nonexistent}"/*/*.td0; do
		[ ! -f "$file" ] || cp -f "$file" "$dir/td0/"
	done
}

seed_teledisk

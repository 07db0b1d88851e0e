# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# Sourced by ../seed.

# The first byte picks the format and how much is put.
seed_labels() {
	local number=0 format disk=$tmp/disk.img

	for format in ibm-3740 ibm-2d-256; do
		create --format $format "$disk"
		seq 5 | "$FDEMUCTL" put --format $format --text "$disk" CARDS
		seq 200 | "$FDEMUCTL" put --format $format --ascii --record-length 300 "$disk" DATA
		{ bytes $((number + 64)); head -c 1792 "$disk"; } >"$dir/labels/$format"
		{ bytes $((number + 4)); head -c 11000 "$disk"; } >"$dir/labels/$format-text"
		number=$((number + 1))
	done
}

seed_labels

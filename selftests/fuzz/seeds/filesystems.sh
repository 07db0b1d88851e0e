# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# Sourced by ../seed.

# The disks that the file systems' own tests lay out, each named after what it holds.
seed_filesystems() {
	local source type

	for source in "$(dirname "$0")"/../host/fs/fs_*.c; do
		FDEMU_CORPUS=$dir/probes "${FDEMUCTL%/*}/selftests/host/fs/$(basename "$source" .c)" \
			>"$tmp/log" 2>&1 || { cat "$tmp/log" >&2; exit 1; }
	done
	rm -f "$dir"/probes/unknown-*
	for source in "$dir"/probes/*-*; do
		type=${source##*/} type=${type%-*}
		[ ! -d "$dir/$type" ] || cp "$source" "$dir/$type"
	done
	for type in ibm-3740 ibm-2d-256; do
		source=$dir/ibm-labels/$type.imd
		create --format $type "$source"
		seq 5 | "$FDEMUCTL" put --text "$source" CARDS
		seq 200 | "$FDEMUCTL" put --ascii --record-length 300 "$source" DATA
	done
}

seed_filesystems

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The files that a release puts on CP/M and FAT volumes come out whole.
# shellcheck source=selftests/release/lib.sh
. "$(dirname "$0")/lib.sh"

# fill IMAGE OPTION...: have the release put the files in the folder "in" on a volume.
fill() {
	local file

	for file in in/*; do
		"$OLD" put "${@:2}" "$1" "${file#in/}" "$file" || return
	done
}

# extract IMAGE [OPTION]...: this fdemuctl gives back just those files.
extract() {
	rm -rf out && "$NEW" extract "${@:2}" "$1" out && diff -r in out
}

# Print each layout in the release's manual, with its cylinders, sides, sectors and sector size.
cpm_layouts() {
	# shellcheck disable=SC2016
	sed -nE 's/^``([^`]+)`` [\\* ]*([0-9]+)×([12])×([0-9]+)×([0-9]+) .*/\1 \2 \3 \4 \5/p' \
		"$tree/Documentation/cpm.rst"
}

# try_cpm LAYOUT CYLINDERS SIDES SECTORS BYTES
try_cpm() {
	local shape=(--cylinders "$2" --sides "$3" --sectors "$4" --sector-size "$5") image=cpm.imd

	# ImageDisk cannot hold the Altair's hard sectors.
	[ "$5" != 137 ] || shape+=(--framing bare) image=cpm.img
	[ "$1" != mds-dd ] || shape+=(--encoding m2fm)
	rm -f "$image" && "$OLD" create "${shape[@]}" "$image" && fill "$image" --diskdef "$1" ||
		return
	# Two names were corrected to their machine's layouts. The old disks need no option.
	case $release/$1 in
	99e89e7/mms-[58]-ds) extract "$image" ;;
	*) extract "$image" --diskdef "$1" ;;
	esac
}

# try_fat KIB CONTAINER
try_fat() {
	rm -f fat.* && mkfs.fat -C fat.img "$1" && "$OLD" convert -c "$2" fat.img fat.out &&
		fill fat.out && extract fat.out
}

# shellcheck disable=SC2317
hold_to_release() {
	local layouts layout size container

	"$OLD" put --help | grep -q -- --diskdef || return 0
	mkdir in && seq 8000 >in/LONG.TXT && echo short >in/SHORT.TXT
	head -c 9000 "$tree/COPYING" >in/PROSE.DOC

	mapfile -t layouts < <(cpm_layouts)
	check "$release: its manual names the CP/M layouts" test "${#layouts[@]}" -gt 40
	for layout in "${layouts[@]}"; do
		# shellcheck disable=SC2086
		check "$release: CP/M, ${layout%% *}" try_cpm $layout
	done

	echo long >"in/A long name.text"
	for size in 360 720 1200 1440; do
		for container in raw imd; do
			check "$release: FAT, $size KiB, $container" try_fat $size $container
		done
	done
}

for_each_release hold_to_release
finish

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# File systems that MAME's imgtool and floptool write or read too.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"
need_programs imgtool floptool
cd "$TMP" || exit 1

# Lengths about the end of a sector, and of an ISIS link sector's 62.
mkdir files
for bytes in 1 256 7936 7937; do
	seq "$bytes" 99999 | head -c "$bytes" >"files/F$bytes.DAT"
done

# extracted IMAGE FOLDER: that folder of the disk has the files, besides the system's own.
# shellcheck disable=SC2317 # check calls it.
extracted() {
	rm -rf out
	"$FDEMUCTL" extract "$1" out && diff -r -x 'ISIS.*' files "out/$2"
}

for density in sd dd; do
	floptool flopcreate mds2 "isis_$density" isis.img
	for file in files/*; do
		floptool flopwrite mds2 isis isis.img "$file" "${file#*/}"
	done
	check "floptool's ISIS-II disk ($density)" extracted isis.img .
done

for shape in 1:35 2:80; do
	rm -f os9.dsk
	{
		imgtool create coco_os9_os9 os9.dsk --heads="${shape%:*}" --tracks="${shape#*:}"
		imgtool mkdir coco_os9_os9 os9.dsk SUB
		for file in files/*; do
			imgtool put coco_os9_os9 os9.dsk "$file" "SUB/${file#*/}"
		done
	} >/dev/null
	check "imgtool's OS-9 disk ($shape)" extracted os9.dsk SUB
done

finish

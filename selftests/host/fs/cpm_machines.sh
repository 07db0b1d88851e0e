#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Each layout that the manual says cpmtools has too is the same in both.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"
need_programs cpmcp fsck.cpm
cd "$TMP" || exit 1

# size: the entries and blocks of the volume in disk.img, as cpmtools counts them.
size() {
	fsck.cpm -n "${cpm[@]}" disk.img |
		sed -n 's|.*/\([0-9]*\) files.*/\([0-9]*\) blocks|\1 \2|p'
}

# A file over many tracks and entries shows the skew, sides, pointers and extents.
same_disk() {
	cp disk.img ours.img
	cpmcp "${cpm[@]}" disk.img in 0:IN && "$FDEMUCTL" put "${ours[@]}" ours.img IN <in &&
		cmp disk.img ours.img
}

# shellcheck disable=SC2016 # The backquotes are the manual's.
rows=$(sed -n 's/^``\(.*\)`` \\\* *\([0-9×]*\) .*/\1 \2/p' "$TOP/Documentation/cpm.rst")
check_eq "the manual stars every such layout" "$(wc -l <<<"$rows")" \
	"$(grep -cE '^.\{ ".*(CPMTOOLS|BOTH|AMSTRAD),$' "$TOP/tools/libfdemu/fs/systems/cpm/machines.c")"

while read -r name cylinders sides sectors bytes; do
	cpm=(-f "$name" -T "raw,pcw720")
	ours=(--diskdef "$name" --cylinders "$cylinders" --sides "$sides" --sectors "$sectors"
	      --sector-size "$bytes")
	[ "$name" != mds-dd ] || ours+=(--encoding m2fm)
	total=$((cylinders * sides * sectors * bytes))
	filler "$total" >disk.img
	extents=$((total / 24576))
	seq "$total" | head -c $((extents * 16384 + 4096)) >in

	check "$name: both write a file alike" same_disk
	check_eq "$name: the entries and the blocks" "$(size)" \
		"$("$FDEMUCTL" info "${ours[@]}" disk.img | tr -s ' \n' ' ' |
		   sed -n 's/.* \([0-9]*\) blocks of [0-9]* KiB, \([0-9]*\) dir.*/\2 \1/p')"
done <<<"${rows//×/ }"

# These would be a CPC's IDs, which rule out a skew, if they were in the file.
skewed=(--cylinders 40 --sides 1 --sectors 9 --sector-size 512 --first-sector 193)
filler 184320 >disk.img
cat "$TOP"/Documentation/*.rst | head -c 120000 >in
"$FDEMUCTL" put "${skewed[@]}" --diskdef 40x1x9x512:skew=4:block=1024:dir=64 disk.img IN <in
check "a raw image's IDs state no layout" cmp in <("$FDEMUCTL" get "${skewed[@]}" disk.img IN)

# A raw image with the volume's tracks in a row, of a layout whose side 1 comes back.
filler 368640 >disk.img
cat "$TOP"/Documentation/*.rst "$TOP"/tools/fdemuctl/*/*.c | head -c 300000 >in
"$FDEMUCTL" put --format pc-360 --diskdef 40x2x9x512:boot=3:block=2048:dir=96 disk.img IN <in
check "mms-5-ds in the volume's own order" cmp in <("$FDEMUCTL" get --diskdef mms-5-ds disk.img IN)

finish

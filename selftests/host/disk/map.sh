#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The surface map, with angles worked out from the track layouts.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"
cd "$TMP" || exit 1

# Sector n runs from byte 146 + 1202 n for 1086, of 10416: 64 columns put its ends at these.
#   1-8, 8-15, 16-22, 23-30, 30-37, 38-44, 45-52, 53-59
"$FDEMUCTL" create --format pc-1232 --cylinders 3 --sides 1 disk.hfe
run "$FDEMUCTL" map disk.hfe
check_eq "sectors are at their angles, and like tracks share a line" \
	" 0-2  .>mmmmmmMmmmmmm.Mmmmmm.MmmmmmmMmmmmmm.Mmmmmm.Mmmmmmm.Mmmmmm....." \
	"$(grep '^ 0' <<<"$out")"
check_eq "a pipe gets no colour" "" "${out//[^$'\e']/}"

# Erase two bytes at byte 2816 of cylinder 1.
dd if=/dev/zero of=disk.hfe bs=1 count=4 seek=$(((2 + 82 + 22) * 512)) conv=notrunc status=none
run "$FDEMUCTL" map disk.hfe
check_eq "a bad sector is drawn and named" \
	"    1 .>mmmmmmMmmmmmm.Xxxxxx.MmmmmmmMmmmmmm.Mmmmmm.Mmmmmmm.Mmmmmm..... X3" \
	"$(grep '^    1' <<<"$out")"
check_match "the legend counts" 'Mm MFM \(23\) +Xx data CRC error \(1\)' "$out"
run "$FDEMUCTL" map --color always disk.hfe
check_match "colour can be asked for" $'\e\\[0;97;41mXxxxxx\e' "$out"

name=$'<b>&"\e.hfe'
cp disk.hfe "$name"
run "$FDEMUCTL" map --svg "$PWD/$name"
check_match "a file's name stays text in SVG" '<title>&lt;b&gt;&amp;&quot;\\x1b.hfe</title>' "$out"
# Cylinder 1's ring is 2 pi 2424 long; sector 3 is from byte 2550 to 3636.
check_match "a bad sector is a dash at its angle" \
	'r="2424"[^>]*dasharray="0 3729 1588 [0-9]+"><title>cylinder 1 sector 3: data CRC' "$out"
if command -v rsvg-convert >/dev/null; then
	check "the SVG renders" rsvg-convert -o map.png <<<"$out"
else
	skip "the SVG renders" "needs rsvg-convert"
fi

check "the manual's picture is what Documentation/surface.sh makes" \
	cmp "$TOP/Documentation/surface.svg" <("$TOP/Documentation/surface.sh")

finish

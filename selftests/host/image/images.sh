#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# fdemuctl formats, create, info and convert, as a user meets them.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"
need_programs jq gzip
# shellcheck source=selftests/host/lib/images.sh
. "$TOP/selftests/host/lib/images.sh"
cd "$TMP" || exit 1

check_eq "formats has typed JSON" '[77,256256,true]' "$("$ctl" formats --json |
	jq -c '.formats[] | select(.name == "ibm-3740") | [.cylinders, .bytes, .labelled]')"

# create

check "create makes a raw image" "$ctl" create --format ibm-3740 new.img
check_eq "of the format's size" 256256 "$(stat -c %s new.img)"
check_match "with one notice about its labels" $'^[^\n]*deleted-data marks[^\n]*$' "$err"
check_fails "create never overwrites" "exists; --force" "$ctl" create --format pc-360 new.img
check "unless forced" "$ctl" create --force --format pc-360 new.img
check_eq "and then says nothing" "368640 " "$(stat -c %s new.img) $err"
run "$ctl" create --format intel-m2fm intel.img
check_match "an ambiguous size is pointed out" "open it with --format intel-m2fm" "$err"
# shellcheck disable=SC2046
opens "with the option that opens it" intel-m2fm "" $(advice "open it with") intel.img
run "$ctl" create --format pc-360 --sectors 12 bad.img
check_match "a layout that does not fit is misuse" "^2 .*does not fit" "$status $err"
check_fails "a misleading name is refused" "not written" "$ctl" create --format pc-360 x.img.gz
check_fails "Teledisk is not written" "only read" "$ctl" create --format pc-360 x.td0
check_fails "ImageDisk has no hard sectors" "raw image" "$ctl" create --format altair x.imd
check_fails "raw has no blank disks" "blank" "$ctl" create --blank --format pc-360 x.img
for container in imd hfe; do
	"$ctl" create --blank --format pc-360 "blank.$container"
	check_eq "a blank $container disk keeps its shape" '["blank",0,40,2,300]' \
		"$(field 'format, .images[0].bytes, .images[0].cylinders, .images[0].sides,
			  .images[0].rpm' "blank.$container" | jq -sc .)"
done

"$ctl" create --format ibm-2d-256 --interleave 2 --comment $'one "\e[2J\ntwo' -c imd labels
check_eq "ImageDisk keeps the labels' marks" 44 "$(field deleted_sectors labels)"
check_eq "and the comment" '"one \"\u001b[2J\ntwo"' "$(field comment labels)"
run "$ctl" info labels
check_match "which reaches a terminal as text" 'one "\\x1b\[2J' "$out"
check_match "info gives the layouts" "cylinders 1-76: mfm 500 kbit/s, 26 x 256.*interleave 2" "$out"
check_match "and the command" "fdemuctl ls labels" "$out"
check_eq "and the two-headed drives" \
	'["memorex-552","remex-rfd4000","remex-rfd4001","mitsubishi-m4854"]' \
	"$(field models labels)"

# convert

noise 1021696 >2d.img
"$ctl" convert 2d.img 2d.imd
check "raw goes through ImageDisk" "$ctl" convert 2d.imd back.img
check_eq "and back, with no loss" "" "$err$(cmp 2d.img back.img)"
check_fails "convert never overwrites" "exists" "$ctl" convert labels back.img
ln 2d.imd link.imd
check_fails "nor touches its input" "is the input" "$ctl" convert --force 2d.imd link.imd
check "convert to raw succeeds" "$ctl" convert --force labels back.img
check_match "and says what is lost" "lost.*154 tracks' interleave or skew, the comment" "$err"
run "$ctl" convert --format pc-320 2d.img padded.imd
check_match "and so does dropping a raw image's tail" "lost.*694016 bytes of padding" "$err"
run "$ctl" create --format ibm-3740 --sectors 25 unusual.imd
check_match "a layout that would pass for damage is pointed out" "open it with.*--sectors 25" "$err"
# shellcheck disable=SC2046
opens "with options that show none" 77x1 "" $(advice "open it with") unusual.imd
{ cat 2d.imd; printf '\r\n'; } >mailed.imd
check_eq "a line end after the last track is padding" '"ibm-2d-256"' "$(field format mailed.imd)"
{ cat 2d.imd; printf '\x1a'; head -c 4000 /dev/zero; } >blocked.imd
check_eq "so are an end-of-text mark and zeros" '"ibm-2d-256"' "$(field format blocked.imd)"
mkdir empty
head -c 5000 2d.imd >cut.imd
check_fails "a cut file is refused" "offset 5000, inside cylinder 0 side 1" \
	"$ctl" convert cut.imd empty/out.img
check_eq "and leaves nothing behind" "" "$(ls -A empty)"
check_eq "an image can come through a pipe" '"ibm-2d-256"' "$(field format <(cat 2d.imd))"

if command -v dsktrans >/dev/null; then
	noise 368640 >360.img
	"$ctl" convert --format pc-360 --interleave 2 --skew 1 360.img 360.imd
	dsktrans -itype imd -otype raw -format ibm360 360.imd libdsk.img >/dev/null 2>&1
	check "libdsk reads our ImageDisk files" cmp 360.img libdsk.img
else
	skip "libdsk reads our ImageDisk files" "needs dsktrans"
fi

finish

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Containers go both ways between fdemuctl and MAME's floptool and LibDsk's dsktrans.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"
need_programs floptool dsktrans

ctl=$(realpath "$FDEMUCTL")
cd "$TMP" || exit 1

# Each disk is named after our format, and has a name in either tool.
declare -A bytes=([pc-360]=368640 [jv1-40]=102400 [pc-1232]=1261568 [coco-35]=161280)
declare -A mame=([pc-360]=pc [jv1-40]=jv1 [pc-1232]=pc98 [coco-35]=jvc)
declare -A libdsk=([pc-360]=ibm360 [jv1-40]=bbc100)
for format in "${!bytes[@]}"; do
	seq 300000 | head -c "${bytes[$format]}" >"$format"
done

# These take a FORMAT, and the container's name in the tool that is run.
ours() {
	"$ctl" convert --force --format "$1" --container "$2" "$1" file
}

floptool_reads() {
	floptool flopconvert "$2" "${mame[$1]}" file out && cmp "$1" out
}

dsktrans_reads() {
	rm -f out
	dsktrans -itype "$2" -otype raw -format "${libdsk[$1]}" file out && cmp "$1" out
}

floptool_makes() {
	floptool flopconvert "${mame[$1]}" "$2" "$1" file >/dev/null
}

dsktrans_makes() {
	rm -f file
	dsktrans -itype raw -otype "$2" -format "${libdsk[$1]}" "$1" file >/dev/null 2>&1
}

we_read() {
	"$ctl" convert --force file out.img && cmp "$1" out.img
}

# floptool 0.251 takes all of a D88 or CPC DSK file for MFM, and makes no raw image of 8-inch FM.
while read -r tool format container theirs; do
	ours "$format" "$container"
	check "$tool reads our $container file of $format" "${tool}_reads" "$format" "$theirs"
done <<-EOF
	floptool pc-360 dmk dmk
	floptool jv1-40 dmk dmk
	floptool pc-360 jv3 jv3
	floptool jv1-40 jv3 jv3
	floptool pc-360 d88 d88
	floptool pc-1232 d88 d88
	floptool pc-360 cpcdsk dsk
	floptool pc-360 edsk dsk
	dsktrans pc-360 jv3 jv3
	dsktrans jv1-40 jv3 jv3
	dsktrans pc-360 cpcdsk dsk
	dsktrans pc-360 edsk edsk
	dsktrans jv1-40 edsk edsk
EOF

while read -r tool format theirs; do
	"${tool}_makes" "$format" "$theirs"
	check "we read $tool's $theirs file of $format" we_read "$format"
done <<-EOF
	floptool jv1-40 jv3
	floptool coco-35 vdk
	dsktrans pc-360 jv3
	dsktrans jv1-40 jv3
	dsktrans pc-360 dsk
	dsktrans jv1-40 edsk
	dsktrans pc-360 copyqm
EOF

# Damage to that last file

cp file whole
printf X | dd of=file bs=1 seek=5000 conv=notrunc status=none
run "$ctl" info file
check_match "CopyQM's CRC is checked" "fails its CRC" "$err"
printf X | dd of=file bs=1 seek=40 conv=notrunc status=none
check_fails "so is its header's sum" "header fails its checksum" "$ctl" info file
head -c 9000 whole >file
check_fails "and its length" "CopyQM file is cut short" "$ctl" info file

# Neither tool writes these, so both floptool and we read a file that is made here.

# both_read FORMAT CONTAINER
both_read() {
	floptool_reads "$@" && we_read "$1"
}

printf '\0\0\0\0\0\0\0\0\0\x10\0\0\0\x40\x13\0\0\4\0\0\x08\0\0\0\2\0\0\0\x4d' >file
truncate -s 4096 file
cat pc-1232 >>file
check "floptool agrees on FDI" both_read pc-1232 pc98_fdi

{ printf '\x12\1\1\1'; cat coco-35; } >file
floptool flopconvert jvc vdk file other >/dev/null
check "and on JVC with a header" cmp -i 12:0 other coco-35
check "which we read alike" we_read coco-35

{
	printf 'ACT Apricot disk image\x1a\x04'
	head -c 104 /dev/zero
	for sector in {0..719}; do
		printf -v place '\\x%02x' $((sector / 9 % 2)) $((sector % 9 + 1)) $((sector / 18))
		printf '\1\0\x1d\xe3\x90\x9e\x10\0\0\2\0\0%b\0' "$place"
		IFS= read -rN 512 data
		printf %s "$data"
	done <pc-360
} >file
check "and on ApriDisk" both_read pc-360 apridisk

finish

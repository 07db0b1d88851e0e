#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Each command or option that a message suggests is taken from the message, and run.
# The test of the same name in the guests has those that need a drive.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"
# shellcheck source=selftests/lib/advice.sh
. "$TOP/selftests/lib/advice.sh"
# shellcheck source=selftests/host/lib/images.sh
. "$TOP/selftests/host/lib/images.sh"
need_programs gzip mkfs.fat

# These run the tool often and test only its words, so they do without the sanitizers.
PATH=$TOP/build:$PATH
cd "$TMP" || exit 1

# Lists

hear fdemuctl create --format none new.img
follow "an unknown format" "fdemuctl formats"
hear fdemuctl create new.img
follow "no format" "fdemuctl formats"
check "or the three that describe one" \
	fdemuctl create --cylinders 40 --sectors 9 --sector-size 512 new.img
hear fdemuctl add
follow "no model" "fdemuctl models"
hear fdemuctl strap --model teac-fd55f NONE=1
follow "an unknown strap" "fdemuctl strap --model"
hear fdemuctl ls --none
follow "an unknown option" "fdemuctl ls --help"

# Opening images

: >empty.img
hear fdemuctl info empty.img
follow "an empty file" "fdemuctl create" --force --format pc-360 empty.img
noise 256000 >short.img
retry "a short raw image" "--format [a-z0-9-]+" fdemuctl info short.img
retry "the same as mount spells it" "-o format=[a-z0-9-]+" mount.fdemu -f short.img .
{ noise 368640; head -c 1000 /dev/zero; } >padded.img
retry "a padded one" "--format [a-z0-9-]+" fdemuctl info padded.img
noise 5555 >odd.img
hear fdemuctl info odd.img
check_eq "an odd size is offered no format" "" "$(grep -E -- '--format [a-z]+-' <<<"$advice")"
mkfs.fat -C -g 2/9 fat.img 360 >/dev/null
cp fat.img 720.img
truncate -s 720K 720.img
poke 720.img 19 '\xa0\x05'
retry "a file system that is larger than the format" "--cylinders [0-9]+ --sides [12]" \
	fdemuctl info --format pc-360 720.img

# Making images

retry "create over a file" --force fdemuctl create --format pc-360 new.img
retry "convert over one" --force fdemuctl convert fat.img new.img
hear fdemuctl create --format ibm-3740 --sectors 25 unusual.imd
read -ra options <<<"${advice##*open it with }"
check "a layout that the file does not tell" fdemuctl convert "${options[@]}" unusual.imd 25.img
check_eq "is the one that was made" $((77 * 25 * 128)) "$(stat -c %s 25.img)"
framed=(fdemuctl create --cylinders 77 --sectors 32 --sector-size 100 framed.img)
check_fails "an odd sector size" "need --framing" "${framed[@]}"
check "is taken with that" "${framed[@]}" --framing hard

# elsewhere NAME CONTAINER OPTION...: create refuses, and each container that it names takes the disk.
elsewhere() {
	local -A names=([ImageDisk]=imd ["a raw image"]=raw [HFE]=hfe [SCP]=scp)
	local title named=

	hear fdemuctl create --force --container "${@:2}" refused
	for title in "${!names[@]}"; do
		[[ $advice == *"; use "*"$title"* ]] || continue
		named=1
		check "$1 goes in $title" fdemuctl create --force -c "${names[$title]}" "${@:3}" taken
	done
	[ -n "$named" ] || fail "$1" "no container in: $advice"
}

elsewhere "a blank disk, not for raw," raw --blank --format pc-160
elsewhere "a blank disk, not for JV3," jv3 --blank --format pc-160
elsewhere "a large sector, not for JV3," jv3 --cylinders 1 --sectors 1 --sector-size 4096
elsewhere "M2FM, not for DMK," dmk --format intel-m2fm
elsewhere "cylinder 83, not for D88," d88 --format pc-720 --cylinders 84
elsewhere "a track of 35 sectors, not for CPC DSK," cpcdsk \
	--cylinders 1 --sectors 35 --sector-size 128 --encoding mfm
for container in imd hfe dmk; do
	elsewhere "a hard-sectored disk, not for $container," $container --format altair
done

for wanted in "--container td0 x" x.img.gz; do
	# shellcheck disable=SC2086
	hear fdemuctl create --format pc-160 $wanted
	read -ra names < <(sed 's/.*; use //; s/,\| or//g; s/\.//g' <<<"$advice")
	for name in "${names[@]}"; do
		fdemuctl create --force --format pc-160 --cylinders 1 "x.$name" 2>/dev/null ||
			names=()
	done
	check "each container that '$wanted' is offered can be made" test ${#names[@]} -gt 6
done

# Files

echo text >text
fdemuctl put fat.img TEXT text
retry "put over a file" --force fdemuctl put fat.img TEXT text
retry "get over one" --force fdemuctl get fat.img TEXT text
fdemuctl extract fat.img out
retry "extract over one" --force fdemuctl extract fat.img out
hear fdemuctl get fat.img NONE
follow "get of no such file" "fdemuctl ls" fat.img
hear fdemuctl rm fat.img NONE
follow "rm of one" "fdemuctl ls" fat.img
hear fdemuctl ls --fstype cpm fat.img
follow "the wrong file system" "fdemuctl info" fat.img
hear fdemuctl ls --diskdef none fat.img
follow "an unknown CP/M layout" "fdemuctl info" fat.img
gzip -k fat.img
hear fdemuctl rm fat.img.gz TEXT
follow "an image that is only read" "fdemuctl convert" fat.img.gz copy.img
check "and the copy can be changed" fdemuctl rm copy.img TEXT
noise 368640 >noise.img
hear fdemuctl ls noise.img
follow "data of an unknown kind" "fdemuctl convert" noise.img sectors.img
filler 256256 >blank.img
hear fdemuctl ls blank.img
check_match "a blank disk" "--diskdef NAME makes it a CP/M disk" "$advice"
check "takes a file with that" fdemuctl put --diskdef ibm-3740 blank.img TEXT text

# The file is in the second track's fourth sector. Its two status bytes get a data CRC error.
fdemuctl convert --container edsk fat.img bad.dsk
poke bad.dsk $((256 + 19 * 256 + 24 + 3 * 8 + 4)) '\x20\x20'
check_fails "get of a damaged file" --salvage fdemuctl get bad.dsk TEXT
run fdemuctl get --salvage bad.dsk TEXT got
check "gives it with that" test -s got
check_fails "extract of one" "--salvage keeps" fdemuctl extract bad.dsk salvaged
run fdemuctl extract --salvage bad.dsk salvaged
check "gives it with that" test -s salvaged/TEXT

# IBM data sets

fdemuctl create --format ibm-3740 labelled.imd
fdemuctl put --text labelled.imd NOTE text
retry "put over a data set" --force fdemuctl put --text labelled.imd NOTE text
printf 'caf\xe9\n' >latin
retry "text that is not UTF-8" "--input-charset CP1252" \
	fdemuctl put --force --text labelled.imd NOTE latin
printf 'a\0\n\0' >wide
retry "or has NULs" "--input-charset UTF-16LE" fdemuctl put --force --text labelled.imd NOTE wide
printf '%100s\n' x >long
hear fdemuctl put --force --text labelled.imd NOTE long
check_match "a long line" "give a --record-length" "$advice"
check "fits with that" fdemuctl put --force --text --record-length 100 labelled.imd NOTE long

finish

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Finding a raw image's format with no options. Whatever a message advises is then done.
# shellcheck source=selftests/lib.sh disable=SC2046 # Advice is several words.
. "$(dirname "$0")/../../lib.sh"
# shellcheck source=selftests/host/lib/images.sh
. "$TOP/selftests/host/lib/images.sh"
need_programs jq gzip mkfs.fat
cd "$TMP" || exit 1

# By size alone

for pair in 256256:ibm-3740 1474560:pc-1440 1720320:pc-1680 201984:cromemco-5-ssdd; do
	noise "${pair%:*}" >disk.img
	opens "only ${pair#*:} has ${pair%:*} bytes" "${pair#*:}" "" disk.img
done
# To D88 these numbers are a header with no write protection, and a table of tracks.
for ((i = 0; i < 172; i++)); do
	printf '\240\2\0\0'
done >numbers.img
truncate -s 256256 numbers.img
check_eq "a raw image that starts like a D88 file is raw" '"raw" "raw"' \
	"$(field container numbers.img) $(field container --format ibm-3740 numbers.img)"
truncate -s 1474560 big.img
check_eq "a 1.44 MB image has a drive" '["teac-fd235hf"]' "$(field models big.img)"
noise 368640 >360.img
opens "the likeliest of several is called a guess" pc-360 "is a guess" 360.img
opens "and the other that it names opens" ti99-dsdd "" $(advice "such as") 360.img
filler 368640 >blank.img
opens "but not on a blank disk" pc-360 "" blank.img
noise 829440 >81.img
opens "so is a geometry with no name" 81x2 "is a guess" 81.img
opens "and the words for it open it" 81x2 "" $(advice taking) 81.img
noise 89600 >disk.img
opens "and one of two with the same geometry" northstar-sd "is a guess" disk.img
mv disk.img disk.jv1
opens "unless the extension tells" jv1-35 "" disk.jv1

noise 327680 >320.img
check_fails "with none the likeliest, they are listed" "formats: (pc-320, mini-fm-128[^;]*);" \
	"$ctl" info 320.img
for format in ${BASH_REMATCH[1]//,/}; do
	opens "and $format opens" "$format" "" --format "$format" 320.img
done

# Short, padded and odd sizes

noise 256000 >short.img
check_fails "a short image is refused with a hint" "short.*--format ibm-3740" "$ctl" info short.img
opens "which opens it" ibm-3740 "256 bytes short" $(advice give) short.img
{ noise 256256; head -c 5888 /dev/zero; } >padded.img
check_fails "so is a padded one" "padded.*--format ibm-3740" "$ctl" info padded.img
opens "likewise" ibm-3740 "5888 bytes longer" $(advice give) padded.img
noise 256768 >header.img
opens "excess that is not filler may be a header" ibm-3740 "starts with a header" \
	--format ibm-3740 header.img
for bytes in 419841 184333 390000 701440; do
	noise $bytes >odd.img
	check_fails "no format is offered for $bytes bytes" "give --format or describe its layout$" \
		"$ctl" info odd.img
done
opens "a description opens such a file" 77x2 "bytes short" \
	--cylinders 77 --sides 2 --sectors 9 --sector-size 512 odd.img
noise 901120 >amiga.adf
check_fails "a disk that no drive reads is named" Amiga "$ctl" info amiga.adf
echo '<html>Not Found</html>' >page.img
check_fails "and so is a failed download" "a web page" "$ctl" info page.img

{ noise 256256; head -c 256 /dev/zero; } >copy.img
opens "a copy of the device ends on a whole block" ibm-3740 "" copy.img
noise 337664 >altair.img
opens "and a copy made under CP/M on a whole record" altair "" altair.img
seq 1000 | gzip >tar.img
truncate -s 368640 tar.img
opens "a disk that holds gzip data is raw" pc-360 "no image inside" tar.img
noise 368640 >false.img
poke false.img 0 'IMD 1.18'
check_fails "a false signature is refused" "raw image after all, give --format" \
	"$ctl" info false.img
opens "until the format is given" pc-360 "" --format pc-360 false.img

# Volumes that state their geometry

poke 320.img 512 '\xff\xff\xff\x03'
opens "a DOS 1 FAT" pc-320 "^" 320.img
mkfs.fat -C -g 2/8 640.img 640 >/dev/null
opens "a boot sector" pc-640 "" 640.img
mkfs.fat -C -g 1/9 one-side.img 360 >/dev/null
opens "one for a disk that has no name" 80x1 "" one-side.img
mkfs.fat -C -g 2/9 720.img 720 >/dev/null
head -c 316416 720.img >cut.img
opens "even cut to nearly another format's size" pc-720 "bytes short" cut.img
noise 18432 >>720.img
opens "or captured with two cylinders to spare" 82x2 "" 720.img
truncate -s 512512 blocks.img
mkfs.fat -a -g 1/13 blocks.img >/dev/null
poke blocks.img 19 '\xe9\x03'
check_fails "but not one that counts blocks in place of sectors" "several formats" \
	"$ctl" info blocks.img
poke blank.img 0 'WORK      \x05\xa0\x12DSK \x28\x02\x02'
opens "a TI-99 volume of a PC disk's size" ti99-dsdd "" blank.img
"$ctl" convert blank.img ti99.imd 2>/dev/null
run "$ctl" convert ti99.imd alternate.img
check_match "sides in another order than it would be read in are pointed out" "open it with" "$err"
head -c 2560 /dev/zero >acorn.img
poke acorn.img 0 'TITLE   HELLO  $'
poke acorn.img 256 '    \0\x08\x03\x20\0\0\0\0\0\x01\0\x02'
opens "an Acorn catalogue, with little after it" acorn-ss80 "" acorn.img
for bytes in 2560 204800; do
	truncate -s $bytes acorn.img
	cp acorn.img acorn.dsd
	opens "$bytes bytes of a .dsd have two sides, though one is empty" acorn-ds80 "" acorn.dsd
done

# CP/M directories, which work under only some geometries

seq -f 'Line %g of a file that fills several tracks' 1000 >text
for pair in kaypro-2:kpii osborne-dd:osborne1 kaypro-4:kpiv dec-rx50:dec_pro heath-h17:h17 \
	osborne-sd:osb1sssd cromemco-8-ssdd:micah intel-m2fm:mds-dd gemini-qdds:gemini-qdds; do
	format=${pair%:*}
	"$ctl" create --format "$format" "$format.img" 2>/dev/null
	"$ctl" put --format "$format" --diskdef "${pair#*:}" "$format.img" TEXT text
	"$ctl" put --format "$format" --diskdef "${pair#*:}" "$format.img" GPL "$TOP/COPYING"
	opens "CP/M on $format" "$format" "" "$format.img"
done
"$ctl" convert --output-side-order out-out gemini-qdds.img out-out.img 2>/dev/null
check_eq "convert puts all of side 0 first" "" \
	"$(cmp -n 5120 -i $((6 * 5120)):$((3 * 5120)) gemini-qdds.img out-out.img 2>&1)"
check_eq "and either order gives the files" "" "$("$ctl" get --text out-out.img TEXT | cmp - text)"
"$ctl" convert --output-side-order alternate out-out.img back.img 2>/dev/null
check "and the way back is exact" cmp gemini-qdds.img back.img
head -c 40960 kaypro-4.img >cut.img
opens "a file that ends among its files says so" kaypro-4 "cut short" --diskdef kpiv cut.img

"$ctl" create --force --cylinders 35 --sides 2 --sectors 30 --sector-size 128 --encoding mfm \
	rare.img 2>/dev/null
"$ctl" put --cylinders 35 --sides 2 --sectors 30 --sector-size 128 --encoding mfm \
	--diskdef 35x2x30x128:boot=2:skew=7:block=2048:dir=64 rare.img TEXT text
check_eq "tracks that no format has are found from the data" "" \
	"$("$ctl" get --text rare.img TEXT 2>/dev/null | cmp - text 2>&1)"

"$ctl" create --format ibm-3740 labels.img 2>/dev/null
noise 100000 | "$ctl" put labels.img NOISE 2>/dev/null
head -c 256 /dev/zero >>labels.img
opens "a copy of a device with data sets is no larger disk cut short" ibm-3740 "" labels.img

# Trailers

# with_trailer FILE BYTES TEXT
with_trailer() {
	cat "$1"
	printf '%b' "$3" | dd bs="$2" conv=sync iflag=fullblock status=none
}

filler 409600 >blank.img
with_trailer blank.img 128 '5m512z10p2s40t1d2i1l0h\n' >kaypro.logdisk
opens "a logdisk's trailer states the format" kaypro-4 "" kaypro.logdisk
with_trailer blank.img 512 "simh$(printf '%64s' '')RX50" >simh.dsk
opens "and simh's names the drive" dec-rx50 "" simh.dsk
for pair in kaypro.logdisk:kpiv simh.dsk:dec_pro; do
	file=${pair%:*}
	cp "$file" before
	check "$file can be written" "$ctl" put --diskdef "${pair#*:}" "$file" TEXT text
	check "and keeps its trailer" cmp -i 409600 before "$file"
done
run "$ctl" convert kaypro.logdisk bare.img
check_match "a conversion leaves it out, and says so" "^409600 .*lost.* 128 bytes" \
	"$(stat -c %s bare.img) $err"

finish

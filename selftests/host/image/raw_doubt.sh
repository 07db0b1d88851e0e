#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Raw images that are easy to misread: each gives its files exactly, or fails them.
# shellcheck source=selftests/lib.sh disable=SC2046,SC2086 # Options are several words.
. "$(dirname "$0")/../../lib.sh"
# shellcheck source=selftests/host/lib/images.sh
. "$TOP/selftests/host/lib/images.sh"
need_programs jq mkfs.fat mcopy python3
cd "$TMP" || exit 1
export MTOOLS_SKIP_CHECK=1

mkdir want
seq -f 'Line %g of a file that fills several tracks' 1000 | head -c 40960 >want/TEXT
head -c 16384 "$TOP/COPYING" >want/GPL

# gives TITLE IMAGE [OPTIONS]: extract succeeds with the files in want/.
gives() {
	rm -rf got
	run "$ctl" extract "${@:3}" "$2" got
	check_eq "$1" "0 " "$? $(diff -r want got 2>&1)"
}

# fails_the_rest TITLE IMAGE [OPTIONS]: extract fails, and whatever it gives is exact.
fails_the_rest() {
	rm -rf got
	mkdir got
	run "$ctl" extract "${@:3}" "$2" got
	check_eq "$1" "1 " "$? $(diff -r want got | grep -v '^Only in want')"
}

# out_out TRACK-BYTES: all of side 0 and then all of side 1, from sides that alternate.
out_out() {
	python3 -c 'import sys
data, size = sys.stdin.buffer.read(), int(sys.argv[1])
tracks = [data[at:at + size] for at in range(0, len(data), size)]
sys.stdout.buffer.write(b"".join(tracks[::2] + tracks[1::2]))' "$1"
}

# cpm IMAGE LAYOUT OPTIONS...: a CP/M disk with the files in want/.
cpm() {
	"$ctl" create --force "${@:3}" "$1" 2>/dev/null
	for file in GPL TEXT; do
		"$ctl" put "${@:3}" --diskdef "$2" "$1" $file <want/$file
	done
}

# The order of sides

for shape in 360:9 720:9 1440:18; do
	kib=${shape%:*}
	mkfs.fat -C -g "2/${shape#*:}" "$kib.img" "$kib" >/dev/null
	mcopy -i "$kib.img" want/* ::
	out_out $((512 * ${shape#*:})) <"$kib.img" >out-out.img
	gives "a ${kib}K FAT image with all of side 0 first" out-out.img
done

cpm plain.img 40x2x9x512:boot=3:block=2048:dir=96 --format pc-360
{ out_out 4608 <plain.img; printf '5m512z9p2s40t1d0i7l\n' | dd bs=128 conv=sync status=none; } \
	>heath.logdisk
"$ctl" convert --output-side-order alternate heath.logdisk alternate.img 2>/dev/null
check "a logdisk's 0i puts all of side 0 first" cmp plain.img alternate.img

# Sector 0 has a bit for each sector in use, here the first 160. They run up side 0.
{ noise 40960; head -c $((368640 - 40960)) /dev/zero; } >ti99.dsk
head -c 256 /dev/zero | dd of=ti99.dsk conv=notrunc status=none
poke ti99.dsk 0 'WORK      \x05\xa0\x12DSK \x28\x02\x02'
poke ti99.dsk 56 "$(printf '\\xff%.0s' {1..20})"
"$ctl" convert ti99.dsk ti99.imd 2>/dev/null
"$ctl" convert ti99.imd captured.dsk 2>/dev/null
"$ctl" convert --output-side-order out-back captured.dsk back.dsk 2>/dev/null
check "a TI-99 image whose sides alternate is told by its map" cmp ti99.dsk back.dsk

# dfs_side NAME FILE: 200K with a catalogue of one file, which starts at sector 2.
dfs_side() {
	local bytes

	bytes=$(stat -c %s "$2")
	{ head -c 512 /dev/zero; cat "$2"; } >side
	truncate -s 200K side
	poke side 0 "SIDE    $(printf '%-7s' "$1")\$"
	poke side 256 "    \\0\\x08\\x03\\x20\\0\\0\\0\\0\\0\\x$(printf %02x $((bytes >> 8)))\\0\\x02"
	cat side
}

{ dfs_side TEXT want/TEXT; dfs_side GPL want/GPL; } >both.ssd
"$ctl" convert --format acorn-ds80 --side-order out-out --output-side-order alternate both.ssd \
	both.dsd 2>/dev/null
for image in both.ssd both.dsd; do
	rm -rf got
	"$ctl" extract $image got
	check_eq "both sides of an Acorn disk come out of $image" "$(cat want/* | sha256sum)" \
		"$(cat $(find got -name GPL) got/TEXT | sha256sum)"
done

# Doubt that nothing settles: side 1 has data but no catalogue, and the files are packed.

python3 -c 'import random, sys
sys.stdout.buffer.write(random.Random(1).randbytes(409600))' >doubt.img
head -c 512 /dev/zero | dd of=doubt.img conv=notrunc status=none
poke doubt.img 0 "SIDE    BIG    \$SMALL  \$"
poke doubt.img 256 '    \0\x10\x03\x20\0\0\0\0\0\xa0\0\x04\0\0\0\0\0\x02\0\x02'
check_fails "a file that depends on the order of sides fails" "--format acorn-ds80" \
	"$ctl" get doubt.img BIG big
check "one on the first track does not" cmp <(head -c 1024 doubt.img | tail -c 512) \
	<("$ctl" get doubt.img SMALL 2>/dev/null)
check "and the order settles it" cmp <(head -c 41984 doubt.img | tail -c 40960) \
	<("$ctl" get --format acorn-ds80 --side-order out-out doubt.img BIG)
check_eq "info is not certain" '"open"' "$(field certainty doubt.img)"
ln -s "$ctl" mount.fdemu
check_fails "mount refuses it" "depend on its geometry.*-o format=acorn-ds80" \
	./mount.fdemu -f doubt.img /mnt
check "until it is told" ./mount.fdemu -f -o format=acorn-ds80 doubt.img /mnt

# Files that are cut short

truncate -s 800K want/ZEROS
mcopy -i 1440.img want/ZEROS ::
head -c 737280 1440.img >cut.img
fails_the_rest "a 1440K image cut to the size of a 720K one" cut.img
opens "is known for what it was" pc-1440 "cut short" cut.img
fails_the_rest "and naming its format fills no file with zeros" cut.img --format pc-1440
truncate -s 20K want/ZEROS
head -c 65536 720.img >short.img
"$ctl" put short.img ZEROS <want/ZEROS
gives "a short image grows to hold a file of zeros" short.img
check_eq "and needs no warning when no file is lost" "" "$err"
rm want/ZEROS

cpm skewed.img ibm-3740 --format ibm-3740
head -c 40960 skewed.img >cut.img
fails_the_rest "nor does a CP/M disk's" cut.img --format ibm-3740

mkfs.fat -C -a -g 2/18 -s 1 -r 224 -M 0xf0 bare.img 1440 >/dev/null
noise 1000000 | split -d -b 10000 - want/PART
mcopy -i bare.img want/* ::
{ head -c 512 /dev/zero; head -c 409600 bare.img | tail -c +513; } >cut.img
fails_the_rest "a FAT with no parameter block, cut to the size of a disk with other tracks" cut.img
opens "is known too" pc-1440 "cut short" cut.img
rm want/PART*

# Headers

for bytes in 128 256 1024; do
	{ noise $bytes; cat skewed.img; } >header.img
	gives "a header of $bytes bytes is left out" header.img
done
gives "also if the format is given" header.img --format ibm-3740
check_fails "such a file is not written" "header" "$ctl" put header.img NEW want/GPL
{ noise 512; cat 720.img; } >header.img
gives "and before a FAT" header.img

# Geometries that fit the file

cpm memotech.img 80x2x16x256:bootsec=26:block=2048:dir=128 --format mini-mfm-256
gives "a directory may start within a track" memotech.img
check_eq "with no warning, as no geometry changes a file" "" "$err"
check_eq "on a disk of the file's size" 655360 "$(field bytes memotech.img 2>/dev/null)"

layout=77x2x16x512:boot=2:skew=11:block=2048:dir=256
cpm told.img $layout --format cromemco-8-dsdd
"$ctl" create --format cromemco-8-dsdd untold.img 2>/dev/null
for file in GPL TEXT; do
	"$ctl" put --diskdef $layout untold.img $file <want/$file
done
check "a layout alone keeps the short first track that the size shows" cmp told.img untold.img

noise 332640 >sorcerer.dsk
opens "a Sorcerer's disk is no Altair's" sorcerer "" sorcerer.dsk

# Both sizes of sector give these disks' files, and the machine that is known decides.
real=${FDEMU_SAMPLES:-/nonexistent}/real
if [ -d "$real" ]; then
	opens "a Gemini's disk has sectors of 512 bytes" gemini-qdds "" "$real/107.img"
	"$ctl" convert "$real/g3s_f06.dmk" genie.img 2>/dev/null
	opens "and a Genie's of 1024" robotron-800 "" genie.img
fi

# Every raw file that convert writes opens again, with the options that it prints

# imd CYLINDERS SIDES 'EXPRESSION': an ImageDisk file of noise. The expression gives each track's
# mode, first sector, sectors and size code, from its cylinder c and head h.
imd() {
	python3 -c 'import random, sys
out, rng = sys.stdout.buffer, random.Random(1)
out.write(b"IMD 1.18: 01/01/2000 00:00:00\r\n\x1a")
for c in range(int(sys.argv[1])):
    for h in range(int(sys.argv[2])):
        mode, first, count, code = eval(sys.argv[3])
        out.write(bytes([mode, c, h, count, code, *range(first, first + count)]))
        for _ in range(count):
            out.write(b"\1" + rng.randbytes(128 << code))' "$@"
}

# The size and the kinds of track, without the sectors' numbers, which a raw file may lose.
tracks() {
	"$ctl" info --json "$@" 2>/dev/null |
		jq -r '.images[0] | .bytes, .sides, .layouts[]' | sed 's/.*: //; s/, sectors.*//' |
		uniq
}

while read -r cylinders sides expression; do
	imd "$cylinders" "$sides" "$expression" >source.imd
	run "$ctl" convert --force source.imd raw.img
	check_eq "${cylinders}x$sides, $expression reopens" "$(tracks source.imd)" \
		"$(tracks $(advice "open it with") raw.img)"
done <<-EOF
	77 1 0, 1, 26, 0
	40 2 5, 1, 9, 2
	40 2 5, 0, 5, 3
	80 1 5, 1, 9, 2
	42 1 5, 193, 9, 2
	35 2 5, 1, 30, 0
	77 2 3, 1, 9, 3
	40 2 5, 10 * h, 10, 2
	40 2 (5, 1 + 18 * h, 18, 1) if c + h else (2, 1, 10, 1)
	40 2 (5, 1 + 18 * h, 18, 1) if c else (2, 1 + 10 * h, 10, 1)
	40 1 (5, 1, 18, 1) if c else (2, 0, 10, 1)
	77 2 (3, 1, 8, 3) if c else (3 * h, 1, 26, h)
	40 1 (5, 161, 10, 2) if c > 1 else (5, 193, 9, 2)
EOF

imd 40 1 '(5, 1, 10, 2) if c < 20 else (5, 1, 16, 1)' >zones.imd
run "$ctl" convert --force zones.imd raw.img
check_match "tracks that no options describe are pointed out" "from cylinder 20 on" "$err"
opens "and those before them open" 20x1 "longer" $(advice "open it with") raw.img

finish

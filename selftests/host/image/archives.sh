#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Images inside archives, the limits on size, and files that are refused by name.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"
need_programs jq zip gzip tar ar

ctl=$(realpath "$FDEMUCTL")
cd "$TMP" || exit 1

field() {
	"$ctl" info --json "${@:2}" 2>/dev/null | jq -r ".images[0].$1"
}

# gives EXPECTED IMAGE
gives() {
	"$ctl" convert --force "$2" out.img && cmp "$1" out.img
}

seq 100000 | head -c 368640 >one.img
seq 5 100000 | head -c 256256 >two.img
"$ctl" convert --format pc-360 one.img one.imd
"$ctl" convert --format ibm-3740 two.img two.imd
echo "IMD images of my disks" >README

for program in gzip bzip2 xz lzma zstd lz4 lzip compress; do
	if ! command -v $program >/dev/null; then
		skip "$program is unpacked" "needs $program"
		continue
	fi
	$program -c <one.imd >"one.$program"
	check "$program is unpacked" gives one.img "one.$program"
	check_eq "and named" $program "$(field archive "one.$program")"
done
check_eq "an image in an archive is only read" false "$(field writable one.gzip)"

ln one.imd link.imd
tar -czf linked.tgz one.imd two.imd link.imd
check "a hard link in a tar file can be named" gives one.img linked.tgz:link.imd
tar -cf twins.tar one.imd link.imd
check "and is no second disk" gives one.img twins.tar
rm link.imd

for kind in v7 ustar pax; do
	tar --format $kind -cf $kind.tar README one.imd
	check "a $kind tar file's image is found" gives one.img $kind.tar
done
zip -q one.zip README one.imd
check "so is a zip's" gives one.img one.zip
for kind in 7zip cpio newc iso9660 xar; do
	if command -v bsdtar >/dev/null; then
		bsdtar --format $kind -cf "one.$kind" README one.imd
		check "and that in $kind" gives one.img "one.$kind"
	else
		skip "and that in $kind" "needs bsdtar"
	fi
done

ar rc one.a README one.imd
check "and that in ar, which gives its members no type" gives one.img one.a
if command -v compress >/dev/null; then
	for bits in 10 13 15; do
		compress -b$bits <one.imd >one.Z
		check "compress with codes of $bits bits" gives one.img one.Z
	done
else
	skip "compress with shorter codes" "needs compress"
fi
{ printf MZ; seq 3000; cat one.zip; } >one.exe
zip -qA one.exe
check "a self-extracting zip, which has no signature" gives one.img one.exe
check_eq "is named by libarchive" zip "$(field archive one.exe:one.imd)"

# A level 0 header: its length and sum, the method, two sizes, a time, a name that is not ASCII,
# and a CRC-16.
head -c 163840 /dev/zero >zeros.img
{ printf '\x17\x29-lh0-\0\x80\2\0\0\x80\2\0\0\0\0\0\x20\0\1\xa6\0\0'; cat zeros.img; printf '\0'; } \
	>zeros.lzh
check "and that in LHA" gives zeros.img zeros.lzh

# Several images

mkdir -p a b
cp one.imd a/disk.imd
cp two.imd b/disk.imd
cp two.imd 'b/odd:name'
zip -q two.zip a/disk.imd b/disk.imd README
check_fails "two images are listed" "ARCHIVE:MEMBER: 'a/disk.imd', 'b/disk.imd'" "$ctl" info two.zip
check "and one can be named" gives two.img two.zip:b/disk.imd
check_fails "a name that fits both is refused" "2 disk images" "$ctl" info two.zip:disk.imd
check_fails "as is one that fits none" "no member 'c'" "$ctl" info two.zip:c
check_fails "or a member of an image" "no archive" "$ctl" info one.imd:c
tar czf three.tgz ./a ./b
check "a name reaches through compression" gives one.img three.tgz:a/disk.imd
check "it may lack its folder, and have a colon" gives two.img three.tgz:odd:name
check_fails "convert never replaces the archive that it reads" "is the input" \
	"$ctl" convert --force --container raw two.zip:a/disk.imd two.zip
cp one.imd two.zip:b
check "a file of just that name comes first" gives one.img two.zip:b
zip -q outer.zip one.zip two.zip
check_fails "archives in an archive are listed" "2 archives.*'one.zip', 'two.zip'" \
	"$ctl" info outer.zip
check "and named in turn" gives two.img outer.zip:two.zip:b/disk.imd
gzip <outer.zip >deep.gz
tar cf deep.tar deep.gz
check_fails "but only so deep" "more than 3 deep" "$ctl" info deep.tar:deep.gz:one.zip

# No disk goes unmentioned, whatever its form.
gzip <two.imd >two.imd.gz
head -c 100001 two.img >short.img
{ head -c 70000 two.img; filler 30001; } >unnamed
{ printf 'WOZ2\xff'; seq 1000; } >apple
zip -qP secret locked.zip one.imd
for other in two.imd.gz two.zip one.exe short.img unnamed apple locked.zip; do
	rm -f pair.zip
	zip -q pair.zip README one.imd $other
	check_fails "$other is seen beside an image" "ARCHIVE:MEMBER: 'one.imd', '$other'\$" \
		"$ctl" extract pair.zip files
done
zip -q sizes.zip one.img two.img
check_fails "also if a format fits only one" "2 disk images" "$ctl" info --format pc-360 sizes.zip

# What is added to an archive replaces what had its name.
cp one.imd d.imd
tar cf added.tar d.imd
cp two.imd d.imd
tar rf added.tar ./d.imd ./d.imd
check "the last of a name is the one, though it be smaller" gives two.img added.tar
check "also when it is named" gives two.img added.tar:d.imd

# A disk whose one file has the archive's own name.
"$ctl" create --format ibm-3740 sets.imd
"$ctl" put --text sets.imd SETS README
tar cf SETS sets.imd one.imd
check_fails "put says that a member is only read" "only read" "$ctl" put SETS:sets.imd NEW README
check_fails "get never replaces the archive" "the disk itself" \
	"$ctl" get --force SETS:sets.imd SETS SETS
run "$ctl" extract --force SETS:sets.imd .
check "nor does extract" tar tf SETS one.imd

# What lies beside the image

{ echo '%PDF-1.4'; head -c 368631 /dev/zero; } >label.pdf
cp label.pdf manual.pdf
truncate -s 40M manual.pdf
zip -q1 manual.zip manual.pdf label.pdf one.imd
check "a large PDF in a zip is passed over" gives one.img manual.zip
tar c manual.pdf one.imd | gzip -1 >manual.tgz
check "and in a compressed tar file" gives one.img manual.tgz
gzip <README >README.gz
zip -q docs.zip README label.pdf
{ printf MZ; head -c 100000 /dev/zero; } >setup.exe
seq 30000 >LIST
{ seq 20000; head -c 1000 /dev/zero; } >FILES.LBR
zip -q beside.zip README.gz docs.zip setup.exe FILES.LBR LIST one.imd
check "so are programs, text, and archives that hold no disk" gives one.img beside.zip
echo "No disks here" >NOTES
zip -q none.zip NOTES
check_fails "an archive with no image is refused" "not a disk image" "$ctl" info none.zip

# Disks that hold archives

tar cf tar.img one.imd
truncate -s 1228800 tar.img
check_eq "a disk written with tar is a disk" "raw 1228800" \
	"$(field container tar.img) $(field bytes tar.img)"
gzip -k tar.img
check "also when compressed" gives tar.img tar.img.gz

# Damage and limits

cp one.gzip flipped.gz
poke flipped.gz $(($(stat -c %s flipped.gz) - 8)) 'bad!'
check_fails "gzip's CRC is checked" "fails its CRC" "$ctl" info flipped.gz
head -c 9000 one.gzip >cut.gz
check_fails "a cut archive is refused" "cannot be unpacked" "$ctl" info cut.gz

# flip FILE OFFSET: a copy with one bit changed, as "flipped".
flip() {
	cp "$1" flipped
	poke flipped "$2" "\\0$(printf %o $(($(od -An -tu1 -j"$2" -N1 "$1") ^ 1)))"
}

# never_wrong FILE OFFSET...: with a bit changed at any of these, it fails or gives one.img.
never_wrong() {
	local offset

	for offset in "${@:2}"; do
		flip "$1" "$offset"
		! "$ctl" convert --force --format pc-360 flipped out.img 2>/dev/null ||
			cmp one.img out.img || return
	done
}

# This is too large to be unpacked in one piece, and its checks come long after the image.
for program in gzip zstd lz4; do
	command -v $program >/dev/null || continue
	tar c one.img manual.pdf | $program -1 >large
	check "a large tar file under $program" gives one.img large
	check "is checked to its end" never_wrong large 1000 2000 3000 4000
done
flip manual.tgz $(($(stat -c %s manual.tgz) - 8))
check_fails "also when the member is named" "fails its CRC" "$ctl" info flipped:one.imd

for program in gzip bzip2 lzip; do
	command -v $program >/dev/null || continue
	head -c 184320 one.img | $program >first
	{ cat first; tail -c 184320 one.img | $program; head -c 2000 /dev/zero; } >joined
	check "$program files end to end, and padding, are one" gives one.img joined
	check "of which each is checked, and none dropped" \
		never_wrong joined 1000 2000 3000 "$(stat -c %s first)"
done

tar cf header.tar one.imd README two.imd
flip header.tar $((512 + ($(stat -c %s one.imd) + 511) / 512 * 512 + 1024))
check_fails "a member is not lost to a damaged header" "cannot be unpacked" "$ctl" info flipped

check_fails "a locked zip is refused" "needs a password" "$ctl" info locked.zip
zip -q0 -s 200k split.zip one.imd
for volume in split.z01 split.zip; do
	check_fails "so is $volume" "one of several volumes" "$ctl" info $volume
done

# rar WHAT REASON BLOCKS: the blocks follow RARLAB's technical notes, but have no CRCs.
rar() {
	{ printf '%b' "Rar!\x1a\x07$3"; seq 100; } >made.rar
	check_fails "RAR $1 is named" "$2" "$ctl" info made.rar
}

rar "4 in volumes" "several volumes" '\0..\x73\1\1\x0d\0......'
rar "4 with locked headers" "a password" '\0..\x73\x80\0\x0d\0......'
rar "4 with a locked file" "a password" '\0..\x73\0\0\x0d\0........\x74\4\x80\x21\0\x10\0\0\0'
rar "5 in volumes" "several volumes" '\1\0....\3\1\0\1'
rar "5 with locked headers" "a password" '\1\0....\x21\4\0'
rar "5 with a locked file" "a password" \
	'\1\0....\3\1\0\0....\x10\2\3\5\x10\0\x10\0\0\0\1A\1\3\2\1\0'

head -c 40M /dev/zero | gzip -1 >bomb.gz
check_fails "a bomb is refused" "limit of 32 MiB" "$ctl" info bomb.gz
truncate -s 1T huge.img
check_fails "so is a huge file" "limit of 32 MiB" "$ctl" info --format pc-360 huge.img
check_fails "and an endless one" "limit of 32 MiB" "$ctl" info /dev/zero

"$ctl" create --format pc-160 --cylinders 1 large.scp
truncate -s 33M large.scp
check "flux may be larger" "$ctl" info large.scp
truncate -s $((256 * 1048576 + 1)) large.scp
check_fails "up to a limit" "limit of 256 MiB" "$ctl" info large.scp

# Each member is within its own limit. gzip files may lie end to end, which saves packing them all.
truncate -s 30M part
tar cf - part | head -c $((30 * 1048576 + 512)) | gzip -1 >part.gz
cat part.gz{,,,,,,,,} >parts.tgz
check_fails "as is all that an archive unpacks to" "limit of 256 MiB" "$ctl" info parts.tgz

# Other containers, each with the size of a raw image

# foreign NAME BYTES
foreign() {
	head -c 368640 /dev/zero >other
	poke other 0 "$2"
	check_fails "$1 is refused by name" "this is .*$1 image" "$ctl" info other
}

foreign "Wang 2200 WVD" 'WANG\0'
foreign 86F '86BF\x0c\x02'
foreign PSI 'PSI \0\0\0\4'
foreign MFI 'MAMEFLOPPYIMAGE\0'
check_match "with the way to say that it is raw" "give --format" "$err"
check "which works" "$ctl" info --format pc-360 other

# advice_works FILE: run the command that the refusal quotes.
advice_works() {
	local words

	read -ra words < <("$ctl" info "$1" 2>&1 | grep -oP "'\K(floptool|dsktrans) [^']*")
	words=("${words[@]/#IN/$1}")
	rm -f OUT.*
	"${words[@]}" >/dev/null 2>&1 && gives fat.img OUT.*
}

if [ "$(command -v floptool dsktrans mkfs.fat | wc -l)" = 3 ]; then
	mkfs.fat -C -g 2/9 fat.img 360 >/dev/null
	dd if=one.img of=fat.img bs=512 seek=12 count=708 conv=notrunc status=none
	for kind in mfi mfm; do
		floptool flopconvert pc $kind fat.img fat.$kind >/dev/null
		check "the advice for $kind works" advice_works fat.$kind
	done
	for kind in ldbs qrst; do
		dsktrans -itype raw -otype $kind -format ibm360 fat.img fat.$kind >/dev/null 2>&1
		check "the advice for $kind works" advice_works fat.$kind
	done
else
	skip "the advice works" "needs floptool, dsktrans and mkfs.fat"
fi

finish

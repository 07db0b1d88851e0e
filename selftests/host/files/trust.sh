#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# What is done when a disk leaves its layout, or even its file system, open to doubt.
# cpmtools and mtools make the disks.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"
# shellcheck source=selftests/host/lib/cpm_files.sh
. "$TOP/selftests/host/lib/cpm_files.sh"
need_programs jq gzip mkfs.fat mcopy
cd "$TMP" || exit 1

about() { fd info --json "${@:2}" 2>/dev/null | jq -r ".images[0] | $1"; }
words() { cat "$TOP"/Documentation/*.rst "$TOP"/selftests/*/*.c | tail -c +"$1" | head -c "$2"; }
packed() { words "$1" 400000 | gzip -n | tail -c +100 | head -c "$2"; }

# volume IMAGE "TRACKS SECTORS BYTES BOOT SKEW BLOCK ENTRIES" FILE...: add to it if it exists.
volume() {
	local figures file

	read -ra figures <<<"$2"
	printf 'diskdef own\n tracks %s\n sectrk %s\n seclen %s\n boottrk %s\n skew %s\n' \
		"${figures[@]:0:5}" >diskdefs
	printf ' blocksize %s\n maxdir %s\n os 2.2\nend\n' "${figures[@]:5}" >>diskdefs
	[ -e "$1" ] || filler $((figures[0] * figures[1] * figures[2])) >"$1"
	for file in "${@:3}"; do
		cpmcp -f own -T raw "$1" "$file" "0:$file"
	done
	rm diskdefs
}

# refused NAME REGEX IMAGE COMMAND...: the command fails, and leaves the image as it was.
refused() {
	cp "$3" before
	check_fails "$1" "$2" "${@:4}"
	check "and the image is unchanged" cmp before "$3"
}

words 1 30000 >TEXT
words 50000 700 >SMALL
packed 1 44032 >PACKED
: >EMPTY

# The packed file ends with its track, so not even the unwritten sectors show its order.
odd='40 9 512 1 4 2048 64' odd_name=40x1x9x512:boot=1:skew=4:block=2048:dir=64
volume packed.img "$odd" PACKED EMPTY
run fd extract packed.img out
check_eq "a file that does not show its order fails, and one with no data comes out" \
	"1 EMPTY" "$status $(ls out)"
check_match "the message has the option that settles it" 'PACKED: .*in doubt.*--diskdef' "$err"
check_fails "get fails it too" 'in doubt' fd get packed.img PACKED
check_fails "and ls says so" 'PACKED cannot be read' fd ls packed.img
check_eq "info calls it open" open "$(about .certainty packed.img)"
run fd extract --salvage packed.img guess
check_eq "--salvage takes the best guess, and fails" "1 44032" "$status $(wc -c <guess/PACKED)"
run fd extract --diskdef "$odd_name" packed.img named
check_eq "a named layout is taken at the user's word" "0 " "$status $err"
check "and gives the file" cmp PACKED named/PACKED
check_eq "but is not called certain" likely "$(about .certainty --diskdef "$odd_name" packed.img)"

volume packed.img "$odd" TEXT
run fd extract packed.img proven
check_eq "text proves the order, with no warning" "0 " "$status $err"
check "for the packed file too" cmp PACKED proven/PACKED
check_match "info gives the evidence" "^clear the files' sectors" \
	"$(about '"\(.certainty) \(.evidence)"' packed.img)"
refused "a layout that no machine is known to have is not written" 'worked out.*--diskdef' \
	packed.img fd put packed.img NEW SMALL

head -c $((2 * 26 * 128 - 2048)) PACKED >TRACKS
cpm_disk standard.img TRACKS
check "the standard layout is presumed for reading" cmp TRACKS <(fd get standard.img TRACKS)
check_match "and info says that it is" '^likely the standard layout' \
	"$(about '"\(.certainty) \(.evidence)"' standard.img)"
cpm_disk bare.img EMPTY
refused "but not for writing" 'do not prove.*--diskdef ibm-3740' bare.img fd put bare.img NEW SMALL
check "rm does not depend on it" fd rm bare.img EMPTY
volume skewed.img '77 26 128 2 3 1024 64' TEXT
check "and the files overrule it" cmp TEXT <(fd get skewed.img TEXT)

{ filler 128; cat SMALL; } >UNSAVED
cpm_disk unwritten.img TEXT UNSAVED
run fd extract unwritten.img unwritten
check_eq "a file that starts unwritten fails, and no other" "1 TEXT" "$status $(ls unwritten)"
check "unless the layout is named" cmp UNSAVED <(fd get --diskdef ibm-3740 unwritten.img UNSAVED)
cpm_disk sound.img TEXT
refused "nor is such a file written unasked" '--diskdef ibm-3740' sound.img \
	fd put sound.img UNSAVED UNSAVED

# With a skew of 3 or of North Star's 5, a file in block 2 starts in the same sector.
head -c 500 SMALL >TINY
volume star.img '35 10 512 2 3 1024 64' TINY
refused "one small file does not single out a known layout" '--diskdef' star.img \
	fd put star.img NEW TEXT

volume large.img '80 10 512 2 1 2048 256' TEXT SMALL
refused "a named directory that is too small" 'contradicts.*part of its directory' large.img \
	fd put --diskdef 80x1x10x512:boot=2:block=2048:dir=128 large.img NEW TEXT
volume small.img '40 5 1024 1 2 1024 32' TEXT
refused "a named skew that garbles the files" 'contradicts.*TEXT' small.img \
	fd put --diskdef 40x1x5x1024:boot=1:skew=3:block=1024:dir=32 small.img NEW SMALL
refused "a named start that finds no files" 'contradicts.*TEXT' sound.img \
	fd put --diskdef 77x1x26x128:boot=40:block=1024:dir=64 sound.img NEW SMALL

mkdir empties
touch empties/E{100..299}
volume many.img '154 8 1024 2 1 2048 256' TEXT
(cd empties && volume ../many.img '154 8 1024 2 1 2048 256' E*)
run fd extract many.img many
check_eq "many empty files cast no doubt" "0 201 " "$status $(find many -type f | wc -l) $err"

cp sound.img junk.img
printf '\377\377\377\377\377\377\376' | poke junk.img $((2 * 26 * 128 + 128))
run fd extract junk.img junk
check_eq "junk after an entry that was never used hides no file" "0 " "$status $err"

words 1 368640 >used.img
mkfs.fat used.img >/dev/null
check_fails "an empty directory does not explain a disk full of data" \
	'3[0-9][0-9] KiB of data.*--fstype fat' fd extract used.img used
refused "so it is not written" 'KiB of data' used.img fd put used.img NEW SMALL
check "unless the file system is named" fd put --fstype fat used.img NEW SMALL
check "and with a file, it needs no name" cmp SMALL <(fd get used.img NEW)
mdel -i used.img ::NEW
check "nor once that is erased" fd ls used.img

# CP/M starts on a later track, and so leaves the boot sector, FATs and root as they were.
filler 184320 >both.img
mkfs.fat -g 1/9 -r 64 both.img >/dev/null
cp both.img apart.img
volume both.img '40 9 512 3 1 1024 64' TEXT
check "an empty FAT gives way to CP/M's files" cmp TEXT <(fd get both.img TEXT)
mcopy -i apart.img SMALL ::
volume apart.img '40 9 512 3 1 1024 64' TEXT
run fd extract apart.img apart
check_match "one with files of its own fails for the others" \
	'^1 .*also holds a CP/M.*--fstype cpm' "$status $err"
check "and gives its own" cmp SMALL apart/SMALL

refused "naming the empty one does not allow writing over them" 'contradicts.*TEXT' both.img \
	fd put --fstype fat both.img NEW TEXT
check_fails "nor is it called empty" 'no files as it was named' fd extract --fstype fat both.img none

filler 184320 >over.img
mkfs.fat -g 1/9 -r 64 over.img >/dev/null
cp over.img under.img
mcopy -i over.img PACKED TEXT ::
# CP/M's directory, and its copy of the file's data, replace part of the FAT's first file.
filler 2048 | poke over.img $((3 * 9 * 512))
volume over.img '40 9 512 3 1 1024 64' SMALL TRACKS TEXT
run fd extract over.img over
check_eq "a directory that lies in another's file is the later one" "0 SMALL TEXT TRACKS" \
	"$status $(cd over && echo *)"
# The FAT's file ends in the first of the directory's sectors, and the second names TEXT.
(cd empties && volume ../under.img '40 9 512 3 1 1024 64' E1{00..15})
volume under.img '40 9 512 3 1 1024 64' TEXT TRACKS
head -c 10752 PACKED >FIRST
mcopy -i under.img FIRST ::
run fd extract under.img under
check_eq "what is left of one that was written over casts no doubt" "0 FIRST " \
	"$status $(ls under) $err"

filler 368640 >holder.img
mkfs.fat holder.img >/dev/null
mcopy -i holder.img sound.img ::CPM.IMG
check "a disk's image in a file is only a file" cmp sound.img <(fd get holder.img CPM.IMG)
check_eq "what is stated is certain" "certain stated by its parameter block" \
	"$(about '"\(.certainty) \(.evidence)"' holder.img)"

printf 'one\r\n\2two\2, which is a line with a word in bold, as WordStar has it\r\n\32junk' >DOC
{ printf '\303\3\1\32'; head -c 2044 PACKED; } >EARLY.COM
{ printf 'Type this file to see a line of help\r\n\32'; head -c 2009 PACKED; } >HELP.COM
head -c 2048 PACKED | tr -d '\32' >UNMARKED
cpm_disk mixed.img DOC EARLY.COM HELP.COM UNMARKED TEXT
check "extract --text" fd extract --text mixed.img text
check "converts text" cmp <(head -n 2 DOC | tr -d '\r') text/DOC
for file in EARLY.COM HELP.COM UNMARKED; do
	check "and leaves $file as it is" cmp "$file" "text/$file"
done

finish

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# ls, get and put on image files. Labels are written and read here with dd, column by column.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"
need_programs jq iconv
cd "$TMP" || exit 1

fd() { "$FDEMUCTL" "$@"; }
new() { fd create --force --format "$@" 2>/dev/null; }
list() { fd ls --json "$1" | jq -r ".datasets[] | [$2] | map(tostring) | join(\" \")"; }
ebcdic() { iconv -f UTF-8 -t IBM037; }
# peek FILE OFFSET COUNT
peek() { dd if="$1" iflag=skip_bytes,count_bytes skip="$2" count="$3" status=none; }
label_at() { peek "$1" "$2" 80 | iconv -f IBM037 -t UTF-8; }

# hdr1 NAME BLOCK FIRST LAST END [COLUMNS 40-74] [COLUMN 28] [COLUMN 34]
hdr1() {
	printf 'HDR1 %-17s%5s%1s%5s%1s%5s%-35s%5s ' "$1" "$2" "${7:-}" "$3" "${8:-}" "$4" "${6:-}" "$5"
}

# The offset of a sector of an IBM 3740 disk.
at() { echo $((($1 * 26 + $2 - 1) * 128)); }

new ibm-3740 new.img
check_eq "a new diskette has the factory's empty data set" "IBMIRD 8 DATA 0 80 01001 73026 ebcdic" \
	"$(list new.img '.volume, .label, .name, .bytes, .record_bytes, .first, .last, .code')"

# A disk from elsewhere: labels in both codes, and data sets of several structures.
cp new.img old.img
hdr1 CARDS 080 01025 02026 02002 '   P    780101' | ebcdic | poke old.img "$(at 0 8)"
hdr1 'ascii set' 00040 03001 03026 03002 '              0020' B | poke old.img "$(at 0 9)"
hdr1 LONG 00200 04001 04026 04005 '    E         010000100' B | ebcdic | poke old.img "$(at 0 10)"
hdr1 SPANNED 00128 05001 05002 05003 '    E         008000096' R | ebcdic | poke old.img "$(at 0 11)"
hdr1 $'\e[2J' 080 06001 06002 '' | poke old.img "$(at 0 26)"
printf '%-80s%-48s' ONE junk 'TWO @' junk THREE junk FOUR junk | sed 's|@|¢|' |
	ebcdic | poke old.img "$(at 1 25)"
printf '%-20s' left right junk | poke old.img "$(at 3 1)"
printf '%-100s%-156s%-100s%-156s' A B C junk | ebcdic | poke old.img "$(at 4 1)"
printf '%80s' P Q R | ebcdic | poke old.img "$(at 5 1)"

check_eq "the code is decided label by label" \
	"CARDS ebcdic 240 true 780101,ascii set ascii 40 false null" \
	"$(list old.img '.name, .code, .bytes, .write_protected, .created' | head -2 | paste -sd,)"
check_eq "text stops at the block length and the end of data" $'ONE\nTWO ¢\nTHREE' \
	"$(fd get --text old.img CARDS)"
check_eq "bytes come as they are" "$(printf '%-80s' ONE | ebcdic | od -An -tx1)" \
	"$(fd get old.img cards | head -c 80 | od -An -tx1)"
check_eq "whole sectors can be had" 384 "$(fd get --whole-sectors old.img CARDS | wc -c)"
check_eq "blocked ASCII records" $'left\nright' "$(fd get --text old.img 'ascii set')"
check_eq "blocks of two sectors" $'A\nB\nC' "$(fd get --text old.img LONG)"
check_eq "spanned records" "$(printf '%80s\n' P Q)" "$(fd get --text old.img SPANNED)"
check_eq "another code page" 'TWO Ä' "$(fd get --charset IBM273 old.img CARDS | sed -n 2p)"
check_match "a name cannot drive the terminal" '\\x1b\[2J' "$(fd ls old.img)"
run fd get old.img '#26' out.bin
check_match "no end of data means the whole extent" '^160 .*no end of data' "$(wc -c <out.bin) $err"
check_fails "get does not replace a file" 'exists; --force' fd get old.img CARDS out.bin
check_fails "nor ever the disk" 'the disk itself' fd get --force old.img CARDS old.img
check_fails "an unknown name" 'no data set NONE' fd get old.img NONE
check_fails "bytes that are not in the character set" 'record 1 has the byte 0xd6 in column 1' \
	fd get --charset ASCII old.img CARDS
new pc-360 pc.img
check_fails "a disk without labels" 'seems to hold nothing' fd ls pc.img

printf 'HELLO\n\n  wörld  \n' >text
head -c 5000 /dev/urandom >binary
cp new.img disk.img
check "put text" fd put --text disk.img NOTE text
check_eq "its label is in the right columns" \
	"$(hdr1 NOTE 080 01001 01003 01004 "        $(date +%y%m%d)")" \
	"$(label_at disk.img "$(at 0 8)")"
check_eq "its records are padded EBCDIC" "$(printf '%-81s' '  wörld')" \
	"$(label_at disk.img "$(at 1 3)")"
check "put bytes" fd put disk.img BINARY binary
check_eq "the label counts the unused bytes" \
	"$(hdr1 BINARY 128 01004 02017 02018 "    E   $(date +%y%m%d)    00120")" \
	"$(label_at disk.img "$(at 0 9)")"
check "they come back exactly" cmp binary <(fd get disk.img BINARY)
fd put --ascii --text disk.img PLAIN - <<<plain
check_eq "an ASCII label and text" "HDR1 PLAIN plain" \
	"$(peek disk.img "$(at 0 10)" 11)$(peek disk.img "$(at 2 18)" 5)"

cp disk.img before.img
check_fails "a data set is not replaced unasked" 'already has data; --force' fd put disk.img note text
check_fails "a line too long" 'line 2 needs 81 bytes' \
	fd put --text disk.img X <(printf 'a\n%081d\n' 0)
check_fails "a character that EBCDIC lacks" "line 1 has '€'" fd put --text disk.img X - <<<'5 €'
check_fails "a file that is not UTF-8" 'line 2 has the byte 0xe9.*--input-charset' \
	fd put --text disk.img X <(printf 'a\r\ncaf\xe9\r\n')
check_fails "too much data" 'needs 1954 sectors in a row, and the longest free run is 1854' \
	fd put disk.img X <(head -c 250000 /dev/zero)
check_fails "a bad name" 'cannot name a data set' fd put disk.img 123456789012345678 text
for name in 1ST 'TWO WORDS' ÄPFEL; do
	check_fails "a name that IBM forbids: $name" 'cannot name a data set' \
		fd put disk.img "$name" text
done
check_fails "a name that IBM reserves" 'reserves' fd put disk.img ERRORSET text
check "none of those changed the file" cmp before.img disk.img
check_fails "a write-protected data set" 'write-protected' fd put --force old.img CARDS text

check "--force replaces" fd put --force --text disk.img NOTE <(seq 10)
check_eq "elsewhere, leaving the others" "NOTE 02019,BINARY 01004,PLAIN 02018" \
	"$(list disk.img '.name, .first' | paste -sd,)"

for charset in UTF-8 UTF-16LE UTF-16BE UTF-32LE; do
	printf '\xef\xbb\xbfone\r\ntwö\rthree\r\n\x1a' | iconv -f UTF-8 -t $charset |
		fd put --force --text disk.img NOTE
	check_eq "$charset with a byte-order mark and any line ends" $'one\ntwö\nthree' \
		"$(fd get --text disk.img NOTE)"
done

printf 'cafe\xcc\x81\n' | fd put --force --text disk.img NOTE
check_eq "a decomposed accent becomes one character" $'caf\xc3\xa9' "$(fd get --text disk.img NOTE)"

check "rm" fd rm disk.img binary
check_eq "makes the label a deleted one" "DDR1 BINARY" "$(label_at disk.img "$(at 0 9)" | cut -c-11)"
check_fails "but not if it is write-protected" 'write-protected' fd rm old.img CARDS
fd extract --text old.img sets 2>/dev/null
check_eq "data sets are files too, with their dates" $'1978-01-01 A\nB\nC' \
	"$(date -r sets/CARDS +%F) $(<sets/LONG)"

# ImageDisk's record type 3 is data with a deleted mark. The first byte says what became of it.
for first in D .; do
	new ibm-3740 marks.imd
	printf '%s\n' one "${first}marked" three | fd put --ascii --text marks.imd SET
	found=$(grep -abo marked marks.imd)
	printf '\3' | poke marks.imd $((${found%%:*} - 2))
	run fd get --text marks.imd SET
	results+="$status ${out//$'\n'/ } $err;"
done
check_eq "whole sectors include the one that was moved" $'one\n.marked\nthree' \
	"$(fd get --text --whole-sectors marks.imd SET)"
check_match "a deleted record is left out, but one that was moved is an error" \
	'^0 one three .*deleted.*;1  .*ERRORSET' "$results"

cp new.img cpm.img
printf '\0PIP     COM' | poke cpm.img "$(at 2 1)"
check_fails "data behind the factory's labels is not overwritten" 'data of an unknown kind' \
	fd put cpm.img X text
check_fails "even if they are named" 'cylinder 2 side 0 sector 1' \
	fd put --fstype ibm-labels cpm.img X text

head -c 5000 binary | poke cpm.img "$(at 2 1)"
check_eq "nor is it taken for data sets" unknown "$(fd info --json cpm.img | jq -r .images[].contents)"

# 19 labels on side 0, and then two to a sector on side 1.
new ibm-2d-256 2d.imd
for i in {1..21}; do
	fd put 2d.imd "SET$i" binary
done
fd convert 2d.imd 2d.img 2>/dev/null
check_eq "double density has labels on side 1" \
	"$(hdr1 SET21 256 08111 09004 09005 "    E   $(date +%y%m%d)    00120" '' 1)" \
	"$(label_at 2d.img $((26 * 128 + 128)))"
check_eq "its data runs on from side to side" "$(tail -c +$((6 * 256 + 1)) binary | cksum)" \
	"$(peek 2d.img $((26 * 128 + 3 * 26 * 256 - 26 * 256)) $((5000 - 6 * 256)) | cksum)"
check_match "only the 25 unused label sectors keep their deleted-data marks" 'deleted mark \(25\)' \
	"$(fd map 2d.imd)"

# An HFE file, with the second sector of a data set erased in part.
new ibm-3740 disk.hfe
check "put into an HFE file" fd put --text disk.hfe NOTE text
printf '\0\0\0\0' | poke disk.hfe $(((2 + 82 + 5) * 512))
check_fails "an unreadable sector is an error" 'cylinder 1 side 0 sector 2 is unreadable' \
	fd get disk.hfe NOTE
check_eq "unless the rest is asked for" $'HELLO\n\n  wörld' \
	"$(fd get --salvage --text disk.hfe NOTE 2>/dev/null)"
gzip -k new.img
check_fails "an archive is not written" 'cannot be written' fd put new.img.gz X text

run fd get --salvage disk.hfe NOTE salvaged
check_eq "a salvaged data set is given, and fails" "1 yes" "$status $(test -s salvaged && echo yes)"

new ibm-3740 program.img
printf '\303\0\1\2%.0s' {1..32} >program
fd put --ascii program.img PROGRAM <program
check "extract --text of a data set that is a program" fd extract --text program.img programs
check "leaves it as it is" cmp program programs/PROGRAM

new ibm-3740 twice.img
hdr1 A 080 01001 01010 01005 | ebcdic | poke twice.img "$(at 0 8)"
hdr1 B 080 01001 01010 01005 | ebcdic | poke twice.img "$(at 0 9)"
hdr1 C 080 02001 02010 02005 | ebcdic | poke twice.img "$(at 0 10)"
cp twice.img before.img
check_fails "a data set that shares its extent fails" 'B: .*listed twice' fd get twice.img B
check "and no other" fd get twice.img C c.out
run fd get --salvage twice.img B b.out
check_eq "--salvage gives it, and fails" "1 320" "$status $(wc -c <b.out)"
run fd ls twice.img
check_match "ls warns of it" 'B cannot be read: .*listed twice' "$err"
check_fails "the disk is not written" 'listed twice' fd put twice.img NEW text
check "and stays as it is" cmp before.img twice.img
check_fails "nor are its whole sectors given" 'listed twice' fd get --whole-sectors twice.img B

new ibm-3740 names.img
check "a slash in a name is only a character" fd put --text names.img A/B text
check_eq "on the label" A/B "$(list names.img .name)"
check_eq "and for get, which takes the path too" "$(cat text text | sed 's/ *$//')" \
	"$(fd get --text names.img a/b; fd get --text names.img A%2FB)"
check "so is a %" fd put --force --text names.img A%2FB text
check_eq "which names another data set" $'A/B\nA%2FB' "$(list names.img .name)"
new ibm-3740 names.img
fd put --text names.img data text
check_eq "the factory's DATA gives way to a name in another case" data "$(list names.img .name)"
hdr1 BAD 080 99999 01010 01005 | ebcdic | poke names.img "$(at 0 9)"
run fd get --salvage --force names.img BAD b.out
check_eq "nothing to salvage replaces no file" "1 320" "$status $(wc -c <b.out)"
check_eq "get --text makes lines even of records that are no text" 1 \
	"$(fd get --charset ISO-8859-1 program.img PROGRAM 2>/dev/null | wc -l)"

finish

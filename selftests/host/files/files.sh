#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# ls, get, put, rm and info, in what is the same for every file system.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"
# shellcheck source=selftests/host/lib/cpm_files.sh
. "$TOP/selftests/host/lib/cpm_files.sh"
need_programs jq
cd "$TMP" || exit 1

names() { fd ls --json "$@" | jq -r '[.files[].name] | join(" ")'; }

records ONE 40 >one.txt
records TWO 30 >two.txt
cpm_disk disk.img one.txt two.txt
cpm cpmcp disk.img two.txt 3:three.txt
cpm cpmchattr disk.img r 0:two.txt
fd convert disk.img disk.imd 2>/dev/null

check_eq "ls gives names, lengths and write protection" \
	"3 null false,3/THREE.TXT 3840 false,ONE.TXT 5120 false,TWO.TXT 3840 true" \
	"$(fd ls --json disk.imd | jq -r '[.files[] | "\(.name) \(.bytes) \(.write_protected)"] |
		sort | join(",")')"
check_eq "info counts the files, and says how to see them" "cpm 3 fdemuctl ls disk.imd" \
	"$(fd info --json disk.imd | jq -r '.images[0] | "\(.contents) \(.files) \(.command)"')"
check "get gives the bytes, by a name in any case" cmp one.txt <(fd get disk.imd One.txt)
check "and from a folder" cmp two.txt <(fd get disk.imd 3/three.txt)
check "--text gives Unix line ends" cmp <(tr -d '\r' <one.txt) <(fd get --text disk.imd ONE.TXT)
check_fails "an unknown name" 'no NONE.*fdemuctl ls' fd get disk.imd NONE
check_fails "a folder" 'is a folder' fd get disk.imd 3
check_fails "an option for data sets" 'charset is for IBM data sets.*CP/M' \
	fd get --charset IBM500 disk.imd ONE.TXT
check_fails "an unknown file system lists the known ones" 'cpm.*flex|flex.*cpm' \
	fd ls --fstype cmp disk.imd
check_match "and so does the help" 'TYPE is one of:.* flex,.* cpm,' "$(fd ls --help)"
check_fails "the wrong one is not believed" '[Ff][Ll][Ee][Xx]' fd ls --fstype flex disk.imd

cp disk.imd before.imd
check_fails "put replaces nothing unasked" 'ONE.TXT exists; --force' fd put disk.imd one.txt <two.txt
check_fails "a name that does not fit" 'at most 8 characters' \
	fd put disk.imd much-too-long.txt two.txt
check_fails "more than there is room for" 'free|full|room' \
	fd put disk.imd BIG <(head -c 240000 /dev/zero)
check_fails "rm removes none if one is missing" 'no NONE' fd rm disk.imd ONE.TXT NONE
check_fails "nor a folder with files" 'not empty' fd rm disk.imd 3
check "none of those changed the image" cmp before.imd disk.imd

cp disk.imd empty.imd
run fd put empty.imd new.txt </dev/null
check_match "put with no FILE and no input says so" 'input is empty' "$err"

check "put --force" fd put --force disk.img one.txt <two.txt
check "put --text into a new folder" fd put --text disk.img 5/note.txt - <<<'a note'
check "rm" fd rm disk.img 3/three.txt
cpm cpmcp disk.img 0:one.txt copy
check "cpmtools reads the new contents" cmp two.txt copy
cpm cpmcp disk.img 5:note.txt copy
check "and text that ends as CP/M's does" cmp -n 9 <(printf 'a note\r\n\32') copy
check_eq "and misses the file that was removed" "0: one.txt two.txt 5: note.txt" \
	"$(cpm cpmls disk.img | xargs)"
check "fsck.cpm accepts it all" cpm fsck.cpm -n disk.img

cp before.imd bad.imd
spoil bad.imd 'ONE 0017'
check_fails "a bad sector fails its file" 'ONE.TXT: cylinder 3 .*unreadable.*--salvage' \
	fd get bad.imd ONE.TXT
check "and no other" cmp two.txt <(fd get bad.imd TWO.TXT 2>/dev/null)
cp one.txt holed.txt
head -c 128 /dev/zero | poke holed.txt $((16 * 128))
run fd get --salvage bad.imd ONE.TXT saved.txt
check_match "--salvage says what is lost" '128 of its 5120 bytes are lost' "$err"
check_eq "and fails" 1 "$status"
check "and keeps the rest in its place" cmp holed.txt saved.txt

# The second file's first block becomes the first file's.
cpm_disk shared.img one.txt two.txt
printf '\2' | poke shared.img $(($(entry_at 1) + 16))
check_fails "a shared block is not read" 'TWO.TXT: .*listed twice' fd get shared.img TWO.TXT
check_fails "and the disk is not written" 'read-only.*damaged' fd put shared.img NEW one.txt

gzip -k disk.imd
check_eq "an archive is read" "$(names disk.imd)" "$(names disk.imd.gz)"
check_fails "and not written" 'cannot be written.*convert' fd rm disk.imd.gz ONE.TXT

fd create --format ibm-3740 blank.imd 2>/dev/null
fd create --format pc-360 blank.img 2>/dev/null
check_fails "a blank disk says so, and what to do" 'seems to hold .*--diskdef NAME' fd ls blank.img
check "which works" fd put --diskdef ibm-3740 blank.imd one.txt one.txt
check_eq "and from then on needs no option" ONE.TXT "$(names blank.imd)"

finish

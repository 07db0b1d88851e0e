#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# fdemuctl extract: what it makes, what it leaves alone, and what it reports.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"
# shellcheck source=selftests/host/lib/cpm_files.sh
. "$TOP/selftests/host/lib/cpm_files.sh"
need_programs mformat mcopy script iconv
cd "$TMP" || exit 1

tree() { (cd "$1" && find . -type f -printf '%P\n' | LC_ALL=C sort | paste -sd' '); }

records ONE 40 >one.txt
records TWO 30 >two.txt
cpm_disk a.img one.txt two.txt
cpm cpmcp a.img two.txt 3:three.txt
fd convert a.img a.imd 2>/dev/null

check "one image" fd extract a.imd new/out/
check_eq "goes straight into the folder, which is made" "3/THREE.TXT ONE.TXT TWO.TXT" \
	"$(tree new/out)"
check "with its bytes" cmp one.txt new/out/ONE.TXT
check_eq "and nothing is said" "" "$(fd extract a.imd quiet 2>&1)"
check_match "but on a terminal" 'file 1 of 4.*3 files extracted whole' \
	"$(script -qc "'$FDEMUCTL' extract a.imd shown" /dev/null)"
fd extract --text a.imd text
check "--text" cmp <(tr -d '\r' <two.txt) text/TWO.TXT

echo mine >new/out/ONE.TXT
rm new/out/TWO.TXT
check_fails "a file that exists is reported" 'ONE.TXT exists; --force' fd extract a.imd new/out
check_eq "and kept, while the rest goes on" "mine 3840" \
	"$(<new/out/ONE.TXT) $(wc -c <new/out/TWO.TXT)"
check "--force" fd extract --force a.imd new/out
check "replaces it" cmp one.txt new/out/ONE.TXT

echo mine >new/out/ONE.TXT
check_fails "a file that cannot be written whole is reported" 'cannot write new/out/ONE.TXT' \
	bash -c "trap '' XFSZ; ulimit -f 4; '$FDEMUCTL' extract --force a.imd new/out"
check_eq "and what it was to replace stays" "mine 3/THREE.TXT ONE.TXT TWO.TXT" \
	"$(<new/out/ONE.TXT) $(tree new/out)"

# The limit on a file's size raises a signal in the middle of a write, as Ctrl-C may.
(ulimit -c 0 -f 4; fd extract a.imd stopped; fd get a.imd ONE.TXT stopped/got) 2>/dev/null
check_eq "a signal leaves no part of a file, under any name" "" \
	"$(find stopped -type f ! -name TWO.TXT ! -name THREE.TXT)"

cp a.imd glob.imd
echo first >a.txt
echo second >b.txt
check_fails "put does not take two files for a name and a file" 'ambiguous' \
	fd put --force --diskdef ibm-3740 glob.imd a.txt b.txt
check_fails "nor one for the name of empty input" 'a.txt is a file here' \
	fd put --diskdef ibm-3740 glob.imd a.txt </dev/null
check "and the disk is as it was" cmp a.imd glob.imd
cp b.txt same.txt
check "two that are alike leave no doubt" fd put --diskdef ibm-3740 glob.imd same.txt b.txt
check "nor does standard input" fd put --diskdef ibm-3740 glob.imd a.txt <b.txt
check_eq "which is what is stored" second "$(fd get --text --diskdef ibm-3740 glob.imd A.TXT)"

mkdir linked outside
echo mine >outside/kept
ln -s ../outside/kept linked/ONE.TXT
ln -s ../outside linked/3
check_fails "a link is not taken for a folder" 'cannot make a folder' fd extract --force a.imd linked
check_eq "so nothing outside changes" "kept mine" "$(tree outside) $(<outside/kept)"

cp a.imd ONE.TXT
check_fails "the image is never replaced" 'is an image' fd extract --force ONE.TXT .
check_fails "nor is the last image taken for the folder" 'a.imd is not a folder' \
	fd extract a.img a.imd

cp a.imd bad.imd
spoil bad.imd 'ONE 0017'
check_fails "a bad sector is reported" 'ONE.TXT: .*unreadable.*--salvage' fd extract bad.imd bad
check_eq "and only its file is left out" "1 3/THREE.TXT TWO.TXT" "$status $(tree bad)"
check_fails "--salvage fails as well" 'ONE.TXT: .*128 of its 5120 bytes' \
	fd extract --salvage bad.imd salvaged
check "but keeps what there is" cmp -i $((17 * 128)) one.txt salvaged/ONE.TXT

mkdir other
cp a.imd other/a.imd
echo 'not a disk' >junk.imd
check_fails "among several images, one that will not open is named" '^fdemuctl: junk.imd' \
	fd extract junk.imd a.img a.imd other/a.imd bad.imd all
check_match "as is the image of a bad file" 'bad.imd: ONE.TXT' "$err"
check_eq "each of the others gets a folder of its own" "a.imd a.imd~2 a.img bad" \
	"$(cd all && LC_ALL=C && echo *)"

# Names that a label can hold, and a path cannot.
fd create --format ibm-3740 names.img 2>/dev/null
for name in A B C D E F; do
	fd put --ascii names.img $name - <<<$name
done
sector=7
for name in ../up .. $'\e[2J' SAME SAME %2F; do
	printf '%-17s' "$name" | poke names.img $((sector * 128 + 5))
	sector=$((sector + 1))
done
mkdir inner
check "a disk with unruly names" fd extract names.img inner/out
check_eq "gives each file a safe one of its own" \
	"out/%1B[2J out/%252F out/%2E%2E out/..%2Fup out/SAME out/SAME%~2" "$(tree inner)"
check_eq "and its own data" "D E" "$(<inner/out/SAME) $(<inner/out/SAME%~2)"
check_eq "get takes those names too" E "$(fd get names.img SAME%~2)"
check_fails "a name never passes to another file" 'remove or rename SAME%~2 first' \
	fd rm names.img SAME
check "so namesakes go from the last" fd rm names.img SAME%~2 SAME

fd create --format pc-360 dos.img 2>/dev/null
mformat -i dos.img -f 360 ::
mkdir -p folder
touch -d '1984-01-24 10:20:30' one.txt
cp -p one.txt 'folder/A long name.txt'
touch -d '1983-03-08 01:02:04' folder
mcopy -msi dos.img folder ::
TZ=EST5 fd extract dos.img dated
check_eq "dates are kept, as local time" "1983-03-08 01:02:04,1984-01-24 10:20:30" \
	"$(TZ=EST5 stat -c %y dated/* dated/*/'A long name.txt' | cut -c-19 | paste -sd,)"

finish

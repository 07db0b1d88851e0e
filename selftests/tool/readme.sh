#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Run the README's examples: each "sh" block that uses fdemuctl or mount, in order, in one shell.
# The folder starts with what a reader would bring: a FAT disk, two CP/M disks and a file.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
need_module
need_programs mkfs.fat cpmcp fusermount3
[ -e "$TOP/README.md" ] || skip_all "there is no README.md"
! findmnt /mnt >/dev/null || skip_all "something is mounted on /mnt"

teardown() {
	! findmnt /mnt >/dev/null || umount /mnt
	umount -q "$TMP/disk"
}

sudo() {
	"$@"
}

# Write each example to example-LINE, less the lines that install things; other tests cover those.
extract() {
	awk '/^```sh$/ { start = NR; text = ""; next }
	     /^```/ && start && text ~ /fdemuctl|mount / {
		file = sprintf("example-%04d", start); printf "%s", text >file
	     }
	     /^```/ { start = 0 }
	     start && !/^(sudo )?(make|apt|apt-get|git)( |$)/ { text = text $0 "\n" }' "$1"
}

cd "$TMP" || exit
extract "$TOP/README.md"
check "the README has examples" compgen -G 'example-*' || finish
fdemuctl create --format pc-720 disk.img
mkfs.fat disk.img >/dev/null
echo "a letter" >notes.txt
seq 4000 >WS.COM
filler 256256 >cpm.raw
cpmcp -f ibm-3740 -T raw cpm.raw WS.COM 0:
fdemuctl convert cpm.raw wordstar.imd 2>/dev/null
cp wordstar.imd another.td0
mv WS.COM original
HOME=$TMP
mkdir disk

for example in "$TMP"/example-*; do
	broken=
	trap 'broken+="exit status $?: $BASH_COMMAND"$'"'\n'" ERR
	# shellcheck source=/dev/null
	. "$example" >"$TMP/output" 2>&1
	trap - ERR
	check_eq "the example at line $((10#${example##*-}))" "" "$broken" ||
		note "$(<"$TMP/output")"
done
for copy in WS.COM disk/WS.COM out/{wordstar,another}/WS.COM; do
	check "they gave $copy" cmp original "$copy"
done
check "and put the notes on the disk" cmp notes.txt out/wordstar/NOTES.TXT
finish

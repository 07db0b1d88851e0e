#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# fdemuctl mount, under the programs that people use on a folder. cpmtools checks the image.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"
# shellcheck source=selftests/host/lib/served.sh
. "$TOP/selftests/host/lib/served.sh"
need_programs rsync flock

listing() { (cd mnt && find . -mindepth 1 -printf '%P\n' | sort | paste -sd' '); }
free_blocks() { stat -fc %a mnt; }

records ONE 40 >one.txt
records TWO 30 >two.txt
cpm_disk disk.img one.txt
serve_or_skip disk.img

check_eq "the files are there" ONE.TXT "$(listing)"
check "under names in any case" cmp one.txt mnt/one.Txt
check_eq "df knows the disk: 243 blocks, less 2 of directory and 5" "1024 236" \
	"$(stat -fc '%S %a' mnt)"
check "cp" cp two.txt mnt
check "is in the image once it ends" on_disk 0:two.txt two.txt
check_fails "cp sees that two spellings are one file" 'same file' cp mnt/two.txt mnt/TWO.TXT
check "mv" mv mnt/two.txt mnt/old.txt
check "mv into another user" eval 'mkdir mnt/7 && mv mnt/old.txt mnt/7/'
check "which cpmtools sees" on_disk 7:old.txt two.txt
check "append" eval 'cat two.txt >>mnt/one.txt'
check "which adds to the end" on_disk 0:one.txt <(cat one.txt two.txt)
check "truncate" truncate -s 300 mnt/one.txt
check "to the byte" on_disk 0:one.txt <(head -c 300 one.txt)
check "truncate upwards" truncate -s 2000 mnt/one.txt
check "with zeros" on_disk 0:one.txt <(head -c 300 one.txt; head -c 1700 /dev/zero)
check "a write in the middle" poke mnt/7/old.txt 130 <<<'changed'
poke two.txt 130 <<<'changed'
check "changes only that" on_disk 7:old.txt two.txt
check "sed -i, which saves by rename" sed -i s/TWO/two/ mnt/7/old.txt
check "gives the new text" on_disk 7:old.txt <(sed s/TWO/two/ two.txt)
chmod a-w mnt/7/old.txt
check_match "chmod sets the read-only attribute" '^-r--r--r--' \
	"$(cpm cpmls -l disk.img '7:*' | grep old.txt)"
chmod u+w mnt/7/old.txt
check "rm -r" rm -r mnt/7 mnt/ONE.TXT
check_eq "gives all the space back" 241 "$(free_blocks)"

mkdir source
cp one.txt source/A.TXT
cp two.txt source/B.TXT
check "rsync -a" rsync -a source/ mnt/
check "copies all, and leaves no more" diff -r source mnt
tar cf both.tar -C mnt .
rm mnt/*
check "tar x of what tar c made" tar xf both.tar -C mnt
check "brings it back" diff -r source mnt

touch -d '1985-01-01 10:00:01.5' source/*
rsync -a source/ mnt/
check_eq "a second rsync finds nothing to do, though the disk has no dates" "" \
	"$(rsync -ai source/ mnt/)"
poke mnt/A.TXT 0 <<<'new'
check "a write gives a new time" test mnt/A.TXT -nt source/A.TXT
check "rsync --inplace" rsync -a --inplace source/ mnt/
check "undoes it" on_disk 0:a.txt one.txt

exec 5<mnt/a.txt
rm mnt/A.TXT
check "a file that is removed while open can still be read" cmp one.txt - <&5
check_eq "and is gone from the disk at once" "0: b.txt" "$(cpm cpmls disk.img | xargs)"
exec 5<&-
exec 5>>mnt/log 6>>mnt/LOG
echo one >&5
echo two >&6
mv mnt/Log mnt/OLD
echo three >&5
check_fails "two spellings share their locks" '' eval 'flock 5 && flock -n mnt/old true'
exec 5>&- 6>&-
check "and their end, across a rename" on_disk 0:old <(printf '%s\n' one two three)

# The shell closes a copy of a descriptor at every turn, which would write the file out.
hold_two() {
	perl -e 'open(A, ">mnt/OLD") && open(B, ">mnt/NEW") or die; '"$1"'; close B && close A or die $!'
}
yes | head -c 150000 | tee big.txt >mnt/OLD
check "room that one open file gave up is there for another" \
	hold_two 'syswrite B, "y\n" x 75000 or die $!'
check "which is whole" on_disk 0:new big.txt
# shellcheck disable=SC2016
check "a write that was accepted keeps its directory entries" \
	hold_two 'syswrite A, "y\n" x 75000; for (1..64) { open F, ">mnt/F$_" }'
check "and is whole" on_disk 0:old big.txt
rm mnt/F* mnt/OLD mnt/NEW

check_fails "a long name" 'File name too long' cp one.txt mnt/much-too-long.txt
check_fails "a forbidden character" 'Invalid argument' cp one.txt 'mnt/a*b'
check_fails "a link" 'not permitted' ln -s B.TXT mnt/LINK
check_eq "leave nothing behind" B.TXT "$(listing)"
check_fails "a full disk" 'No space left' cp <(yes | head -c 250000) mnt/BIG
rm mnt/BIG
check_eq "loses no space" 237 "$(free_blocks)"
check_fails "a full directory" 'F64.*No space left' touch mnt/F{01..64}
check_eq "has its 64 entries" 64 "$(listing | wc -w)"
check_fails "the image is locked meanwhile" 'another program is writing it' \
	fd rm disk.img B.TXT
check "the server ends well" unmount
check "fsck.cpm accepts the image" cpm fsck.cpm -n disk.img
check "and the file that saw all this is whole" on_disk 0:b.txt two.txt

cpm_disk good.img one.txt two.txt
fd convert good.img bad.imd 2>/dev/null
spoil bad.imd 'ONE 0017'
serve --read-only bad.imd
check_fails "a bad sector fails its file" 'Input/output error' cat mnt/ONE.TXT
check_match "and the log says where it is" 'ONE.TXT: cylinder 3' "$(<server.log)"
check "the others can be read" cmp two.txt mnt/TWO.TXT
check_fails "--read-only" 'Read-only file system' rm -f mnt/TWO.TXT
unmount

# Its entry has a block more than its length needs.
cpm_disk open.img one.txt
printf '\20' | poke open.img $(($(entry_at 0) + 15))
serve --read-only open.img
check_fails "a file that get refuses cannot be read" 'Input/output error' cat mnt/ONE.TXT
check_match "and the log says why" 'ONE.TXT: .*more blocks' "$(<server.log)"
unmount

# The first cluster, which is the folder's, leads to itself in both FATs.
mformat -C -i loop.img -f 360 ::
mmd -i loop.img ::SUB
mcopy -i loop.img two.txt ::SUB
for fat in 512 1536; do
	printf '\2\100' | poke loop.img $((fat + 3))
done
serve loop.img
check_fails "cp -r of a damaged folder does not claim success" 'Input/output error' cp -r mnt/SUB .
check_match "though its files are listed" two.txt "$(ls mnt/SUB 2>/dev/null)"
unmount

# The second sector of the directory has the entries from the fifth on.
touch e{1..3} lost
cpm_disk hidden.img one.txt e{1..3} lost
fd convert hidden.img hidden.imd 2>/dev/null
at=$(grep -abo 'LOST    ' hidden.imd)
printf '\5' | poke hidden.imd $((${at%%:*} - 2))
serve hidden.imd
check_fails "nor does cp -r of a damaged top folder claim success" 'Input/output' cp -r mnt top
unmount

ln open.img linked.img
cpm_disk linked.img one.txt
serve linked.img
check_match "mount warns of hard links" 'linked.img has other names' "$(<server.log)"
unmount
run fd put linked.img TWO.TXT two.txt
check_match "and so does put" 'linked.img has other names' "$err"

run bash -c "trap '' XFSZ; ulimit -f 4; '$FDEMUCTL' mount good.img mnt"
check_match "a save is tried at the start, and not at the first write" 'read-only: a save could not' \
	"$err"
fusermount3 -u mnt

gzip good.img
run fd mount good.img.gz mnt
check_match "an image that cannot be saved is read-only, and says why" \
	'read-only: .*archives' "$err"
check "the server goes on in the background" cmp one.txt mnt/ONE.TXT
fusermount3 -u mnt

fd create --format pc-360 blank.img 2>/dev/null
check_fails "a disk without files gets the next step" 'seems to hold .*--diskdef' \
	fd mount blank.img mnt
check_fails "an image is not hidden by its own mount" 'would hide' fd mount disk.img .

finish

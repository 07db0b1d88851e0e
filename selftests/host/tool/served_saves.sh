#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# fdemuctl mount loses nothing: files that are replaced, writes that fail, and saves that fail.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"
# shellcheck source=selftests/host/lib/served.sh
. "$TOP/selftests/host/lib/served.sh"
need_programs mattrib

# The server answers in order, so after this it has seen the end of every closed file.
settle() { stat mnt >/dev/null; }
# rescued: the copy that the log names.
rescued() { settle && sed -n 's/.*what was written to it is in //p' server.log | tail -n 1; }

records ONE 40 >one.txt
records TWO 1800 >two.txt
records NEW 200 >new.txt
cpm_disk disk.img one.txt two.txt
serve_or_skip disk.img

# There is room for 16 KiB of ONE.TXT, and new.txt has 25.
check_fails "new contents that do not fit" 'No space' dd if=new.txt of=mnt/ONE.TXT bs=4k
check "leave the old file" cmp one.txt mnt/ONE.TXT
check "on the disk too" on_disk 0:one.txt one.txt
check_fails "through the shell" 'No space' eval 'cat new.txt >mnt/ONE.TXT'
check "they leave it too" cmp one.txt mnt/ONE.TXT
# shellcheck disable=SC2016
check_fails "as vim writes, close reports it too" 'No space' perl -e '
	open(F, "+<mnt/ONE.TXT") && truncate(F, 0) && chmod(0644, *F) or die;
	syswrite F, "x" x 8192 for 1..4;
	close F or die $!'
check "and the file survives" on_disk 0:one.txt one.txt
# shellcheck disable=SC2016
check_fails "room that is asked for in advance" 'No space' perl -e '
	open(F, ">mnt/ONE.TXT") && truncate(F, 100000) or die $!'
settle
check "leaves it too" on_disk 0:one.txt one.txt

exec 5>mnt/ONE.TXT
echo other >mnt/OTHER
mv mnt/OTHER mnt/MOVED
check_eq "an emptied file is empty in the mount" "" "$(<mnt/ONE.TXT)"
check "but not on the disk, whatever else is saved" on_disk 0:one.txt one.txt
echo new >&5
check "until its new contents come" on_disk 0:one.txt <(echo new)
exec 5>&-
: >mnt/ONE.TXT
settle
check "or it is closed for good" on_disk 0:one.txt /dev/null
touch -d 2001-01-01 mnt/ONE.TXT mnt
: >mnt/ONE.TXT
check "emptying an empty file dates it" test mnt/ONE.TXT -nt mnt
rm mnt/MOVED
check_match "and a change dates its folder" '^20[2-9]' "$(stat -c %y mnt)"

rm mnt/TWO.TXT
cp one.txt mnt/ONE.TXT
# O_PATH finds a file, and does not open it.
check "a file that was looked up outlasts a rename over it" perl -e '
	sysopen(P, "mnt/ONE.TXT", 010000000) && open(N, ">mnt/NEW") && close(N) or die $!;
	rename("mnt/NEW", "mnt/ONE.TXT") or die $!;
	exit !!system "cmp", "one.txt", "/proc/$$/fd/" . fileno P'
(umask 222 && cat one.txt >mnt/LOCKED)
check_match "a file that is made with mode 0444 is read-only" '^-r--r--r--' \
	"$(cpm cpmls -l disk.img | grep locked)"

cp one.txt mnt/ONE.TXT
exec 5>mnt/ONE.TXT
kill "$server"
wait "$server"
exec 5>&-
check "a server that is ended keeps a file that was only emptied" on_disk 0:one.txt one.txt

# Another program changes the image, and saves fail until it is put back.
serve disk.img
cp disk.img before.img
echo foreign | poke disk.img 0
# shellcheck disable=SC2016
run perl -e 'open(F, ">mnt/ONE.TXT") && syswrite(F, "taken\n") or die $!;
	for (1..2) { open(G, ">&F"); print close(G) ? "saved " : "failed " }
	print syswrite(F, "more\n") ? "taken" : "refused"'
check_eq "after a failed save no close claims success, and no write is taken" \
	"failed failed refused" "$out"
check "what was taken is in a file that the log names" cmp <(echo taken) "$(rescued)"
check_fails "echo fails from then on" 'Input/output' eval 'echo lost >mnt/ONE.TXT'
check_fails "and an append" 'Input/output' eval 'echo lost >>mnt/ONE.TXT'
check_fails "and rm" 'Input/output' rm -f mnt/LOCKED
check "which changes nothing" cmp one.txt mnt/LOCKED
check_eq "the other program's change stays" foreign "$(head -c 7 disk.img)"
poke disk.img 0 <before.img
check "once saving works, writes do" eval 'echo again >>mnt/ONE.TXT'
check "and what waited is saved" on_disk 0:one.txt <(printf '%s\n' taken again)
unmount
check_eq "the server's status says that a file had to be rescued" 1 $?

cpm_disk disk.img one.txt
cpm cpmchattr disk.img s1 0:one.txt
serve disk.img
# The first byte of the name has F1 in its top bit, and the second of the type has SYS.
cpm_entry() { grep -c -aP '\x00\xcfNE     T\xd8T' disk.img; }
sed -i s/ONE/one/ mnt/ONE.TXT
check_eq "sed -i keeps a CP/M file's attributes" 1 "$(cpm_entry)"
check "and changes its text" on_disk 0:one.txt <(sed s/ONE/one/ one.txt)
mv mnt/ONE.TXT mnt/ONE.BAK
cp one.txt mnt/ONE.TXT
check_eq "so does an editor that renames it to a backup first" 1 "$(cpm_entry)"
unmount

# CP/M 3's label, which turns passwords on, and a password of ONE.TXT's.
cpm_disk disk.img one.txt
{ printf '\40DISK       \201' && head -c 19 /dev/zero; } | poke disk.img "$(entry_at 1)"
{ printf '\20ONE     TXT\200\0\0\0SECRET  ' && head -c 8 /dev/zero; } |
	poke disk.img "$(entry_at 2)"
serve disk.img
sed -i s/ONE/one/ mnt/ONE.TXT
check_eq "and its password" "one 1" \
	"$(head -c 3 mnt/ONE.TXT) $(grep -c -aP '\x10ONE     TXT\x80...SECRET' disk.img)"
unmount

mformat -C -i fat.img -f 360 ::
mmd -i fat.img ::SUB
mcopy -i fat.img one.txt ::SUB/ONE.TXT
mattrib -i fat.img +h +s ::SUB/ONE.TXT
serve fat.img
touch -d 2001-01-01 mnt/SUB
sed -i s/ONE/one/ mnt/SUB/one.txt
unmount
check_match "and a FAT file's, with its name" 'A +SH +::/SUB/ONE.TXT' \
	"$(mattrib -i fat.img ::SUB/ONE.TXT)"
check_match "whose folder gets a new date on the disk" 'SUB +<DIR> +20[2-9]' "$(mdir -i fat.img)"

mformat -C -i full.img -f 360 ::
touch EMPTY{1..111}
mcopy -i full.img one.txt EMPTY* ::
serve full.img
# shellcheck disable=SC2016
run perl -e 'open(F, ">mnt/one.txt") && syswrite(F, "half") or die $!;
	print open(G, ">mnt/MORE") ? "made " : "full ";
	print syswrite(F, "x", 1, 0) && sysseek(F, 900000, 0) && syswrite(F, "x") ? "fits" : "full"'
unmount
check_eq "a name that does not fit, while a file is replaced by too much" "full full" "$out"
check "leaves the old file" cmp one.txt <(mtype -i full.img ::one.txt)

# label SECTOR: its 80 columns, less the date and the addresses.
label() { dd if=ibm.img bs=128 skip=$(($1 - 1)) count=1 status=none | cut -b1-28,40-47,54-74; }

# An ASCII label on an EBCDIC volume: blocks of 40 bytes, records of 20, and an expiry date.
fd create --format ibm-3740 ibm.img 2>/dev/null
printf 'HDR1 %-17s00040B01001 01026    E         0020%9s991231  01003 ' CARDS '' |
	poke ibm.img $((7 * 128))
printf '%-20s%-108s' left right up down | poke ibm.img $((26 * 128))
before=$(label 8 | tr 0 ' ')
serve ibm.img
sed -i s/left/LEFT/ mnt/CARDS
check_eq "and a data set's label" "$before" "$(label 8 | tr 0 ' ')"
check_eq "with its records" $'LEFT\nright\nup\ndown' "$(fd get --text ibm.img CARDS)"
sed -i.bak s/up/UP/ mnt/CARDS
check_eq "also by way of a backup" $'LEFT\nright\nUP\ndown' "$(fd get --text ibm.img CARDS)"
echo plain >mnt/PLAIN
mv mnt/CARDS.bak mnt/PLAIN
check_eq "a data set with lengths of its own keeps those" $'LEFT\nright\nup\ndown' \
	"$(fd get --text ibm.img PLAIN)"
check "one that is made write-protected" eval '(umask 222 && cat one.txt >mnt/LOCKED)'
check_eq "has its data and its protection" "5120 444" "$(stat -c '%s %a' mnt/LOCKED)"
check "the server ends well" unmount

finish

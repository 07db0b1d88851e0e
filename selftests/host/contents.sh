#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# What info says a disk holds. The file systems are made by their own tools, where Debian has them.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
PATH=$PATH:/usr/sbin:/sbin
need_programs jq mkfs.fat mkfs.minix mke2fs cpmcp
cd "$TMP" || exit 1

new() { "$FDEMUCTL" create --force --format "$1" "${2:-disk.img}" 2>/dev/null; }
poke() { dd of=disk.img oflag=seek_bytes seek="$1" conv=notrunc status=none; }
guess() {
	"$FDEMUCTL" info --json "${@:-disk.img}" | jq -r '.images[0] | "\(.contents): \(.command)"'
}

seq 1000 >file

new pc-360
check_eq "a formatted disk is blank" "blank: null" "$(guess)"
head -c 368640 <(seq 100000) >disk.img
check_eq "text is unknown" "unknown: null" "$(guess --format pc-360 disk.img)"

mkfs.fat disk.img >/dev/null
check_eq "FAT" "fat: mount -t fdemu disk.img /mnt" "$(guess)"
"$FDEMUCTL" convert disk.img disk.hfe
check_eq "the layout options are passed on" \
	"fat: mount -t fdemu -o sides=1,side-order=out-out disk.hfe /mnt" \
	"$(guess --sides 1 --side-order out-out disk.hfe 2>/dev/null)"
check_eq "with quotes where mount would split one" \
	"fat: mount -t fdemu -o 'format=pc-360,track0=\"mfm:9x512,fm:16x128\"' disk.img /mnt" \
	"$(guess --format pc-360 --track0 mfm:9x512,fm:16x128 disk.img 2>/dev/null)"
cp disk.img "./-it's \$(here).img"
# shellcheck disable=SC2317 # The command under test calls mount.
check_eq "a name is quoted, and is no option" "<./-it's \$(here).img>" \
	"$(mount() { echo "<$3>"; }; eval "$(guess -- "-it's \$(here).img" | cut -d' ' -f2-)")"

head -c 51 /dev/zero | poke 11
check_eq "FAT as DOS 1 wrote it" "fat-no-bpb: mount -t fdemu -o dos1xfloppy disk.img /mnt" \
	"$(guess)"
printf 'boot code' | poke 11
check_eq "the same, where Linux would refuse it" "fat-no-bpb: mdir -i disk.img ::" "$(guess)"

new pc-720
mkfs.minix disk.img >/dev/null
check_eq "Minix" "minix: mount -t fdemu disk.img /mnt" "$(guess)"
mke2fs -qF disk.img >/dev/null
check_eq "ext2" "ext2: mount -t fdemu disk.img /mnt" "$(guess)"
tar -c file | poke 0
head -c 2048 /dev/zero | poke 512
check_match "tar, by a command that works" ' file$' "$(eval "$(guess | sed 's/^tar: //')")"

new ibm-3740
check_eq "IBM labels" "ibm-labels: fdemuctl ls disk.img" "$(guess)"
check_eq "on a disk that is described" \
	"ibm-labels: fdemuctl ls --cylinders 77 --sectors 26 --sector-size 128 disk.img" \
	"$(guess --sector-size 128 --sectors 26 --cylinders 77 disk.img)"
cpmcp -f ibm-3740 disk.img file 0:file.txt
check_eq "CP/M behind the factory's labels" "cpm: cpmls -f ibm-3740 disk.img" "$(guess)"
"$FDEMUCTL" convert disk.img disk.imd 2>/dev/null
check_eq "CP/M in a container needs a drive" \
	"cpm: cpmls -f ibm-3740 \"\$(fdemuctl insert disk.imd)\"" "$(guess disk.imd)"

# cpm DISKDEF BYTES LAYOUT...
cpm() {
	head -c "$2" /dev/zero | tr '\0' '\345' >disk.img
	cpmcp -f "$1" disk.img file 0:file.txt
	guess "${@:3}" disk.img
}
mini=(--cylinders 40 --sides)
while read -r diskdef bytes sides sectors size; do
	check_match "cpmtools' $diskdef" "^cpm: cpmls -f $diskdef " \
		"$(cpm "$diskdef" "$bytes" "${mini[@]}" "$sides" --sectors "$sectors" \
			--sector-size "$size")"
done <<-EOF
	ibmpc-514ss 163840 1 8 512
	kpii 204800 1 10 512
	kpiv 409600 2 10 512
	epsqx10 409600 2 10 512
	osb1sssd 102400 1 10 256
	osborne1 204800 1 5 1024
	cpcdata 184320 1 9 512
	pcw 184320 1 9 512
	cpcsys 184320 1 9 512
EOF
check_match "cpmtools' mds-dd" '^cpm: cpmls -f mds-dd ' "$(cpm mds-dd 512512 --format intel-m2fm)"
check_match "cpmtools' rc75x" '^cpm: cpmls -f rc75x ' "$(cpm rc75x 1261568 --format pc-1232)"
printf '%s\n' 'diskdef odd' 'seclen 512' 'tracks 40' 'sectrk 10' 'blocksize 2048' 'maxdir 64' \
	'boottrk 1' end >diskdefs
check_match "a layout with another block size is not named" '^cpm: cpmls -f DISKDEF ' \
	"$(cpm odd 204800 "${mini[@]}" 1 --sectors 10 --sector-size 512)"

new ibm-3740
printf '\0ISIS\0\0DIR' | poke $((27 * 128))
check_eq "ISIS" "isis: null" "$(guess)"
new ibm-3740
printf 'DECRT11A    ' | poke $(((26 + 14) * 128 + 112))
check_eq "RT-11" "rt11: null" "$(guess)"

if [ -d "${FDEMU_SAMPLES:-}" ]; then
	check_eq "Acorn DFS" "acorn-dfs: null" "$(guess "$FDEMU_SAMPLES/public/dfs-manyfiles.hfe")"
else
	skip "Acorn DFS" "FDEMU_SAMPLES is not set"
fi

finish

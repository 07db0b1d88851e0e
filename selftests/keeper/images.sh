#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Image files through the block device: a mounted ImageDisk file, raw ones, and the samples.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
need_module
need_programs ddrescue mkfs.fat mtype

cd "$TMP" || exit 1
mkdir mnt

# The tracks of a 360 kB ImageDisk file from cylinder 30 on, in hexadecimal.
far_tracks() {
	local hex

	hex=$(od -An -v -tx1 "$1" | tr -d '\n')
	echo "${hex##* 05 1e 00 09 02}"
}

mounted_imd() {
	local before

	mkfs.fat -C -g 2/9 fat.img 360 >/dev/null
	fdemuctl convert --interleave 2 fat.img plain.imd
	{
		printf 'IMD 1.17: 01/02/1990 03:04:05\r\nmy only copy\x1a'
		tail -c +33 plain.imd
		# Cylinder 40, out of reach: a bad sector and a deleted one. Then padding.
		printf '\x02\x28\x00\x02\x00\x07\x09\x06A\x04B\x1a\x1a\x1a'
	} >disk.imd
	before=$(far_tracks disk.imd)

	check "an ImageDisk file goes in" fdemuctl insert --speed instant disk.imd || return
	check_match "with a word on what the drive cannot reach" "cylinder 40 is beyond" "$err"
	dev=$out
	check "it mounts" mount "$dev" mnt
	echo "written through the mount" >mnt/note.txt
	umount mnt
	fdemuctl convert disk.imd after.img 2>/dev/null
	check_eq "the file is in it after umount" "written through the mount" \
		"$(mtype -i after.img ::note.txt)"
	check_match "its header is intact" $'^IMD 1.17: 01/02/1990 03:04:05\r\nmy only copy\x1a' \
		"$(head -c 44 disk.imd)"
	check_eq "and so is all from cylinder 30 on" "$before" "$(far_tracks disk.imd)"
	check_match "and the interleave" "cylinders 0-39: .*interleave 2" \
		"$(fdemuctl info disk.imd 2>&1)"
	fdemuctl eject "$dev"
}

# A disk of each unusual kind of track goes through its drive, and back into its file.
machines_disks() {
	local format

	seq 100000 >numbers
	for format in kaypro-4 heath-h17 northstar-qd micropolis-vgi epson-qx10 dec-rx02 ti99-dssd \
		remex-hard-2; do
		fdemuctl create --force --format $format disk.img 2>/dev/null
		head -c "$(stat -c %s disk.img)" numbers >wanted.img
		dev=$(fdemuctl insert --speed instant --format $format disk.img)
		dd if=wanted.img of="$dev" bs=64K conv=fsync status=none
		run fdemuctl eject "$dev"
		check_eq "$format is written and saved" "" "$err$(cmp wanted.img disk.img 2>&1)"
	done
}

# What chose the geometry is overwritten, and a new keeper must not choose another.
geometry_outlasts_keeper() {
	mkfs.fat -C -g 2/8 320.img 320 >/dev/null
	dev=$(fdemuctl insert --speed instant 320.img)
	dd if=numbers of="$dev" bs=64K count=1 conv=fsync status=none
	kill_keeper "$dev"
	dd if=numbers of="$dev" bs=64K count=2 status=none
	check "a raw image that no longer states its geometry is adopted" fdemuctl adopt "$dev"
	check "and saved" cmp -n 131072 numbers 320.img
	fdemuctl eject "$dev"
}

# reads_as FILE BLOCKS UNREADABLE SHA256
reads_as() {
	local start size state bad=0 sum

	run fdemuctl insert --speed instant --read-only "$1" || {
		fail "${1##*/} goes in" "$err"
		return
	}
	rm -f copy map
	ddrescue -qd "$out" copy map
	fdemuctl eject "$out"
	while read -r start size state; do
		[[ $start != 0x* || $state != - ]] || bad=$((bad + size / 512))
		[[ $start != 0x* || $size != 0x* ]] || blocks=$(((start + size) / 512))
	done <map
	[ "$bad" = 0 ] || truncate -s $((blocks * 512)) copy
	read -r sum _ < <(sha256sum copy)
	check_eq "${1##*/} reads as it should" "$2 $3 $4" "$blocks $bad $sum"
}

odd_samples() {
	local name count unreadable sha256

	while read -r name count unreadable sha256 _; do
		case $count in
		blocks) ;;
		refused) check_fails "$name is refused" "$name: " fdemuctl insert "odd/$name" ;;
		*) reads_as "odd/$name" "$count" "$unreadable" "$sha256" ;;
		esac
	done <odd/expected.tsv
}

public_samples() {
	local i byte blank name sum

	printf -v blank '%512s' ''
	for ((i = 0; i < 720; i++)); do
		printf -v byte '\\x%02x' $((i % 256))
		printf '%b' "${blank// /"$byte"}"
	done >numbered
	read -r sum _ < <(sha256sum numbered)
	for name in public/sector_test_360k.{imd,td0,hfe}; do
		reads_as "$name" 720 0 "$sum"
	done
	reads_as public/sector_test_1200k.imd 2400 0 \
		c9e644f9d0057ab4e02902d2373a4f35aa36d954d346b8d6d564777061ac61a6

	dev=$(fdemuctl insert --speed instant --read-only public/dfs-manyfiles.hfe)
	check "dfs-manyfiles.hfe is its .ssd" cmp -n 204545 "$dev" public/dfs-manyfiles.ssd
	fdemuctl eject "$dev"

	dev=$(fdemuctl insert --speed instant --read-only public/a2kit-msdos-360k.imd)
	check "a2kit-msdos-360k.imd mounts" mount -r "$dev" mnt && umount mnt
	fdemuctl eject "$dev"
}

mounted_imd
machines_disks
geometry_outlasts_keeper
if [ -d "${FDEMU_SAMPLES:-}" ]; then
	cp -r "$FDEMU_SAMPLES"/{odd,public} .
	odd_samples
	public_samples
else
	skip "the samples" "FDEMU_SAMPLES does not name a folder of samples"
fi
finish

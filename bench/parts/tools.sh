# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# A part of bench/guest.sh.

bench_tools() {
	local file us theirs dev

	echo "The tools, on a pc-1200 disk of random data: CPU in us, with process start"
	random_image pc-1200 disk.img
	fdemuctl convert --format pc-1200 disk.img disk.imd
	fdemuctl convert --format pc-1200 disk.img disk.hfe
	dsktrans -itype imd -otype tele -format pcw1200 disk.imd disk.td0 &>/dev/null

	for file in disk.img disk.imd; do
		us=$(cpu fdemuctl insert --speed instant "$file" 2>device)
		dev=$(<device)
		goal "insert $file" "$us" "us < 20000"
		us=$(cpu dd if=/dev/urandom of="$dev" count=1 oflag=direct conv=fsync status=none)
		goal "write and save $file" "$us" "us < 20000"
		fdemuctl eject "$dev"
	done

	for file in imd:imd td0:tele; do
		us=$(cpu fdemuctl convert --force "disk.${file%:*}" ours.img 2>/dev/null)
		theirs=$(cpu dsktrans -itype "${file#*:}" -otype raw -format pcw1200 \
			"disk.${file%:*}" theirs.img 2>/dev/null)
		cmp ours.img theirs.img
		goal "convert ${file%:*} to raw" "$us; dsktrans $theirs" "us < theirs"
	done
	us=$(cpu fdemuctl convert --force disk.hfe ours.img 2>/dev/null)
	theirs=$(cpu floptool flopconvert hfe pc disk.hfe theirs.img 2>/dev/null)
	cmp ours.img theirs.img
	goal "convert hfe to raw" "$us; floptool $theirs" "us < theirs && us < 200000"
}

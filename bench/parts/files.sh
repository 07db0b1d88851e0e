# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# A part of bench/guest.sh.

bench_files() {
	local whole_ms=25489 i name began took

	echo "Copying every file off a full CP/M disk through mount, at real speed"
	head -c "${bytes[ibm-3740]}" /dev/zero | tr '\0' '\345' >full.img
	mkdir -p sources copies served
	# These 30 files fill all 241 blocks. cp takes them in another order than the disk has.
	# Debian's cpmtools cannot write the last track.
	for i in {0..29}; do
		name=F$((i * 7 % 30 + 10))
		head -c $(((i == 0 ? 24 : i % 14 + 1) * 1024 + (i == 1) * 5120)) /dev/urandom \
			>"sources/$name"
		fdemuctl put --diskdef ibm-3740 full.img "$name" "sources/$name"
	done
	mount -t fdemu -o ro full.img served 2>/dev/null
	began=${EPOCHREALTIME/./}
	cp served/* copies
	took=$(((${EPOCHREALTIME/./} - began) / 1000))
	goal "$(stat -fc %a served) blocks free" \
		"$took ms: $(ratio $took $whole_ms) x a read of the whole disk" \
		"took * 10 <= whole_ms * 13"
	umount served
	diff -r sources copies
}

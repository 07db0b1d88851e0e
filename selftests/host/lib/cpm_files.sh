# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# IBM 3740 CP/M disks that cpmtools makes and checks, for tests of what all file systems share.

need_programs mkfs.cpm cpmcp fsck.cpm

fd() {
	"$FDEMUCTL" "$@"
}

# cpm PROGRAM ARGUMENT...
cpm() {
	"$1" -f ibm-3740 -T raw "${@:2}"
}

# Text of $2 records, each of which starts with the word $1 and its own number.
records() {
	seq -f "$1 %04g of the file, which is plain text from end to end." "$2" |
		awk '{ printf "%-126s\r\n", $0 }'
}

# cpm_disk IMAGE FILE...
cpm_disk() {
	local file

	filler 256256 >"$1"
	for file in "${@:2}"; do
		cpm cpmcp "$1" "$file" "0:${file##*/}"
	done
}

# The offset of one of the first four directory entries, which start track 2.
entry_at() {
	echo $((2 * 26 * 128 + $1 * 32))
}

# spoil IMD TEXT: give a CRC error to the sector that starts with TEXT. Its record type becomes 5.
spoil() {
	local found

	found=$(grep -abo -m1 "$2" "$1" | head -n 1)
	printf '\5' | poke "$1" $((${found%%:*} - 1))
}

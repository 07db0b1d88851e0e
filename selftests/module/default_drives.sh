#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Disks with sector holes, and 3.5-inch ones, find their drive and keep what is written on them.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
need_module
cd "$TMP" || exit

head -c 2M /dev/urandom >noise

# works MODEL BYTES LAST-CYLINDER LAYOUT-OPTION...
works() {
	local model=$1 bytes=$2 last=$3 dev

	shift 3
	rm -f disk.img
	fdemuctl create "$@" disk.img
	dev=$(fdemuctl insert --speed instant "$@" disk.img)
	head -c "$bytes" noise | dd of="$dev" bs=64K iflag=fullblock conv=fsync status=none
	fdemuctl read-id "$dev" >/dev/null
	check_eq "$*: written to its last cylinder in a $model, with no rule broken" \
		"$model $last 0" \
		"$(attr "$dev" model) $(attr "$dev" cylinder) $(attr "$dev" stats/violations)"
	fdemuctl eject "$dev"
	check "and all of it is in the file" cmp disk.img <(head -c "$bytes" noise)
}

# Remex figure 1-7 gives 9799 and 19,909 bits a record, which hold 1224 and 2488 whole bytes.
works remex-rfd4001 $((77 * 4 * 1224)) 76 --format remex-hard-4
works remex-rfd4001 $((77 * 2 * 2488)) 76 --format remex-hard-2
works teac-fd55f $((40 * 10 * 256)) 39 --format heath-h17
works teac-fd55f $((35 * 10 * 512)) 34 --format northstar-dd
works teac-fd55f $((77 * 16 * 256)) 76 --format micropolis
works teac-fd235hf $((80 * 2 * 18 * 512)) 79 --format pc-1440
works teac-fd235hf $((83 * 2 * 21 * 512)) 82 --format dmf --cylinders 83
finish

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# A release's fdemuctl and its own tests work on this module, and no sysfs file has gone.
# shellcheck source=selftests/release/lib.sh
. "$(dirname "$0")/lib.sh"

# Print each file in sysfs, for each model, with what can be done to it.
sysfs_files() {
	local model dev

	find /sys/module/fdemu/parameters -type f -printf '%P read\n' -perm -200 -printf '%P write\n'
	for model in $("$OLD" models --json | jq -r '.models[].name'); do
		dev=$("$OLD" add --model "$model")
		find "/sys/block/${dev##*/}/fdemu" -type f -printf "$model %P read\n" \
			-perm -200 -printf "$model %P write\n"
		"$OLD" remove "$dev"
	done
}

# shellcheck disable=SC2317
run_afresh() {
	rmmod fdemu && modprobe fdemu && bash "$tree/selftests/$1.sh"
}

in_guest() {
	local files dev layout

	need_module
	cd "$TMP" || exit
	rmmod fdemu && insmod "$tree/build/module/6.12/fdemu.ko" && files=$(sysfs_files)
	rmmod fdemu && modprobe fdemu
	check_kept "$release: sysfs files and module parameters" "$files" "$(sysfs_files)"

	"$OLD" create --format ibm-3740 disk.imd
	dev=$("$OLD" insert --speed instant disk.imd)
	"$OLD" fault add "$dev" data-crc 70/0/1
	check_json list --json
	check_json status --json "$dev"
	check_json strap --json "$dev"
	check_json read-id --json "$dev" 1
	check_json scan --json "$dev" 1
	check_json fault list --json "$dev"
	check_json stats --json "$dev"
	check_json stats --wear --json "$dev"
	check_json trace --json "$dev" -- dd if="$dev" of=/dev/null count=200 iflag=direct

	# An upgrade leaves the old keepers running, and their notes in the kernel.
	kill -KILL "$(attr "$dev" medium/keeper)" && sleep 1
	"$OLD" write "$dev" 5/0/1 <(seq 100 | head -c 128)
	check "$release: this fdemuctl adopts a disk that it inserted" "$NEW" adopt "$dev"
	check "$release: and it ejects that disk" "$OLD" eject "$dev"
	dev=$("$OLD" insert --speed instant disk.imd)
	check_eq "$release: which was saved" "$(seq 100 | head -c 128)" "$("$OLD" read "$dev" 5/0/1)"
	"$OLD" eject "$dev"

	# A raw image is read again with the layout options in the note.
	layout=(--cylinders 38 --sides 2 --sectors 9 --sector-size 512 --track0 fm:16x128
		--side-order out-back)
	"$OLD" convert --help | grep -q side1-numbers &&
		layout+=(--side1-numbers continue --track0-cylinders 2)
	"$OLD" create "${layout[@]}" disk.img
	dev=$("$OLD" insert --speed instant "${layout[@]}" disk.img)
	kill -KILL "$(attr "$dev" medium/keeper)" && sleep 1
	check "$release: this fdemuctl adopts a raw image with a layout of its own" "$NEW" adopt "$dev"
	seq 1000000 | head -c "$(stat -c %s disk.img)" | tee written >"$dev"
	check "$release: and ejects it" "$NEW" eject "$dev"
	check "$release: with each sector saved in its place" cmp written disk.img

	cp "$OLD" /sbin/fdemuctl
	for test in ctl_{faults,format,lines,sectors,trace} datasets insert mount; do
		check "$release: its own test $test, with its own fdemuctl" run_afresh "$test"
	done
}

# shellcheck disable=SC2317
boot_guest() {
	"$TOP/tools/vm/module" 6.12
	relay "$TOP/tools/vm/boot" -n -t 900 -m "$OLD" -m "$NEW" -m "$FDEMU_KTAP" \
		"$TOP/selftests/release/module.sh" "$release" "$tree"
}

if [ $# = 0 ]; then
	for_each_release boot_guest
else
	release=$1 tree=$2 OLD=$2/build/fdemuctl
	in_guest
fi
finish

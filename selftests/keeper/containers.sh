#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Disks in the sector containers, and in archives, go into a drive and come back.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
need_module
cd "$TMP" || exit 1

insert() {
	dev=$(fdemuctl insert --speed instant "$@")
}

# holds FILE: its container, and the size and first line of its disk.
holds() {
	local container

	fdemuctl convert --force "$1" out.img 2>/dev/null
	container=$(fdemuctl info "$1" | sed -n 's/^Container: *//p')
	echo "$container $(stat -c %s out.img) $(head -n1 out.img)"
}

for container in dmk jv3 d88 cpcdsk edsk; do
	fdemuctl create --format pc-160 --cylinders 4 "disk.$container" 2>/dev/null
	insert "disk.$container"
	echo written 1<>"$dev"
	check_eq "a $container file is saved" "$container 16384 written" "$(holds "disk.$container")"
	fdemuctl format "$dev" --format pc-180 --cylinders 4
	echo formatted 1<>"$dev"
	fdemuctl eject "$dev"
	check_eq "and formatted anew" "$container 18432 formatted" "$(holds "disk.$container")"
done

{ printf 'dk\x0c\0\x10\x10\0\0\x28\1\0\0'; head -c 184320 /dev/zero; } >disk.vdk
insert disk.vdk
echo written 1<>"$dev"
check_eq "a VDK file is saved" "vdk 184320 written" "$(holds disk.vdk)"
check_fails "but not formatted" "VDK" fdemuctl format "$dev" --format pc-180
check "and so is as it was" fdemuctl eject "$dev"
check_eq "with its data" "vdk 184320 written" "$(holds disk.vdk)"

tar czf both.tgz disk.dmk disk.vdk
insert both.tgz:disk.dmk 2>/dev/null
check_eq "a member of an archive goes in, protected" "formatted 1" \
	"$(head -n1 "$dev") $(attr "$dev" medium/write_protect)"

finish

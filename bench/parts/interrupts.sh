# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# A part of bench/guest.sh.

# interrupts_goal NAME DEVICE: read and write the whole disk, with all its requests queued at once.
interrupts_goal() {
	local figures='' most=0 speed us size sys=/sys/block/${2##*/}/fdemu

	size=$(($(<"$sys/medium/bytes") / 512 * 512))
	for speed in instant 1000000; do
		echo $speed >"$sys/speed"
		us=$(irqs_off sh -c "exec 2>/dev/null
			dd if=$2 of=/dev/null bs=$size count=1 iflag=direct
			dd if=/dev/zero of=$2 bs=4096 count=$((size / 4096)) conv=fsync")
		figures+="${figures:+, }$us at speed $speed"
		most=$((us > most ? us : most))
	done
	goal "$1" "$figures" "most < 500"
}

bench_interrupts() {
	local dev sys name us

	echo "Interrupts: the longest time without one, in microseconds"
	random_image ibm-3740 disk.img
	dev=$(fdemuctl insert --scratch --speed instant --format ibm-3740 disk.img)
	sys=/sys/block/${dev##*/}/fdemu
	interrupts_goal "A sound disk" "$dev"

	for name in retries seek_retries write_retries; do
		echo 100 >"$sys/controller/$name"
	done
	echo 1 >"$sys/controller/write_check"
	for name in no-id defect; do
		fdemuctl fault add "$dev" $name --block 0-500
		interrupts_goal "All $name, 100 retries" "$dev"
	done
	fdemuctl fault clear "$dev"

	echo 3000 >"$sys/faults/soft_bits"
	interrupts_goal "Many soft errors" "$dev"
	fdemuctl fault clear "$dev"

	echo 1 >"$sys/faults/seeks"
	for name in step settle reverse; do
		echo 0 >"$sys/controller/${name}_us"
	done
	fdemuctl seek "$dev" 40
	interrupts_goal "Every seek fails" "$dev"
	echo 1 >/sys/kernel/tracing/events/fdemu/enable
	interrupts_goal "The same, traced" "$dev"
	echo 0 >/sys/kernel/tracing/events/fdemu/enable
	fdemuctl eject "$dev"
}

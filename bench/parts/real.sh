# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# A part of bench/guest.sh.

# Three turns at 360 rpm are a whole number of ticks. So a disk may go in at an angle where one
# block in a hundred always ends on a tick, and the median of several disks is taken.
bench_real() {
	local completion_ns=100000000 format rw null late drift wakeups

	echo "Real speed: p99 lateness; drift in an hour; wake-ups beyond one a track"
	modprobe null_blk nr_devices=1 gb=1 memory_backed=1 irqmode=2 completion_nsec=$completion_ns
	for rw in read write; do
		null=$(lateness /dev/nullb0 $completion_ns $rw)
		for format in "${formats[@]}"; do
			for _ in 1 2 3 4 5; do
				lateness "${model[$format]}" "$format" $rw
			done | sort -n | sed -n 3p >figures
			read -r late drift wakeups <figures
			goal "$format $rw" "$late ns (null_blk $null); $drift ns; $wakeups" \
				"late <= null + 2000 && drift < 200 && drift > -200 && wakeups <= 0"
		done
	done
	rmmod null_blk
}

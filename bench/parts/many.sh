# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# A part of bench/guest.sh.

bench_many() {
	local format rw count alone low high cpu cpu_25 memory limit

	echo "Many drives at real speed: time of a disk in us; CPU and kernel memory for each"
	for format in "${formats[@]}"; do
		for rw in read write; do
			for count in 1 25 256; do
				many "${model[$format]}" "$format" $count $rw >figures
				read -r low high cpu memory <figures
				[ $count != 1 ] || alone=$low
				[ $count != 25 ] || cpu_25=$cpu
			done
			goal "$format $rw, 256" "$low to $high; alone $alone" \
				"1000 * (high - alone) <= alone && 1000 * (alone - low) <= alone"
			goal "  CPU" "$cpu us; with 25 drives $cpu_25 us" "10 * cpu <= 11 * cpu_25"
			limit=$((${bytes[$format]} * 5 / 4 + 128 * 1024))
			[ $rw = write ] || goal "  memory" "$memory bytes; limit $limit" "memory <= limit"
		done
	done
}

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# A part of bench/guest.sh.

# Print "NAME IOPS" for random O_DIRECT transfers on each NAME=DEVICE.
fio_iops() {
	local jobs=() device rw size
	for device; do
		for rw in read write; do
			for size in 512 65536; do
				jobs+=("--name=${device%=*},$rw,$size" "--filename=${device#*=}"
					"--rw=rand$rw" "--bs=$size" "--io_size=$((size == 512 ? 10 << 20 : 300 << 20))")
				# All the whole blocks of the disk, or as many on the others.
				[[ $device != ibm-3740=* ]] || jobs+=(--size=256000)
			done
		done
	done
	fio --output-format=json --direct=1 --ioengine=psync --thread --stonewall --norandommap \
		--size=1228800 --blockalign=512 --clocksource=clock_gettime "${jobs[@]}" |
		jq -r '.jobs[] | "\(.jobname) \((.read.iops + .write.iops) | floor)"'
}

bench_instant() {
	local -A iops of_null=([ibm-3740]=90 [pc-1200]=80)
	local devices=() format name value rw size ours loop null figures

	modprobe loop
	modprobe brd rd_nr=1 rd_size=2048
	modprobe null_blk nr_devices=1 gb=1 memory_backed=1
	random_image pc-1200 loop.img
	devices=("loop=$(losetup --show -f loop.img)" null_blk=/dev/nullb0 brd=/dev/ram0)
	for name in /dev/nullb0 /dev/ram0; do
		dd if=loop.img of=$name bs=64k oflag=direct status=none
	done
	for format in "${formats[@]}"; do
		random_image "$format" "$format.img"
		devices+=("$format=$(fdemuctl insert --speed instant --format "$format" "$format.img")")
	done

	fio_iops "${devices[@]}" >iops
	while read -r name value; do
		iops[$name]=$value
	done <iops

	echo "Instant: random O_DIRECT requests a second"
	for size in 512 65536; do
		for rw in read write; do
			loop=${iops[loop,$rw,$size]} null=${iops[null_blk,$rw,$size]}
			printf '  %-27s loop %d, null_blk %d, brd %d\n' "$rw $size" "$loop" "$null" \
				"${iops[brd,$rw,$size]}"
			for format in "${formats[@]}"; do
				ours=${iops[$format,$rw,$size]}
				figures="$ours: $(ratio "$ours" "$loop") x loop,"
				figures+=" $(ratio "$ours" "$null") x null_blk"
				goal "  $format" "$figures" "size == 512 ?
					2 * ours >= 3 * loop && 100 * ours >= ${of_null[$format]} * null :
					100 * ours >= 115 * loop"
			done
		done
	done

	for name in "${devices[@]:3}"; do
		fdemuctl eject "${name#*=}"
	done
	losetup -D
	rmmod null_blk brd
}

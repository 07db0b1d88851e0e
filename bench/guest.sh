#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The guest's half of bench/run.
set -euo pipefail
shopt -s inherit_errexit

PATH=$PWD/build/bench:$PATH
cd "$TMPDIR"
ulimit -n 8192

declare -A model=([ibm-3740]=memorex-552 [pc-1200]=mitsubishi-m4854)
declare -A bytes=([ibm-3740]=256256 [pc-1200]=1228800)
formats=(ibm-3740 pc-1200)
met=0 missed=0

# goal NAME FIGURES CONDITION: print a row; the condition is shell arithmetic.
goal() {
	local verdict=ok
	if (($3)); then
		met=$((met + 1))
	else
		missed=$((missed + 1)) verdict=MISSED
	fi
	printf '  %-27s %-62s %s\n' "$1" "$2" "$verdict"
}

# ratio A B: to two places.
ratio() {
	printf '%d.%02d' $(($1 / $2)) $(($1 * 100 / $2 % 100))
}

random_image() {
	head -c "${bytes[$1]}" /dev/urandom >"$2"
}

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
	local -A iops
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
					2 * ours >= 3 * loop && 5 * ours >= 4 * null : ours >= loop"
			done
		done
	done

	for name in "${devices[@]:3}"; do
		fdemuctl eject "${name#*=}"
	done
	losetup -D
	rmmod null_blk brd
}

bench_real() {
	local completion_ns=100000000 format rw null late drift wakeups

	echo "Real speed: p99 lateness; drift in an hour; wake-ups beyond one a track"
	modprobe null_blk nr_devices=1 gb=1 memory_backed=1 irqmode=2 completion_nsec=$completion_ns
	for rw in read write; do
		null=$(lateness /dev/nullb0 $completion_ns $rw)
		for format in "${formats[@]}"; do
			lateness "${model[$format]}" "$format" $rw >figures
			read -r late drift wakeups <figures
			goal "$format $rw" "$late ns (null_blk $null); $drift ns; $wakeups" \
				"late <= null + 2000 && drift < 2000 && drift > -2000 && wakeups <= 0"
		done
	done
	rmmod null_blk
}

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
			limit=$((bytes[$format] * 5 / 4 + 128 * 1024))
			[ $rw = write ] || goal "  memory" "$memory bytes; limit $limit" "memory <= limit"
		done
	done
}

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
	goal "convert hfe to raw" "$us; floptool $theirs" "us < theirs"
}

[ $# -gt 0 ] || set -- instant real many tools
echo "Linux $(uname -r), one instruction a nanosecond"
for part; do
	"bench_$part"
done
echo "$met goals met, $missed missed"
[ $missed = 0 ]

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# fio verifies random writes of every size and alignment, on each size of sector.
#
# fio spins while it starts, which the instruction clock makes very slow.
# fdemu-guest: smp
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
need_module
need_programs fio

declare -A formats=([128]=ibm-3740 [256]=ibm-2d-256 [512]=pc-360 [1024]=pc-1232) devices

# Four regions of each disk, none of which starts on a track or a 1024-byte sector. Direct I/O comes
# in whole blocks. Buffered I/O can start and end at any byte, and is read back from the disk.
jobs_for() {
	cat <<-EOF
		[direct-$1]
		filename=$2
		direct=1
		offset=512
		bsrange=512-8k
		[queued-$1]
		filename=$2
		direct=1
		offset=61952
		bsrange=512-2k
		ioengine=libaio
		iodepth=16
		iodepth_batch_submit=8
		[long-$1]
		filename=$2
		direct=1
		offset=123392
		bsrange=8704-30720
		[buffered-$1]
		filename=$2
		offset=188929
		bsrange=67-3001
		bs_unaligned=1
		end_fsync=1
	EOF
}

{
	printf '%s\n' '[global]' thread=1 rw=randwrite size=60k verify=crc32c verify_fatal=1 \
		verify_state_save=0 randseed=3740 disk_util=0 gtod_reduce=1 group_reporting=1
	for size in "${!formats[@]}"; do
		fdemuctl create --format "${formats[$size]}" "$TMP/$size.img" 2>/dev/null
		devices[$size]=$(fdemuctl insert --speed instant "$TMP/$size.img")
		jobs_for "$size" "${devices[$size]}"
	done
} >"$TMP/jobs.fio"

check "fio reads back what it wrote" fio --eta=never "$TMP/jobs.fio"
check_match "all 16 jobs ran" 'jobs=16\): err= 0' "$out"

for size in "${!formats[@]}"; do
	dev=${devices[$size]}
	bytes=$(attr "$dev" medium/bytes)
	check_eq "the ${formats[$size]} disk has sectors of $size bytes" "$size" \
		"$(attr "$dev" medium/sector_bytes)"
	check "most of its 240 KiB went to the disk" \
		test $(($(attr "$dev" stats/sectors_written) * size)) -gt $((160 * 1024))
	check "its image is what the device reads" cmp -n "$bytes" "$TMP/$size.img" "$dev"
done
finish

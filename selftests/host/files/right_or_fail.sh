#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# On volumes made from seeds, extract gives each file exactly or fails it, and a put or rm that
# succeeds harms no file. The makers, in volumes/, share nothing with fdemu's readers.
# FDEMU_SEEDS is the number of volumes of each file system.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"
need_programs python3

volumes=$TOP/selftests/host/volumes
# More for the systems that have the most layouts.
declare -A quick=([cpm]=60 [fat]=30)

for maker in "$volumes"/systems/*.py; do
	system=$(basename "$maker" .py)
	seeds=1-${FDEMU_SEEDS:-${quick[$system]:-10}}
	# The sanitizers would take minutes over so many disks.
	check "$system, seeds $seeds" "$volumes/check" "$TOP/build/fdemuctl" "$system" "$seeds" &&
		note "$out"
done
check "cpm: the sectors that were written do not prove a made-up skew" \
	"$volumes/check" "$TOP/build/fdemuctl" cpm 7039
check "cpm: nor its way from track to track" "$volumes/check" "$TOP/build/fdemuctl" cpm 10475
check "cpm: nor do the starts of files, against their seams" \
	"$volumes/check" "$TOP/build/fdemuctl" cpm 8788
check "ucsd: side 1 may start at cylinder 0" "$volumes/check" "$TOP/build/fdemuctl" ucsd 7005

finish

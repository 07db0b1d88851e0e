# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# Sourced by ../seed.

# medium NAME RPM ENCODING RATE SIZE: two tracks of three sectors, then some jobs.
medium() {
	local cyl number

	{
		le16 3 0 0 0  0 0 0 0  0 0 0 0  2 0  0 0  0 0  0 0  0 0  "$2"
		bytes 2 1 0  0 0 0 0 0 0 0
		for cyl in 0 1; do
			bytes $cyl 0 "$3" 0
			le16 "$4" 3
		done
		for cyl in 0 1; do
			for number in 1 2 3; do
				le16 0 0 0 0 "$5"
				bytes $cyl 0 $number 0 0 0 0 0 0 0
			done
		done
		bytes 0 0 0 0 4 1  1 1 0 0 2 9  2 4 1 0 2 0 0  2 3 0 0 0 6 3  2 5 0 0 1 0 0
	} >"$dir/medium/$1"
}

medium 8-inch 360 0 250 128
medium mini 300 1 250 512

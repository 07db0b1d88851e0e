# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# Sourced by ../seed.

# session NAME MODEL BYTE...: choose the bus, select, start the motor and seek; then these.
session() {
	bytes "$2" 0  14 3 2  12 3 0  6 4 0 1  2 3 2 "${@:3}"  9 2  13 2 >"$dir/greaseweazle/$1"
}

session read 0  7 8 0 0 2 0 2 0  20 3 26  3 3 1  0 3 7  22 2
session write 1  15 4 2 0  8 4 1 1  144 250 39 255 2 1 1 9 1 255 3 181 1 1 1 144 144 144 0
session erase 2  7 8 0 0 0 0 1 0  17 6 0 0 9 0  5 4 0 16
session delays 3  4 9 0 1 0 232 3 0 0  12 3 1  6 4 1 1  2 4 9 0  17 6 0 0 255 0  16 2

# fm CLOCK BYTE...: their intervals, in cells of 144 ticks. No two cells in a row may be empty.
fm() {
	local byte bit cell

	for byte in "${@:2}"; do
		for bit in 7 6 5 4 3 2 1 0; do
			for cell in $(($1 >> bit & 1)) $((byte >> bit & 1)); do
				if ((cell)); then
					echo "${interval:-144}"
					interval=144
				else
					interval='250 39'
				fi
			done
		done
	done
}

# field MARK BYTE...: with its sync and its CRC.
field() {
	local byte crc=0xffff

	for byte; do
		byte=$((byte ^ crc >> 8))
		byte=$((byte ^ byte >> 4))
		crc=$(((crc << 8 ^ byte << 12 ^ byte << 5 ^ byte) & 0xffff))
	done
	fm 255 255 255 255 255 255 255 255 255 0 0 0 0 0 0
	fm 199 "$1"
	fm 255 "${@:2}" $((crc >> 8)) $((crc & 255)) 255
}

# One sector, written over the start of the old track.
# shellcheck disable=SC2046
session sector 0  8 4 1 1 $(field 254 2 0 40 0) $(field 251 $(seq 128)) 144 0

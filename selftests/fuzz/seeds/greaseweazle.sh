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

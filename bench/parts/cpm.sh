# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# A part of bench/guest.sh.

# The slowest of FILE... to open, with its geometry, file system and layout unknown.
slowest_to_detect() {
	local file us most=0 worst

	for file in "${@:2}"; do
		cp "$file" "sample.${file##*.}"
		# shellcheck disable=SC2016
		us=$(cpu sh -c 'fdemuctl ls "$0" || :' "sample.${file##*.}" 2>/dev/null)
		((us < most)) || most=$us worst=${file##*/}
	done
	goal "$1" "$most, for $worst" "most < 300000"
}

bench_cpm() {
	local us theirs

	echo "A CP/M disk with 40 files of text: CPU in us, with process start"
	mkdir -p texts ours theirs
	cat "$parts"/../../{Documentation/*.rst,tools/fdemuctl/*/*.c} >text
	truncate -s 200000 text
	split -n 40 -d text texts/PART.
	head -c "${bytes[ibm-3740]}" /dev/zero | tr '\0' '\345' >cpm.img
	cpmcp -f ibm-3740 -T raw cpm.img texts/* 0:
	fdemuctl convert --force --format ibm-3740 cpm.img cpm.imd
	printf '%s\n' '[ibm3740]' sides=alt cylinders=77 heads=1 secsize=128 sectors=26 secbase=1 \
		datarate=HD recmode=FM >.libdskrc

	us=$(cpu fdemuctl extract cpm.imd ours 2>/dev/null)
	theirs=$(HOME=$PWD cpu dsktrans -itype imd -otype raw -format ibm3740 cpm.imd theirs.img \
		2>/dev/null)
	theirs=$((theirs + $(cpu cpmcp -f ibm-3740 -T raw theirs.img '0:*' theirs)))
	diff -r texts ours
	diff -r --ignore-file-name-case texts theirs
	goal "extract imd" "$us; dsktrans and cpmcp $theirs" "us < theirs"

	head -c 150000 cpm.img >short.img
	slowest_to_detect "list raw, whole or cut" cpm.img short.img
	[ ! -d "${FDEMU_SAMPLES:-}/real" ] ||
		slowest_to_detect "list any real disk" "$FDEMU_SAMPLES"/real/*
}

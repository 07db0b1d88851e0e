# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# Sourced by ../seed.

# A whole track takes too long under a fuzzer, so each is cut off after a sector or two.
seed_flux() {
	local hfe=$dir/hfe/$1 scp=$dir/scp/$1

	create --cylinders 1 "${@:2}" --container hfe "$hfe"
	le16 2560 | poke "$hfe" 514
	truncate -s 3584 "$hfe"

	# 4000 samples, in about 25 ms.
	create --cylinders 1 "${@:2}" --container scp "$scp"
	le16 0 16 4000 0 | poke "$scp" 692
	truncate -s 8704 "$scp"
}

seed_records() {
	local container

	for container in dmk jv3 d88 cpcdsk edsk; do
		create --cylinders 2 --sectors 3 --sector-size 128 --rate 125 \
			--container $container "$dir/$container/fm"
		create --cylinders 1 --sides 2 --sectors 4 --sector-size 256 --interleave 2 \
			--container $container "$dir/$container/mfm"
	done
}

# These cannot be created, so they are written out here.
seed_headers() {
	local number

	{ le16 0 0 0x90 0 32 0 1024 0 256 0 2 0 1 0 2 0; printf %1024s ''; } >"$dir/fdi/small"
	{ printf dk; bytes 14 0 16 16 0 0 1 1 0 16; printf 'me%4608s' ''; } >"$dir/vdk/small"
	{ bytes 18 1 1; printf %512s ''; } >"$dir/jvc/short"
	{ le16 0x296 16 128 0 0 0 0 0; printf %256s ''; } >"$dir/atr/short"
	{ le16 0x296 40 256 0 0 0 0 0; printf %640s ''; } >"$dir/atr/halved"
	{ bytes 0x33 0x9a 0x5c 0x48 0 1 1 1 1 2 2 0 0 0 0 0; printf %768s ''; } >"$dir/flx/small"

	# Two cylinders of two sectors, in a run and a literal. Byte 132 makes the header's sum 0.
	head -c 133 /dev/zero >"$dir/copyqm/small"
	bytes 0x43 0x51 0x14 0 2 0 0 0 0 0 0 0 0 0 0 0 2 0 1 | poke "$dir/copyqm/small" 0
	bytes 2 2 | poke "$dir/copyqm/small" $((0x5a))
	{ bytes 0x4f; le16 -2046; bytes 0xe5 2 0 1 2; } | poke "$dir/copyqm/small" 132

	printf 'ACT Apricot disk image\x1a\x04%104s' '' >"$dir/apridisk/small"
	for number in 1 2 3; do
		{ le16 1 0xe31d 0x3e5a 16 3 0 $((number << 8)) 0 512; bytes 0xe5; } \
			>>"$dir/apridisk/small"
		{ bytes 0 0 0 0 $number 0 128 0; printf %128s ''; }
	done >"$dir/anadisk/small"
	{ le16 2 0xe31d 0x9e90 16 4 0 0 0; printf text; } >>"$dir/apridisk/small"
}

seed_containers() {
	local format

	for format in ibm-3740 ibm-2d-256 pc-360 intel-m2fm altair; do
		printf 'format=%s cylinders=2 interleave=1 pad=2000\nboot' $format >"$dir/raw/$format"
	done
	printf 'cylinders=2 sides=2 sectors=3 sector-size=256 skew=1 first-sector=0 pad=3072\n' \
		>"$dir/raw/custom"
	printf 'format=ibm-2d-512 cylinders=3 skip-tracks=1 side-order=out-back track0=fm:26x128\nx' \
		>"$dir/raw/adjusted"
	printf 'pad=163840\n\xeb\x3c\x90MSDOS5.0\x00\x02\x01\x01\x00\x02\x40\x00\x40\x01\xfe\x01' \
		>"$dir/raw/by-size"

	for format in ibm-3740 ibm-2d-256 pc-360 intel-m2fm; do
		create --format $format --cylinders 3 --interleave 2 "$dir/imd/$format.imd"
	done
	create --format pc-160 --comment 'a whole disk' "$dir/imd/pc-160.imd"

	seed_flux fm --sectors 4 --sector-size 128 --rate 125
	seed_flux mfm --sectors 16 --sector-size 128 --encoding mfm --rate 250
	seed_flux m2fm --format intel-m2fm
	{ printf HXCHFEV3; tail -c +9 "$dir/hfe/mfm"; } >"$dir/hfe/v3"

	gzip -nc "$dir/imd/pc-360.imd" >"$dir/archive/imd.gz"
	gzip -nc "$dir/hfe/fm" >"$dir/archive/hfe.gz"
	head -c 163840 /dev/zero | gzip -n >"$dir/archive/raw.gz"
	tar -C "$dir/imd" -cf "$dir/archive/two.tar" pc-360.imd ibm-3740.imd
	xz <"$dir/imd/pc-360.imd" >"$dir/archive/imd.xz"
	if command -v zip >/dev/null; then
		echo 'read me' >"$tmp/note.txt"
		zip -qj - "$dir/imd/ibm-3740.imd" "$tmp/note.txt" >"$dir/archive/two.zip"
		zip -qj0 - "$dir/imd/pc-360.imd" >"$dir/archive/stored.zip"
	fi
}

seed_containers
seed_records
seed_headers

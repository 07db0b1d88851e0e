#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Whole disks in HFE files, through the block map.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"
cd "$TMP" || exit 1

convert() { "$FDEMUCTL" convert --force "$@" 2>/dev/null; }

# cylinder FILE N: the 49 blocks of a cylinder at 250 kbit/s and 300 rpm.
cylinder() {
	dd if="$1" bs=512 skip=$((2 + 49 * $2)) count=49 status=none
}

head -c 368640 /dev/urandom >48tpi.img
convert --format pc-360 48tpi.img 48tpi.hfe
"$FDEMUCTL" create --format pc-720 96tpi.hfe

# capture COMMAND...: the 48 tpi disk in a 96 tpi drive, with what the command gives in between.
capture() {
	local cyl

	head -c 1024 96tpi.hfe
	for cyl in {0..39}; do
		cylinder 48tpi.hfe "$cyl"
		"$@" "$cyl"
	done
}
nothing() { head -c 25088 /dev/zero; }
noise() { head -c 25088 /dev/urandom; }
crosstalk() { { cylinder 48tpi.hfe $(($1 + $1 % 2)) | head -c 9216; nothing; } | head -c 25088; }
copy() { cylinder 48tpi.hfe "$1"; }

for between in nothing noise crosstalk copy; do
	capture $between >capture.hfe
	rm -f out.img
	convert capture.hfe out.img
	check "a double-stepped capture with $between between the tracks" cmp 48tpi.img out.img
done

# warnings FILE
warnings() {
	"$FDEMUCTL" info "$1" 2>&1 | grep -o '[0-9]* tracks*, .*flux but no sectors'
}

# with COMMAND FIRST COUNT: the 48 tpi disk, with what the command gives on these cylinders.
with() {
	local cyl

	cp 48tpi.hfe capture.hfe
	for ((cyl = $2; cyl < $2 + $3; cyl++)); do
		"$1" | dd of=capture.hfe bs=512 seek=$((2 + 49 * cyl)) conv=notrunc status=none
	done
}
# Zeros in MFM, and then data, as an Amiga's tracks have.
foreign() { head -c 2048 /dev/zero | tr '\0' U; noise | head -c 23040; }

capture noise >capture.hfe
check_eq "noise between the tracks is no news" "" "$(warnings capture.hfe)"
with noise 40 3
check_eq "nor is noise after the last" "" "$(warnings capture.hfe)"
with noise 20 1
check_match "but noise among them is" "^2 tracks, from cylinder 20 " "$(warnings capture.hfe)"
with foreign 1 42
check_match "as is another recording after them" "^84 tracks, from cylinder 1 " \
	"$(warnings capture.hfe)"

if [ -d "${FDEMU_SAMPLES:-}" ]; then
	for number in {0..719}; do
		printf -v byte '\\%03o' $((number % 256))
		printf -v sector '%512s' ''
		printf %b "${sector// /$byte}"
	done >expected.img
	convert "$FDEMU_SAMPLES/public/sector_test_360k.hfe" out.img
	check "sector_test_360k.hfe" cmp expected.img out.img
	convert "$FDEMU_SAMPLES/public/dfs-manyfiles.hfe" out.img
	check "dfs-manyfiles.hfe" cmp -n 204545 "$FDEMU_SAMPLES/public/dfs-manyfiles.ssd" out.img
else
	skip "other people's files" "FDEMU_SAMPLES is not set"
fi

finish

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The images that a release writes open whole, as they did: every format, in every container.
# shellcheck source=selftests/release/lib.sh
. "$(dirname "$0")/lib.sh"

# reading TOOL FILE [OPTION]...: print what the disk is, its first drive, and a hash of its data.
reading() {
	"$1" info --json "${@:2}" | jq -c '.images[0] | .models[0], { container, format, cylinders,
		sides, rpm, holes, double_step, layouts, bytes, unreadable_sectors, deleted_sectors,
		writable }' &&
		"$1" convert --force "${@:2}" out.img && sha256sum <out.img
} 2>/dev/null

# Print how the two tools differ on a file, if the release reads it.
differences() {
	local old

	old=$(set -o pipefail; reading "$OLD" "$@") || return 0
	echo "$1" >>compared
	diff <(echo "$old") <(reading "$NEW" "$@") | sed "s/^/$*: /"
}

# try_format NAME BYTES CONTAINER...
try_format() {
	local format=$1 bytes=$2 container

	shift 2
	# Numbers in a row: no two sectors are alike, and no file system is there.
	seq 1000000 | head -c "$bytes" >data.img
	differences data.img --format "$format"
	differences data.img
	for container in img imd; do
		"$OLD" create --force --format "$format" "new.$container" &&
			differences "new.$container"
	done
	for container; do
		"$OLD" convert --force --format "$format" -c "$container" data.img \
			"data.$container" && differences "data.$container"
	done
} 2>/dev/null

# shellcheck disable=SC2317
hold_to_release() {
	local format bytes kind containers others=()
	local -A seen=()

	! "$OLD" convert --help | grep -q dmk || others=(cpcdsk d88 dmk edsk jv3)
	while read -r format bytes kind; do
		# Flux is slow, so it is tried once for each way of recording.
		containers=(imd "${others[@]}")
		[ -n "${seen[$kind]:-}" ] || containers+=(hfe scp)
		seen[$kind]=1
		check_eq "$release: $format" "" "$(try_format "$format" "$bytes" "${containers[@]}")"
	done < <("$OLD" formats --json |
		jq -r '.formats[] | "\(.name) \(.bytes) \(.encoding)-\(.rate_kbps)-\(.framing)"')
	check_eq "$release: every container was compared" \
		"$(printf '%s\n' data.{hfe,imd,img,scp} "${others[@]/#/data.}" new.im{d,g} | sort)" \
		"$(sort -u compared)"

	"$OLD" create --format ibm-2d-256 labels.imd
	seq 500 | "$OLD" put --text labels.imd NUMBERS
	check_eq "$release: a data set" "$(seq 500)" "$("$NEW" get --text labels.imd NUMBERS -)"
}

for_each_release hold_to_release
finish

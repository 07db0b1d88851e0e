#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The files of real disks, with no options, against what other readers found in them.
# FDEMU_HOLDS=cpm keeps to one file system.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
need_samples
real=$FDEMU_SAMPLES/real
[ -e "$real/expected.tsv" ] || skip_all "FDEMU_SAMPLES has no real/expected.tsv"

# The sanitizers would take minutes over so many disks.
tool=$TOP/build/fdemuctl

# wrong FOLDER PROBE...: print the name of each NAME:LENGTH:SHA256 that no file there matches.
wrong() {
	local probe name length sum file

	for probe in "${@:2}"; do
		sum=${probe##*:} probe=${probe%:*}
		length=${probe##*:} name=${probe%:*}
		for file in "$1"/{,*/,*/*/}"${name//\//%2F}"; do
			[[ -f $file && $(head -c "$length" "$file" | sha256sum) == "$sum "* ]] &&
				continue 2
		done
		printf '%s ' "$name"
	done
}

while IFS=$'\t' read -r file _ _ _ _ holds _ _ _ probes; do
	[[ $probes == *:* && $holds == "${FDEMU_HOLDS:-$holds}" ]] || continue
	read -ra probes <<<"$probes"
	run "$tool" extract "$real/$file" "$TMP/$file"
	bad=$(wrong "$TMP/$file" "${probes[@]}")
	if [ -z "$bad" ]; then
		pass "$file ($holds)"
	else
		fail "$file ($holds)" "wrong or missing: $bad" "$err"
	fi
	rm -rf "${TMP:?}/$file"
done <"$real/expected.tsv"

finish

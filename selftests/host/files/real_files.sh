#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The files of real disks, with no options, against what other readers found in them.
# FDEMU_HOLDS=cpm keeps to one file system.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"
need_samples
[ -e "$FDEMU_SAMPLES/real/expected.tsv" ] || skip_all "FDEMU_SAMPLES has no real/expected.tsv"

# The sanitizers would take minutes over so many disks.
tool=$TOP/build/fdemuctl

# judge FOLDER NAME:LENGTH:SHA256: print right, wrong or missing. The digest may be cut short.
judge() {
	local sum=${2##*:} probe=${2%:*} verdict=missing name file

	name=${probe%:*}
	for file in "$1"/{,*/,*/*/}{"${name//\//%2F}","$name"}; do
		[ -f "$file" ] || continue
		verdict=wrong
		[[ $(head -c "${probe##*:}" "$file" | sha256sum) == "$sum"* ]] || continue
		verdict=right
		break
	done
	echo "$verdict"
}

# Most disks in more/ hold what fdemu does not read. Their files may be missing, but never wrong.
for set in real more; do
	[ -e "$FDEMU_SAMPLES/$set/expected.tsv" ] || continue
	while IFS=$'\t' read -r file _ _ _ _ holds _ _ _ probes; do
		[[ $probes == *:* || $probes == fails ]] || continue
		[[ $holds == "${FDEMU_HOLDS:-}"* ]] || continue
		run "$tool" extract "$FDEMU_SAMPLES/$set/$file" "$TMP/out"
		bad=
		read -ra probes <<<"$probes"
		for probe in "${probes[@]}"; do
			if [ "$probe" = fails ]; then
				[ "$status" != 0 ] || bad="exit status 0"
				continue
			fi
			verdict=$(judge "$TMP/out" "$probe")
			[[ $verdict == right ||
			   ($verdict == missing && $set == more && $holds != cpm*) ]] ||
				bad+="${probe%:*:*} is $verdict; "
		done
		if [ -z "$bad" ]; then
			pass "$set/$file ($holds)"
		else
			fail "$set/$file ($holds)" "$bad" "$err"
		fi
		rm -rf "${TMP:?}/out"
	done <"$FDEMU_SAMPLES/$set/expected.tsv"
done

finish

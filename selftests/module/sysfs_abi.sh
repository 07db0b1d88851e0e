#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Documentation/ABI/ describes every file in sysfs, with its access, and none that is not there.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
need_module

# Print "NAME RO" or "NAME RW" for each What: line.
described() {
	awk '
		/^What:/ { sub(/.*fdemu<N>\/fdemu\//, ""); names[count++] = $0 }
		count && match($0, /\(R[OW]\)/) {
			while (count) print names[--count], substr($0, RSTART + 1, 2)
		}
		END { while (count) print names[--count], "has no access" }
	' "$TOP/Documentation/ABI/sysfs-block-fdemu" | sort
}

# The same for a drive. Straps and signals differ by model, and are described as families.
present() {
	find "/sys/block/${1##*/}/fdemu" -type f -printf '%P %m\n' |
		sed -E 's/ 444$/ RO/; s/ 644$/ RW/; s,^(straps|signals)/[^ ]+,\1/<name>,' | sort -u
}

described >"$TMP/described"
for model in memorex-550-1977 mitsubishi-m4854; do
	dev=$(fdemuctl add --model $model)
	present "$dev" >"$TMP/present"
	check "a $model has the files that are described" diff "$TMP/described" "$TMP/present"

	mapfile -t files < <(find "/sys/block/${dev##*/}/fdemu" -type f)
	check_eq "each holds one line, with the drive empty" "" \
		"$(grep -c '' "${files[@]}" 2>&1 | grep -v ':1$')"
done
finish

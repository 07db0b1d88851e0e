#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The structures of the ABI keep their sizes, which are part of the ioctl numbers, and have no
# implicit padding. With fields of fixed width, that makes them the same for every caller.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"
cc=${CC:-cc}
need_programs "$cc"

header=$TOP/include/uapi/linux/fdemu.h
declare -A sizes=(
	[sector_desc]=20 [track_desc]=8 [medium_desc]=56 [add]=240 [target]=200 [source]=584
	[insert]=840 [snapshot]=80 [state]=544 [keep]=784 [saved]=728 [strap_setting]=8
	[straps]=720 [fault]=208 [wear]=680 [format_begin]=288 [format_next]=208 [lines]=48
	[command]=248 [batch]=24 [read_track]=480 [write_track]=256
)

{
	echo '#include <linux/fdemu.h>'
	for name in "${!sizes[@]}"; do
		echo "_Static_assert(sizeof(struct fdemu_$name) == ${sizes[$name]}, \"$name\");"
	done
} >"$TMP/sizes.c"

# Debian keeps asm/types.h, which suits both word sizes, in a folder for one of them.
compile() {
	"$cc" -fsyntax-only -Wpadded -Werror -I"$TOP/include/uapi" \
		-idirafter "/usr/include/$("$cc" -print-multiarch)" "$@"
}

check_eq "every structure has a size here" "$(printf '%s\n' "${!sizes[@]}" | sort)" \
	"$(sed -n 's/^struct fdemu_\(.*\) {$/\1/p' "$header" | sort)"
check_eq "every field has a fixed width" "" \
	"$(sed -n '/^struct .* {$/,/^};$/{/^\t/p}' "$header" |
		grep -Ev '^.(__[us](8|16|32|64)|char|struct fdemu_[a-z_]+) [a-z]')"
check "they have those sizes, and no padding" compile "$TMP/sizes.c"

if "$cc" -m32 -fsyntax-only -xc /dev/null 2>/dev/null; then
	check "and the same for a 32-bit caller" compile -m32 "$TMP/sizes.c"
else
	skip "and the same for a 32-bit caller" "$cc has no -m32"
fi
finish

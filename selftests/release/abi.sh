#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# A program that was built against a release's headers works with this library and this module.
# shellcheck source=selftests/release/lib.sh
. "$(dirname "$0")/lib.sh"

# compile TREE ARGUMENT...: with all the public headers of TREE included.
compile() {
	local from=$1 header includes=()

	shift
	for header in "$tree"/tools/libfdemu/include/fdemu/*.h; do
		includes+=(-include "fdemu/${header##*/}")
	done
	cc -D_GNU_SOURCE -g -I"$from/include/uapi" -I"$from/tools/libfdemu/include" \
		"${includes[@]}" "$@"
}

released_headers() {
	cat "$tree/include/uapi/linux/fdemu.h" "$tree"/tools/libfdemu/include/fdemu/*.h
}

# abidiff sees only what a symbol leads to. So make a library with a variable of each structure.
build_types() {
	released_headers | sed -n 's/^struct \(fdemu_[a-z0-9_]*\) {$/struct \1 a_\1;/p' >types.c
	compile "$1" -shared -fPIC types.c -o "$2"
}

# It does not see macros either. Print the value of each, and of each enumerator but the counts.
constants() {
	{
		echo 'int main(void) {'
		released_headers | sed -nE 's/^#define (FDEMU_\w+)\s+[^\\"]+$/\1/p
					    s/^\t(FDEMU_\w+)( = [^,]*)?,.*/\1/p' |
			grep -v _NR_ | sed 's/.*/printf("& %lld\\n", (long long)&);/'
		echo '}'
	} >constants.c
	compile "$1" -include stdio.h -include sys/ioctl.h constants.c -o constants && ./constants
}

# An enumeration may grow at its end, which moves its count. Where that sizes an array, the
# structure's change is still reported.
compare() {
	printf '%s\n' '[suppress_type]' 'type_kind = enum' >enums.abignore
	abidiff --no-added-syms --fail-no-debug-info --suppressions enums.abignore "$@"
}

# abidiff takes a type for private unless its header is in the one folder that it is given.
public_headers() {
	mkdir "$2" && cp "$1/include/uapi/linux/fdemu.h" "$1"/tools/libfdemu/include/fdemu/*.h "$2"
}

link_old_tool() {
	# shellcheck disable=SC2046
	cc -o old-tool "$tree"/build/obj/plain/tools/fdemuctl/*.o -L"$TOP/build" -lfdemu -lm \
		-Wl,-rpath,"$TOP/build" $(pkg-config --libs smartcols ncursesw)
}

# shellcheck disable=SC2317
hold_to_release() {
	public_headers "$tree" old && public_headers "$TOP" new
	check "$release: abidiff finds no break in libfdemu" compare --hd1 old --hd2 new \
		"$tree/build/libfdemu.so" "$TOP/build/libfdemu.so"

	build_types "$tree" old.so && build_types "$TOP" new.so
	check "$release: nor in a structure of the uapi header or the library's" \
		compare old.so new.so
	check_kept "$release: each ioctl number, flag, limit and enumerator keeps its value" \
		"$(constants "$tree")" "$(constants "$TOP")"

	check "$release: its fdemuctl links with this libfdemu" link_old_tool || return
	"$OLD" create --format ibm-3740 disk.imd
	echo "a record" | ./old-tool put disk.imd NOTE --text
	check_eq "$release: and works with it" "a record" "$("$OLD" get --text disk.imd NOTE -)"
	check_kept "$release: and tells as much of an image" \
		"$("$OLD" info --json disk.imd | json_keys)" \
		"$(./old-tool info --json disk.imd | json_keys)"
}

for_each_release hold_to_release
finish

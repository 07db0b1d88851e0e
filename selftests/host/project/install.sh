#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# make install into a staging folder, library.rst's examples built against it, and make uninstall.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"
stage="$TMP/a stage"
prefix=$stage/opt/fd
page=$TOP/Documentation/library.rst

staged() {
	env -u MAKEFLAGS -u MAKELEVEL make -s -C "$TOP" "$1" DESTDIR="$stage" PREFIX=/opt/fd
}

flags() {
	PKG_CONFIG_PATH=$prefix/lib/pkgconfig \
		pkg-config --define-variable={includedir="$TMP/fd/include",libdir="$TMP/fd/lib"} \
		"$@" libfdemu
}

# compile OUTPUT ARGUMENT...
compile() {
	# shellcheck disable=SC2046
	cc -Wall -Wextra -Werror $(flags --cflags) -o "$TMP/$1" "${@:2}"
}

each_header_stands_alone() {
	local header

	for header in "$prefix"/include/{.,fdemu,linux}/*.h; do
		compile header.o -c -x c "$header" || return
	done
}

exported() {
	nm -D --defined-only "$prefix/lib/libfdemu.so" | awk '{ print $3 }' | sort
}

# The functions in the headers that the library's page names.
documented() {
	grep -oE 'fdemu/\w+\.h' "$page" | (cd "$prefix/include" && xargs cat) |
		sed -nE 's/^[a-z][^(]*\b(fdemu_\w+)\(.*/\1/p' | sort -u
}

# example N: print the page's Nth C program.
example() {
	awk -v wanted="$1" '/^[^ ]/ { inside = $0 == ".. code:: c" && ++seen == wanted; next }
		inside' "$page"
}

mkdir -p "$prefix/include/fdemu" && touch "$prefix/include/fdemu/of_a_past_release.h"
check "make install" staged install
ln -s "$prefix" "$TMP/fd"
for file in bin/fdemuctl lib/libfdemu.{a,so,so.2} include/{libfdemu.h,linux/fdemu.h} \
	share/man/{man8/fdemuctl.8,man8/mount.fdemu.8,man4/fdemu.4} \
	share/bash-completion/completions/fdemuctl; do
	check "PREFIX has $file" test -s "$prefix/$file"
done
check_eq "mount finds its helper in /sbin" /opt/fd/bin/fdemuctl \
	"$(readlink "$stage/sbin/mount.fdemu")"
check "udev finds its rules" test -s "$stage/etc/udev/rules.d/59-fdemu.rules"
version=$(flags --modversion)
check "DKMS finds the source" grep -qx "PACKAGE_VERSION=\"$version\"" \
	"$stage/usr/src/fdemu-$version/dkms.conf"
check_eq "the tool has the same version" "fdemuctl $version" "$("$prefix/bin/fdemuctl" --version)"
check_eq "no file names the staging folder" "" "$(grep -rlF "$stage" "$stage")"

check_eq "libfdemu.h includes every header" "$(cd "$prefix/include" && printf '%s\n' fdemu/*.h)" \
	"$(grep -o 'fdemu/.*\.h' "$prefix/include/libfdemu.h" | sort)"
check "each header compiles alone" each_header_stands_alone
check_eq "the library exports only what the headers on its page declare" "" \
	"$(comm -23 <(exported) <(documented))"
check "which is at most 70 functions" test "$(exported | wc -l)" -le 70
check_eq "and the page names no function that they lack" "" \
	"$(comm -13 <(documented) <(grep -oP 'fdemu_\w+(?=\()' "$page" | sort -u))"

read -ra shared < <(flags --libs)
export LD_LIBRARY_PATH=$prefix/lib
cd "$TMP" || exit
example 1 >show.c && example 2 >sector.c
check "the page's first example builds with pkg-config's flags" compile show show.c "${shared[@]}"
check "and so does the second" compile sector sector.c "${shared[@]}"

"$prefix/bin/fdemuctl" create --format ibm-3740 disk.imd 2>/dev/null
printf 'one\ntwo\n' | "$prefix/bin/fdemuctl" put --text disk.imd NOTE
check_match "the first lists a disk's files" '^ +[0-9]+ NOTE$' "$(./show disk.imd)"
check_eq "and prints one" $'one\ntwo' "$(./show disk.imd NOTE)"
check_fails "and says why it cannot" "cannot open absent.imd" ./show absent.imd
check_eq "the second prints a sector: IBM's volume label" VOL1 \
	"$(./sector disk.imd 0 0 7 | head -c 4 | iconv -f IBM037)"

check "make uninstall" staged uninstall
check_eq "no file is left" "" "$(find "$stage" ! -type d -o -name '*fdemu*')"
finish

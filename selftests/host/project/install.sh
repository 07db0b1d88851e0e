#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# make install into a staging folder, a program built against it, and make uninstall.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"
stage="$TMP/a stage"
prefix=$stage/opt/fd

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

declared() {
	compile headers.i -E "$prefix/include/libfdemu.h"
	grep -oE '\bfdemu_\w+' "$TMP/headers.i" | sort -u
}

check "make install" staged install
ln -s "$prefix" "$TMP/fd"
for file in bin/fdemuctl lib/libfdemu.{a,so,so.1} include/{libfdemu.h,linux/fdemu.h} \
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
check_eq "the library exports only what its headers declare" "" \
	"$(comm -23 <(exported) <(declared))"

cat >"$TMP/user.c" <<'PROGRAM'
#include <libfdemu.h>
#include <stdio.h>

int main(int argc, char **argv)
{
	struct fdemu_error err = { 0 };
	struct fdemu_image *image;

	if (argc != 2 || fdemu_image_open(argv[1], NULL, &image, &err))
		return 1;
	printf("%zu\n", fdemu_image_disk(image)->data_bytes);
	fdemu_image_free(image);
	return 0;
}
PROGRAM
"$prefix/bin/fdemuctl" create --format ibm-3740 "$TMP/disk.img" 2>/dev/null
read -ra shared < <(flags --libs)
check "a program links with pkg-config's flags" compile user "$TMP/user.c" "${shared[@]}"
check_eq "and opens an image" 256256 "$(LD_LIBRARY_PATH=$prefix/lib "$TMP/user" "$TMP/disk.img")"

check "make uninstall" staged uninstall
check_eq "no file is left" "" "$(find "$stage" ! -type d -o -name '*fdemu*')"
finish

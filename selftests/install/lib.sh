# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The host's half of an install test.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
unset MAKEFLAGS MAKELEVEL

# An emulated compiler is too slow. So build the module here, as DKMS would, from the source that
# was staged under $2. The guest checks that it has installed the same.
prebuild() {
	cp -r "$2"/usr/src/fdemu-* "$TMP/source" && cp -r "$TMP/source" "$TMP/built" &&
		make -s -j"$(nproc)" -C "$("$TOP/tools/vm/kernel" "$1")/build" M="$TMP/built" \
			KCFLAGS=-g0 CONFIG_DEBUG_INFO_BTF_MODULES=
}

# in_guest KERNEL STAGE ARGUMENT...: run "guest" where there is no fdemu, and take over its results.
in_guest() {
	local kernel=$1 stage=$2

	shift 2
	if [ -z "${FDEMU_COMPILE_IN_GUEST:-}" ]; then
		check "the installed source builds" prebuild "$kernel" "$stage" || return
	fi
	cp "$TOP/selftests/install/guest" "$TMP"
	cd "$TMP" || exit
	relay "$TOP/tools/vm/boot" -b -r -k "$kernel" -t 3000 ./guest "$TOP/selftests/lib.sh" "$@"
}

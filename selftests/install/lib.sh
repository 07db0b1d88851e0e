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
	local kernel=$1 stage=$2 line

	shift 2
	if [ -z "${FDEMU_COMPILE_IN_GUEST:-}" ]; then
		check "the installed source builds" prebuild "$kernel" "$stage" || return
	fi
	cp "$TOP/selftests/install/guest" "$TMP"
	cd "$TMP" || exit
	while IFS= read -r line; do
		case $line in
		"ok "*) pass "${line#ok * }" ;;
		"not ok "*) fail "${line#not ok * }" ;;
		"TAP version"* | 1..* | "# Totals"*) ;;
		"exit status "*) check_eq "the guest ran to its end" "exit status 0" "$line" ;;
		*) note "${line#\# }" ;;
		esac
	done < <("$TOP/tools/vm/boot" -b -r -k "$kernel" -t 3000 \
		./guest "$TOP/selftests/lib.sh" "$@" 2>&1; echo "exit status $?")
}

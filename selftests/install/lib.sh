# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The host's half of an install test.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
unset MAKEFLAGS MAKELEVEL

# in_guest KERNEL ARGUMENT...: run "guest" where there is no fdemu yet, and take over its results.
in_guest() {
	local kernel=$1 line
	shift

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
	done < <("$TOP/tools/vm/boot" -b -r -c 2 -k "$kernel" -t 1700 \
		./guest "$TOP/selftests/lib.sh" "$@" 2>&1; echo "exit status $?")
}

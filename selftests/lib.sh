# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# For test scripts, in guests and on the host. Source it, make checks, and end with finish.
# Documentation/testing.rst lists what it offers.

TOP=${BASH_SOURCE[0]%selftests/*}
[ "$TOP" != "${BASH_SOURCE[0]}" ] || TOP=$(dirname "${BASH_SOURCE[0]}")/..
TOP=$(realpath "${TOP:-.}")

# shellcheck source=/dev/null
. "${FDEMU_KTAP:-${KSRC:-$TOP/build/ksrc}/tools/testing/selftests/kselftest/ktap_helpers.sh}" || {
	echo "Bail out! No kselftest helpers: run 'make selftests', or set KSRC to a kernel tree"
	exit 1
}

PATH=$PATH:/usr/sbin:/sbin
TMP=$(mktemp -d) || exit 1
drives_before=" $(echo /sys/block/fdemu*) "
owns_drives=
owns_mount=

# Take away the drives that have come since the test began, and whatever disks it left in others.
remove_drives() {
	local disk device present

	for disk in /sys/block/fdemu*; do
		[ -d "$disk" ] || continue
		device=/dev/${disk##*/}
		if [[ $drives_before == *" $disk "* && $(<"$disk/fdemu/medium/file") != "$TMP"/* ]]
		then
			continue
		fi
		read -r present <"$disk/fdemu/medium/present"
		if [ "$present" = 1 ] && ! fdemuctl eject "$device"; then
			umount -A "$device"
			fdemuctl eject "$device" || {
				fdemuctl save "$device" "$TMP/unsaved-${disk##*/}.imd"
				fdemuctl eject --force "$device"
			}
		fi
		[[ $drives_before == *" $disk "* ]] || fdemuctl remove "$device"
	done >/dev/null 2>&1
}

clean_up() {
	cd / || return
	! declare -F teardown >/dev/null || teardown
	[ -z "$owns_mount" ] || umount -q "$TMP/mnt"
	[ -z "$owns_drives" ] || remove_drives
	rm -rf --one-file-system "$TMP"
}
trap clean_up EXIT

skip_all() {
	ktap_skip_all "$*"
	exit "$KSFT_SKIP"
}

# Skip the whole test unless it can drive the module; remove its drives when it ends.
need_module() {
	[ "$EUID" = 0 ] || skip_all "needs root"
	[ -e /dev/fdemu-control ] || skip_all "the fdemu module is not loaded"
	owns_drives=1
}

# For tests of mount -t fdemu, which run in $TMP and mount on the folder mnt.
need_mount_helper() {
	need_module
	[ -x /sbin/mount.fdemu ] || skip_all "mount.fdemu is not installed in /sbin"
	cd "$TMP" && mkdir mnt || exit 1
	owns_mount=1
}

need_programs() {
	local program

	for program; do
		command -v "$program" >/dev/null || skip_all "needs $program"
	done
}

need_samples() {
	[ -d "${FDEMU_SAMPLES:-}" ] || skip_all "FDEMU_SAMPLES does not name a folder of samples"
}

# Print text as TAP comments.
note() {
	local text=$*

	[ -z "$text" ] || echo "# ${text//$'\n'/$'\n'# }"
}

# The kernel's helpers do not quote their arguments, so no pattern in a name may expand.
report() {
	local -

	set -f
	"ktap_test_$1" "$2"
}

pass() {
	report pass "$1"
}

# fail NAME [DETAIL]
fail() {
	note "${2:-}"
	report fail "$1"
	return 1
}

# skip NAME REASON
skip() {
	report skip "$1${2:+ ($2)}"
}

# Run a command in this shell; its output is then in $out and $err, its status in $status.
run() {
	"$@" >"$TMP/.out" 2>"$TMP/.err"
	status=$?
	{ out=$(<"$TMP/.out") err=$(<"$TMP/.err"); } 2>/dev/null
	return "$status"
}

# check NAME COMMAND...: the command succeeds.
check() {
	local check_name=$1

	shift
	if run "$@"; then
		pass "$check_name"
	else
		fail "$check_name" "$*: exit status $status${out:+$'\n'$out}${err:+$'\n'$err}"
	fi
}

# check_fails NAME PATTERN COMMAND...: the command fails, and its stderr matches the regex.
check_fails() {
	local check_name=$1 check_pattern=$2

	shift 2
	if ! run "$@" && [[ $status -lt 126 && $err =~ $check_pattern ]]; then
		pass "$check_name"
	else
		fail "$check_name" "$*: exit status $status; wanted /$check_pattern/ in: $err"
	fi
}

# check_eq NAME EXPECTED ACTUAL
check_eq() {
	if [ "$2" = "$3" ]; then
		pass "$1"
	else
		fail "$1" "expected: $2"$'\n'"     got: $3"
	fi
}

# check_match NAME PATTERN TEXT: the text matches the regex.
check_match() {
	if [[ $3 =~ $2 ]]; then
		pass "$1"
	else
		fail "$1" "wanted /$2/ in: $3"
	fi
}

# eventually COMMAND...: it succeeds within ten seconds.
eventually() {
	for _ in {1..100}; do
		! "$@" || return 0
		sleep 0.1
	done
	return 1
}

# relay COMMAND...: run another test, as a rule in a guest, and take over its results.
relay() {
	local line

	while IFS= read -r line; do
		case $line in
		"ok "*) pass "${line#ok * }" ;;
		"not ok "*) fail "${line#not ok * }" ;;
		"TAP version"* | 1..* | "# Totals"*) ;;
		"exit status "*) check_eq "the guest ran to its end" "exit status 0" "$line" ;;
		*) note "${line#\# }" ;;
		esac
	done < <("$@" 2>&1; echo "exit status $?")
}

# attr DEVICE NAME: print one of a drive's sysfs attributes, such as stats/busy_ns.
attr() {
	echo "$(<"/sys/block/${1##*/}/fdemu/$2")"
}

# attr_is DEVICE NAME VALUE
attr_is() {
	[ "$(attr "$1" "$2")" = "$3" ]
}

# set_attr DEVICE NAME VALUE
set_attr() {
	echo "$3" >"/sys/block/${1##*/}/fdemu/$2"
}

# kill_keeper DEVICE: kill its keeper, and wait until the drive has noticed.
kill_keeper() {
	kill -KILL "$(attr "$1" medium/keeper)"
	eventually attr_is "$1" medium/keeper 0
}

as_nobody() {
	setpriv --reuid 65534 --regid 65534 --clear-groups --inh-caps -all "$@"
}

# poke FILE OFFSET [BYTES]: overwrite part of a file with BYTES (as printf %b), or with stdin.
poke() {
	if (($# > 2)); then
		printf %b "$3" | poke "$1" "$2"
	else
		dd of="$1" oflag=seek_bytes seek="$2" conv=notrunc status=none
	fi
}

# filler COUNT: print that many bytes of 0xe5, which formatting leaves and CP/M takes for empty.
filler() {
	head -c "$1" /dev/zero | tr '\0' '\345'
}

# Print the plan, unless the script has, and exit. A script that dies first has no plan, and fails.
finish() {
	[ "$KSFT_NUM_TESTS" != 0 ] || ktap_set_plan $((KTAP_TESTNO - 1))
	ktap_finished
}

ktap_print_header

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# For scripts that run Debian's unmodified gw against fdemuctl greaseweazle. Source it after lib.sh.
[ -z "${FDEMU_GW:-}" ] || PATH=$FDEMU_GW:$PATH
need_programs gw
ctl=$(realpath "${FDEMUCTL:-$(command -v fdemuctl)}")
server=

# serve ARGUMENT...: start a server in place of the last. Its reports go to $TMP/reports.
serve() {
	stop_server
	mkfifo "$TMP/path"
	"$ctl" greaseweazle "$@" >"$TMP/path" 2>>"$TMP/reports" &
	server=$!
	read -r port <"$TMP/path"
	rm "$TMP/path"
}

stop_server() {
	local pid=$server

	server=
	: >"$TMP/reports"
	[ -z "$pid" ] || { kill "$pid" && wait "$pid"; }
}

teardown() {
	stop_server
}

# g ACTION [ARGUMENT]...: what gw said is then in $said, and what the server did in $reports.
g() {
	: >"$TMP/reports"
	said=$(gw "$1" --device "$port" "${@:2}" 2>&1 | grep -v '^\*\*\* ')
	reports=$(<"$TMP/reports")
}

# scramble IMAGE: make its data noise, always the same.
scramble() {
	seq 1000000 | gzip -1 | tail -c +100 | head -c "$(stat -c %s "$1")" >"$TMP/noise"
	mv "$TMP/noise" "$1"
}

# make_disk NAME FORMAT: NAME.img and NAME.imd, full of noise, and NAME-blank.imd.
make_disk() {
	"$ctl" create --format "$2" "$1.img" 2>/dev/null
	scramble "$1.img"
	"$ctl" convert --format "$2" "$1.img" "$1.imd"
	"$ctl" create --format "$2" --blank "$1-blank.imd"
}

# holds IMAGE RAW BYTES: the image begins as the raw one does.
holds() {
	"$ctl" convert --force "$1" "$TMP/holds.img" && cmp -n "$3" "$TMP/holds.img" "$2"
}

# check_both_ways NAME TRACKS SECTORS BYTES: gw writes NAME.imd on the blank
# disk that is being served from NAME-blank.imd, and reads it back.
check_both_ways() {
	local name=$1 tracks=$2 sectors=$3 bytes=$4

	g write --tracks "$tracks" "$name.imd"
	check_match "$name: gw writes $tracks, and verifies" "All tracks verified" "$said"
	check_eq "$name: breaking no rule" "" "$reports"
	check "$name: the image file has it at once" holds "$name-blank.imd" "$name.img" "$bytes"
	g read --format ibm.scan --tracks "$tracks" "$name-back.imd"
	check_match "$name: gw finds every sector" "Found $sectors sectors of $sectors " "$said"
	check "$name: with the same data" holds "$name-back.imd" "$name.img" "$bytes"
}

# An IBM 3740 disk, and a Diskette 2D with its first track in FM. The arguments say how to serve
# one. Leaves the bytes written on the second in $written.
check_disks() {
	local fm=2 mixed=1

	[ "${FDEMU_GW_EXTENT:-}" != disks ] || fm=77 mixed=77
	make_disk 3740 ibm-3740
	"$@" 3740-blank.imd
	check_both_ways 3740 "c=0-$((fm - 1)):h=0" $((fm * 26)) $((fm * 26 * 128))
	make_disk mixed ibm-2d-256
	"$@" mixed-blank.imd
	written=$((mixed * 52 * 256 - 26 * 128))
	check_both_ways mixed "c=0-$((mixed - 1)):h=0-1" $((mixed * 52)) "$written"
}

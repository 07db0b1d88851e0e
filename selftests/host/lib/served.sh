# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# For tests of fdemuctl mount, which they run in $TMP on the folder mnt.
# shellcheck source=selftests/host/lib/cpm_files.sh
. "$TOP/selftests/host/lib/cpm_files.sh"
need_programs fusermount3 mountpoint perl mformat
[ -w /dev/fuse ] || skip_all "needs /dev/fuse"
cd "$TMP" || exit 1
mkdir mnt
export LC_ALL=C

teardown() {
	fusermount3 -uzq "$TMP/mnt"
}

# In the foreground, so that the sanitizers can be heard.
serve() {
	"$FDEMUCTL" mount --foreground "$@" mnt 2>server.log &
	server=$!
	until mountpoint -q mnt; do
		kill -0 $server 2>/dev/null || return
		sleep 0.02
	done
}

unmount() {
	fusermount3 -u mnt && wait "$server"
}

# on_disk NAME FILE: the image file has this now, by cpmtools.
on_disk() { cpm cpmcp disk.img "$1" copy && cmp "$2" copy; }

serve_or_skip() {
	if ! serve "$@" && grep -qE 'not permitted|Permission denied' server.log; then
		skip_all "this machine allows no FUSE mounts"
	fi
}

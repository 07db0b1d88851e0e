#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Clone what is committed, and "make install" from the clone in a guest.
# shellcheck source=selftests/install/lib.sh
. "$(dirname "$0")/lib.sh"

[ -e "$TOP/.git" ] || skip_all "this is not a git checkout"
ln -s "$TOP" "$TMP/origin"
check "git clone" git clone --quiet "file://$TMP/origin" "$TMP/a clone" || finish
check "it builds and stages" make -s -C "$TMP/a clone" install DESTDIR="$TMP/stage" || finish
in_guest 6.12 "$TMP/stage" clone "$TMP/a clone"
finish

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Build the Debian packages, and install them in a guest.
# shellcheck source=selftests/install/lib.sh
. "$(dirname "$0")/lib.sh"

check "make deb" make -s -C "$TOP" deb || finish
cp "$TOP"/build/deb/* "$TMP"
check "lintian finds nothing" lintian --fail-on error,warning "$TMP"/*.changes
dpkg-deb --extract "$TMP"/fdemu-dkms_*.deb "$TMP/stage"
in_guest 6.1 "$TMP/stage" packages "$TMP"
finish

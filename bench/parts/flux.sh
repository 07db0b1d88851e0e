# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# A part of bench/guest.sh.

bench_flux() {
	local format clean noisy

	echo "An SCP capture to raw, with and without a back of noise: CPU in us"
	for format in pc-180:184320 ibm-3740:256256; do
		head -c "${format#*:}" /dev/urandom >front.img
		format=${format%:*}
		fdemuctl convert --force --format "$format" front.img front.scp
		clean=$(cpu fdemuctl convert --force front.scp back.img 2>/dev/null)
		noisy_back front.scp
		noisy=$(cpu fdemuctl convert --force front.scp back.img 2>/dev/null)
		cmp front.img back.img
		goal "$format with noise" "$noisy; without $clean: $(ratio "$noisy" "$clean") x" \
			"noisy <= 5 * clean"
	done
}

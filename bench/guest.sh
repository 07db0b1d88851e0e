#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The guest's half of bench/run. Each parts/NAME.sh defines bench_NAME, and uses what is set here.
# shellcheck disable=SC2034
set -euo pipefail
shopt -s inherit_errexit

PATH=$PWD/build/bench:$PATH
parts=$PWD/bench/parts
cd "$TMPDIR"
ulimit -n 8192

declare -A model=([ibm-3740]=memorex-552 [pc-1200]=mitsubishi-m4854)
declare -A bytes=([ibm-3740]=256256 [pc-1200]=1228800)
formats=(ibm-3740 pc-1200)
met=0 missed=0

# goal NAME FIGURES CONDITION: print a row; the condition is shell arithmetic.
goal() {
	local verdict=ok
	if (($3)); then
		met=$((met + 1))
	else
		missed=$((missed + 1)) verdict=MISSED
	fi
	printf '  %-27s %-62s %s\n' "$1" "$2" "$verdict"
}

# ratio A B: to two places.
ratio() {
	printf '%d.%02d' $(($1 / $2)) $(($1 * 100 / $2 % 100))
}

random_image() {
	head -c "${bytes[$1]}" /dev/urandom >"$2"
}

[ $# -gt 0 ] || { set -- "$parts"/*.sh; set -- "${@##*/}"; set -- "${@%.sh}"; }
echo "Linux $(uname -r), one instruction a nanosecond"
for part; do
	# shellcheck source=/dev/null
	. "$parts/$part.sh"
	"bench_$part"
done
echo "$met goals met, $missed missed"
[ $missed = 0 ]

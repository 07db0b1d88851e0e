#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# fdemuctl estimate and strap --model, which need no module.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"
need_programs jq
cd "$TMP" || exit

check_match "estimate gives a whole disk's time" "Time: +25.489 s .*Lost revolutions: +76" \
	"$("$FDEMUCTL" estimate --format ibm-3740)"
"$FDEMUCTL" create --format ibm-3740 --skew 3 skewed.imd
check_match "an image is timed as it is recorded" "Time: +14.286 s" \
	"$("$FDEMUCTL" estimate skewed.imd)"
check_eq "a list comes from standard input, and JSON's times add up" "[155552000,true]" \
	"$("$FDEMUCTL" estimate --json --format ibm-3740 --accesses - --delay 0.5ms \
	   <<<"read 7/0/1-26" |
	   jq -c '.estimate[0] | [.time_ns, .start_ns + .time_ns == .busy_ns + .host_ns]')"
check_match "--best finds the least skew that covers a step" "Interleave: +1.Skew: +3" \
	"$("$FDEMUCTL" estimate --best --format ibm-3740 --cylinders 20)"
check_fails "a drive that cannot read the disk is refused" "these models can read it" \
	"$FDEMUCTL" estimate --format pc-1200 --model teac-fd55f
check_fails "straps count" "nothing loads the head" \
	"$FDEMUCTL" estimate --format pc-720 --strap HS=0

# Remex table 3-2
check_eq "strap --model lists a board, and tries settings on it" "[false,true,true,false]" \
	"$("$FDEMUCTL" strap --json -15V=0 --model remex-rfd2000 -5V=1 |
	   jq -c '[.straps[] | select(.name | startswith("-")) | .fitted, .factory]')"
check_fails "a forbidden combination is refused" "HS and HM cannot both" \
	"$FDEMUCTL" strap --model teac-fd55f HM=1
check_fails "so is another board's strap" "no strap 'HS'" \
	"$FDEMUCTL" strap --model memorex-552 HS=1
finish

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# What all of fdemuctl's commands share: help, misuse, and what can be done without the module.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"
need_programs jq

# misuse PATTERN ARGUMENT...
misuse() {
	run "$FDEMUCTL" "${@:2}"
	check_match "misuse: ${*:2}" "^2 .*$1" "$status$out $err"
}

run "$FDEMUCTL" --help
mapfile -t commands < <(sed -n 's/^  \([a-z][a-z-]*\)  .*/\1/p' <<<"$out")
check_match "the help starts with the main job" "^insert eject save adopt add " "${commands[*]}"
for command in "${commands[@]}"; do
	run "$FDEMUCTL" "$command" --help
	check_match "$command --help" "^0 Usage: fdemuctl $command" "$status$err $out"
	misuse "unknown option '--bogus'" "$command" --bogus
done
check_match "--version" '^fdemuctl [0-9]+\.[0-9]+' "$("$FDEMUCTL" --version)"

misuse "Usage"
misuse "unknown command 'attach'" attach
misuse "too few arguments" insert
misuse "unexpected argument 'b'" insert a b
misuse "'--model' needs a value" insert a --model
misuse "no model 'sa800'.*memorex-552" insert --model sa800 a
for speed in 0 -1 1.5 2x "" 99999999999999999999; do
	misuse "real, instant or a whole factor" insert --speed "$speed" a
done
misuse "NAME=0 or NAME=1" insert --strap DS1=2 a
misuse "both 0 and 1" add --model memorex-552 --strap DS1=0 --strap DS1=1
misuse "name a model" add
misuse "needs a FILE" save --with-faults 0

check_fails "a file that is not there" "cannot open $TMP/absent" "$FDEMUCTL" insert "$TMP/absent"
check_eq "is a failure" 1 "$status"
check_fails "a name that is no drive's" "not a drive" "$FDEMUCTL" eject /dev/null
check_fails "control characters stay text" '^[[:print:]]*a\\x1b\]0;b\\x07[[:print:]]*$' \
	"$FDEMUCTL" status $'a\e]0;b\a'
# shellcheck disable=SC2016
check_fails "output that cannot be written" "No space" sh -c '"$0" models >/dev/full' "$FDEMUCTL"

# FD-55F Specification, 1-6
check "models --json" jq -e '(.models | length == 10) and (.models[] | select(.name == "teac-fd55f") |
	[.inches, .cylinders, .heads, .rpm, .step_us, .settle_us, .head_load_us, .hard_sectors] ==
	[5.25, 80, 2, 300, 3000, 15000, 35000, true])' < <("$FDEMUCTL" models --json)
check "list --json has an array, drives or none" jq -e '.drives | type == "array"' \
	< <("$FDEMUCTL" list --json)
finish

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The runner passes nothing that it should not.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"
# shellcheck source=selftests/runner/judge.sh
. "$TOP/selftests/runner/judge.sh"

# Print the last line of a run that has one job, whose output is on stdin.
count() {
	judge label "$TMP/1.tally" >/dev/null
	summarize "$TMP" 1 | tail -n 1
}

# judged NAME COUNT SCRIPT
judged() {
	echo "$3" >"$TMP/test.sh"
	"$TOP/selftests/runner/each" "$TMP/test.sh" >"$TMP/output" 2>&1
	echo "### exit $?" >>"$TMP/output"
	check_eq "$1" "$2" "$(count <"$TMP/output")"
}

judged "a whole run passes" "2 passed, 0 failed" 'printf "1..2\nok 1\nok 2 b\n"'
judged "a failure counts once" "1 passed, 1 failed" 'printf "1..2\nok 1\nnot ok 2\n"; exit 1'
judged "a skip is not a pass" "1 passed, 0 failed" 'printf "1..2\nok 1\nok 2 b # SKIP\n"'
judged "a test may skip all" "0 passed, 0 failed" 'echo "1..0 # SKIP no root"; exit 4'
judged "a short run fails" "1 passed, 1 failed" 'printf "1..2\nok 1\n"'
judged "so does one with no plan" "1 passed, 1 failed" 'echo ok 1'
judged "so does silence" "0 passed, 1 failed" ':'
judged "so does a crash after the last result" "1 passed, 1 failed" \
	'printf "1..1\nok 1\n"; kill -KILL $$'
judged "so does a sanitizer's report" "1 passed, 1 failed" \
	'printf "1..1\nok 1\na.c:1:2: runtime error: overflow\n"'

check_eq "a guest that dies in a test fails" "1 passed, 1 failed" \
	"$(printf '%s\n' '### begin a' 1..1 'ok 1' '### exit 125' | count)"
check_eq "a kernel fault fails a run whose tests passed" "1 passed, 1 failed" \
	"$(printf '%s\n' '### begin a' 1..1 'ok 1' '### end 0' '### exit 125' | count)"
check_eq "a guest that runs nothing fails" "0 passed, 1 failed" "$(echo '### exit 0' | count)"
rm "$TMP/1.tally"
check_fails "so does a job that vanishes" "" summarize "$TMP" 1
finish

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Reads what runner/each prints and decides what passed. Only a result that is in full passes.

# verdict NAME STATUS: judge the test whose TAP is in $output, and add it to $tally.
verdict() {
	local name=$1 status=$2 passed=0 failed=0 skipped=0 plan='' why='' line

	for line in "${output[@]}"; do
		case $line in
		"ok "*"# SKIP"*) skipped=$((skipped + 1)) ;;
		"ok "* | ok) passed=$((passed + 1)) ;;
		"not ok "* | "not ok") failed=$((failed + 1)) ;;
		1..[0-9]*) plan=${line#1..} plan=${plan%%[!0-9]*} ;;
		"Bail out!"*) why="bailed out" ;;
		*"ERROR: "*Sanitizer* | *": runtime error: "*) why="a sanitizer reported" ;;
		esac
	done
	if [ "$status" = lost ]; then
		why="never ended"
	elif [ -z "$plan" ]; then
		why="printed no plan; exit status $status"
	elif [ "$plan" != $((passed + failed + skipped)) ]; then
		why="planned $plan, ran $((passed + failed + skipped)); exit status $status"
	elif [[ $status != [04] && $failed == 0 ]]; then
		why="exit status $status"
	elif [ "$plan" = 0 ]; then
		skipped=1
	fi
	[ -z "$why" ] || failed=$((failed + 1))
	record "$name" "$passed" "$failed" "$skipped" "$why"
}

# record NAME PASSED FAILED SKIPPED WHY
record() {
	local word=ok line

	[ "$3" = 0 ] || word=FAIL
	echo "$2 $3 $4 $label $1" >>"$tally"
	printf -v line '%-4s %-7s %-28s %4d s %4d ok' "$word" "$label" "$1" \
		$((SECONDS - began)) "$2"
	[ "$4" = 0 ] || line+=", $4 skipped"
	[ "$3" = 0 ] || line+=", $3 not ok${5:+: $5}"
	if [[ $3 != 0 && -z ${verbose:-} ]]; then
		line+=$'\n'$(printf '     | %s\n' "${output[@]}" |
			{ grep -Eav '\| (ok |# +(RUN|OK) )' || true; } | tail -n 120)
	fi
	echo "$line"
	output=()
}

# judge LABEL TALLY: read one job's output, which ends with "### exit STATUS".
judge() {
	local label=$1 tally=$2 output=() name='' began=$SECONDS status=lost line

	: >"$tally"
	while IFS= read -r line; do
		case $line in
		*"### begin "*)
			name=${line##*### begin } began=$SECONDS output=()
			;;
		*"### end "*)
			verdict "$name" "${line##* }"
			name=
			;;
		*"### exit "*)
			status=${line##* }
			;;
		*)
			output+=("$line")
			[ -z "${verbose:-}" ] || echo "$line"
			;;
		esac
	done
	if [ -n "$name" ]; then
		verdict "$name" lost
	elif [[ $status != 0 || ! -s $tally ]]; then
		record "(the run itself)" 0 1 0 "exit status $status"
	fi
}

# summarize FOLDER JOBS: add up the tallies of so many jobs; true if all is well.
summarize() {
	local tallies=("$1"/*.tally)

	awk -v lost=$(($2 - ${#tallies[@]})) '
		{ passed += $1; failed += $2; skipped += $3 }
		$2 { $1 = $2 = $3 = ""; print "failed:" substr($0, 3) }
		END {
			if (skipped) print skipped " skipped"
			printf "%d passed, %d failed\n", passed, failed + lost
			exit failed + lost > 0 || passed + skipped == 0
		}' /dev/null "${tallies[@]}"
}

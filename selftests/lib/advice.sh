# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# Doing what a message says, in its own words. Source it after lib.sh.

# hear COMMAND...: run it, and keep its message for follow.
hear() {
	run "$@"
	advice=$err
}

# follow NAME START [WORD]...: the quoted command that starts so succeeds, with the words added.
# In it, FILE and IMAGE stand for $file.
follow() {
	local words

	if [[ ! $advice =~ \'($2[^\']*)\' ]]; then
		fail "$1" "no command '$2...' in: $advice"
		return
	fi
	read -ra words <<<"${BASH_REMATCH[1]}"
	words=("${words[@]/#FILE/${file:-}}")
	check "$1" "${words[@]/#IMAGE/${file:-}}" "${@:3}"
}

# retry NAME OPTIONS COMMAND...: the command suggests options that match the regex. With them
# added it succeeds, and suggests them no more.
retry() {
	local options

	hear "${@:3}"
	if [[ ! $advice =~ $2 ]]; then
		fail "$1" "wanted /$2/ in: $advice"
		return
	fi
	read -ra options <<<"${BASH_REMATCH[0]}"
	if run "${@:3}" "${options[@]}" && [[ ! $err =~ $2 ]]; then
		pass "$1"
	else
		fail "$1" "${*:3} ${options[*]}: exit status $status"$'\n'"$err"
	fi
}

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# For scripts that make image files and ask fdemuctl about them. Source it after lib.sh.
ctl=$(realpath "$FDEMUCTL")

# field KEY FILE [OPTION...]: one value from info's JSON.
field() {
	"$ctl" info --json "${@:2}" 2>/dev/null | jq -c ".images[0].$1"
}

# noise BYTES: always the same, up to 2 MiB.
noise() {
	[ -e "$TMP/.noise" ] || seq 1000000 | gzip -1 | tail -c +100 >"$TMP/.noise"
	head -c "$1" "$TMP/.noise"
}

# opens NAME FORMAT WARNING [OPTION...] FILE: info finds FORMAT, or CYLINDERSxSIDES of one that
# has no name, and its warnings match the regex. With an empty one there must be none.
opens() {
	local found

	run "$ctl" info --json "${@:4}"
	found=$(jq -r '.images[0] | if .format == "custom" then "\(.cylinders)x\(.sides)"
		       else .format end' <<<"$out")
	if [[ $found == "$2" && $err =~ ${3:-^$} ]]; then
		pass "$1"
	else
		fail "$1" "wanted $2 and /$3/; got ${found:-a refusal}: $err"
	fi
}

# advice WORDS: print the options that follow WORDS in the last command's messages.
advice() {
	[[ $err =~ $1((\ --[a-z0-9-]+\ [a-z0-9:,-]*[a-z0-9])+) ]] && echo "${BASH_REMATCH[1]}"
}

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The man pages and the completion know every command, option and parameter in the sources.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"
need_programs man
cd "$TOP" || exit
# shellcheck source=packaging/completion.bash
. packaging/completion.bash

render() {
	LC_ALL=C MANWIDTH=200 man --warnings -l "$1"
}

# declared PATTERN FILE...: print what the pattern's group matches.
declared() {
	grep -ohE "$1" "${@:2}" | sed -E "s/$1/\\1/" | sort -u
}

# check_has NAME TEXT WORD...
check_has() {
	local word missing=

	for word in "${@:3}"; do
		[[ $2 =~ (^|[^a-z-])"$word"([^a-z-]|$) ]] || missing+=" $word"
	done
	[ $# -gt 2 ] || missing="found nothing to look for"
	check_eq "$1" "" "$missing"
}

# Print what bash would offer after these words.
offers() {
	COMP_WORDS=(fdemuctl "$@") COMP_CWORD=$#
	_fdemuctl build/fdemuctl "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
	echo "${COMPREPLY[*]}"
}

mapfile -t commands < <(grep -hA1 '^CLI_COMMAND' tools/fdemuctl/*/*.c | declared '.*name.*"(.*)",')
mapfile -t options < <({
	declared '\{ "([a-z0-9-]+)", (no|required|optional)_argument' tools/fdemuctl/*/*.[ch]
	declared 'FORMAT_OPTION\("([a-z0-9-]+)"' tools/fdemuctl/cli/format_options.h
} | sed 's/^/--/')

run render build/fdemuctl.8
check_eq "fdemuctl.8 renders without warnings" "" "$err"
check_has "it has every command" "$out" "${commands[@]/#/fdemuctl }"
check_has "and every option" "$out" "${options[@]}"

mapfile -t words < <(declared 'strcmp\(\w+, "([a-z]+)"' tools/fdemuctl/mount/options.c)
check_has "mount.fdemu.8 has every option" "$(render Documentation/man/mount.fdemu.8)" \
	"${words[@]}"
mapfile -t words < <(declared 'MODULE_PARM_DESC\((\w+)' drivers/block/fdemu/*.c)
check_has "fdemu.4 has every parameter" "$(render Documentation/man/fdemu.4)" "${words[@]}"

check_has "completion has every command" "$(offers '')" "${commands[@]}"
check_has "and every option" "$(for word in "${commands[@]}"; do offers "$word" --; done)" \
	"${options[@]}"
check_eq "it completes a command" insert "$(offers ins)"
check_eq "a model" "remex-rfd4000 remex-rfd4001" "$(offers add --model remex-rfd4)"
check_eq "a format, after an equals sign" ibm-3740 "$(offers create --format = ibm-37)"
check_eq "a file system" "fat flex" "$(offers extract --fstype f)"
check_eq "a speed" instant "$(offers insert --speed i)"
check_eq "and leaves file names to bash" "" "$(offers insert '')"
finish

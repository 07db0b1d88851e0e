# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# bash completion for fdemuctl. The words come from the tool itself, so they are always its own.

# Offer the words that are on stdin, one a line, and begin with $1.
_fdemuctl_offer() {
	local word

	while read -r word; do
		[[ -z $word || $word != "$1"* ]] || COMPREPLY+=("$word")
	done
}

_fdemuctl_names() {
	"$1" "$2" 2>/dev/null | awk 'NR > 1 { print $1 }'
}

# The help lists them, after "TYPE is one of".
_fdemuctl_fstypes() {
	"$1" ls --help 2>/dev/null | tr '\n' ' ' | sed -E 's/.*TYPE is one of([^.]*).*/\1/' |
		tr -s ', ' '\n'
}

_fdemuctl_drives() {
	compgen -G '/dev/fdemu[0-9]*'
}

# The straps of the first drive that the words name.
_fdemuctl_straps() {
	local word path

	for word; do
		for path in /sys/block/"fdemu${word##*fdemu}"/fdemu/straps/*; do
			[ ! -e "$path" ] || printf '%s\n' "${path##*/}="{0,1}
		done
	done
}

# The first word of each of a command's forms that is not an option or a placeholder.
_fdemuctl_verbs() {
	sed -nE 's/\[[^]]*\]//g; s/^(Usage:| ) +fdemuctl [a-z-]+ +(DEV +)?([a-z|]+)( .*)?$/\3/p' |
		tr '|' '\n'
}

_fdemuctl() {
	local tool=${1/#\~\//$HOME/} word=$2 previous=$3 command=${COMP_WORDS[1]} help offers

	COMPREPLY=()
	if [[ $COMP_CWORD == 1 || $command == help ]]; then
		offers=$("$tool" --help 2>/dev/null | sed -n 's/^  \([a-z][a-z-]*\)  *[a-z].*/\1/p')
		_fdemuctl_offer "$word" <<<"$offers"$'\n--help\n--version'
		return
	fi

	# bash splits --option=value at the equals sign.
	[ "$word" != = ] || word=
	[ "$previous" != = ] || previous=${COMP_WORDS[COMP_CWORD - 2]}
	help=$("$tool" "$command" --help 2>/dev/null)
	case $previous/$word in
	--model/*) offers=$(_fdemuctl_names "$tool" models) ;;
	--format/*) offers=$(_fdemuctl_names "$tool" formats) ;;
	--speed/*) offers=$'real\ninstant' ;;
	--container/*) offers=$'raw\nimd\nhfe\nscp\ndmk\njv3\nd88\ncpcdsk\nedsk' ;;
	--fstype/*) offers=$(_fdemuctl_fstypes "$tool") ;;
	--device/* | --cable/*) offers=$(_fdemuctl_drives) ;;
	*/-*) offers=$(grep -oE -- '--[a-z][a-z0-9-]*' <<<"$help --help" | sort -u) ;;
	*)
		offers=$(_fdemuctl_verbs <<<"$help")
		if [[ ${COMP_WORDS[*]:2:COMP_CWORD-2} == *fdemu[0-9]* ]]; then
			[ "$command" != strap ] || offers=$(_fdemuctl_straps "${COMP_WORDS[@]:2}")
		elif [[ ${help%%$'\n'*} == *" DEV"* || ${help%%$'\n'*} == *" [DEV"* ]]; then
			offers+=$'\n'$(_fdemuctl_drives)
		fi
		;;
	esac
	_fdemuctl_offer "$word" <<<"$offers"
}

# With nothing to offer, bash completes file names.
complete -o default -F _fdemuctl fdemuctl

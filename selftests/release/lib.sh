# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# For the tests that hold this tree to its releases.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
unset MAKEFLAGS MAKELEVEL

NEW=$TOP/build/fdemuctl

# for_each_release FUNCTION: call it with the release's name in $release, its built tree in $tree
# and its fdemuctl in $OLD, in an empty folder.
# shellcheck disable=SC2034
for_each_release() {
	while read -r release <&3; do
		check "$release: it builds" "$TOP/selftests/release/build" "$release" || continue
		tree=$out OLD=$out/build/fdemuctl
		mkdir "$TMP/$release" && cd "$TMP/$release" && "$1"
	done 3< <(grep '^[^#]' "$TOP/selftests/release/releases")
}

# Print each key in the JSON on standard input, with the type of its value unless that is null.
json_keys() {
	jq -r 'paths as $p | ($p | map(numbers = "[]") | join(".")) as $key |
		$key, (getpath($p) | values | "\($key) \(type)")' | sort -u
}

# check_kept NAME OLD-LINES NEW-LINES: there are old lines, and each is among the new.
check_kept() {
	check_eq "$1" "" "$([ -n "$2" ] || echo "the release printed nothing"
		comm -23 <(sort -u <<<"$2") <(sort -u <<<"$3") | sed 's/^/gone: /')"
}

# check_json ARGUMENT...: both tools give JSON for this, and no key has gone or changed its type.
check_json() {
	check_kept "$release: the JSON of $*" "$("$OLD" "$@" 2>/dev/null | json_keys)" \
		"$("$NEW" "$@" 2>/dev/null | json_keys)"
}

[ -e "$TOP/.git" ] || skip_all "this is not a git checkout"

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# No command, flag, name or JSON key of a release's fdemuctl has gone.
# shellcheck source=selftests/release/lib.sh
. "$(dirname "$0")/lib.sh"

# flags TOOL: print each command, and each flag that its help offers.
flags() {
	local command

	for command in $("$OLD" --help | sed -n 's/^  \([a-z][a-z-]*\) .*/\1/p'); do
		"$1" "$command" --help >help && echo "$command"
		grep -oE -- '^  -[a-zA-Z], --[a-z0-9-]+|--[a-z][a-z0-9-]+' help |
			sed "s/^ */$command /; p; s/ -., / /"
	done
}

mount_options() {
	"${1%/*}/mount.fdemu" --help | sed -n 's/^  \([a-z]\+\)[= ].*/\1/p'
}

# shellcheck disable=SC2317
hold_to_release() {
	# shellcheck disable=SC2016
	local formats='.formats[] | del(.description) | .name as $name | to_entries[] |
		"\($name) \(.key) \(.value)"'

	check_kept "$release: commands and their flags" "$(flags "$OLD")" "$(flags "$NEW")"
	check_kept "$release: mount options" "$(mount_options "$OLD")" "$(mount_options "$NEW")"
	check_kept "$release: models" "$("$OLD" models --json | jq -r '.models[].name')" \
		"$("$NEW" models --json | jq -r '.models[].name')"
	check_kept "$release: each named format means what it did" \
		"$("$OLD" formats --json | jq -r "$formats")" \
		"$("$NEW" formats --json | jq -r "$formats")"

	"$OLD" create --format ibm-3740 --comment "a comment" labels.imd
	echo "a record" | "$OLD" put --text labels.imd NOTE
	mkfs.fat -C fat.img 360 >/dev/null && gzip -k fat.img
	check_json models --json
	check_json formats --json
	check_json strap --json --model teac-fd55f
	check_json estimate --json --format pc-360
	check_json estimate --json labels.imd
	check_json info --json labels.imd
	check_json info --json fat.img.gz
	check_json ls --json labels.imd
}

for_each_release hold_to_release
finish

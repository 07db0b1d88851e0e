# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
# What the scripts that build, boot and test have in common.

set -euo pipefail
shopt -s nullglob inherit_errexit

top=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
cache=${XDG_CACHE_HOME:-$HOME/.cache}/fdemu
PATH=$PATH:/usr/sbin:/sbin

say() {
	echo "${0##*/}: $*" >&2
}

die() {
	say "$@"
	exit 1
}

# Print the comment at the head of the running script, and exit.
usage() {
	sed -n '3,/^[^#]/s/^# \{0,1\}//p' "$0" >&2
	exit 2
}

# Print the words of a list file, one a line, without its comments.
words() {
	sed 's/#.*//' "$1" | xargs -r printf '%s\n'
}

# Run make with no job server or variables from a make that may have called us.
fresh_make() {
	env -u MAKEFLAGS -u MFLAGS -u MAKELEVEL make -s -j"$(nproc)" "$@"
}

# Print all that Kbuild needs for the module, relative to the top folder.
module_sources() {
	env -C "$top" find Kbuild include drivers -type f \( -name '*.[ch]' -o -name Kbuild \) \
		! -name '*.mod.c'
}

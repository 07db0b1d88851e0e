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

debian_mirror() {
	# shellcheck disable=SC2016
	apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' 'Identifier: Packages' |
		sed -n 1p | grep . || die "apt knows no Debian mirror; run 'apt-get update'"
}

# Print an APT_CONFIG for the suite $1 of this machine's mirror, with a state of its own in ./apt.
private_apt() {
	local keyring=/usr/share/keyrings/debian-archive-keyring.gpg mirror

	mirror=$(unset APT_CONFIG && debian_mirror)
	mkdir -p apt/lists/partial apt/parts
	echo "deb [signed-by=$keyring] $mirror $1 main" >apt/sources.list
	cat >apt/conf <<-CONF
		Dir::Etc::sourcelist "$PWD/apt/sources.list";
		Dir::Etc::sourceparts "$PWD/apt/parts";
		Dir::State::lists "$PWD/apt/lists";
		Dir::Cache::pkgcache "";
		Dir::Cache::srcpkgcache "";
		APT::Sandbox::User "$(id -un)";
	CONF
	APT_CONFIG=$PWD/apt/conf apt-get update -qq >&2
	echo "$PWD/apt/conf"
}

download() {
	say "downloading $*"
	apt-get download -qq -o APT::Sandbox::User="$(id -un)" "$@" ||
		die "the download failed; run 'apt-get update' and try again"
}

# Go to the cache's folder $1, and have it alone until this script ends.
enter_cache() {
	[[ $cache =~ ^[[:alnum:]/._+@-]+$ ]] ||
		die "Kbuild cannot work in $cache; set XDG_CACHE_HOME to a plainer path"
	mkdir -p "$cache/$1"
	exec 9>"$cache/$1.lock"
	flock -n 9 || { say "waiting for another process that is preparing $1"; flock 9; }
	cd -P "$cache/$1"
}

# step NAME KEY COMMAND...: run COMMAND unless it has run to its end before, with the same KEY.
step() {
	local stamp=$1.done key

	key=$(sha256sum <<<"$2")
	shift 2
	[ "$(cat "$stamp" 2>/dev/null)" != "$key" ] || return 0
	rm -f "$stamp"
	"$@" >&2
	echo "$key" >"$stamp"
}

from_scratch() {
	find . -mindepth 1 -delete
	"$@"
}

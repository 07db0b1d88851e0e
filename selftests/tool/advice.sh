#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Each command or option that a message about a drive suggests is taken from the message, and run.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/advice.sh
. "$TOP/selftests/lib/advice.sh"
need_module
need_programs ddrescuelog
cd "$TMP" || exit 1

stamp() {
	echo "$2" 1<>"$1"
}

fdemuctl create --format pc-160 a.img
cp a.img b.img
dev=$(fdemuctl insert --speed instant a.img)

hear fdemuctl status 250
follow "no such drive" "fdemuctl list"
hear fdemuctl strap "$dev" NONE=1
follow "an unknown strap" "fdemuctl strap"
hear fdemuctl adopt "$dev"
follow "a disk that has a keeper" "fdemuctl status"
hear fdemuctl convert --force b.img a.img
follow "a file that is in a drive" "fdemuctl list"

kill_keeper "$dev"
hear fdemuctl status "$dev"
follow "status of a disk without a keeper" "fdemuctl adopt"
kill_keeper "$dev"
hear fdemuctl format "$dev" --format pc-160
follow "format of one" "fdemuctl adopt"
kill_keeper "$dev"
stamp "$dev" orphan
hear fdemuctl eject "$dev"
follow "eject of one" "fdemuctl adopt"
file=copy.img follow "and the other way" "fdemuctl save"
check "both have the data" test "$(head -qn1 a.img copy.img | xargs)" = "orphan orphan"

rm a.img
stamp "$dev" rescued
hear fdemuctl status "$dev"
file=status.img follow "status after a failed save" "fdemuctl save"
stamp "$dev" again
hear fdemuctl eject "$dev"
file=eject.img follow "eject after one" "fdemuctl save"
retry "a copy over a file" --force fdemuctl save "$dev" copy.img

hear fdemuctl insert --device "$dev" b.img
follow "a drive that is full" "fdemuctl eject"
dev=$(fdemuctl insert --speed instant b.img)
exec 3<"$dev"
hear fdemuctl eject "$dev"
follow "a disk that is in use" "fdemuctl eject --force"
exec 3<&-

gzip -k b.img
hear fdemuctl insert --speed instant b.img.gz
fdemuctl eject "$out"
follow "an image that is only read" "fdemuctl convert" b.img.gz unpacked.img
retry "or is written in memory" --scratch fdemuctl insert --speed instant b.img.gz
dev=$out
hear fdemuctl save "$dev"
file=scratch.img follow "and then copied" "fdemuctl save"

printf '0 + 1\n0 512 +\n512 512 *\n' >rescue.map
hear fdemuctl fault add "$dev" data-crc --mapfile rescue.map
follow "areas of a mapfile that are not yet bad" "ddrescuelog --change-types" '*,-' rescue.map

fdemuctl create --blank --format pc-160 blank.imd
hear fdemuctl ls blank.imd
dev=$(fdemuctl insert --speed instant blank.imd)
follow "an unformatted disk" "fdemuctl format" "$dev" --format pc-160

first=$(fdemuctl add --model teac-fd55f)
hear fdemuctl add --model teac-fd55f --cable "$first"
second=$out
follow "two drives at one address" "fdemuctl strap"
run fdemuctl insert --speed instant --device "$second" unpacked.img
check_eq "then answer apart" "0 " "$status $err"

finish

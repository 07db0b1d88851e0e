#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The lint check of the layers finds each kind of fault that is planted in a small tree.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"

module=drivers/block/fdemu
library=tools/libfdemu

# put FILE LINE...
put() {
	mkdir -p "$(dirname "$TMP/tree/$1")"
	printf '%s\n' "${@:2}" >"$TMP/tree/$1"
}

sound_tree() {
	rm -rf "$TMP/tree"
	put $module/model/drive/drive.h
	put $module/model/drive/mechanism.h '#include "drive.h"'
	put $module/model/drive/straps.h
	put $module/model/controller/unit.h '#include "model/drive/drive.h"'
	put $library/base/error.h
	put $library/fs/systems/fat.h 'FDEMU_CONTENTS_FAT'
	put tools/fdemuctl/files/ls.c 'FDEMU_CONTENTS_IBM_LABELS'
	put selftests/run
	put $library/image/image.h '#include "base/error.h"'
	put $library/image/open.c 'int fdemu_image_open(void)' '{' '}'
}

complaints() {
	"$TOP/tools/layers" "$TMP/tree" >&2
}

# finds NAME PATTERN FILE LINE...
finds() {
	sound_tree
	put "${@:3}"
	check_fails "$1" "$2" complaints
}

sound_tree
check "a sound tree passes" complaints
finds "the medium includes the drive" "medium.c:1: includes .*drive.h, which is above it" \
	$module/model/medium/medium.c '#include "../drive/drive.h"'
finds "the controller looks inside a drive" "lets .*mechanism.h out of the drive" \
	$module/model/controller/seek.c '#include "model/drive/mechanism.h"'
finds "the drive's own header shows its inside" "lets .*mechanism.h out of the drive" \
	$module/model/drive/drive.h '#include "mechanism.h"'
finds "a Linux file goes past drive.h" "may include only drive.h" \
	$module/sysfs.c '#include "model/drive/straps.h"'
finds "the library's includes make a ring" "includes .*image.h, which is above it" \
	$library/base/error.c '#include "image/image.h"'
finds "so do its calls" "error.c:2: calls fdemu_image_open" \
	$library/base/error.c '{' $'\tfdemu_image_open();' '}'
finds "a folder is in no layer" "misc is in no layer" $library/misc/misc.c
finds "the choice among readings includes a file system" "includes .*fat.h, which is above it" \
	$library/fs/trust/choose.c '#include "../systems/fat.h"'
finds "an image includes a file system" "raw.c:1: names fs/systems/fat.h" \
	$library/image/raw.c '#include "fs/systems/fat.h"'
finds "ls tests a kind other than IBM's" "ls.c:1: names FDEMU_CONTENTS_FAT" \
	tools/fdemuctl/files/ls.c 'kind == FDEMU_CONTENTS_IBM_LABELS || kind == FDEMU_CONTENTS_FAT'

sound_tree
touch "$TMP/tree/selftests"/{1..27}
check "a folder may have 28 files" complaints
touch "$TMP/tree/selftests/28"
check_fails "but not 29" "selftests has 29 files" complaints

sound_tree
mkdir "$TMP/tree/$library"/{1..7}
check_fails "the library has ten folders" "has 10 folders" complaints
finish

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# A release's ioctls keep their numbers and layouts, and a program that was written to its
# <fdemu/files.h> still compiles and runs.
# shellcheck source=selftests/release/lib.sh
. "$(dirname "$0")/lib.sh"

# uapi TREE: print what each constant, size and offset in the release's uapi header is in TREE's.
uapi() {
	local header=$tree/include/uapi/linux/fdemu.h

	{
		echo 'int main(void) {'
		{
			sed -nE 's/^#define (FDEMU_\w+)\s+[^\\"]+$/\1/p
				 s/^\t(FDEMU_\w+)( = [^,]*)?,.*/\1/p' "$header" | grep -v _NR_
			awk -F '[ [;]' '/^struct .* {$/ { type = "struct " $2 }
				type && /^};/ { print "sizeof(" type ")"; type = "" }
				type && /^\t[a-z_]/ && !/ reserved/ {
					member = $1 == "\tstruct" ? $3 : $2
					print "offsetof(" type ", " member ")"
					print "sizeof((" type "){}." member ")"
				}' "$header"
		} | sed 's/.*/printf("& %lld\\n", (long long)&);/'
		echo '}'
	} >uapi.c
	cc -I"$1/include/uapi" -include{stddef.h,stdio.h,sys/ioctl.h,linux/fdemu.h} uapi.c \
		-o uapi && ./uapi
}

# files_program TREE: build the program with TREE's library, and run it on a new FAT disk.
files_program() {
	cc -Wall -Werror -I"$1/include/uapi" -I"$1/tools/libfdemu/include" -o files "$TMP/files.c" \
		-L"$1/build" -lfdemu -Wl,-rpath,"$1/build" &&
		rm -f fat.img && mkfs.fat -C fat.img 360 >/dev/null &&
		./files fat.img && mtype -i fat.img ::DIR/NEW.TXT
}

cat >"$TMP/files.c" <<'PROGRAM'
#include <assert.h>
#include <stdio.h>
#include <string.h>
#include <fdemu/files.h>

int main(int argc, char **argv)
{
	struct fdemu_bytes text = { (uint8_t *)"one\ntwo\n", 8 }, got;
	const struct fdemu_entry *entry;
	struct fdemu_error err = { 0 };
	struct fdemu_files *files;
	char part[4] = "";

	assert(!fdemu_files_open(argv[1], NULL, NULL, FDEMU_FILES_WRITE, &files, &err));
	assert(!fdemu_files_mkdir(files, "DIR", &err));
	assert(!fdemu_files_put(files, "OLD.TXT", &text, FDEMU_FILES_TEXT, &err));
	assert(!fdemu_files_put(files, "SPARE", &text, 0, &err));
	assert(!fdemu_files_rename(files, "OLD.TXT", "DIR/NEW.TXT", &err));
	assert(!fdemu_files_change(files, "DIR/NEW.TXT", NULL, true, &err));
	assert(!fdemu_files_commit(files, &err));
	assert(!fdemu_files_mkdir(files, "UNDONE", &err));
	fdemu_files_undo(files);
	assert(!fdemu_files_remove(files, "SPARE", &err));
	assert(!fdemu_files_sync(files, &err));
	fdemu_files_close(files);

	assert(!fdemu_files_open(argv[1], NULL, "fat", 0, &files, &err));
	assert(!strcmp(fdemu_files_about(files)->contents.name, "fat"));
	for (unsigned int i = 0; (entry = fdemu_files_at(files, i)); i++)
		printf("%s %zu %d %d\n", entry->path, entry->bytes, entry->folder,
		       entry->read_only);
	entry = fdemu_files_find(files, "dir/new.txt");
	assert(!fdemu_files_read(files, entry, 5, part, 3, &err));
	assert(!fdemu_files_get(files, entry, FDEMU_FILES_TEXT | FDEMU_FILES_SALVAGE, &got, &err));
	printf("%s\n%.*s", part, (int)got.size, got.data);
	fdemu_files_close(files);
	return 0;
}
PROGRAM

# shellcheck disable=SC2317
hold_to_release() {
	local printed=$'DIR 0 1 0\nDIR/NEW.TXT 10 0 1\ntwo\none\ntwo\none\r\ntwo\r'

	check_kept "$release: each constant and structure of the uapi header is as it was" \
		"$(uapi "$tree")" "$(uapi "$TOP")"

	[ -e "$tree/tools/libfdemu/include/fdemu/files.h" ] || return 0
	check_eq "$release: a program lists, reads and writes files with its library" "$printed" \
		"$(files_program "$tree")"
	check_eq "$release: and does the same with this one" "$printed" "$(files_program "$TOP")"
}

for_each_release hold_to_release
finish

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Telling text from what only has some in it: --text must not change a program.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"
# shellcheck source=selftests/host/lib/cpm_files.sh
. "$TOP/selftests/host/lib/cpm_files.sh"
cd "$TMP" || exit 1

zeros() { head -c "$1" /dev/zero; }
# code BYTES: 8080 code that prints a string, over and over.
code() { for _ in $(seq $(($1 / 8))); do printf '\16\11\21\352\1\315\5\311'; done; }

mkdir programs texts
cd programs || exit 1
{ printf 'AB'; zeros 1500; printf 'a table\r\n'; } >SPARSE
zeros 1024 >ZEROS
{ printf '\315\5\0'; records HELP 12; printf '\311'; } >STRINGS
{ printf '\303\200\1\rCLOCK 1.0, a program that tells the time\r\n\32'; code 64; } >BANNER
{ printf '\303\200\5'; records HELP 12; printf '\32'; code 400; } >MANUAL
{ printf '\r\n*V1.5\r\n\32'; code 400; } >VERSION
printf '\333\240\267\312\n\1>\252\323\240\311' >TINY
printf '\r\0\n  \361 "A LINE OF BBC BASIC, WITH TOKENS"\r\377' >BASIC
truncate -s %128 ./*

cd ../texts || exit 1
records LINE 12 >../lines
{ cat ../lines; printf '\32'; code 120; } >RECORD
{ cat ../lines; printf '\32'; code 504; } >BLOCK
{ cat ../lines; zeros 128 | tr '\0' '\32'; code 1920; } >FILLED
{ cat ../lines; zeros 256; } >PADDED
{ printf '\35\175\0\0pLASER'; zeros 115; printf '\175\0\35'; cat ../lines; } >WORDSTAR
truncate -s %128 ./*
cd ..

cpm_disk disk.img programs/* texts/*
check "extract --text" fd extract --text disk.img out
for file in programs/*; do
	check "leaves ${file#*/} as it is" cmp "$file" "out/${file#*/}"
done
for file in RECORD BLOCK FILLED PADDED; do
	check "converts $file" cmp <(tr -d '\r' <lines) "out/$file"
done
check "and the text after WordStar's settings" cmp <(tr -d '\r' <lines) <(tail -c 1524 out/WORDSTAR)

# A short text, whose record is filled up with what a buffer held: part of a directory.
{ printf '%-63s\32' 'int abs(i) { return i < 0 ? -i : i; }'
  printf '\0OLD     C  \0\0\0\20\170\171'; zeros 14; zeros 32 | tr '\0' '\345'; } >ABS.C
cpm_disk stale.img ABS.C lines
run fd extract stale.img stale
check_eq "old entries at the end of the first file are not the directory's" "0 ABS.C LINES " \
	"$status $(cd stale && echo *) $err"

finish

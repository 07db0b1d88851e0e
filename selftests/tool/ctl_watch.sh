#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# fdemuctl watch, as it looks in tmux.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
need_module
need_programs tmux
cd "$TMP" || exit

term() {
	tmux -S "$TMP/tmux" -f /dev/null "$@"
}
teardown() {
	term kill-server 2>/dev/null
}

# shows NAME REGEX: the screen comes to match.
shows() {
	local screen

	for _ in {1..50}; do
		screen=$(term capture-pane -p)
		[[ ! $screen =~ $2 ]] || break
		sleep 0.2
	done
	check_match "$1" "$2" "$screen"
}

check_fails "watch needs a terminal" "needs a terminal" fdemuctl watch

name=$'a\e[2Jb.imd'
fdemuctl create --format ibm-3740 "$name"
# A drive that has been used before would show its old counters.
dev=$(fdemuctl add --model memorex-552)
fdemuctl insert --speed instant --device "$dev" "$name" >/dev/null
mini=$(fdemuctl add --model teac-fd55f)
term new-session -d -x 80 -y 24 "fdemuctl watch $dev $mini; echo status \$?; sleep 600"
shows "each drive has a panel, and a file's name stays text" \
	'552  instant  ibm-3740  a\\x1b\[2Jb.imd.*\[door shut\].*fd55f  real  empty'

fdemuctl fault add "$dev" defect 25/0/3
fdemuctl read "$dev" 25/0/3 >/dev/null 2>&1
shows "the lamp and head follow the drive" \
	'\[LAMP\].*\[HEAD LOAD\].*cylinder 25  side 0.  (\+-{9}){2}\+----#-.*'
shows "so do its lines, sectors and errors" \
	'drive_select_1.* ready.*recent read 25/0/3.  errors 1 hard \(cylinder 25'
fdemuctl read "$dev" 25/0/4 >/dev/null
shows "sectors in a row make one entry" $'recent read 25/0/3-4\n'

term resize-window -x 40 -y 5
shows "a small window gets short panels" \
	$'^fdemu[^\n]*\n[^\n]*\n[^\n]*#[^\n]*\n  errors[^\n]*\nDrives 1-1 of 2'
term send-keys Down
shows "which scroll" "teac-fd55f.*Drives 2-2 of 2"
term resize-window -x 80 -y 24
fdemuctl remove "$mini"
shows "the panels grow again, and a drive may go" "recent read.*has been removed"
term send-keys q
shows "q quits, and gives the screen back" "^status 0$"
finish

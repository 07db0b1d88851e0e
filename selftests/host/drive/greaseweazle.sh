#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# fdemuctl greaseweazle on image files, with Debian's unmodified gw as the judge.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"
# shellcheck source=selftests/lib/greaseweazle.sh
. "$TOP/selftests/lib/greaseweazle.sh"
cd "$TMP" || exit

fast() {
	serve --speed instant "$@"
}

# With no retries, so that a sector that cannot be read takes no more time.
read_3740() {
	g read --format dec.rx01 --retries 0 --tracks "c=$1" back.img
}

check_disks fast

# The command

# shellcheck disable=SC2016
run "$ctl" greaseweazle --link port 3740.imd -- \
	sh -c 'echo "$FDEMU_GREASEWEAZLE"; readlink port; exit 3'
check_match "the path comes first, and is in the environment and the link" \
	$'^(/dev/pts/[0-9]+\n?){3}$' "$out"
check_eq "the exit status is the command's" 3 "$status"
check "the link goes with the server" test ! -L port
check_fails "a link replaces no file" "File exists" "$ctl" greaseweazle --link 3740.img 3740.imd
fast 3740.imd
check_fails "a file has one writer" "3740.imd" "$ctl" greaseweazle 3740.imd -- true
check "a signal ends the server in good order" stop_server

# client speaks|silent: open the port for itself alone, as FloppyBridge does, and close it again.
# Succeeds once the next open would not be refused: for one that has spoken, at once.
client() {
	/usr/bin/python3 - "$port" "$1" <<-'PYTHON'
		import fcntl, os, sys, termios, time
		TIOCGEXCL = 0x80045440
		port, speaks = sys.argv[1], sys.argv[2] == "speaks"
		watcher = os.open(port, os.O_RDWR | os.O_NOCTTY)
		fd = os.open(port, os.O_RDWR | os.O_NOCTTY)
		fcntl.ioctl(fd, termios.TIOCEXCL)
		if speaks:
		    os.write(fd, bytes([200, 2]))
		    os.read(fd, 2)
		os.close(fd)
		for _ in range(1 if speaks else 1000):
		    if not any(fcntl.ioctl(watcher, TIOCGEXCL, bytes(4))):
		        sys.exit(0)
		    time.sleep(0.01)
		sys.exit("the port is still exclusive")
	PYTHON
}

for kind in speaks silent; do
	fast 3740.imd
	check "a client that takes the port for itself ($kind) keeps no later one out" client $kind
done

# Set-ups that go wrong. The figures are the manuals': 3 ms and 6 ms a step, 800 ms to READY.

fast --model memorex-552 3740.imd
g seek 4
g delays --step 2000
g seek 40
check_match "2 ms steps are too quick for a 552" "step_rate: .*'gw delays --step 3000'" "$reports"
g seek 0
check_match "and leave the head adrift" "Track0 signal absent after seek to cylinder 0" "$said"

fast --model memorex-550 3740.imd
g delays --step 3000
read_3740 40
check_match "3 ms steps are too quick for a 550" "step_rate: .*'gw delays --step 6000'" "$reports"
check_match "which gives the flux of the cylinder that it reached" "C:20 " "$said"

fast --strap X=0 --strap C=1 3740.imd
g seek 40
check_match "with the head unloaded the stepper is dead" "Track0 signal asserted" "$said"
check_match "which either of two things mends" "stepper_power: .*--motor-on.*X=1" "$reports"

fast --strap DS1=0 --strap DS2=1 3740.imd
g seek --drive 0 40
check_match "a drive at another address has no track 0" "Track 0 not found" "$said"
check_match "until the jumper or the unit changes" "'gw --drive 1'.* DS1=1 DS2=0$" "$reports"
g rpm --drive 0
check_match "nor an index" "No Index" "$said"
g rpm --drive 1
check_match "at its own it turns at 360 rpm" "Rate: 360.000 rpm" "$said"

fast --scratch --model remex-rfd4000 3740.imd
g write --format dec.rx01 --tracks c=44 --no-verify 3740.img
check_match "a Remex wants low current on cylinder 44" "low_current: .*--gen-tg43" "$reports"
g write --format dec.rx01 --tracks c=44 --no-verify --gen-tg43 3740.img
check_eq "and so gets it" "" "$reports"

"$ctl" create --format pc-360 pc.imd
fast --model teac-fd55f pc.imd
g read --format ibm.360 --revs 1 --retries 0 --tracks c=0-1:h=0 back.img
check_match "an FD-55F is not ready in 750 ms" "not_ready: .*'gw delays --motor 800'" "$reports"
check_match "and has a 48 tpi disk at every other step" "T0.0: [^(]*.9/9.*T1.0: [^(]*.0/9" "$said"
check_match "which is explained" "pitch: .*step=2" "$reports"

# What is kept

cp 3740.img raw.img
fast --format ibm-3740 raw.img
g erase --tracks c=1:h=0
check_match "a raw image cannot be erased" "Command Failed" "$said"
check_match "as the report says" "cylinder 1 side 0 was not written: a raw image" "$reports"
check "and is as it was" cmp raw.img 3740.img
tail -c 256256 mixed.img >other.img
g write --format dec.rx01 --tracks c=0 --no-verify other.img
check "but takes its own sectors" cmp raw.img <(head -c 3328 other.img; tail -c +3329 3740.img)

"$ctl" convert 3740.imd disk.hfe
cp disk.hfe before.hfe
fast disk.hfe
g write --tracks c=1:h=0 --no-verify mixed.imd
g erase --tracks c=2:h=0
stop_server
check_match "HFE takes a track in another encoding, and an erase" \
	"cylinder 1 side 0.*cylinder 2 side 0: every sector absent" "$("$ctl" info disk.hfe 2>&1)"
check "and keeps the bits of the others" cmp -i 170000 disk.hfe before.hfe

# JV3 has no place for an ID's cylinder. Only reading the new file back shows what was lost.
"$ctl" convert 3740.imd disk.jv3
cp disk.jv3 before.jv3
fast disk.jv3
g write --tracks c=1:h=0:step=2 --no-verify 3740.imd
check_match "a track that the file would change is refused" "not written: this JV3 file" "$reports"
check "and the file stays as it was" cmp disk.jv3 before.jv3

head -c 901120 mixed.img >amiga.adf
fast pc.imd
cp pc.imd before.imd
g write --tracks c=0:h=0 amiga.adf
check_match "flux that cannot be decoded is refused" "Command Failed" "$said"
check_match "by name" "not written: its flux has no FM, MFM or M2FM sectors" "$reports"
check "and the file is untouched" cmp pc.imd before.imd

fast --read-only 3740.imd
g erase --tracks c=0:h=0
check_match "a protected disk says so" "Write Protected" "$said"
finish

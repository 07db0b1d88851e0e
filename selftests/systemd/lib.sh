# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The host's half of a shutdown test: boot a guest with systemd, have it set up cases from
# "cases" and shut down, and then look at its disks from outside.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
unset MAKEFLAGS MAKELEVEL
PATH=$PATH:/usr/sbin
here=$TOP/selftests/systemd
cd "$TMP" || exit

# What the guest's first process copies over the cached root.
stage_files() {
	local release modules

	release=$(<"$kernel_dir/release") modules=initrd/files/usr/lib/modules/$release
	mkdir -p "$modules" initrd/{bin,files/{usr/{bin,sbin,lib/x86_64-linux-gnu},etc/udev/rules.d,test}} &&
		cp -r "$kernel_dir/modules/." "$modules" &&
		objcopy --strip-debug "$TOP/build/module/$kernel/fdemu.ko" "$modules/fdemu.ko" &&
		depmod -b initrd/files/usr "$release" &&
		objcopy --strip-debug "$TOP/build/fdemuctl" initrd/files/usr/bin/fdemuctl &&
		ldd "$TOP/build/fdemuctl" | grep -o '/[^ ]*' |
		xargs cp -L -t initrd/files/usr/lib/x86_64-linux-gnu &&
		ln -s ../bin/fdemuctl initrd/files/usr/sbin/mount.fdemu &&
		cp "$TOP/packaging/59-fdemu.rules" initrd/files/etc/udev/rules.d &&
		cp "$here/cases" payload fat.img cpm.img initrd/files/test &&
		cp "$(command -v busybox)" initrd/bin && cp "$here/init" initrd &&
		modprobe -C /dev/null -d initrd/files/usr -S "$release" --show-depends -a \
			virtio_pci virtio_blk crc32c_generic ext4 |
		sed -n 's#^insmod .*initrd\(/[^ ]*\) *$#\1#p' | awk '!seen[$0]++' >initrd/modules
}

prepare() {
	local root

	root=$("$here/root") && kernel_dir=$("$TOP/tools/vm/kernel" "$kernel") &&
		"$TOP/tools/vm/module" "$kernel" || return
	seq 100000 | head -c 102400 >payload
	mkfs.fat -C fat.img 360 >/dev/null
	"$TOP/build/fdemuctl" create --format ibm-3740 cpm.img && mkfs.cpm -f ibm-3740 cpm.img &&
		cpmcp -f ibm-3740 cpm.img "$here/init" 0:first.txt || return
	stage_files || return
	printf '%s\n' "$@" >initrd/files/test/steps
	(cd initrd && find . | cpio -o -H newc -R 0:0 --quiet) >initrd.cpio
	cp --sparse=always "$root" root.ext4
	mke2fs -q -t ext4 home.ext4 32M
}

# An instruction takes 1 ns, so a busy host sets off no timeout. Idle time is not skipped, or the
# clock would leap whenever the guest waits for its disks.
run_guest() {
	local append="console=ttyS0 loglevel=7 panic=-1 norandmaps nokaslr mitigations=off audit=0"

	append+=" cryptomgr.notests tsc=reliable no_timer_check init_on_alloc=0 noreplace-smp"
	append+=" initcall_blacklist=jent_mod_init,bpf_tcp_ca_kfunc_init apparmor=0"
	append+=" printk.devkmsg=on systemd.show_status=0 systemd.log_target=kmsg ${APPEND:-}"
	mkdir share
	timeout -k 5 900 qemu-system-x86_64 -nodefaults -no-reboot -display none -nic none -m 384 \
		-icount shift=0 -rtc clock=vm -kernel "$kernel_dir/image" -initrd initrd.cpio \
		-append "$append" -serial file:console -serial file:said \
		-drive file=root.ext4,format=raw,if=virtio,cache=unsafe \
		-drive file=home.ext4,format=raw,if=virtio,cache=unsafe \
		-virtfs local,security_model=none,mount_tag=share,path=share </dev/null
	status=$?
	cp console "$TOP/build/results/systemd-$(basename "$0" .sh).console"
	tr -d '\r' <said | tee steps | grep -v '^expect '
	return "$status"
}

# Print the payload that is on an image, and then what its file system's checker objects to.
read_back() {
	case $1 in
	*.fat)
		mtype -i "$1" ::P && { fsck.fat -n "$1" >fsck || cat fsck; }
		;;
	*.cpm)
		cpmcp -f ibm-3740 "$1" 0:p got && cat got &&
			{ fsck.cpm -n -f ibm-3740 "$1" >fsck || cat fsck; }
		;;
	esac 2>&1
}

check_images() {
	local image name disk

	for disk in root:/srv home:/; do
		check_eq "the ${disk%:*} file system was left clean" "" \
			"$(dumpe2fs -h "${disk%:*}.ext4" 2>&1 | grep -o needs_recovery)"
		e2fsck -fp "${disk%:*}.ext4" &>/dev/null
		mkdir "${disk%:*}"
		debugfs -R "rdump ${disk#*:} ${disk%:*}" "${disk%:*}.ext4" &>/dev/null
	done
	ln -s root/srv srv
	mkdir -p mnt/outer
	[ ! -e home/outer.fat ] || mcopy -i home/outer.fat '::inner.*' mnt/outer
	while read -r _ image name; do
		check "$name: whole and clean" cmp payload <(read_back ".$image") ||
			note "$(read_back ".$image" | grep -av '^[0-9]*$' | head)"
	done < <(grep '^expect ' steps)
}

# Print the guest's seconds from the call for a shutdown to its end.
shutdown_seconds() {
	awk -F '[][]' '/shutdown begins/ { began = $2 }
		began && /reboot: (Power down|Restarting)/ { print int($2 - began) }' console
}

# shut_down KERNEL SECONDS STEP...: the last step shuts down, which may take so many seconds.
shut_down() {
	local kernel=$1 limit=$2 kernel_dir seconds

	shift 2
	check "the guest is made" prepare "$@" || finish
	relay run_guest
	seconds=$(shutdown_seconds)
	note "the shutdown took ${seconds:-?} s"
	check "it does not stall" test "${seconds:-$limit}" -lt "$limit"
	check_eq "nothing failed to save, and the kernel found no fault" "" \
		"$(grep -aE 'cannot save|not been saved|I/O error|ordering cycle|Call Trace' console)"
	check_images
	finish
}

# SPDX-License-Identifier: GPL-2.0
# The module's own rules are in Kbuild. Paths here are relative, so the checkout may be anywhere.

VERSION := 1.0.0
KDIR ?= /lib/modules/$(shell uname -r)/build

MAKEFLAGS += --no-builtin-rules --no-print-directory
.DELETE_ON_ERROR:
.SECONDARY:

ifeq ($(V),1)
Q :=
say = @:
else
Q := @
say = @printf '  %-7s %s\n' $(1) $@
endif

.PHONY: all module clean help FORCE
all: tools module

module:
	@test -e "$(KDIR)/Makefile" || { \
		echo "No kernel headers in $(KDIR): install them (linux-headers-amd64 on" \
		     "Debian), set KDIR, or use 'make tools' or 'make demo'." >&2; exit 1; }
	$(Q)tools/vm/module --kdir "$(KDIR)" build/module/local
	$(Q)cp build/module/local/fdemu.ko fdemu.ko

clean:
	rm -rf build fdemu.ko Module.symvers modules.order
	find . -name .git -prune -o -type f \( -name '*.o' -o -name '*.o.d' -o -name '*.mod' \
		-o -name '*.mod.c' -o -name '.*.cmd' \) -exec rm -f {} +

help:
	@echo 'make                   fdemu.ko for KDIR (the running kernel), and the tools'
	@echo 'make tools             build/fdemuctl and libfdemu'
	@echo 'make install           DKMS module, tools and manual; DESTDIR, PREFIX'
	@echo 'make uninstall         remove them again'
	@echo 'make deb               Debian packages, in build/deb'
	@echo 'make demo              two disks at real speed, in a QEMU guest'
	@echo 'make shell IMAGE=file  a prompt in a guest, with that disk inserted'
	@echo 'make test              host tests, then selftests in guests; TESTS, KERNELS'
	@echo 'make test-host         the host tests alone'
	@echo 'make test-checked      the selftests under KASAN, lockdep and kmemleak; SHORT'
	@echo 'make test-install      install in a guest, from packages and from git'
	@echo 'make test-release      hold this tree to the interfaces and images of its releases'
	@echo 'make test-systemd      shut guests with systemd down, with disks in use; SHORT'
	@echo 'make test-greaseweazle whole disks through gw, on files and in a guest; SHORT'
	@echo 'make lint              style and static checks'
	@echo 'make fuzz              each fuzzer for FUZZ_SECONDS'
	@echo 'make bench             speed and memory, beside loop, null_blk and brd'

include $(sort $(wildcard mk/*.mk))
-include $(shell find build/obj -name '*.d' 2>/dev/null)

# SPDX-License-Identifier: GPL-2.0
# make install, uninstall and deb. Documentation/install.rst is the guide.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share

# mount, udev and DKMS look in fixed places, whatever PREFIX is.
HELPERDIR ?= /sbin
UDEVDIR ?= $(if $(filter /usr /usr/local,$(PREFIX)),$(PREFIX)/lib,/etc)/udev/rules.d
DKMSDIR ?= /usr/src

INSTALL_VARIABLES := VERSION SONAME DESTDIR PREFIX BINDIR LIBDIR INCLUDEDIR DATADIR \
		     HELPERDIR UDEVDIR DKMSDIR
$(foreach name,$(INSTALL_VARIABLES),$(eval install uninstall: export FDEMU_$(name) = $$($(name))))

.PHONY: install uninstall deb
install:
	@packaging/install check
	@$(MAKE) $(JOBS) WERROR= tools build/fdemuctl.8
	@packaging/install install

uninstall:
	@packaging/install uninstall

deb:
	@tools/vm/packages build deb
	@packaging/deb $(VERSION)

build/fdemuctl.8: Documentation/man/fdemuctl.8.in packaging/manual build/fdemuctl
	$(call say,MAN)
	$(Q)packaging/manual build/fdemuctl $< >$@

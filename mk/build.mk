# SPDX-License-Identifier: GPL-2.0
# libfdemu and fdemuctl, in three flavours: plain, with sanitizers, and for libFuzzer.

PKG_CONFIG ?= pkg-config
CFLAGS ?= -O2 -g
FUZZ_CC ?= clang

LIB_PACKAGES := libarchive zlib
CTL_PACKAGES := smartcols ncursesw fuse3
# Rises when a public structure or function changes; the package in debian/ is named after it.
SONAME := libfdemu.so.2

LIB_SRC := $(sort $(shell find tools/libfdemu drivers/block/fdemu/model -name '*.c'))
CTL_SRC := $(sort $(wildcard tools/fdemuctl/*/*.c))

# Asks pkg-config once, and not before a recipe needs the answer.
PACKAGE_CFLAGS = $(eval PACKAGE_CFLAGS := $(patsubst -I%,-isystem %,$(filter -I%, \
	$(shell $(PKG_CONFIG) --cflags $(LIB_PACKAGES) $(CTL_PACKAGES)))))$(PACKAGE_CFLAGS)
LIB_LIBS = -Wl,--as-needed $(shell $(PKG_CONFIG) --libs $(LIB_PACKAGES)) -lunistring -lm
CTL_LIBS = $(LIB_LIBS) $(shell $(PKG_CONFIG) --libs $(CTL_PACKAGES))

# A newer compiler's new warnings should not stop an install: set WERROR= for that.
WERROR ?= -Werror
COMPILE = -std=gnu11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -DFDEMU_VERSION='"$(VERSION)"' \
	-Iinclude/uapi -Itools/libfdemu/include -Itools/libfdemu -Itools/fdemuctl \
	-Idrivers/block/fdemu \
	$(PACKAGE_CFLAGS) -Wall -Wextra $(WERROR) -fPIC -fvisibility=hidden -MMD -MP \
	$(TEST_CFLAGS) $(CPPFLAGS)
SANITIZE := -O1 -g -fno-omit-frame-pointer -fsanitize=address,undefined -fno-sanitize-recover=all

objects = $(patsubst %.c,build/obj/$(1)/%.o,$(2))

.PHONY: tools
tools: build/libfdemu.a build/libfdemu.so build/fdemuctl build/mount.fdemu

build/obj/plain/%.o: %.c Makefile mk/build.mk | build/libraries
	$(call say,CC)
	@mkdir -p $(@D)
	$(Q)$(CC) $(COMPILE) $(CFLAGS) -c -o $@ $<

build/obj/asan/%.o: %.c Makefile mk/build.mk | build/libraries
	$(call say,CC)
	@mkdir -p $(@D)
	$(Q)$(CC) $(COMPILE) $(SANITIZE) -c -o $@ $<

build/obj/fuzz/%.o: %.c Makefile mk/build.mk | build/libraries
	$(call say,CC)
	@mkdir -p $(@D)
	$(Q)$(FUZZ_CC) $(COMPILE) $(SANITIZE) -fsanitize=fuzzer-no-link -c -o $@ $<

build/libraries:
	@$(PKG_CONFIG) --exists $(LIB_PACKAGES) $(CTL_PACKAGES) && \
	 $(CC) $(CPPFLAGS) -E -include uninorm.h - </dev/null >/dev/null 2>&1 || { \
		echo "The tools need pkg-config, libarchive, zlib, libunistring, libsmartcols," \
		     "ncursesw and libfuse3. On Debian: apt install $$(tools/vm/packages --list build)" >&2; \
		exit 1; }
	@mkdir -p $(@D) && touch $@

# Changes when a source file comes or goes, so that nothing stale stays linked in.
build/sources: FORCE
	@mkdir -p $(@D)
	@echo $(LIB_SRC) $(CTL_SRC) | cmp -s - $@ || echo $(LIB_SRC) $(CTL_SRC) >$@

build/libfdemu.a: $(call objects,plain,$(LIB_SRC))
build/asan/libfdemu.a: $(call objects,asan,$(LIB_SRC))
build/fuzz/libfdemu.a: $(call objects,fuzz,$(LIB_SRC))
build/libfdemu.a build/asan/libfdemu.a build/fuzz/libfdemu.a: build/sources
	$(call say,AR)
	@mkdir -p $(@D) && rm -f $@
	$(Q)$(AR) qcs $@ $(filter %.o,$^)

build/$(SONAME): $(call objects,plain,$(LIB_SRC)) build/sources
	$(call say,LD)
	$(Q)$(CC) $(CFLAGS) $(LDFLAGS) -shared -Wl,-soname,$(SONAME) -Wl,-z,defs -o $@ \
		$(filter %.o,$^) $(LIB_LIBS)

build/libfdemu.so: build/$(SONAME)
	$(Q)ln -sf $(SONAME) $@

build/fdemuctl: $(call objects,plain,$(CTL_SRC)) build/libfdemu.a
	$(call say,LD)
	$(Q)$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(CTL_LIBS)

build/asan/fdemuctl: $(call objects,asan,$(CTL_SRC)) build/asan/libfdemu.a
	$(call say,LD)
	$(Q)$(CC) $(SANITIZE) -o $@ $^ $(CTL_LIBS)

build/mount.fdemu: | build/fdemuctl
	$(Q)ln -sf fdemuctl $@

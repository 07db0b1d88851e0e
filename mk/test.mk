# SPDX-License-Identifier: GPL-2.0
# Test programs, and the targets that run them. Documentation/testing.rst is the guide.

KERNELS ?= 6.1 6.12
FUZZ_SECONDS ?= 300

# With SHORT=1, the checked kernel runs only the tests of bad input, races and teardown.
ifeq ($(SHORT),1)
test-checked: TESTS ?= bad_calls bad_media batch disk_change flush keeper module mount_served \
	never_stuck stress suspend track_ioctl
test-systemd: TESTS ?= systemd/poweroff systemd/force
endif
JOBS = $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc))

GUEST_SRC := $(filter-out selftests/lib/% selftests/fuzz/%,$(wildcard selftests/*/*.c))
HOST_SRC := $(filter-out selftests/host/lib/%,$(wildcard selftests/host/*/*.c))
GUEST_TESTS := $(patsubst %.c,build/%,$(GUEST_SRC))
HOST_TESTS := $(patsubst %.c,build/%,$(HOST_SRC))
FUZZERS := $(patsubst selftests/fuzz/%.c,build/fuzz/%,$(wildcard selftests/fuzz/*.c))
GUEST_LIB_SRC := $(wildcard selftests/lib/*.c)
HOST_LIB_SRC := $(wildcard selftests/host/lib/*.c)
FUZZ_LIB_SRC := $(wildcard selftests/fuzz/lib/*.c)

# The kernel's test harness and checkpatch, from KSRC or from Debian's source package.
build/ksrc: FORCE
	@mkdir -p $(@D)
	@dir=$$(tools/vm/kernel source) && { [ "$$dir" -ef $@ ] || ln -sfn "$$dir" $@; }

# The harness has unused parameters, and compares whatever types it is given.
TEST_OBJECTS := $(call objects,plain,$(GUEST_SRC) $(GUEST_LIB_SRC)) \
		$(call objects,asan,$(HOST_SRC) $(HOST_LIB_SRC))
$(TEST_OBJECTS): private TEST_CFLAGS := -Iselftests -isystem build/ksrc/tools/testing/selftests \
	-Wno-unused-parameter -Wno-sign-compare -pthread
$(TEST_OBJECTS): | build/ksrc

build/selftests/lib.a: $(call objects,plain,$(GUEST_LIB_SRC))
build/selftests/host/lib.a: $(call objects,asan,$(HOST_LIB_SRC))
build/selftests/lib.a build/selftests/host/lib.a:
	@mkdir -p $(@D) && rm -f $@
	$(Q)$(AR) qcs $@ $^

$(GUEST_TESTS): build/%: build/obj/plain/%.o build/selftests/lib.a build/libfdemu.a
	$(call say,LD)
	@mkdir -p $(@D)
	$(Q)$(CC) $(CFLAGS) $(LDFLAGS) -pthread -o $@ $^ $(LIB_LIBS)

$(HOST_TESTS): build/%: build/obj/asan/%.o build/selftests/host/lib.a build/asan/libfdemu.a
	$(call say,LD)
	@mkdir -p $(@D)
	$(Q)$(CC) $(SANITIZE) -pthread -o $@ $^ $(LIB_LIBS)

$(FUZZERS): build/fuzz/%: build/obj/fuzz/selftests/fuzz/%.o \
		$(call objects,fuzz,$(FUZZ_LIB_SRC)) build/fuzz/libfdemu.a
	$(call say,LD)
	$(Q)$(FUZZ_CC) $(SANITIZE) -fsanitize=fuzzer -o $@ $^ $(LIB_LIBS)

.PHONY: selftests fuzzers test test-host test-checked test-install test-release test-systemd
.PHONY: test-greaseweazle lint fuzz bench demo shell
selftests: tools $(GUEST_TESTS) build/ksrc
fuzzers: tools $(FUZZERS) $(filter build/selftests/host/fs/fs_%,$(HOST_TESTS))

test:
	@tools/vm/packages build guest test
	@selftests/run $(addprefix -k ,host $(KERNELS)) $(TESTS)

test-host:
	@tools/vm/packages build test
	@selftests/run -k host $(TESTS)

test-checked:
	@tools/vm/packages build guest test kernel
	@FDEMU_GUEST_SECONDS=3000 selftests/run -k checked $(TESTS)

bench:
	@tools/vm/packages build guest test
	@$(MAKE) $(JOBS) tools
	@bench/run

test-install:
	@tools/vm/packages build guest deb install
	@selftests/run -k install $(TESTS)

test-release:
	@tools/vm/packages build guest test release
	@selftests/run -k release $(TESTS)

test-greaseweazle:
	@tools/vm/packages build guest test
	@FDEMU_GW_EXTENT=$(if $(SHORT),tracks,disks) FDEMU_GUEST_SECONDS=7200 \
		selftests/run '*greaseweazle'

test-systemd:
	@tools/vm/packages build guest test systemd
	@selftests/run -k systemd $(TESTS)

lint:
	@tools/vm/packages build guest lint
	@$(MAKE) build/ksrc
	@tools/lint $(KERNELS)

fuzz:
	@tools/vm/packages build fuzz
	@$(MAKE) -s $(JOBS) fuzzers
	@selftests/runner/fuzz $(FUZZ_SECONDS) $(TESTS)

demo:
	@tools/vm/packages build guest
	@tools/vm/boot -r -t 900 tools/vm/demo

# A file's name is text, so make must not expand it.
unexport IMAGE
shell: export FDEMU_IMAGE := $(value IMAGE)
shell:
	@tools/vm/shell $(if $(MODEL),--model '$(MODEL)') $(if $(FORMAT),--format '$(FORMAT)') \
		$(if $(SPEED),--speed '$(SPEED)')

# SPDX-License-Identifier: GPL-2.0
# The programs that bench/run uses in its guest.

BENCH_PROGRAMS := $(patsubst %.c,build/%,$(wildcard bench/*.c))
BENCH_LIB := $(call objects,plain,$(wildcard bench/lib/*.c))

$(call objects,plain,$(wildcard bench/*.c)) $(BENCH_LIB): private TEST_CFLAGS := -Iselftests

$(BENCH_PROGRAMS): build/%: build/obj/plain/%.o $(BENCH_LIB) build/selftests/lib.a build/libfdemu.a
	$(call say,LD)
	@mkdir -p $(@D)
	$(Q)$(CC) $(CFLAGS) $(LDFLAGS) -pthread -o $@ $^ $(LIB_LIBS)

.PHONY: bench-programs
bench-programs: tools $(BENCH_PROGRAMS)

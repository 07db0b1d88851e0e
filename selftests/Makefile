# SPDX-License-Identifier: GPL-2.0
# The usual kselftest targets. run_tests needs root, and the module loaded on this machine.

.PHONY: all run_tests clean
all:
	$(MAKE) -C .. selftests

run_tests:
	./run -k here $(TESTS)

clean:
	rm -rf ../build/selftests ../build/obj/*/selftests

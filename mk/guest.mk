# SPDX-License-Identifier: GPL-2.0 OR MIT
# The programs that test the module from inside the guest.

CC32 ?= i686-linux-gnu-gcc

GUEST_TESTS := $(patsubst %.c,$(O)/%,$(wildcard tests/guest/*_test.c))
GUEST_SUPPORT := $(filter-out %_test.o %/client32.o,$(call objects,tests/guest/*.c))
CLIENT32_OBJS := $(patsubst %.c,$(O)/tests/i386/%.o,$(wildcard user/lib/*.c) \
	tests/guest/client32.c tests/guest/ticket.c)

.PHONY: module-tests
guest-programs: module-tests
module-tests: $(GUEST_TESTS) $(O)/tests/guest/client32 $(O)/tests/guest/raw_ioctl

$(O)/tests/guest/support.a: $(GUEST_SUPPORT)

$(GUEST_TESTS): %: %.o $(O)/tests/guest/support.a $(O)/libcausalmon.a
	$(call say,LD)
	$(Q)$(CC) $(ALL_CFLAGS) $(LDFLAGS) -o $@ $^ -lcmocka

$(O)/tests/i386/%.o: %.c
	$(call say,CC)
	@mkdir -p $(@D)
	$(Q)$(CC32) $(ALL_CPPFLAGS) -std=gnu11 -O1 -pthread $(WARNINGS) -MMD -MP -c -o $@ $<

$(O)/tests/guest/client32: $(CLIENT32_OBJS)
	$(call say,LD)
	@mkdir -p $(@D)
	$(Q)$(CC32) -static -pthread -o $@ $^

# With nothing of this project but the uapi header.
$(O)/tests/guest/raw_ioctl: Documentation/examples/raw_ioctl.c uapi/linux/causalmon.h
	$(call say,CC)
	@mkdir -p $(@D)
	$(Q)$(CC) -Iuapi $(WARNINGS) $(CFLAGS) $(LDFLAGS) -o $@ $<

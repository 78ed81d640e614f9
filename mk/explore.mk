# SPDX-License-Identifier: GPL-2.0 OR MIT
# The schedule explorer, its mutants, and the litmus test for real cores.

EXPLORE := $(O)/tests/explore
EXPLORE_FLAGS := -Itests/explore -DCMON_PORT='"port_explore.h"' -DCMON_NO_INLINE

# What runs the core is compiled again with the explorer's port, and hides its twin in the archives.
EXPLORED := user/lib/record.c user/lib/query.c user/lib/reader.c user/history/cmon_collect.c \
	tests/explore/paths.c
EXPLORER_OBJS := $(call objects,$(filter-out $(EXPLORED),$(wildcard tests/explore/*.c)))
EXPLORE_ARCHIVES := $(O)/libcausalmon-check.a $(O)/libcausalmon.a
EXPLORE_LINK = $(CC) $(ALL_CFLAGS) $(LDFLAGS) -o $@
LITMUS_LIBS = $(EXPLORE_ARCHIVES) $(CHECK_LIBS) -Wl,--wrap=clock_gettime

MUTATIONS := $(shell awk '/^[a-z]/ { print $$1 }' $(wildcard tests/explore/mutations) </dev/null)
# Programs inline the core, so a mutant has its own copy of the header that includes it.
MUTABLE := $(EXPLORED) user/include/causalmon/inline.h $(wildcard module/core/*.h)
MUTANT_CPPFLAGS = -I$(@D)/module -I$(@D)/user/include $(ALL_CPPFLAGS)

$(EXPLORER_OBJS): ALL_CPPFLAGS += $(EXPLORE_FLAGS)
$(EXPLORER_OBJS) $(EXPLORE)/litmus/litmus.o: WARNINGS += -Wno-missing-field-initializers

$(EXPLORE)/ported/%.o: %.c
	$(call say,CC)
	@mkdir -p $(@D)
	$(Q)$(CC) $(ALL_CPPFLAGS) $(EXPLORE_FLAGS) $(ALL_CFLAGS) -MMD -MP -c -o $@ $<

$(EXPLORE)/explore: $(EXPLORER_OBJS) $(EXPLORED:%.c=$(EXPLORE)/ported/%.o) $(EXPLORE_ARCHIVES)
	$(call say,LD)
	$(Q)$(EXPLORE_LINK) $^ $(CHECK_LIBS)

$(EXPLORE)/litmus/litmus: $(EXPLORE)/litmus/litmus.o $(EXPLORE_ARCHIVES)
	$(call say,LD)
	$(Q)$(EXPLORE_LINK) $< $(LITMUS_LIBS)

# A mutant runs for a moment, so compiling it quickly matters more than compiling it well.
$(EXPLORE)/mutants/%/explore: $(EXPLORE)/explore tests/explore/mutations tests/explore/mutate
	$(call say,MUTATE)
	$(Q)tests/explore/mutate $* $(@D) $(MUTABLE)
	$(Q)$(EXPLORE_LINK) $(MUTANT_CPPFLAGS) $(EXPLORE_FLAGS) -O0 -g0 -w \
		$(EXPLORED:%=$(@D)/%) $(EXPLORER_OBJS) $(EXPLORE_ARCHIVES) $(CHECK_LIBS)

$(EXPLORE)/mutants/%/litmus: $(EXPLORE)/mutants/%/explore $(EXPLORE)/litmus/litmus.o
	$(call say,LD)
	$(Q)$(EXPLORE_LINK) $(MUTANT_CPPFLAGS) -w $(@D)/user/lib/record.c \
		tests/explore/litmus/litmus.c $(LITMUS_LIBS)

.PHONY: explore explore-mutants
explore: $(EXPLORE)/explore
	@$< --table

explore-mutants: $(MUTATIONS:%=$(EXPLORE)/mutants/%/explore)

# No suite runs them under a sanitizer.
ifndef SANITIZE
test-programs: $(EXPLORE)/explore $(EXPLORE)/litmus/litmus
endif

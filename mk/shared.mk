# SPDX-License-Identifier: GPL-2.0 OR MIT
# The shared libraries, which export only what the version scripts in dist/ name.

ABI := 1
NM ?= nm
LIBRARIES := libcausalmon libcausalmon-check
SHARED := $(LIBRARIES:%=$(O)/%.so.$(ABI))

all: $(SHARED) $(SHARED:.$(ABI)=)

link_shared = $(CC) $(ALL_CFLAGS) $(LDFLAGS) -shared -o $@ -Wl,-soname,$(@F) \
	-Wl,--version-script=$(filter %.map,$^) $(filter-out %.map,$^)

# nodelete: a thread that ends after dlclose() still runs the destructor that frees its lane.
$(O)/libcausalmon.so.$(ABI): $(LIB_OBJS) $(O)/libcausalmon.map
	$(call say,LD)
	$(Q)$(link_shared) -Wl,-z,nodelete

$(O)/libcausalmon-check.so.$(ABI): $(CHECK_OBJS) $(O)/libcausalmon.so.$(ABI) dist/libcausalmon-check.map
	$(call say,LD)
	$(Q)$(link_shared) -Wl,-rpath,'$$ORIGIN' $(CHECK_LIBS)

# CAUSALMON_PRIVATE holds what libcausalmon-check uses beyond the public calls: the names that are
# undefined in its objects and defined in libcausalmon's. It is no ABI, since the two libraries are
# installed together.
$(O)/libcausalmon.map: dist/libcausalmon.map $(LIB_OBJS) $(CHECK_OBJS)
	$(Q){ cat $<; echo 'CAUSALMON_PRIVATE {'; \
	  { $(NM) -Pg --defined-only $(LIB_OBJS); $(NM) -Pu $(CHECK_OBJS); } | \
	  awk 'FILENAME != "-" { public[$$1]; next } $$2 != "U" { defined[$$1] } \
	       $$2 == "U" && $$1 in defined && !(($$1 ";") in public) && !seen[$$1]++ \
	       { print "\t" $$1 ";" }' $< -; echo '};'; } >$@

$(SHARED:.$(ABI)=): %: %.$(ABI)
	$(Q)ln -sf $(<F) $@

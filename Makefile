# SPDX-License-Identifier: GPL-2.0 OR MIT
# The entry point of every build. Each file in mk/ adds the rules of one area.

.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.SECONDARY:
.PHONY: all clean FORCE

# These set what the others use, so they come first.
FIRST := mk/config.mk mk/user.mk mk/shared.mk
include $(FIRST) $(filter-out $(FIRST),$(sort $(wildcard mk/*.mk)))

clean:
	rm -rf $(O) causalmon.ko

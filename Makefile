# SPDX-License-Identifier: GPL-2.0 OR MIT
# The entry point of every build. Each file in mk/ adds the rules of one area.

.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.SECONDARY:
.PHONY: all clean FORCE

include mk/config.mk
include mk/user.mk
include $(filter-out mk/config.mk mk/user.mk,$(sort $(wildcard mk/*.mk)))

clean:
	rm -rf $(O) causalmon.ko

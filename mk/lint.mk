# SPDX-License-Identifier: GPL-2.0 OR MIT
# Linting and layout. scripts/lint does the work, and asks here for the compiler's flags.

.PHONY: lint format lint-flags

lint:
	@scripts/setup build test
	@scripts/lint

format:
	@scripts/lint --format

lint-flags:
	@echo $(ALL_CPPFLAGS) -Itests -std=gnu11 $(WARNINGS) -Wmissing-prototypes
	@echo $(ALL_CPPFLAGS) -std=gnu++17 $(WARNINGS)

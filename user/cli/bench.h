/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The studies of "causalmon bench". Each is a command whose argv[0] is the study's name. */
#ifndef CMON_CLI_BENCH_H
#define CMON_CLI_BENCH_H

#include "cli/cli.h"

extern const struct cli_command bench_scaling;
extern const struct cli_command bench_detection;

#endif

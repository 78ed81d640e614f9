/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The studies of "causalmon bench". Each is a command whose argv[0] is the study's name. */
#ifndef CMON_CLI_BENCH_H
#define CMON_CLI_BENCH_H

#include "cli/cli.h"

#define BENCH_SCALING_OPTIONS                                                                \
	"      --variant V,..  fainc, striped, collect or clock; by default all\n"           \
	"      --backend B     ioctl, mapped or embedded; by default mapped if the module\n" \
	"                      is loaded, and otherwise embedded\n"                          \
	"      --threads N,..  by default powers of two and whole nodes, up to all CPUs\n"   \
	"      --pin P,..      compact fills one NUMA node before the next (the default);\n" \
	"                      spread takes the nodes in turn\n"                             \
	"      --ops N         operations for each thread and round (10000)\n"               \
	"      --rounds N      measured rounds (10)\n"                                       \
	"      --warm-up N     rounds before those (5)\n"                                    \
	"      --json, --csv   print rows for scripts, in place of the table\n"              \
	"      --plot FILE     draw the figures as .svg or .png, with gnuplot\n"             \
	"      --save FOLDER   keep the figures, the topology and the plot; with several\n"  \
	"                      nodes, both pinnings are then the default\n"

extern const struct cli_command bench_scaling;
extern const struct cli_command bench_detection;

#endif

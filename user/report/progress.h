/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* One line of progress on standard error, if that is a terminal. For one thread's use. */
#ifndef CMON_REPORT_PROGRESS_H
#define CMON_REPORT_PROGRESS_H

/*
 * Redraws the line, ten times a second at most, so a loop may call it freely.
 * @done runs from 0 to 1; below 0 there is no bar.
 */
void progress_show(double done, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Call before printing anything else. */
void progress_clear(void);

#endif

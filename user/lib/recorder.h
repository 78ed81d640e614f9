/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * How a program finds the monitor of "causalmon record". Programs linked with
 * other releases read this too, so it is ABI.
 *
 * The variable holds "FD,ID,BACKEND,SOCKET", and a later release may add fields.
 * FD is the inherited descriptor, and ID the monitor's id, which tells whether FD
 * is still that. SOCKET is for a program whose parent closed FD: an abstract Unix
 * stream socket that sends one byte, with the descriptor, to whoever connects.
 */
#ifndef CMON_LIB_RECORDER_H
#define CMON_LIB_RECORDER_H

#include <stdbool.h>

#include <causalmon.h>

#define CMON_RECORDER_VARIABLE "CAUSALMON_RECORDER"

bool cmon_recorder_present(void);

/* @placement is what the program declares. */
int cmon_recorder_attach(struct cmon **out, unsigned int placement);

#endif

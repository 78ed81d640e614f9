/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The recorder's side of lib/recorder.h: offering a monitor to the programs that it starts. */
#ifndef CMON_LIVE_OFFER_H
#define CMON_LIVE_OFFER_H

#include <causalmon.h>

struct offer {
	int monitor;  /* inherited across exec() */
	int listener; /* readable when offer_serve() has something to do */
};

/* Also sets the environment variable. 0 or a negative errno. */
int offer_open(struct offer *offer, const struct cmon *mon);
void offer_close(struct offer *offer);

/* Answers those who are waiting. It does not block. */
void offer_serve(const struct offer *offer);

/* Sends one byte with @fd over a Unix socket. 0 or a negative errno. */
int offer_send(int connection, int fd);

#endif

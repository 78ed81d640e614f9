/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Each user's limits on monitors and their memory. */
#ifndef CMON_QUOTA_H
#define CMON_QUOTA_H

#include <linux/types.h>
#include <linux/uidgid.h>

struct cmon_quota;

/* Counts one more monitor against @user. An ERR_PTR() of -EDQUOT or -ENOMEM on failure. */
struct cmon_quota *cmon_quota_get(kuid_t user);
void cmon_quota_put(struct cmon_quota *quota);

int cmon_quota_charge(struct cmon_quota *quota, u64 bytes);
void cmon_quota_uncharge(struct cmon_quota *quota, u64 bytes);

#endif

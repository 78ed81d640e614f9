// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A module that records one operation, and keeps the monitor for "causalmon dump". */
#include <linux/module.h>

#include <causalmon_kernel.h>

static struct causalmon *mon;
static atomic_t tickets;

static int __init client_init(void)
{
	const struct cmon_config config = { .capacity = 1024 };
	struct causalmon_lane *lane;
	s64 id;

	mon = causalmon_create(&config, "tickets");
	if (IS_ERR(mon))
		return PTR_ERR(mon);
	lane = causalmon_join(mon);
	if (IS_ERR(lane)) {
		causalmon_put(mon);
		return PTR_ERR(lane);
	}

	id = causalmon_invoke(lane, CMON_FETCH_ADD, 0, 1, 0);
	causalmon_respond(lane, id, CMON_DONE, atomic_fetch_inc(&tickets));

	causalmon_leave(lane);
	return 0;
}
module_init(client_init);

static void __exit client_exit(void)
{
	causalmon_put(mon);
}
module_exit(client_exit);

MODULE_DESCRIPTION("An example of recording from kernel code");
MODULE_LICENSE("Dual MIT/GPL");

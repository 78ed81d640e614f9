// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A model as a plug-in: an allocator that may hand out any free id from 0 to 63. */
#include <causalmon/model.h>

#define NR_IDS 64

enum { ALLOCATE, FREE };

static const char *const methods[] = { "allocate", "free", NULL };

/* The state has a bit for each id in use. */
static const uint64_t none_used;

static void allow_flip(struct cmon_transition *transition, int64_t id, int was_used)
{
	uint64_t used = *(const uint64_t *)transition->state;

	if (id < 0 || id >= NR_IDS || (int)(used >> id & 1) != was_used)
		return;
	used ^= 1ULL << id;
	transition->allow(transition, &used, sizeof(used));
}

static void step(struct cmon_transition *transition)
{
	const struct cmon_op *op = transition->op;

	if (transition->method == FREE) {
		allow_flip(transition, op->arg[0], 1);
	} else if (op->outcome == CMON_PENDING) {
		/* It never answered, so it may have taken any id. */
		for (int id = 0; id < NR_IDS; id++)
			allow_flip(transition, id, 0);
	} else if (op->outcome == CMON_DONE) {
		allow_flip(transition, op->result, 0);
	} else if (*(const uint64_t *)transition->state == UINT64_MAX) {
		/* It may decline only when every id is in use. */
		transition->allow(transition, transition->state, transition->size);
	}
}

const struct cmon_model causalmon_model = {
	.abi = CMON_MODEL_ABI,
	.name = "allocator",
	.methods = methods,
	.initial = &none_used,
	.initial_size = sizeof(none_used),
	.step = step,
};

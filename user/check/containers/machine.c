// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The containers' state machine. A move's @a is its value. */
#include "check/containers/container.h"
#include "check/spec.h"

#define ONE_VALUE (1ULL << 32)

static void arrange(struct cmon_search *search)
{
	struct cmon_box *box = search->data;

	box->kind = search->job->spec->container;
	box->lives = (struct cmon_lives){ .part = search->part, .scratch = &search->scratch };
	box->conflicting = !cmon_lives_build(&box->lives);
}

static void find_fulls(struct cmon_search *search, struct cmon_box *box)
{
	uint32_t i = search->nr_completed;

	box->next_full = cmon_scratch_get(&search->scratch, i + 1, sizeof(*box->next_full));
	if (!box->next_full)
		return;
	for (box->next_full[i] = NEVER; i--;)
		box->next_full[i] = search->moves[i].verb == VERB_FULL ? search->moves[i].call :
									 box->next_full[i + 1];
}

/* Whether @value is added once, and no completed operation returns it. */
static bool is_unseen(const struct cmon_lives *lives, uint32_t value)
{
	return lives->all[value].adds == 1 && lives->all[value].front_ret == lives->end;
}

static void prepare(struct cmon_search *search)
{
	struct cmon_box *box = search->data;
	struct cmon_lives *lives = &box->lives;
	bool by_age = box->kind->first_in_first_out || box->kind->last_in_first_out;

	if (box->conflicting)
		return;
	cmon_lives_release(lives, 0);
	box->peeks_left = cmon_scratch_zeroed(&search->scratch, lives->count + 1, sizeof(uint32_t));
	if (!box->peeks_left)
		return;
	for_each_move(search, move) {
		box->peeks_left[move->a] += move->verb == VERB_PEEK;
		/* Values that nobody sees are alike, unless their size matters. */
		if (move->verb == VERB_INSERT && by_age && is_unseen(lives, move->a))
			move->a = lives->count;
	}
	if (lives->nr[VERB_FULL])
		find_fulls(search, box);
	if (box->kind->prepare)
		box->kind->prepare(search);
}

/* Whether a remaining "full" could take effect by @time. */
static bool full_is_near(const struct cmon_search *search, uint32_t time)
{
	const struct cmon_box *box = search->data;

	if (!box->next_full)
		return false;
	for_each_open(search, move)
		if (move->verb == VERB_FULL)
			return true;
	return box->next_full[search->admitted] <= time;
}

static bool is_full(const struct cmon_search *search)
{
	return cmon_box_size(search) && cmon_box_size(search) == search->job->options.capacity;
}

static bool answer_holds(const struct cmon_search *search, const struct cmon_move *move)
{
	const struct cmon_box *box = search->data;

	if (move->verb == VERB_FULL)
		return is_full(search);
	if (!cmon_box_size(search) || move->verb == VERB_EMPTY)
		return !cmon_box_size(search) && move->verb == VERB_EMPTY;
	if (move->verb == VERB_TAKE) {
		/* It may take only what the completed removals can spare. */
		const struct cmon_life *life = &box->lives.all[box->kind->front(search)];

		return life->adds > life->outs;
	}
	return move->a == box->kind->front(search);
}

static enum cmon_step insert(struct cmon_search *search, const struct cmon_move *move,
			     uint64_t *next)
{
	const struct cmon_box *box = search->data;
	uint32_t contents;

	/* A pending add that nobody sees is of use only to make the container full. */
	if (move->ret == NEVER && !box->next_full && is_unseen(&box->lives, move->a))
		return STEP_ILLEGAL;
	if (is_full(search) || !box->kind->insert(search, move, &contents))
		return STEP_ILLEGAL;
	*next = (cmon_box_size(search) + 1) * ONE_VALUE + contents;
	return STEP_LEGAL;
}

static enum cmon_step step(struct cmon_search *search, const struct cmon_move *move,
			   uint32_t choice, uint64_t *next)
{
	const struct cmon_box *box = search->data;

	if (move->verb == VERB_INSERT)
		return insert(search, move, next);
	if (!answer_holds(search, move))
		return STEP_ILLEGAL;
	if (cmon_verb_observes(move->verb))
		return STEP_LEGAL;
	/* A value's only copy must stay until its last peek. */
	if (box->lives.nr[VERB_PEEK]) {
		uint32_t value = box->kind->front(search);

		if (box->lives.all[value].adds == 1 && box->peeks_left[value])
			return STEP_ILLEGAL;
	}
	*next = (cmon_box_size(search) - 1) * ONE_VALUE + box->kind->remove(search);
	return STEP_LEGAL;
}

/* A true answer may as well be given now. So may a removal, if nothing needs the value to stay. */
static bool forced(struct cmon_search *search, const struct cmon_move *move)
{
	const struct cmon_box *box = search->data;

	if (move->verb == VERB_INSERT || !answer_holds(search, move))
		return false;
	if (move->verb != VERB_REMOVE)
		return true;
	/* Of a repeated value, this copy may be meant for a removal that is yet to be called. */
	if (box->lives.all[move->a].adds > 1 &&
	    (move != cmon_due(search) || box->kind->last_in_first_out || box->lives.nr[VERB_TAKE]))
		return false;
	return !box->peeks_left[move->a] && !full_is_near(search, move->ret);
}

static bool hopeless(struct cmon_search *search)
{
	const struct cmon_box *box = search->data;

	return box->conflicting;
}

static void remaining(struct cmon_search *search, const struct cmon_move *move, int change)
{
	const struct cmon_box *box = search->data;

	if (move->verb == VERB_PEEK)
		box->peeks_left[move->a] += change;
	if (box->kind->remaining)
		box->kind->remaining(search, move, change);
}

const struct cmon_machine cmon_container_machine = {
	.data_size = sizeof(struct cmon_box),
	.arrange = arrange,
	.prepare = prepare,
	.step = step,
	.forced = forced,
	.hopeless = hopeless,
	.remaining = remaining,
};

// SPDX-License-Identifier: GPL-2.0 OR MIT
/* What an entry's :f and :value mean: an operation's method, key, arguments and answer. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "history/describe.h"
#include "history/method.h"
#include "history/text/jepsen.h"

/* "WHAT, found VALUE; CURE" */
static int refuse(struct cmon_text *text, const char *what, struct cmon_value value,
		  const char *cure)
{
	char found[64];

	return cmon_entry_fail(text, "%s, found %s%s%s", what,
			       cmon_value_text(text->history, value, found, sizeof(found)),
			       cure ? "; " : "", cure ? cure : "");
}

static const struct cmon_value *as_pair(const struct cmon_text *text, struct cmon_value value)
{
	const struct cmon_atom *atom = cmon_atom(text->history, value);

	return atom && atom->type == CMON_ATOM_VECTOR && atom->size == 2 ? atom->items : NULL;
}

/* 1 for true, 0 for false, -1 for any other value. */
static int as_boolean(const struct cmon_text *text, struct cmon_value value)
{
	if (cmon_value_string(text->history, value, NULL))
		return -1;
	if (cmon_value_is(text->history, value, "true"))
		return 1;
	return cmon_value_is(text->history, value, "false") ? 0 : -1;
}

/* A user's model gets words and values as the file has them. */
static bool for_own_model(const struct cmon_text *text)
{
	return text->options.flags & CMON_LOAD_VERBATIM && !text->jepsen->exact;
}

static bool is_independent(const struct cmon_text *text)
{
	return text->options.flags & CMON_LOAD_INDEPENDENT;
}

/* Unknown words are given the numbers that method-N names, so a history has one kind or the other. */
static int find_own_method(struct cmon_text *text, struct cmon_value f, const char *word)
{
	int method = cmon_method_parse(word);

	if (method >= 0 && !text->jepsen->exact)
		return refuse(text, "expected a word for :f", f, "method-N is for exports alone");
	if (method >= 0 ? text->history->nr_methods : text->jepsen->numbers_methods)
		return refuse(text, "expected either method-N or words for :f", f, NULL);
	if (method >= 0) {
		text->jepsen->numbers_methods = true;
		return method;
	}
	method = cmon_method_intern(text->history, word);
	if (method == -EFBIG)
		cmon_entry_fail(text, "the history is past the limit of %d words for :f",
				CMON_MAX_OWN_METHODS);
	return method;
}

static int find_method(struct cmon_text *text, struct cmon_value f)
{
	const char *word = cmon_jepsen_word(text->history, f);
	int method;

	if (!word || !*word)
		return refuse(text, "expected a word for :f", f, NULL);
	if (text->jepsen->exact || for_own_model(text))
		method = cmon_method_standard(word);
	else
		method = cmon_method_find(word, text->options.model);
	return method ? method : find_own_method(text, f, word);
}

static int recall_method(struct cmon_text *text, struct cmon_value f)
{
	struct cmon_jepsen *jepsen = text->jepsen;
	size_t slot = (uint64_t)f.bits % (sizeof(jepsen->recent) / sizeof(jepsen->recent[0]));
	int method;

	if (jepsen->recent[slot].method && cmon_value_equal(jepsen->recent[slot].f, f))
		return (int)jepsen->recent[slot].method;
	method = find_method(text, f);
	jepsen->recent[slot].f = f;
	jepsen->recent[slot].method = method > 0 ? method : 0;
	return method;
}

static int check_txn(struct cmon_text *text, const struct cmon_op *op)
{
	struct cmon_value steps = cmon_op_value(op, CMON_ARG0);
	const struct cmon_atom *atom = cmon_atom(text->history, steps);
	struct cmon_txn_step step;
	size_t count = 0;

	while (cmon_txn_step(text->history, op, count, &step))
		count++;
	if (atom && atom->type == CMON_ATOM_VECTOR && count == atom->size)
		return 0;
	return refuse(text, "expected a :txn of [:read key value] and [:write key value] steps",
		      steps,
		      as_pair(text, steps) && !count && !is_independent(text) ?
			      "if that is [key steps], give --independent" :
			      NULL);
}

static bool has_read_step(const struct cmon_text *text, const struct cmon_op *op)
{
	struct cmon_txn_step step;

	for (size_t i = 0; cmon_txn_step(text->history, op, i, &step); i++)
		if (!step.write)
			return true;
	return false;
}

static int set_arguments(struct cmon_text *text, struct cmon_value value, struct cmon_op *op)
{
	unsigned int args = cmon_method_info(op->method)->args;
	bool standard = !for_own_model(text) && !text->jepsen->exact;
	bool locks = op->method == CMON_ACQUIRE || op->method == CMON_RELEASE;
	const struct cmon_value *pair = as_pair(text, value);

	if (args == 2 && pair) {
		cmon_op_set(op, CMON_ARG0, pair[0]);
		cmon_op_set(op, CMON_ARG1, pair[1]);
	} else if (args == 2 && !for_own_model(text)) {
		return refuse(text, "expected [old new] for a :cas", value, NULL);
	} else if (standard && op->method == CMON_INCREMENT && value.kind == CMON_NIL) {
		cmon_op_set(op, CMON_ARG0, cmon_integer(1));
	} else if (args || for_own_model(text) || (locks && pair)) {
		/* A mutex ignores a pair, but the hint at --independent goes by it. */
		cmon_op_set(op, CMON_ARG0, value);
	}
	return standard && op->method == CMON_TXN ? check_txn(text, op) : 0;
}

static void set_exact_fields(const struct cmon_entry *entry, struct cmon_op *op)
{
	for (unsigned int i = 0; i <= CMON_RESULT - CMON_ARG0; i++)
		if (cmon_entry_has(entry, CMON_ENTRY_ARG0 + i))
			cmon_op_set(op, CMON_ARG0 + i, entry->fields[CMON_ENTRY_ARG0 + i]);
}

/* Sets @op's key, and leaves the rest of the value in @invocation. */
static int take_key(struct cmon_text *text, const struct cmon_entry *entry,
		    struct cmon_invocation *invocation, struct cmon_op *op)
{
	struct cmon_value value = cmon_entry_get(entry, CMON_ENTRY_VALUE);
	const struct cmon_value *pair = is_independent(text) ? as_pair(text, value) : NULL;

	if (pair && cmon_entry_has(entry, CMON_ENTRY_KEY) &&
	    !cmon_value_equal(pair[0], entry->fields[CMON_ENTRY_KEY]))
		return refuse(text, "expected the entry's :key in [key value]", value,
			      "if :key names the object, leave out --independent");
	invocation->value = pair ? pair[1] : value;
	if (pair || cmon_entry_has(entry, CMON_ENTRY_KEY)) {
		cmon_op_set(op, CMON_KEY, pair ? pair[0] : entry->fields[CMON_ENTRY_KEY]);
		text->history->keyed = true;
		return 0;
	}
	if (!is_independent(text))
		return 0;
	invocation->keyless = value.kind == CMON_NIL &&
			      (op->method == CMON_READ || op->method == CMON_GET);
	if (invocation->keyless)
		return 0;
	return refuse(text, "--independent needs [key value]", value, NULL);
}

int cmon_jepsen_invoke(struct cmon_text *text, const struct cmon_entry *entry,
		       struct cmon_invocation *invocation, struct cmon_op *op)
{
	const char *word = cmon_jepsen_word(text->history, invocation->f);
	int method, err;

	invocation->drain = word && !strcmp(word, "drain") && !for_own_model(text) &&
			    !text->jepsen->exact;
	method = invocation->drain ? CMON_DEQUEUE : recall_method(text, invocation->f);
	if (method < 0)
		return method;
	op->method = method;
	err = take_key(text, entry, invocation, op);
	if (err)
		return err;
	text->jepsen->empty_is_value |= !cmon_method_info(method)->returns &&
					cmon_value_is(text->history, invocation->value, "empty");
	err = set_arguments(text, invocation->value, op);
	set_exact_fields(entry, op);
	return err;
}

/* Takes the key off a completion's @value, and holds it to the invocation's. */
static int drop_key(struct cmon_text *text, const struct cmon_entry *entry,
		    const struct cmon_invocation *invocation, struct cmon_op *op,
		    struct cmon_value *value)
{
	const struct cmon_value *pair = is_independent(text) ? as_pair(text, *value) : NULL;
	struct cmon_value key = cmon_op_value(op, CMON_KEY);

	if (pair) {
		key = pair[0];
		*value = pair[1];
	} else if (invocation->keyless) {
		return refuse(text, "--independent needs [key value]", *value, NULL);
	} else if (cmon_entry_has(entry, CMON_ENTRY_KEY)) {
		key = entry->fields[CMON_ENTRY_KEY];
	}
	if (invocation->keyless)
		cmon_op_set(op, CMON_KEY, key);
	if (cmon_value_equal(key, cmon_op_value(op, CMON_KEY)))
		return 0;
	return refuse(text, "expected the key of the invocation", key,
		      "give both entries the same key");
}

/* Intervals can order the dequeues of one drain only if no other entry comes between. */
static int expand_drain(struct cmon_text *text, struct cmon_value value, struct cmon_op *op)
{
	const struct cmon_atom *atom = cmon_atom(text->history, value);
	const char *cure = "log each of its dequeues";
	struct cmon_op next = *op;

	if (op->outcome != CMON_DONE || !atom || atom->type != CMON_ATOM_VECTOR)
		return refuse(text, "expected a :drain to end :ok with a vector", value, cure);
	if (atom->size > 1 && op->ret != op->call + 1)
		return cmon_entry_fail(text,
				       "a :drain that overlaps other calls cannot be checked; %s",
				       cure);
	if (!atom->size) {
		op->outcome = CMON_DECLINED;
		return 0;
	}
	cmon_op_set(op, CMON_RESULT, atom->items[0]);
	for (size_t i = 1; i < atom->size; i++) {
		next.id = text->entry_id + CMON_TEXT_ID(0, i);
		next.call = ++text->jepsen->now;
		next.ret = ++text->jepsen->now;
		cmon_op_set(&next, CMON_RESULT, atom->items[i]);
		if (cmon_history_add(text->history, &next))
			return -ENOMEM;
	}
	return 0;
}

/* Here and below, @accepted means that the entry has :declined false. */
static void take_result(struct cmon_text *text, struct cmon_value value, bool accepted,
			struct cmon_op *op)
{
	if (!accepted && cmon_method_may_find_empty(op->method) &&
	    (value.kind == CMON_NIL ||
	     (!text->jepsen->empty_is_value && cmon_value_is(text->history, value, "empty"))))
		op->outcome = CMON_DECLINED;
	else
		cmon_op_set(op, CMON_RESULT, value);
}

/* Other methods decline in another sense: to a set's add, it means "present". */
static bool may_find_full(const struct cmon_text *text, const struct cmon_op *op)
{
	return op->method == CMON_ENQUEUE || op->method == CMON_PUSH || op->method == CMON_INSERT ||
	       for_own_model(text);
}

/* The outcome that @value states, or -1 if it is only a value. */
static int find_answer(struct cmon_text *text, struct cmon_value value,
		       const struct cmon_invocation *invocation, const struct cmon_op *op)
{
	const struct cmon_value *pair = as_pair(text, value);
	int truth;

	if (op->method != CMON_CONTAINS && cmon_value_equal(value, invocation->value))
		return -1;
	if (op->method == CMON_CONTAINS && pair && cmon_value_equal(pair[0], invocation->value))
		value = pair[1];
	if (cmon_value_is(text->history, value, "full"))
		return may_find_full(text, op) ? CMON_DECLINED : CMON_ABORTED;
	if (cmon_value_is(text->history, value, "ok") || cmon_value_is(text->history, value, "OK"))
		return CMON_DONE;
	truth = as_boolean(text, value);
	if (truth < 0)
		return -1;
	return truth ? CMON_DONE : CMON_DECLINED;
}

/*
 * Jepsen's sets take an element again without a word, which a result of nil
 * marks. Until the model is known, an insert may be a set's add too.
 */
static bool may_add_blindly(const struct cmon_text *text, const struct cmon_op *op)
{
	return op->method == CMON_ADD || (op->method == CMON_INSERT && !text->jepsen->exact);
}

/*
 * As in Knossos, a completion may correct a register's argument. A value of
 * another type is more likely the store's reply than what was written.
 */
static bool corrects(const struct cmon_text *text, struct cmon_value value,
		     const struct cmon_invocation *invocation, const struct cmon_op *op)
{
	const struct cmon_atom *given = cmon_atom(text->history, invocation->value);
	const struct cmon_atom *found = cmon_atom(text->history, value);

	if (op->method != CMON_WRITE && op->method != CMON_CAS && op->method != CMON_TXN)
		return false;
	return given && found ? given->type == found->type : !given && !found;
}

/* For an :ok whose @value is neither an echo nor an answer that counts. */
static int take_argument(struct cmon_text *text, struct cmon_value value,
			 const struct cmon_invocation *invocation, struct cmon_op *op)
{
	if (invocation->value.kind == CMON_NIL && op->method != CMON_INCREMENT) {
		text->jepsen->late_argument[op->method] = text->entry_id;
		return set_arguments(text, value, op);
	}
	if (corrects(text, value, invocation, op))
		return set_arguments(text, value, op);
	if (find_answer(text, value, invocation, op) >= 0)
		return refuse(text, "expected no refusal beside :declined false", value,
			      "if the object said no, make :declined true");
	return refuse(text, "expected the value of the invocation, true or false", value,
		      op->method == CMON_INCREMENT ?
			      "if that is the count, log a :fetch-add with the count before it" :
			      NULL);
}

/* The :ok of a method that returns nothing echoes its argument, or answers yes or no. */
static int take_answer(struct cmon_text *text, struct cmon_value value, bool accepted,
		       const struct cmon_invocation *invocation, struct cmon_op *op)
{
	int answer = find_answer(text, value, invocation, op);
	struct cmon_value argument = cmon_op_value(op, CMON_ARG0);
	bool echo = value.kind == CMON_NIL || cmon_value_equal(value, invocation->value) ||
		    (op->method == CMON_INCREMENT && cmon_value_equal(value, argument));

	if (op->method == CMON_TXN && (answer == CMON_DONE || value.kind == CMON_NIL) &&
	    !for_own_model(text) && has_read_step(text, op))
		return refuse(text, "expected the steps of the :txn, with what they read", value,
			      NULL);
	if (answer == CMON_DONE || (answer >= 0 && !accepted)) {
		op->outcome = answer;
		if (op->method == CMON_INSERT && cmon_value_is(text->history, value, "full"))
			text->jepsen->full_insert = text->entry_id;
		return 0;
	}
	if (for_own_model(text) || !cmon_method_info(op->method)->args)
		return 0;
	if (op->method == CMON_CONTAINS && !accepted)
		return refuse(text, "expected true or false from a :contains", value, NULL);
	if (!accepted && may_add_blindly(text, op))
		cmon_op_set(op, CMON_RESULT, CMON_NIL_VALUE);
	return echo ? 0 : take_argument(text, value, invocation, op);
}

/* The value of a declined operation is of use only for its key, or to a user's model. */
static bool value_matters(const struct cmon_text *text, const struct cmon_invocation *invocation,
			  const struct cmon_op *op)
{
	if (op->outcome == CMON_DECLINED)
		return invocation->keyless || for_own_model(text);
	return op->outcome == CMON_DONE;
}

int cmon_jepsen_complete(struct cmon_text *text, const struct cmon_entry *entry,
			 const struct cmon_invocation *invocation, struct cmon_op *op)
{
	struct cmon_value value = cmon_entry_get(entry, CMON_ENTRY_VALUE);
	struct cmon_value declined = cmon_entry_get(entry, CMON_ENTRY_DECLINED);
	int stated = as_boolean(text, declined), err = 0;

	if (stated < 0 && declined.kind != CMON_NIL)
		return refuse(text, "expected true or false for :declined", declined, NULL);
	if (stated > 0 && op->outcome != CMON_UNKNOWN)
		op->outcome = CMON_DECLINED;
	if (value_matters(text, invocation, op)) {
		err = drop_key(text, entry, invocation, op, &value);
		if (err)
			return err;
		if (for_own_model(text))
			cmon_op_set(op, CMON_RESULT, value);
	}
	if (invocation->drain && (op->outcome == CMON_DONE || op->outcome == CMON_UNKNOWN))
		return expand_drain(text, value, op);
	if (op->outcome == CMON_DONE && cmon_method_info(op->method)->returns) {
		text->jepsen->returned = true;
		text->jepsen->has_results |= cmon_entry_has(entry, CMON_ENTRY_VALUE);
		take_result(text, value, stated == 0, op);
	} else if (op->outcome == CMON_DONE) {
		err = take_answer(text, value, stated == 0, invocation, op);
	}
	set_exact_fields(entry, op);
	return err;
}

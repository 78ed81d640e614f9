/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Models, as the checker sees them. A new one is a file in models/ and a row in spec.c. */
#ifndef CMON_CHECK_SPEC_H
#define CMON_CHECK_SPEC_H

#include "check/part.h"
#include "history/method.h"

/* What one method means. */
struct cmon_rule {
	uint8_t done; /* an enum cmon_verb; it stands for a pending operation too */
	uint8_t declined;
	uint8_t value; /* the enum cmon_field that gives an item's value; CMON_KEY for none */
};

/* Which operations act on one object. */
enum cmon_grouping {
	GROUP_BY_KEY,
	GROUP_BY_ELEMENT, /* by key and value */
};

struct cmon_spec {
	const char *name;
	const struct cmon_rule *rules; /* by method; NULL leaves all to @refine */
	enum cmon_grouping grouping;

	/* May change the verb that the rule gave. With VERB_INVALID it may set @cause. */
	enum cmon_verb (*refine)(const struct cmon_job *job, const struct cmon_op *op,
				 enum cmon_verb verb, const char **cause);

	/* The same model at a higher cost, for histories with operations that this one lacks. */
	const struct cmon_spec *wider;

	/* Answers without searching, or gives FOUND_OPEN. May be NULL. */
	enum cmon_finding (*monitor)(struct cmon_part *part);

	const struct cmon_machine *machine;
	const struct cmon_container *container; /* NULL for other models */
	bool takes_initial;			/* its objects start with the job's initial value */
	bool exact_start;			/* the machine cannot begin a vague part */
};

extern const struct cmon_spec cmon_register_spec, cmon_multi_register_spec, cmon_mutex_spec,
	cmon_counter_spec, cmon_set_spec, cmon_kv_spec, cmon_queue_spec, cmon_stack_spec,
	cmon_priority_queue_spec, cmon_user_spec;

/* Pieces that several models share. */
extern const struct cmon_rule cmon_register_rules[CMON_NR_METHODS];
extern const struct cmon_machine cmon_register_machine;
enum cmon_verb cmon_refine_read(const struct cmon_job *job, const struct cmon_op *op,
				enum cmon_verb verb, const char **cause);
enum cmon_finding cmon_toggle_monitor(struct cmon_part *part);
enum cmon_finding cmon_set_reads_monitor(struct cmon_part *part);

/* What a read returned: nil if it was declined. */
static inline struct cmon_value cmon_read_value(const struct cmon_op *op)
{
	return op->outcome == CMON_DECLINED ? CMON_NIL_VALUE : cmon_op_value(op, CMON_RESULT);
}

/* The built-in model at @index in the order of inference, or NULL past the last. */
const struct cmon_spec *cmon_spec_at(size_t index);

/* NULL, with @error filled in, if there is none of that name. */
const struct cmon_spec *cmon_spec_find(const char *name, struct cmon_error *error);

/* 0, or -EINVAL with @error filled in. */
int cmon_model_validate(const struct cmon_model *model, struct cmon_error *error);

static inline const char *cmon_job_model(const struct cmon_job *job)
{
	return job->options.user_model ? job->options.user_model->name : job->spec->name;
}

#endif

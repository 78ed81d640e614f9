// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Reading a result. */
#include <stdlib.h>

#include "check/result.h"

void cmon_result_free(struct cmon_result *result)
{
	if (!result)
		return;
	free(result->counterexample);
	free(result->witness);
	free(result);
}

enum cmon_verdict cmon_result_verdict(const struct cmon_result *result)
{
	return result->verdict;
}

enum cmon_doubt cmon_result_doubt(const struct cmon_result *result)
{
	return result->doubt;
}

size_t cmon_result_progress(const struct cmon_result *result)
{
	return result->progress;
}

const char *cmon_result_model(const struct cmon_result *result)
{
	return result->model;
}

const char *cmon_result_explanation(const struct cmon_result *result)
{
	return result->explanation;
}

const char *cmon_result_hint(const struct cmon_result *result)
{
	return result->hint ? result->hint : "";
}

const struct cmon_evidence *cmon_result_counterexample(const struct cmon_result *result,
						       size_t *count)
{
	*count = result->nr_evidence;
	return result->counterexample;
}

const uint32_t *cmon_result_witness(const struct cmon_result *result, size_t *count)
{
	*count = result->nr_witness;
	return result->witness;
}

const char *cmon_verdict_name(enum cmon_verdict verdict)
{
	if (verdict == CMON_LINEARIZABLE)
		return "linearizable";
	return verdict == CMON_VIOLATION ? "violation" : "unknown";
}

/*
 * model_checks.h
 *	  Checks of summaries, streams and exact rows against the model.
 */
#ifndef TEST_MODEL_CHECKS_H
#define TEST_MODEL_CHECKS_H

#include "model.h"

/* model_methods.c */

/* Returns a CDF that can answer these quantiles. */
typedef GkCdf (*CdfSource)(void *source, const GkQuantileList *quantiles);

/*
 * Checks every quantile method.  Of promise, only eps and tails are used; NULL
 * stands for an exact answer.
 */
extern void model_check_methods(const Truth *truth, const GkCdf *cdf,
								const GkSummary *promise);

/* The same for all the rows of a stream, through ranker if that is not NULL. */
extern void model_check_stream(Model *model, GkStream *stream,
							   CdfSource get_cdf, void *source);
extern void model_check_exact(Model *model, GkExactRows *exact);

/* model_summary.c */

/* Checks all that a summary of the model's rows promises. */
extern void model_check(Model *model, const GkSummary *summary);

#endif /* TEST_MODEL_CHECKS_H */

/*
 * advice.h
 *	  Messages about calls that are legal, but probably mistakes.
 */
#ifndef GK_ADVICE_H
#define GK_ADVICE_H

#include "fmgr.h"

#include "core/summary/summary.h"

/* Nobody wants an eps this large, so it was probably meant as a phi. */
#define GK_SUSPECT_EPS 0.2

/* What a message is about. */
typedef enum GkAdvice
{
	GK_ADVICE_EPS,	  /* an eps that looks like a phi */
	GK_ADVICE_TAILS,  /* a merge that loses the tail guarantee */
	GK_ADVICE_CACHE,  /* summaries that do not fit in the cache */
	GK_ADVICE_BUCKET, /* a bucket with no finite edge */
	GK_ADVICE_SUMMARY /* a quantile of a column of summaries */
} GkAdvice;

extern int gk_call_location(FunctionCallInfo fcinfo);
extern bool gk_advice_is_new(GkAdvice advice, int location);
extern void gk_advise_on_summary_eps(FunctionCallInfo fcinfo, double eps);
extern void gk_advise_on_tails(const GkSummary *merged, int location);

#endif /* GK_ADVICE_H */

/*
 * cache.h
 *	  Keeping summaries decoded from one row to the next.
 *
 * A process has one cache, which lasts until the outermost statement ends.  So
 * the statements inside a function, a loop or a trigger all share it.
 *
 * A summary in the cache does not last as long.  Any later lookup can evict it,
 * except that the lookups of one function's arguments spare each other.  So a
 * function may use a summary until it returns, or until it runs other SQL, such
 * as a domain's constraints.  It must never change or free the summary.
 */
#ifndef GK_CACHE_H
#define GK_CACHE_H

#include "fmgr.h"

#include "core/query/cdf.h"

/* A decoded summary, with what would take a pass over its entries to learn. */
typedef struct GkDecoded
{
	GkCdf cdf; /* cdf.summary is the summary */
	bool has_integral_weights;

	/* No other summary ever has this id.  It is 0 if this one is not cached. */
	uint64 id;
} GkDecoded;

extern GkDecoded gk_look_up_summary(FunctionCallInfo fcinfo, int argno);
extern void gk_expect_lookup(const struct varlena *flat,
							 const GkSummary *summary);

/* Returns the summary in argument 0, as gk_look_up_summary() does. */
static inline const GkSummary *
gk_summary_argument(FunctionCallInfo fcinfo)
{
	return gk_look_up_summary(fcinfo, 0).cdf.summary;
}

#endif /* GK_CACHE_H */

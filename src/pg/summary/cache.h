/*
 * cache.h
 *	  Keeping summaries decoded from one row to the next.
 */
#ifndef GK_CACHE_H
#define GK_CACHE_H

#include "fmgr.h"

#include "core/read/ranking.h"

typedef struct Shelf Shelf;

/* For one argument of one call in a query.  All zeros is an empty cache. */
typedef struct SummaryCache
{
	MemoryContext context; /* holds the next two, for the last one decoded */
	struct varlena *datum; /* as it came, perhaps a TOAST pointer; or NULL */
	GkRanking ranking;
	Shelf *shelf; /* for those that come back */
} SummaryCache;

extern const GkRanking *cached_ranking(SummaryCache *cache,
									   FunctionCallInfo fcinfo, int argno);
extern const GkSummary *summary_argument(FunctionCallInfo fcinfo);

#endif /* GK_CACHE_H */

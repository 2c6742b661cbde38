/*
 * cache.h
 *	  Keeping summaries decoded from one row to the next.
 */
#ifndef GK_CACHE_H
#define GK_CACHE_H

#include "fmgr.h"
#include "lib/ilist.h"

#include "core/query/cdf.h"

/* The cache's record of one argument of one call.  It starts as zeros. */
typedef struct GkCacheUser
{
	uint32 last_hash; /* of the summary that it looked up last */
	uint64 last_lookup;
	uint64 misses;
	uint32 probe; /* see note_miss() */
	uint32 repeats;
	dlist_node node;
	MemoryContextCallback on_end;
} GkCacheUser;

extern GkCdf gk_cached_cdf(GkCacheUser *user, FunctionCallInfo fcinfo,
						   int argno);
extern const GkSummary *gk_summary_argument(FunctionCallInfo fcinfo);

#endif /* GK_CACHE_H */

/*
 * merge.h
 *	  Merging summaries.
 */
#ifndef GK_MERGE_H
#define GK_MERGE_H

#include "core/summary/summary.h"

/*
 * Each level has under half the entries of the one before, and the first no
 * more than GK_MAX_ENTRIES.
 */
#define GK_MERGER_LEVELS 26

/* Any number of summaries, merged so far only in part. */
typedef struct GkMerger
{
	GkArena *arena;
	size_t min_exact; /* see gk_exact_limit() */
	int depth;
	GkSummary *levels[GK_MERGER_LEVELS];
} GkMerger;

extern void gk_merger_init(GkMerger *merger, GkArena *arena, size_t min_exact);
extern void gk_merger_add(GkMerger *merger, const GkSummary *summary);
extern const GkSummary *gk_merger_read(const GkMerger *merger);
extern GkSummary *gk_merger_keep(GkArena *arena, const GkMerger *merger);
extern void gk_merger_clear(GkMerger *merger);

extern GkSummary *gk_union(const GkSummary *a, const GkSummary *b);
extern const GkSummary *gk_coarsen(const GkSummary *summary, double eps,
								   size_t min_exact);
extern const GkSummary *gk_finish(const GkSummary *summary, size_t min_exact);

#endif /* GK_MERGE_H */

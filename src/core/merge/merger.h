/*
 * merger.h
 *	  An accumulator that merges any number of summaries.
 */
#ifndef GK_MERGER_H
#define GK_MERGER_H

#include "core/merge/pair.h"
#include "core/stream/spillable.h"

typedef struct GkLevel GkLevel;

/* The summaries added so far, merged in part. */
typedef struct GkMerger
{
	GkArena *arena;
	GkSpillSpace *spill; /* or NULL, to keep every level in memory */
	size_t min_exact;	 /* see gk_max_exact_entries() */
	GkLevel *top; /* the smallest level, or NULL if the merger is empty */

	/*
	 * The type of the result, to which each input is cast, or NULL before the
	 * first.  The owner of an empty merger may set it to a type that it has
	 * met.
	 */
	const GkType *type;
} GkMerger;

extern void gk_merger_init(GkMerger *merger, GkArena *arena,
						   GkSpillSpace *spill, size_t min_exact);
extern GkMerger gk_merger_with(const GkMerger *merger,
							   const GkSummary *summary);
extern void gk_merger_free_replaced(const GkMerger *old,
									const GkMerger *current);
extern void gk_merger_add(GkMerger *merger, const GkSummary *summary);
extern size_t gk_merger_cost(const GkMerger *merger);
extern const GkSummary *gk_merger_result(const GkMerger *merger,
										 const GkSummary *extra);
extern GkSummary *gk_merger_copy_result(GkArena *arena, const GkMerger *merger);
extern void gk_merger_clear(GkMerger *merger);

#endif /* GK_MERGER_H */

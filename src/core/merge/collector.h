/*
 * collector.h
 *	  Merging stored summaries in batches, as gk_merge() does.
 *
 * A collector keeps its inputs in a spool, in their stored form.  That is a
 * quarter of their decoded size, and the spool keeps to its budget.  When the
 * inputs make a batch, they are flushed: merged at once with the result so far,
 * which a GkMerger holds.  No decision depends on what has been spilled, so the
 * bytes of the result are the same with any budget.
 *
 * Merging leaves much garbage in scratch memory.  So the host does the
 * flushing, and can give each flush scratch memory of its own:
 *
 *     if (gk_collector_is_full(collector))
 *         gk_collector_flush(collector);
 *     gk_collector_add(collector, stored);
 */
#ifndef GK_MERGE_COLLECTOR_H
#define GK_MERGE_COLLECTOR_H

#include "core/merge/merger.h"
#include "core/rows/spool.h"

/* The inputs of one merge. */
typedef struct GkCollector
{
	GkSpool batch;	 /* each blob is for gk_host_unpack() */
	GkMerger merger; /* the earlier batches */
} GkCollector;

extern void gk_collector_init(GkCollector *collector, GkArena *arena,
							  GkSpillSpace *spill);
extern bool gk_collector_is_full(const GkCollector *collector);
extern void gk_collector_flush(GkCollector *collector);
extern void gk_collector_add(GkCollector *collector, GkBytes stored);
extern const GkSummary *gk_collector_result(const GkCollector *collector);
extern bool gk_collector_has_one_input(const GkCollector *collector);
extern GkBytes gk_collector_only_input(const GkCollector *collector);
extern void gk_collector_clear(GkCollector *collector);

/* Returns the bytes of the inputs that have not been flushed. */
static inline uint64_t
gk_collector_batch_bytes(const GkCollector *collector)
{
	return gk_spool_bytes(&collector->batch);
}

#endif /* GK_MERGE_COLLECTOR_H */

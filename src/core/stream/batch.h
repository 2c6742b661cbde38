/*
 * batch.h
 *	  The steps by which a batch of rows enters a summary.
 *
 * None changes the rows or the summary it is given.
 */
#ifndef GK_BATCH_H
#define GK_BATCH_H

#include "core/rows/row.h"
#include "core/summary/summary.h"

/* Rows ready for gk_insert_batch(): some added up by slot, the rest sorted. */
typedef struct GkBatch
{
	size_t rows;	 /* of both kinds */
	double weight;	 /* of both kinds */
	bool lossy;		 /* may rows be dropped? */
	double *tallies; /* weight by GkSlot, or NULL */
	const GkRow *sorted;
	size_t sorted_count;
} GkBatch;

/* On the gaps that the batch may leave. */
static inline GkLimit
gk_batch_limit(const GkSummary *summary, const GkBatch *batch)
{
	if (!batch->lossy)
		return (GkLimit){.widest = -1};
	return gk_limit(summary->tails, summary->eps,
					gk_total_weight(summary) + batch->weight);
}

/* batch.c */
extern GkSummary *gk_insert_rows(GkArena *arena, const GkSummary *summary,
								 const GkRow *rows, GkBatch *batch,
								 bool may_tally);

/* tally.c */
extern GkRow *gk_tally(const GkSummary *summary, const GkRow *rows,
					   GkBatch *batch);

/* insert.c */
extern GkSummary *gk_insert_batch(GkArena *arena, const GkSummary *summary,
								  const GkBatch *batch);

#endif /* GK_BATCH_H */

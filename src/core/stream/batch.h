/*
 * batch.h
 *	  Adding a batch of rows to a summary: tallying, sorting and inserting.
 *
 * None of these functions changes the rows or the summary that it is given.
 */
#ifndef GK_BATCH_H
#define GK_BATCH_H

#include "core/rows/search.h"
#include "core/summary/summary.h"

/*
 * Rows on their way into a summary: some tallied by slot, and the rest sorted.
 */
typedef struct GkBatch
{
	size_t rows;	 /* of both kinds */
	double weight;	 /* of both kinds */
	bool lossy;		 /* may rows go without an entry? */
	double *tallies; /* weight by GkSlot, or NULL */
	const GkRow *sorted;
	size_t sorted_count;
} GkBatch;

/*
 * Returns the limit on gaps once the batch is added.  Unless lossy, none fits.
 */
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
extern GkSlot *gk_find_entry_slots(const GkSummary *summary, const GkRow *rows,
								   size_t count);
extern size_t gk_list_refused(GkSlot *slots, size_t count, const bool *refused);
extern GkRow *gk_tally(const GkSummary *summary, const GkRow *rows,
					   GkBatch *batch);

/* insert.c */
extern GkSummary *gk_insert_batch(GkArena *arena, const GkSummary *summary,
								  const GkBatch *batch);

#endif /* GK_BATCH_H */

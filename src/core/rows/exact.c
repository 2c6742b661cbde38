/*
 * exact.c
 *	  The rows of an exact quantile, and when to deduplicate them.
 *
 * Deduplicating takes a hash table, which would be a waste if there are no
 * duplicates.  So the number of distinct values is estimated as the rows
 * arrive, and is compared with the number of rows whenever a page is full.  On
 * rows with few distinct values, a query without this takes 1.3 times as long.
 *
 * Once the distinct values no longer fit in memory, duplicates are simply kept.
 */
#include "core/rows/exact.h"

#include "core/rows/distinct.h"
#include "core/rows/dedup.h"
#include "core/sum.h"

/*
 * Deduplicate when there are this many duplicates for each distinct value, or
 * when the duplicates take this many bytes.  Waiting makes it cheaper for each
 * row, and waiting longer would push the rows out of the processor's cache.
 */
#define SLACK_PER_VALUE 8
#define AMPLE_SLACK_BYTES (1024.0 * 1024)

/*
 * Deduplicating reads every byte, so it waits until the bytes have grown by
 * this factor since the last attempt.  Each byte that is added then pays for
 * reading at most three, and the total work is linear.
 */
#define GROWTH_BETWEEN_DEDUPS 1.5

/* What is known about the duplicates among the rows. */
struct GkDedupState
{
	GkDistinct distinct;
	uint64_t deduped;	 /* a lower bound on the distinct values */
	uint64_t bytes_left; /* by the last attempt to deduplicate */
};

/*
 * Initializes an empty set of rows in a spill space and its arena.  Here spill
 * must not be NULL.
 */
void
gk_exact_init(GkExactRows *exact, GkSpillSpace *spill, const GkType *type)
{
	*exact = (GkExactRows){0};
	gk_spool_init(&exact->rows, spill->arena, spill, type);
	spill->groups++;
}

/*
 * Returns an estimate of the distinct values.  It first adds the newest page,
 * unless the rows have blobs: those are added one by one as they arrive.
 */
static uint64_t
count_distinct(GkExactRows *exact)
{
	const GkSpool *rows = &exact->rows;
	uint64_t estimate;

	if (exact->dedup == NULL)
	{
		GkDedupState dedup = {0};

		gk_distinct_init(&dedup.distinct, rows);
		exact->dedup = gk_host_alloc(rows->arena, sizeof(GkDedupState));
		*exact->dedup = dedup;
	}
	else if (!gk_has_blobs(rows->type) && rows->page != NULL)
		for (const GkRow *row = (const GkRow *) rows->page->data;
			 row < (const GkRow *) rows->next; row++)
			gk_distinct_add(&exact->dedup->distinct,
							&(GkInput){.key = row->key});

	estimate = gk_distinct_estimate(&exact->dedup->distinct);
	return estimate > exact->dedup->deduped ? estimate : exact->dedup->deduped;
}

/*
 * Should the rows be deduplicated before one of this many bytes is added?  They
 * should if many are duplicates, or if enough are to avoid spilling.
 */
static bool
should_dedup(const GkExactRows *exact, uint64_t distinct, size_t bytes)
{
	const GkSpool *rows = &exact->rows;
	double count = (double) gk_spool_rows(rows);
	double slack = count / (double) distinct - 1;

	if (slack < GROWTH_BETWEEN_DEDUPS - 1 ||
		(double) gk_spool_bytes(rows) <
			GROWTH_BETWEEN_DEDUPS * (double) exact->dedup->bytes_left ||
		!gk_dedup_fits(rows, distinct))
		return false;
	if (gk_spool_in_memory(rows) && gk_spool_would_spill(rows, bytes))
		return true;
	return slack >= SLACK_PER_VALUE ||
		   slack / (slack + 1) * (double) gk_spool_bytes(rows) >=
			   AMPLE_SLACK_BYTES;
}

/*
 * Replaces the rows by one for each value.  If the estimate of the distinct
 * values was too low for that, only notes the failure.
 */
static void
dedup_rows(GkExactRows *exact, uint64_t distinct)
{
	GkSpool old = exact->rows;
	GkSpool deduped;
	bool integral = true;

	/* What replaces rows in memory is smaller, so it needs no budget. */
	gk_spool_init(&deduped, old.arena,
				  gk_spool_in_memory(&old) ? NULL : old.spill, old.type);
	if (!gk_dedup(&old, (size_t) distinct, &deduped, &integral))
	{
		exact->dedup->deduped = distinct + distinct / 4;
		exact->dedup->bytes_left = gk_spool_bytes(&old);
		return;
	}
	if (deduped.spill == NULL)
		gk_spool_set_spill_space(&deduped, old.spill);

	exact->rows = deduped;
	exact->dedup->deduped = gk_spool_rows(&deduped);
	exact->dedup->bytes_left = gk_spool_bytes(&deduped);
	if (exact->roundings > 0 || !integral)
		exact->roundings += GK_SUM_ROUNDINGS;
	gk_spool_free(&old);
}

/*
 * Adds a row, and first deduplicates if a page is full and that is worthwhile.
 * Any blob is copied.
 */
void
gk_exact_add(GkExactRows *exact, const GkInput *input)
{
	GkSpool *rows = &exact->rows;
	bool has_blobs = gk_has_blobs(rows->type);
	size_t bytes =
		has_blobs ? gk_record_bytes(input->blob.size) : sizeof(GkRow);

	/* Attached rows are not in the estimate.  Their owner deduplicated them. */
	if (!gk_spool_fits(rows, bytes) && !gk_spool_has_attached(rows) &&
		gk_spool_bytes(rows) >= GK_SMALL_PAGE)
	{
		uint64_t distinct = count_distinct(exact);

		if (should_dedup(exact, distinct, bytes))
			dedup_rows(exact, distinct);
	}
	gk_spool_add(rows, *input);
	if (has_blobs && exact->dedup != NULL)
		gk_distinct_add(&exact->dedup->distinct, input);
}

/* Frees the rows, and leaves the set empty. */
void
gk_exact_free(GkExactRows *exact)
{
	if (exact->dedup != NULL)
		gk_host_free(exact->dedup);
	exact->dedup = NULL;
	exact->roundings = 0;
	gk_spool_free(&exact->rows);
}

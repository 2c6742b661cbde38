/*
 * pile.c
 *	  The rows of an exact quantile, and when to fold them.
 *
 * Folding takes a hash table, which would be a waste where there are no ties.
 * So the pile estimates its distinct values as rows arrive, and thinks about a
 * fold whenever a page is full.
 */
#include "core/rows/pile.h"

#include "core/rows/distinct.h"
#include "core/rows/fold.h"
#include "core/sum.h"
#include "core/summary/summary.h"

/* Unfolded rows for each distinct value, while that is little memory. */
#define SLACK_PER_VALUE 8
#define AMPLE_SLACK_BYTES (1024.0 * 1024)

/*
 * A fold reads every byte, so it waits until the bytes have grown by this
 * factor since the last attempt.  Each byte added then pays for reading three.
 */
#define GROWTH_BETWEEN_FOLDS 1.5

struct GkTies
{
	GkDistinct distinct;
	uint64_t folded;	 /* there are at least this many distinct values */
	uint64_t bytes_left; /* by the last attempt to fold */
};

void
gk_pile_init(GkPile *pile, GkStore *store, const GkType *type)
{
	*pile = (GkPile){0};
	gk_spool_init(&pile->rows, store->arena, store, type);
	store->groups++;
}

/* Brings the estimate up to date.  Rows with blobs are added as they come. */
static uint64_t
count_distinct(GkPile *pile)
{
	const GkSpool *rows = &pile->rows;
	uint64_t estimate;

	if (pile->ties == NULL)
	{
		GkTies ties = {0};

		gk_distinct_init(&ties.distinct, rows);
		pile->ties = gk_host_alloc(rows->arena, sizeof(GkTies));
		*pile->ties = ties;
	}
	else if (!gk_has_blobs(rows->type) && rows->page != NULL)
		for (const GkRow *row = (const GkRow *) rows->page->data;
			 row < (const GkRow *) rows->next; row++)
			gk_distinct_add(&pile->ties->distinct, &(GkInput){.key = row->key});

	estimate = gk_distinct_estimate(&pile->ties->distinct);
	return estimate > pile->ties->folded ? estimate : pile->ties->folded;
}

/* Whether there are many ties, or enough that a fold may spare it the file. */
static bool
should_fold(const GkPile *pile, uint64_t distinct, size_t space)
{
	const GkSpool *rows = &pile->rows;
	double count = (double) gk_spool_rows(rows);
	double slack = count / (double) distinct - 1;

	if (slack < GROWTH_BETWEEN_FOLDS - 1 ||
		(double) gk_spool_bytes(rows) <
			GROWTH_BETWEEN_FOLDS * (double) pile->ties->bytes_left ||
		!gk_fold_fits(rows, distinct))
		return false;
	if (gk_spool_in_memory(rows) && gk_spool_is_crowded(rows, space))
		return true;
	return slack >= SLACK_PER_VALUE ||
		   slack / (slack + 1) * (double) gk_spool_bytes(rows) >=
			   AMPLE_SLACK_BYTES;
}

static void
fold(GkPile *pile, uint64_t distinct)
{
	GkSpool old = pile->rows;
	GkSpool folded;
	bool whole = true;

	/* What replaces rows in memory is smaller, so it need not ask. */
	gk_spool_init(&folded, old.arena,
				  gk_spool_in_memory(&old) ? NULL : old.store, old.type);
	if (!gk_fold(&old, (size_t) distinct, &folded, &whole))
	{
		pile->ties->folded = distinct + distinct / 4;
		pile->ties->bytes_left = gk_spool_bytes(&old);
		return;
	}
	if (folded.store == NULL)
		gk_spool_adopt(&folded, old.store);

	pile->rows = folded;
	pile->ties->folded = gk_spool_rows(&folded);
	pile->ties->bytes_left = gk_spool_bytes(&folded);
	if (pile->roundings > 0 || !whole)
		pile->roundings += GK_SUM_ROUNDINGS;
	gk_spool_free(&old);
}

void
gk_pile_add(GkPile *pile, const GkInput *input)
{
	GkSpool *rows = &pile->rows;
	bool has_blobs = gk_has_blobs(rows->type);
	size_t space =
		has_blobs ? gk_record_space(input->blob.size) : sizeof(GkRow);

	/* Borrowed rows were folded by their owner, and are not in the estimate. */
	if (!gk_spool_fits(rows, space) && !gk_spool_has_borrowed(rows) &&
		gk_spool_bytes(rows) >= GK_SMALL_PAGE)
	{
		uint64_t distinct = count_distinct(pile);

		if (should_fold(pile, distinct, space))
			fold(pile, distinct);
	}
	gk_spool_add(rows, *input);
	if (has_blobs && pile->ties != NULL)
		gk_distinct_add(&pile->ties->distinct, input);
}

/* It is left empty. */
void
gk_pile_free(GkPile *pile)
{
	if (pile->ties != NULL)
		gk_host_free(pile->ties);
	pile->ties = NULL;
	pile->roundings = 0;
	gk_spool_free(&pile->rows);
}

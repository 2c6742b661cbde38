/*
 * tally.c
 *	  Adding rows to a summary without sorting them.
 *
 * Most rows of a long stream would be deleted as soon as they were inserted.
 * So we add up the pending weight of each gap, its "tally".  A gap that has
 * room for its whole tally takes it, which amounts to an insert and a legal
 * delete.  A row that equals an entry needs no room.  Only the rows of the
 * other gaps are left to sort.  Without tallying, queries take 1.3 times as
 * long.
 *
 * A gap must take its whole tally or none.  If it took rows until it was full,
 * the rest would be inserted with the widest bounds allowed, and could not be
 * deleted again.  On values that close in on one point, the summary would grow
 * some fifty times larger.
 */
#include "core/stream/batch.h"

/*
 * Returns each row's slot among the entries of a summary that is not empty, in
 * scratch memory.  The rows must have the summary's type.  gk_find_slots() says
 * what the slots mean.
 */
GkSlot *
gk_find_entry_slots(const GkSummary *summary, const GkRow *rows, size_t count)
{
	GkSlot *slots = gk_host_alloc(GK_SCRATCH, count * sizeof(GkSlot));
	GkValue *values =
		gk_host_alloc(GK_SCRATCH, summary->count * sizeof(GkValue));
	GkSearchIndex *search;

	for (size_t i = 0; i < summary->count; i++)
		values[i] = summary->entries[i].value;
	search =
		gk_search_index_create(summary->type, values, summary->count, count);
	gk_find_slots(search, rows, count, slots);
	gk_search_index_free(search);
	gk_host_free(values);
	return slots;
}

/*
 * Overwrites the slots of count rows with the indexes of the rows whose slots
 * are refused, and returns their number.  This takes no branch.  refused has an
 * element for each slot.
 */
size_t
gk_list_refused(GkSlot *slots, size_t count, const bool *refused)
{
	size_t left = 0;

	for (uint32_t i = 0; i < count; i++)
	{
		bool is_left = refused[slots[i]];

		slots[left] = i;
		left += is_left;
	}
	return left;
}

/* Sets batch->tallies and batch->weight, as if every gap had room. */
static void
add_up(const GkRow *rows, const GkSlot *slots, size_t slot_count,
	   bool has_blobs, GkBatch *batch)
{
	double *tallies = gk_alloc_zeros(GK_SCRATCH, slot_count * sizeof(*tallies));
	double weight = 0;

	for (size_t i = 0; i < batch->rows; i++)
	{
		gk_check_interrupts_at(i);
		tallies[slots[i]] += gk_row_weight(&rows[i], has_blobs);
	}
	for (size_t slot = 0; slot < slot_count; slot += 2)
		weight += tallies[slot] + tallies[slot + 1];

	batch->tallies = tallies;
	batch->weight = weight;
}

/* Sets refused for each slot that has no room for its tally, and clears it. */
static void
refuse_overflows(const GkSummary *summary, GkBatch *batch, bool *refused)
{
	GkLimit limit = gk_batch_limit(summary, batch);
	double before = 0; /* the batch's weight under the gap */

	for (size_t i = 0; i < summary->count; i++)
	{
		double *tally = &batch->tallies[2 * i];
		double upto = gk_least_weight(summary, i) + before;
		double below = gk_most_weight(summary, i) + before + tally[0];

		/* A new minimum needs an entry, as does a new maximum. */
		gk_check_interrupts_at(i);
		refused[2 * i] = i == 0 || !gk_gap_fits(&limit, upto, below);
		refused[2 * i + 1] = false;
		before += tally[0] + tally[1];
		if (refused[2 * i])
			tally[0] = 0;
	}
	refused[2 * summary->count] = refused[2 * summary->count + 1] = true;
}

/*
 * Adds up the weight of the rows that fall on each entry of a summary, and into
 * each gap that has room for them.  The summary must not be empty, and is not
 * changed.  batch->lossy must be set, and batch->rows to the number of rows.
 *
 * Sets batch->tallies to those sums, in scratch memory, and batch->weight to
 * the weight of all the rows.  Returns an unsorted copy of the other rows in
 * scratch memory, and sets batch->sorted_count to their number.
 */
GkRow *
gk_tally(const GkSummary *summary, const GkRow *rows, GkBatch *batch)
{
	size_t count = batch->rows;
	size_t slot_count = 2 * summary->count + 2;
	GkSlot *slots = gk_find_entry_slots(summary, rows, count);
	bool *refused = gk_host_alloc(GK_SCRATCH, slot_count);
	size_t left;
	GkRow *rest;

	add_up(rows, slots, slot_count, gk_has_blobs(summary->type), batch);
	refuse_overflows(summary, batch, refused);

	left = gk_list_refused(slots, count, refused);
	rest = gk_host_alloc(GK_SCRATCH, left * sizeof(GkRow));
	for (size_t i = 0; i < left; i++)
	{
		gk_check_interrupts_at(i);
		rest[i] = rows[slots[i]];
	}

	gk_host_free(refused);
	gk_host_free(slots);
	batch->sorted_count = left;
	return rest;
}

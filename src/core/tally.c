/*
 * tally.c
 *	  Taking in rows without sorting them.
 *
 * Most rows of a long stream would be deleted as soon as they were inserted.
 * So we add up the pending weight of each gap, and a gap that has room for its
 * whole tally takes it: that is an insert and a legal delete.  A row equal to
 * an entry needs no room.  Only the rows of the other gaps are left to sort.
 *
 * It must be the whole tally or none.  If a gap took rows until it was full,
 * the rest would be inserted with the widest bounds allowed and could not be
 * deleted again; on values that close in on one point, the summary would grow
 * some fifty times larger.
 */
#include "batch.h"

/*
 * Sets batch->tallies, and copies the rows that they do not cover to rest.
 * Returns how many those are.
 */
size_t
gk_tally(const GkSummary *summary, const GkRow *rows, GkBatch *batch,
		 GkRow *rest)
{
	bool has_blobs = gk_has_blobs(summary->type);
	size_t count = batch->rows;
	size_t slot_count = 2 * summary->count + 2;
	GkSlot *slots = gk_host_alloc(GK_SCRATCH, count * sizeof(*slots));
	double *tallies = gk_host_alloc(GK_SCRATCH, slot_count * sizeof(*tallies));
	bool *refused = gk_host_alloc(GK_SCRATCH, slot_count);
	size_t left = 0;

	gk_find_slots(summary, rows, count, slots);

	for (size_t slot = 0; slot < slot_count; slot++)
	{
		gk_poll(slot);
		tallies[slot] = 0;
	}
	for (size_t i = 0; i < count; i++)
	{
		gk_poll(i);
		tallies[slots[i]] += gk_row_weight(&rows[i], has_blobs);
	}

	for (size_t i = 0; i < summary->count; i++)
	{
		double gap = gk_most_weight(summary, i) - gk_least_weight(summary, i);

		/* A new minimum needs an entry, as does a new maximum. */
		gk_poll(i);
		refused[2 * i] = i == 0 || gap + tallies[2 * i] > batch->gap_limit;
		refused[2 * i + 1] = false;
		if (refused[2 * i])
			tallies[2 * i] = 0;
	}
	refused[slot_count - 2] = refused[slot_count - 1] = true;

	for (size_t i = 0; i < count; i++)
	{
		gk_poll(i);
		rest[left] = rows[i];
		left += refused[slots[i]];
	}

	gk_host_free(refused);
	gk_host_free(slots);
	batch->tallies = tallies;
	return left;
}

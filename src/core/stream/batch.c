/*
 * batch.c
 *	  Adding a batch of rows to a summary: tallying, sorting and inserting.
 */
#include "core/stream/batch.h"

/* Returns 1 if the rows ascend, -1 if they descend, and otherwise 0. */
static int
direction_of(const GkType *type, const GkRow *rows, size_t count)
{
	bool has_blobs = gk_has_blobs(type);
	int direction;

	if (count < 2)
		return 1;
	direction = gk_compare(type, gk_row_value(&rows[0], has_blobs),
						   gk_row_value(&rows[count - 1], has_blobs)) <= 0
					? 1
					: -1;

	/* Compare each row with its neighbour on the side of the larger values. */
	for (const GkRow *row = rows + (direction < 0), *end = row + count - 1;
		 row < end; row++)
		if (row->key >= row[direction].key &&
			gk_compare(type, gk_row_value(row, has_blobs),
					   gk_row_value(row + direction, has_blobs)) > 0)
			return 0;
	return direction;
}

/* Returns the sum of the weights of rows.  It may be rounded, or infinite. */
static double
weight_of(const GkType *type, const GkRow *rows, size_t count)
{
	bool has_blobs = gk_has_blobs(type);
	double weight = 0;

	for (size_t i = 0; i < count; i++)
		weight += gk_row_weight(&rows[i], has_blobs);
	return weight;
}

/* Returns a copy of rows in reverse order, in scratch memory. */
static GkRow *
reversed(const GkRow *rows, size_t count)
{
	GkRow *copy = gk_host_alloc(GK_SCRATCH, count * sizeof(GkRow));

	for (size_t i = 0; i < count; i++)
	{
		gk_check_interrupts_at(i);
		copy[i] = rows[count - 1 - i];
	}
	return copy;
}

/*
 * Returns a draft in arena of the summary, which may be empty, with the rows
 * added.  The caller sets only batch->rows, to their number, and batch->lossy.
 * Afterwards the other fields tell what was done, but their arrays have been
 * freed.  Without may_tally, all the rows are sorted.  Rows that arrive sorted
 * are neither tallied nor sorted again.  The draft points to the blobs of the
 * summary and of the rows.
 */
GkSummary *
gk_insert_rows(GkArena *arena, const GkSummary *summary, const GkRow *rows,
			   GkBatch *batch, bool may_tally)
{
	const GkType *type = summary->type;
	size_t count = batch->rows;
	int direction = direction_of(type, rows, count);
	GkRow *copy = NULL;
	GkSummary *draft;

	GK_ASSERT(batch->rows > 0 && batch->tallies == NULL);

	batch->sorted_count = count;
	if (direction == 0 && may_tally && summary->count > 0)
	{
		GkRow *rest = gk_tally(summary, rows, batch);

		copy = gk_sort_rows(type, rest, batch->sorted_count);
		gk_host_free(rest);
	}
	else
	{
		batch->weight = weight_of(type, rows, count);
		if (direction == 0)
			copy = gk_sort_rows(type, rows, count);
		else if (direction < 0)
			copy = reversed(rows, count);
	}
	batch->sorted = copy ? copy : rows;

	draft = gk_insert_batch(arena, summary, batch);
	if (copy != NULL)
		gk_host_free(copy);
	if (batch->tallies != NULL)
		gk_host_free(batch->tallies);
	return draft;
}

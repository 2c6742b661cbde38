/*
 * insert.c
 *	  Inserting rows into a summary.
 *
 * A new entry takes its bounds from the gap that it falls in, which is the
 * paper's "delta = g + delta of the successor".  Every bound then grows by the
 * new weight on its side.  Nothing depends on how large a weight is.
 */
#include "core/stream/batch.h"

#include "core/sum.h"

/*
 * Inlining lets the compiler drop the tests for blobs from one copy of the
 * pass.
 */
#define SPECIALIZED static GK_ALWAYS_INLINE

/* A pass over the entries and the sorted rows together. */
typedef struct Pass
{
	const GkType *type;
	bool has_blobs;
	const GkRow *row; /* the next one */
	const GkRow *rows_end;
	GkLimit limit;
	double now;

	GkSum added;   /* the batch's weight so far */
	bool integral; /* has every term been an integer? */

	GkEntry *out;
	size_t count;
} Pass;

/*
 * Adds to the batch's weight so far.  A sum of integers needs no compensation.
 */
SPECIALIZED void
add_weight(Pass *pass, double weight)
{
	double sum = pass->added.rounded + weight;

	pass->integral =
		pass->integral && sum < GK_INTEGRAL_LIMIT && gk_is_integral(weight);
	if (pass->integral)
		pass->added.rounded = sum;
	else
		gk_sum_add(&pass->added, weight);
}

/* Returns the weight of the batch's rows and tallies that have been passed. */
SPECIALIZED double
weight_so_far(const Pass *pass)
{
	return gk_sum_total(pass->added);
}

/* Compares the next row with value.  With no rows left, returns 1. */
SPECIALIZED int
compare_row(const Pass *pass, GkValue value)
{
	if (pass->row == pass->rows_end)
		return 1;
	return gk_compare(pass->type, gk_row_value(pass->row, pass->has_blobs),
					  value);
}

/* Moves past the next row and its duplicates, and adds up their weight. */
SPECIALIZED void
take_rows(Pass *pass)
{
	GkValue value = gk_row_value(pass->row, pass->has_blobs);

	do
	{
		gk_check_interrupts_at((size_t) (pass->rows_end - pass->row));
		add_weight(pass, gk_row_weight(pass->row++, pass->has_blobs));
	} while (compare_row(pass, value) == 0);
}

/*
 * Inserts the rows that fall in the gap before entry i.  A row that could be
 * deleted at once gets no entry.  It would be in the youngest band and have no
 * segment, so both of the paper's rules allow that.
 */
SPECIALIZED void
fill_gap(Pass *pass, const GkSummary *summary, size_t i)
{
	bool at_end = i == summary->count;
	double least = gk_least_weight(summary, i);
	double most = gk_most_weight(summary, i);

	while (at_end ? pass->row < pass->rows_end
				  : compare_row(pass, summary->entries[i].value) < 0)
	{
		const GkRow *row = pass->row;
		double before = weight_so_far(pass);
		double through;
		bool is_extreme;

		take_rows(pass);
		through = weight_so_far(pass);
		is_extreme =
			pass->count == 0 || (at_end && pass->row == pass->rows_end);
		if (is_extreme ||
			!gk_gap_fits(&pass->limit, pass->out[pass->count - 1].upto,
						 most + through))
			pass->out[pass->count++] =
				(GkEntry){.value = gk_row_value(row, pass->has_blobs),
						  .below = most + before,
						  .upto = least + through,
						  .born = pass->now};
	}
}

/*
 * Copies an old entry, adding the batch's weight to its bounds.  tallies are
 * those of the gap before it and of the entry itself, or NULL.
 */
SPECIALIZED void
carry_over(Pass *pass, const GkEntry *old, const double *tallies)
{
	GkEntry *entry = &pass->out[pass->count++];

	*entry = *old;
	if (tallies != NULL)
		add_weight(pass, tallies[0]);
	entry->below = old->below + weight_so_far(pass);

	if (tallies != NULL)
		add_weight(pass, tallies[1]);
	else if (compare_row(pass, old->value) == 0)
		take_rows(pass);
	entry->upto = old->upto + weight_so_far(pass);
}

/*
 * Fills draft with the entries of summary and the batch, and sets its counters.
 */
SPECIALIZED void
insert_into(GkSummary *draft, const GkSummary *summary, const GkBatch *batch,
			bool has_blobs)
{
	size_t tallied = batch->rows - batch->sorted_count;
	Pass pass = {.type = summary->type,
				 .has_blobs = has_blobs,
				 .row = batch->sorted,
				 .rows_end = batch->sorted + batch->sorted_count,
				 .limit = gk_batch_limit(summary, batch),
				 .now = gk_total_weight(summary) + batch->weight,
				 .integral = true,
				 .out = draft->entries};

	for (size_t i = 0; i <= summary->count; i++)
	{
		gk_check_interrupts_at(i);
		fill_gap(&pass, summary, i);
		if (i < summary->count)
			carry_over(&pass, &summary->entries[i],
					   batch->tallies ? &batch->tallies[2 * i] : NULL);
	}
	draft->count = pass.count;

	/* A tally is a plain sum, so each of its rows may have been a rounding. */
	gk_summary_set_counters(draft, summary, batch->rows,
							pass.integral ? 0 : tallied + GK_SUM_ROUNDINGS);
}

/*
 * Returns a draft in arena of summary with a tallied and sorted batch added.
 * The draft points to the blobs of both.
 */
GkSummary *
gk_insert_batch(GkArena *arena, const GkSummary *summary, const GkBatch *batch)
{
	GkSummary *draft =
		gk_summary_create(arena, summary->type, summary->eps, summary->tails,
						  summary->count + batch->sorted_count);

	if (gk_has_blobs(summary->type))
		insert_into(draft, summary, batch, true);
	else
		insert_into(draft, summary, batch, false);
	return draft;
}

/*
 * insert.c
 *	  Inserting rows into a summary.
 *
 * A new entry takes its bounds from the gap that it falls in, which is the
 * paper's "delta = g + delta of the successor".  Every bound then grows by the
 * new weight on its side.  No step depends on how large a weight is.
 */
#include "batch.h"

#include "query.h"

/* A sum that carries its rounding error along (Knuth's two-sum). */
typedef struct Sum
{
	double rounded;
	double error;
} Sum;

static inline void
sum_add(Sum *sum, double term)
{
	double next = sum->rounded + term;
	double part = next - sum->rounded;

	sum->error += (sum->rounded - (next - part)) + (term - part);
	sum->rounded = next;
}

static inline double
sum_value(Sum sum)
{
	return sum.rounded + sum.error;
}

/* A pass over the entries and the sorted rows together. */
typedef struct Pass
{
	const GkType *type;
	bool has_blobs;
	const GkRow *row; /* the next one */
	const GkRow *rows_end;
	Sum added; /* the batch's weight so far */
	double gap_limit;
	GkEntry *out;
	size_t count;
	bool may_replace; /* is the last entry new, and not the minimum? */
} Pass;

/* Compares the next row with value.  Past the last row, it is the larger. */
static inline int
compare_row(const Pass *pass, GkValue value)
{
	if (pass->row == pass->rows_end)
		return 1;
	return gk_compare(pass->type, gk_row_value(pass->row, pass->has_blobs),
					  value);
}

static inline void
take_row(Pass *pass)
{
	gk_poll((size_t) (pass->rows_end - pass->row));
	sum_add(&pass->added, gk_row_weight(pass->row++, pass->has_blobs));
}

/*
 * Appends an entry, once the rows equal to it are taken.  If the previous
 * entry is new, and the gap allows, it is overwritten: being in the youngest
 * band and without a segment, it is one that either rule may delete.
 */
static inline void
append(Pass *pass, GkEntry entry, bool is_new)
{
	while (compare_row(pass, entry.value) == 0)
		take_row(pass);
	entry.upto += sum_value(pass->added);

	if (pass->may_replace &&
		entry.below - pass->out[pass->count - 2].upto <= pass->gap_limit)
		pass->count--;
	pass->may_replace = is_new && pass->count > 0;
	pass->out[pass->count++] = entry;
}

/*
 * Returns a draft of summary with the batch in it, and room for at least
 * spare more entries.
 */
GkSummary *
gk_insert_batch(GkArena *arena, const GkSummary *summary, const GkBatch *batch,
				size_t spare)
{
	GkSummary *draft =
		gk_summary_create(arena, summary->type, summary->eps,
						  summary->count + batch->sorted_count + spare);
	double now = gk_total_weight(summary) + batch->weight;
	size_t tallied = batch->rows - batch->sorted_count;
	Pass pass = {.type = summary->type,
				 .has_blobs = gk_has_blobs(summary->type),
				 .row = batch->sorted,
				 .rows_end = batch->sorted + batch->sorted_count,
				 .gap_limit = batch->gap_limit,
				 .out = draft->entries};

	for (size_t i = 0; i <= summary->count; i++)
	{
		bool at_end = i == summary->count;
		double least = gk_least_weight(summary, i);
		double most = gk_most_weight(summary, i);
		GkEntry entry;

		gk_poll(i);
		while (at_end ? pass.row < pass.rows_end
					  : compare_row(&pass, summary->entries[i].value) < 0)
		{
			entry = (GkEntry){.value = gk_row_value(pass.row, pass.has_blobs),
							  .below = most + sum_value(pass.added),
							  .upto = least,
							  .born = now};
			take_row(&pass);
			append(&pass, entry, true);
		}
		if (at_end)
			break;

		entry = summary->entries[i];
		if (batch->tallies != NULL)
			sum_add(&pass.added, batch->tallies[2 * i]);
		entry.below += sum_value(pass.added);
		if (batch->tallies != NULL)
			sum_add(&pass.added, batch->tallies[2 * i + 1]);
		append(&pass, entry, false);
	}
	draft->count = pass.count;

	/* A tally is a plain sum; a Sum is good to two roundings. */
	gk_summary_account(
		draft, summary, batch->rows,
		batch->whole && batch->weight < GK_WHOLE_LIMIT ? 0 : tallied + 2);
	return draft;
}

/*
 * Inserts one row in place, borrowing its blob.  The summary must have room
 * for an entry, and its total weight and counters must be far from overflow.
 */
void
gk_insert_row(GkSummary *summary, const GkRow *row)
{
	bool has_blobs = gk_has_blobs(summary->type);
	GkValue value = gk_row_value(row, has_blobs);
	double weight = gk_row_weight(row, has_blobs);
	GkEntry *entries = summary->entries;
	size_t position = gk_position(summary, value);

	if (position == 0 ||
		gk_compare(summary->type, entries[position - 1].value, value) != 0)
	{
		GkEntry entry = {.value = value,
						 .below = gk_most_weight(summary, position),
						 .upto = gk_least_weight(summary, position),
						 .born = gk_total_weight(summary) + weight};

		memmove(&entries[position + 1], &entries[position],
				(summary->count++ - position) * sizeof(GkEntry));
		entries[position++] = entry;
	}

	entries[position - 1].upto += weight;
	for (size_t i = position; i < summary->count; i++)
	{
		entries[i].below += weight;
		entries[i].upto += weight;
	}
	gk_summary_account(summary, summary, 1, gk_is_whole(weight) ? 0 : 1);
}

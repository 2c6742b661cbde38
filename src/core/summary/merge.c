/*
 * merge.c
 *	  Merging two summaries, and compressing a summary that is finished.
 *
 * A summary bounds the weight below any value, not only below its own entries.
 * Bounds on two sets of rows add up to bounds on their union.  The gaps add up
 * too, so the invariant holds for the sum of the weights at the larger eps.
 * That step loses nothing.  gk_compress_merged() then brings the size down.
 */
#include "core/summary/merge.h"

#include "core/summary/compress.h"
#include "core/summary/transform.h"

/*
 * A tail summary of rows in random order has about 4/eps entries.  One with
 * more than this many times 1/eps is "overgrown".
 */
#define OVERGROWN_FACTOR 8

/*
 * An overgrown summary is compressed as if this many streams had been merged.
 * That spends a sixth of the allowance that is kept for merges.
 */
#define OVERGROWN_STREAMS 16

/*
 * Returns the tails that a merge of a and b can promise.  A summary without
 * gaps is within any limit, so it takes on the tails of the other.
 */
static GkTails
common_tails(const GkSummary *a, const GkSummary *b)
{
	if (gk_same_tails(a->tails, b->tails))
		return a->tails;
	if (gk_has_tails(a) && gk_is_exact(b))
		return a->tails;
	if (gk_has_tails(b) && gk_is_exact(a))
		return b->tails;
	return GK_NO_TAILS;
}

/*
 * Returns a draft in arena that merges a and b, and has the entries of both.
 * Neither may be empty.  If their types differ, the draft's blobs can be in
 * scratch memory.
 */
GkSummary *
gk_interleave(GkArena *arena, const GkSummary *a, const GkSummary *b)
{
	GkSummary *draft;
	size_t i = 0;
	size_t j = 0;
	size_t count = 0;

	GK_ASSERT(a->count > 0 && b->count > 0);

	gk_cast_to_common_type(&a, &b);
	draft = gk_summary_create(arena, a->type, fmax(a->eps, b->eps),
							  common_tails(a, b), a->count + b->count);
	while (i < a->count || j < b->count)
	{
		GkEntry *entry = &draft->entries[count];
		const GkEntry *next[2] = {&a->entries[i], &b->entries[j]};
		int order;

		gk_check_interrupts_at(count++);
		if (i < a->count && j < b->count)
			order = gk_compare(a->type, next[0]->value, next[1]->value);
		else
			order = i < a->count ? -1 : 1;

		/* An index, unlike a branch, cannot be mispredicted. */
		entry->value = next[order > 0]->value;
		entry->below = gk_most_weight(a, i) + gk_most_weight(b, j);
		i += order <= 0;
		j += order >= 0;
		entry->upto = gk_least_weight(a, i) + gk_least_weight(b, j);
		entry->born = 0;
	}
	draft->count = count;
	draft->streams = a->streams + b->streams;
	draft->tail_inputs = a->tail_inputs + b->tail_inputs;
	gk_summary_set_counters(draft, a, b->rows, b->roundings);
	return draft;
}

/*
 * Merges a and b, and then deletes entries as far as the limit allows.  Returns
 * a draft in scratch memory.  Neither may be empty, and the draft points to
 * their blobs.  It is an error if their types cannot be merged.
 */
GkSummary *
gk_union(const GkSummary *a, const GkSummary *b)
{
	GkSummary *draft = gk_interleave(GK_SCRATCH, a, b);

	gk_compress_merged(draft, gk_max_exact_entries(draft->eps, 0));
	return draft;
}

/*
 * Returns a summary of the same rows with as few entries as eps allows, unless
 * it has at most gk_max_exact_entries(eps, min_exact).  eps must be at least
 * the summary's own.  The result is summary itself, or a draft in scratch
 * memory.
 */
const GkSummary *
gk_compress(const GkSummary *summary, double eps, size_t min_exact)
{
	size_t max_exact = gk_max_exact_entries(eps, min_exact);
	GkSummary *draft;

	GK_ASSERT(eps >= summary->eps);

	if (eps == summary->eps && summary->count <= max_exact)
		return summary;
	draft = gk_summary_shallow_copy(GK_SCRATCH, summary);
	draft->eps = eps;
	gk_compress_merged(draft, max_exact);
	return draft;
}

/*
 * Like gk_compress() at the summary's own eps, for a stream's summary that is
 * about to be stored or sent.
 *
 * If values keep arriving in new places, a stream spends its half of the limit
 * at once.  With tails, it then grows as the square root of its rows.  A little
 * of the half that is kept for merges undoes that, but only now: if it were
 * spent any earlier, it would be lost in the same way.
 */
const GkSummary *
gk_compress_final(const GkSummary *summary, size_t min_exact)
{
	const GkSummary *compressed = gk_compress(summary, summary->eps, min_exact);
	GkSummary *draft;

	if (compressed == summary || gk_same_tails(summary->tails, GK_NO_TAILS) ||
		(double) compressed->count * summary->eps <= OVERGROWN_FACTOR ||
		summary->streams >= OVERGROWN_STREAMS ||
		summary->rows < OVERGROWN_STREAMS)
		return compressed;

	draft = gk_summary_shallow_copy(GK_SCRATCH, summary);
	draft->streams = OVERGROWN_STREAMS;
	gk_compress_merged(draft, 0);
	return draft;
}

/*
 * Prepares a plain or a tail summary, in place, for a merge of many, and
 * returns it.  The result of that merge must go through gk_settle().
 *
 * Entries that were deleted by the plain rule cannot come back when a tail
 * summary arrives later.  So a plain input whose gaps are narrow enough gets
 * "provisional" tails.  tail_inputs counts the inputs that had real ones.
 */
GkSummary *
gk_prepare_input(GkSummary *input)
{
	GK_ASSERT(gk_has_tails(input) || gk_same_tails(input->tails, GK_NO_TAILS));

	input->tail_inputs = gk_has_tails(input);
	if (!gk_has_tails(input) &&
		(gk_is_exact(input) || gk_gaps_fit_tails(input, GK_FULL_TAILS)))
		input->tails = GK_FULL_TAILS;
	return input;
}

/*
 * Returns a merge of prepared inputs without its tails, if they are only
 * provisional.  A final result is then compressed by the plain rule, unless it
 * is a single stream.  A partial one keeps its narrow gaps, so that it gets
 * provisional tails again in the next merge.  The result is merged itself, or a
 * draft in scratch memory that points to its blobs.
 */
const GkSummary *
gk_settle(const GkSummary *merged, bool is_final)
{
	GkSummary *draft;

	if (merged->tail_inputs > 0 || !gk_has_tails(merged))
		return merged;
	draft = gk_summary_shallow_copy(GK_SCRATCH, merged);
	draft->tails = GK_NO_TAILS;
	if (is_final && draft->streams > 1)
		gk_compress_merged(draft, gk_max_exact_entries(draft->eps, 0));
	return draft;
}

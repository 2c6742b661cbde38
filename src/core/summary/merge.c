/*
 * merge.c
 *	  Merging summaries.
 *
 * A summary bounds the weight below any value, not only its own, and bounds
 * on two sets of rows add up to bounds on their union.  So do the gaps, and
 * the invariant holds for the sum of the weights at the larger eps.  That step
 * loses nothing; gk_thin() then brings the size down.
 */
#include "core/summary/merge.h"

#include "core/summary/compress.h"
#include "core/summary/transform.h"

/* A tail summary of rows in random order has about 4/eps entries. */
#define OVERGROWN_FACTOR 8

/* One that is overgrown is thinned as if so many streams had been merged. */
#define OVERGROWN_STREAMS 16

/* A summary without gaps is within any limit, so it takes on the other's. */
static GkTails
common_tails(const GkSummary *a, const GkSummary *b)
{
	if (gk_same_tails(a->tails, b->tails))
		return a->tails;
	if (gk_has_tails(a) && gk_widest_gap(b) == 0)
		return a->tails;
	if (gk_has_tails(b) && gk_widest_gap(a) == 0)
		return b->tails;
	return GK_NO_TAILS;
}

/* A draft with the entries of both. */
static GkSummary *
interleave(GkArena *arena, const GkSummary *a, const GkSummary *b)
{
	GkSummary *draft;
	size_t i = 0;
	size_t j = 0;
	size_t count = 0;

	gk_unify(&a, &b);
	draft = gk_summary_create(arena, a->type, fmax(a->eps, b->eps),
							  common_tails(a, b), a->count + b->count);
	while (i < a->count || j < b->count)
	{
		GkEntry *entry = &draft->entries[count];
		int order;

		gk_poll(count++);
		if (i < a->count && j < b->count)
			order =
				gk_compare(a->type, a->entries[i].value, b->entries[j].value);
		else
			order = i < a->count ? -1 : 1;

		entry->value = (order <= 0 ? &a->entries[i] : &b->entries[j])->value;
		entry->below = gk_most_weight(a, i) + gk_most_weight(b, j);
		i += order <= 0;
		j += order >= 0;
		entry->upto = gk_least_weight(a, i) + gk_least_weight(b, j);
		entry->born = 0;
	}
	draft->count = count;
	draft->streams = a->streams + b->streams;
	gk_summary_account(draft, a, b->rows, b->roundings);
	return draft;
}

/* The two merged, in scratch memory. */
GkSummary *
gk_union(const GkSummary *a, const GkSummary *b)
{
	GkSummary *draft = interleave(GK_SCRATCH, a, b);

	gk_thin(draft, gk_exact_limit(draft->eps, 0));
	return draft;
}

/*
 * The same rows in as few entries as an eps no smaller allows: summary itself,
 * or a draft in scratch memory.
 */
const GkSummary *
gk_coarsen(const GkSummary *summary, double eps, size_t min_exact)
{
	size_t exact_limit = gk_exact_limit(eps, min_exact);
	GkSummary *draft;

	if (eps == summary->eps && summary->count <= exact_limit)
		return summary;
	draft = gk_summary_copy(GK_SCRATCH, summary);
	draft->eps = eps;
	gk_thin(draft, exact_limit);
	return draft;
}

/*
 * Like gk_coarsen() at the same eps, for a stream's summary on its way out.
 *
 * Where values keep arriving in new places, a stream's half of the limit is
 * spent at once.  With tails it then grows as the square root of its rows.  A
 * little of the half that is kept for merges undoes that, but only now: spent
 * any earlier, it would be lost in the same way.
 */
const GkSummary *
gk_finish(const GkSummary *summary, size_t min_exact)
{
	const GkSummary *thinned = gk_coarsen(summary, summary->eps, min_exact);
	GkSummary *draft;

	if (thinned == summary || gk_same_tails(summary->tails, GK_NO_TAILS) ||
		(double) thinned->count * summary->eps <= OVERGROWN_FACTOR ||
		summary->streams >= OVERGROWN_STREAMS ||
		summary->rows < OVERGROWN_STREAMS)
		return thinned;

	draft = gk_summary_copy(GK_SCRATCH, summary);
	draft->streams = OVERGROWN_STREAMS;
	gk_thin(draft, 0);
	return draft;
}

void
gk_merger_init(GkMerger *merger, GkArena *arena, size_t min_exact)
{
	merger->arena = arena;
	merger->min_exact = min_exact;
	merger->depth = 0;
}

/*
 * Merges summary with the levels from first to end - 1.  Only a merge into
 * level 0 spends any error.  The result is a draft, even if there are no such
 * levels.
 */
static GkSummary *
merge_levels(GkArena *arena, const GkMerger *merger, int first, int end,
			 const GkSummary *summary)
{
	GkSummary *draft;

	if (first == end)
		return gk_summary_copy(arena, summary);

	draft = interleave(arena, merger->levels[end - 1], summary);
	for (int level = end - 2; level >= first; level--)
	{
		GkSummary *larger = interleave(arena, merger->levels[level], draft);

		gk_summary_free(draft);
		draft = larger;
	}
	if (first == 0)
		gk_thin(draft, gk_exact_limit(draft->eps, merger->min_exact));
	return draft;
}

/*
 * Adds a copy of summary.  Only summaries of similar size are merged, so a
 * small input never pays for a pass over a large accumulator.
 */
void
gk_merger_add(GkMerger *merger, const GkSummary *summary)
{
	int first = merger->depth;
	size_t count = summary->count;
	GkSummary *merged;

	while (first > 0 && 2 * count >= merger->levels[first - 1]->count)
		count += merger->levels[--first]->count;

	merged = merge_levels(merger->arena, merger, first, merger->depth, summary);
	merged = gk_summary_keep(merger->arena, merged);

	while (merger->depth > first)
		gk_summary_free(merger->levels[--merger->depth]);
	merger->levels[merger->depth++] = merged;
}

/*
 * Everything added so far, which must be something.  The result is good until
 * the merger changes or scratch memory goes.
 */
const GkSummary *
gk_merger_read(const GkMerger *merger)
{
	int last = merger->depth - 1;

	if (last == 0)
		return merger->levels[0];
	return merge_levels(GK_SCRATCH, merger, 0, last, merger->levels[last]);
}

/* The same, as a summary of the caller's own. */
GkSummary *
gk_merger_keep(GkArena *arena, const GkMerger *merger)
{
	int last = merger->depth - 1;

	return gk_summary_keep(
		arena, merge_levels(arena, merger, 0, last, merger->levels[last]));
}

void
gk_merger_clear(GkMerger *merger)
{
	while (merger->depth > 0)
		gk_summary_free(merger->levels[--merger->depth]);
}

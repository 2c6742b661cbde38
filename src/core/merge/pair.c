/*
 * pair.c
 *	  Merging two summaries.
 *
 * A summary bounds the weight below any value, not only below its own entries.
 * Bounds on two sets of rows add up to bounds on their union.  The gaps add up
 * too, so the invariant holds for the sum of the weights at the larger eps.
 * Interleaving loses nothing.  gk_compress_merged() then brings the size down.
 */
#include "core/merge/pair.h"

#include "core/summary/compress.h"

/*
 * Appends an entry to draft for each value of a from entry a_start on, and of b
 * from entry b_start on.  All three summaries have the same type.
 */
static void
interleave_entries(GkSummary *draft, const GkSummary *a, size_t a_start,
				   const GkSummary *b, size_t b_start)
{
	size_t i = a_start;
	size_t j = b_start;
	size_t count = draft->count;

	for (; i < a->count || j < b->count; count++)
	{
		GkEntry *entry = &draft->entries[count];
		const GkEntry *next[2] = {&a->entries[i], &b->entries[j]};
		int order;

		gk_check_interrupts_at(count);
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
}

/*
 * Does interleave_entries() for a fixed-width type, a quarter faster.  Keys
 * need no comparator, and the main loop need not ask whether a summary has
 * ended.
 */
static void
interleave_keys(GkSummary *draft, const GkSummary *a, const GkSummary *b)
{
	GkEntry *out = draft->entries;
	size_t i = 0;
	size_t j = 0;
	size_t count = 0;

	for (; i < a->count && j < b->count; count++)
	{
		int64_t a_key = a->entries[i].value.key;
		int64_t b_key = b->entries[j].value.key;

		gk_check_interrupts_at(count);
		out[count].value = (GkValue){.key = a_key < b_key ? a_key : b_key};
		out[count].below = a->entries[i].below + b->entries[j].below;
		i += a_key <= b_key;
		j += b_key <= a_key;
		out[count].upto = gk_least_weight(a, i) + gk_least_weight(b, j);
		out[count].born = 0;
	}
	draft->count = count;
	interleave_entries(draft, a, i, b, j);
}

/*
 * Returns a draft in arena that merges a and b, and has the entries of both.
 * Neither may be empty.  The draft has tails only if both have the same.  It
 * points to their blobs, or if their types differ, to casts in scratch memory.
 * It is an error if the types cannot be merged.
 */
GkSummary *
gk_interleave(GkArena *arena, const GkSummary *a, const GkSummary *b)
{
	const GkType *type = gk_common_type(a->type, b->type);
	const GkSummary *first = gk_cast_summary(a, type);
	const GkSummary *second = gk_cast_summary(b, type);
	GkMergeHeader header = gk_header_of(first);
	GkSummary *draft;

	GK_ASSERT(a->count > 0 && b->count > 0);

	gk_header_add(&header, second);
	draft = gk_create_merged(arena, type, header, first->count + second->count);
	if (gk_has_blobs(type))
		interleave_entries(draft, first, 0, second, 0);
	else
		interleave_keys(draft, first, second);
	gk_summary_set_counters(draft, first, second->rows, second->roundings);
	return draft;
}

/*
 * Like gk_interleave() into scratch memory, and then deletes entries as far as
 * the limit allows.
 */
GkSummary *
gk_merge_pair(const GkSummary *a, const GkSummary *b)
{
	GkSummary *draft = gk_interleave(GK_SCRATCH, a, b);

	gk_compress_merged(draft, gk_max_exact_entries(draft->eps, 0));
	return draft;
}

/*
 * Like gk_merge_pair(), as a whole merge by the rules of rules.h.  a and b are
 * plain or tail summaries that have not been prepared.  The result needs no
 * gk_settle().
 */
GkSummary *
gk_union(const GkSummary *a, const GkSummary *b)
{
	/* No third input will come, so provisional tails could not help these. */
	if (gk_has_tails(a) == gk_has_tails(b))
		return gk_merge_pair(a, b);

	return gk_merge_pair(
		gk_prepare_input(gk_summary_shallow_copy(GK_SCRATCH, a)),
		gk_prepare_input(gk_summary_shallow_copy(GK_SCRATCH, b)));
}

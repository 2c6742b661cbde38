/*
 * merger.c
 *	  An accumulator that merges any number of summaries.
 *
 * Merging each input into one running result would make every small input pay
 * for a pass over a large summary.  So the merger keeps a stack of summaries,
 * its "levels", and merges only those of similar cost, as a binary counter
 * carries.  Each level costs under half as much as the one below it, so an
 * entry or a byte of a blob is copied a logarithmic number of times.
 *
 * The top level always has the merger's type.  Levels are merged from the top
 * down, so those that still have an earlier type are cast straight to it.
 */
#include "core/merge/merger.h"

#include "core/summary/compress.h"

/* One summary on the merger's stack. */
struct GkLevel
{
	GkLevel *larger; /* the level below, or NULL */
	size_t cost;	 /* gk_summary_cost() of the level's summary */
	GkSpillable *spillable;
};

/*
 * Initializes an empty merger in arena.  spill must have the same arena, or be
 * NULL to keep the merger in memory.  The merger deletes no entry while it has
 * at most 1/eps, or min_exact if that is more.
 */
void
gk_merger_init(GkMerger *merger, GkArena *arena, GkSpillSpace *spill,
			   size_t min_exact)
{
	GK_ASSERT(spill == NULL || spill->arena == arena);

	*merger =
		(GkMerger){.arena = arena, .spill = spill, .min_exact = min_exact};
}

/*
 * Returns a draft in arena that merges summary with the levels from first down
 * to, but not including, stop.  Only a merge that reaches the bottom deletes
 * entries.
 */
static GkSummary *
merge_levels(GkArena *arena, const GkMerger *merger, const GkLevel *first,
			 const GkLevel *stop, const GkSummary *summary)
{
	GkSummary *draft = NULL;

	if (first == stop)
		return gk_summary_shallow_copy(arena, summary);

	for (const GkLevel *level = first; level != stop; level = level->larger)
	{
		const GkSummary *larger =
			gk_spillable_load(merger->spill, level->spillable);
		GkSummary *smaller = draft;

		draft = gk_interleave(arena, larger, smaller ? smaller : summary);
		if (smaller != NULL)
			gk_summary_free(smaller);
	}
	if (stop == NULL)
		gk_compress_merged(draft,
						   gk_max_exact_entries(draft->eps, merger->min_exact));
	return draft;
}

/* Frees a merger's levels from the top down to, but not including, stop. */
static void
free_levels(const GkMerger *merger, const GkLevel *stop)
{
	GkLevel *level = merger->top;

	while (level != stop)
	{
		GkLevel freed = *level;

		gk_host_free(level);
		gk_spillable_free(merger->spill, freed.spillable);
		level = freed.larger;
	}
}

/*
 * Returns a merger that also has a copy of summary, which must not be empty.
 * It is an error if its type cannot be merged with the others.  The two mergers
 * share their lower levels.  So the caller must put the new one in the place of
 * the old, and then call gk_merger_free_replaced().
 */
GkMerger
gk_merger_with(const GkMerger *merger, const GkSummary *summary)
{
	GkMerger result = *merger;
	GkLevel *stop = merger->top;
	const GkSummary *input;
	GkSummary *draft;
	size_t cost;

	result.type = gk_common_type(merger->type, summary->type);
	input = gk_cast_summary(summary, result.type);

	cost = gk_summary_cost(input);
	for (; stop != NULL && 2 * cost >= stop->cost; stop = stop->larger)
		cost += stop->cost;
	draft = merge_levels(merger->arena, merger, merger->top, stop, input);

	result.top = gk_host_alloc(merger->arena, sizeof(GkLevel));
	result.top->larger = stop;
	result.top->cost = gk_summary_cost(draft);
	result.top->spillable =
		gk_spillable_create(merger->arena, merger->spill, draft, NULL);
	return result;
}

/*
 * Frees the levels of old that current does not share.  current must have come
 * from gk_merger_with(), on old or on an empty merger.  This can fail, so the
 * caller must be done with old, and its own state must be consistent.
 */
void
gk_merger_free_replaced(const GkMerger *old, const GkMerger *current)
{
	free_levels(old, current->top->larger);
}

/* Adds a copy of a summary to a merger, as gk_merger_with() describes. */
void
gk_merger_add(GkMerger *merger, const GkSummary *summary)
{
	GkMerger old = *merger;

	*merger = gk_merger_with(&old, summary);
	gk_merger_free_replaced(&old, merger);
}

/*
 * Returns the cost of copying the largest level, in entries, or 0 if there is
 * none.  See gk_summary_cost().
 */
size_t
gk_merger_cost(const GkMerger *merger)
{
	size_t cost = 0;

	for (const GkLevel *level = merger->top; level; level = level->larger)
		cost = level->cost;
	return cost;
}

/*
 * Returns the merge of all that was added, and of extra unless that is NULL.
 * Returns NULL if there is nothing to merge.  The merger is not changed.  The
 * result is valid until it does change, or scratch memory is reset.
 */
const GkSummary *
gk_merger_result(const GkMerger *merger, const GkSummary *extra)
{
	const GkLevel *top = merger->top;
	const GkSummary *smallest;

	if (top == NULL)
		return extra;
	if (extra != NULL)
		return merge_levels(GK_SCRATCH, merger, top, NULL, extra);

	smallest = gk_spillable_load(merger->spill, top->spillable);
	if (top->larger == NULL)
		return smallest;
	return merge_levels(GK_SCRATCH, merger, top->larger, NULL, smallest);
}

/*
 * Returns the merge of all that was added, as a new summary in arena.  The
 * merger must not be empty.
 */
GkSummary *
gk_merger_copy_result(GkArena *arena, const GkMerger *merger)
{
	const GkLevel *top = merger->top;

	GK_ASSERT(top != NULL);

	return gk_summary_from_draft(
		arena, merge_levels(arena, merger, top->larger, NULL,
							gk_spillable_load(merger->spill, top->spillable)));
}

/* Empties a merger, and frees its memory. */
void
gk_merger_clear(GkMerger *merger)
{
	GkMerger old = *merger;

	merger->top = NULL;
	merger->type = NULL;
	free_levels(&old, NULL);
}

/*
 * merger.c
 *	  An accumulator that merges any number of summaries.
 *
 * Merging each input into one running result would make every small input pay
 * for a pass over a large summary.  So the merger keeps a stack of summaries,
 * its "levels", and merges only those of similar cost, as a binary counter
 * carries.  Each level costs under half as much as the one below it, so an
 * entry or a byte of a blob is copied a logarithmic number of times.
 */
#include "core/stream/merger.h"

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
	*merger = (GkMerger){arena, spill, min_exact, .top = NULL};
}

/*
 * Returns a draft that merges summary with the levels from level down to, but
 * not including, stop.  Only a merge that reaches the bottom deletes entries.
 */
static GkSummary *
merge_levels(GkArena *arena, const GkMerger *merger, const GkLevel *level,
			 const GkLevel *stop, const GkSummary *summary)
{
	GkSummary *draft = NULL;

	if (level == stop)
		return gk_summary_shallow_copy(arena, summary);

	for (; level != stop; level = level->larger)
	{
		GkSummary *smaller = draft;

		draft = gk_interleave(
			arena, gk_spillable_load(merger->spill, level->spillable),
			smaller ? smaller : summary);
		if (smaller != NULL)
			gk_summary_free(smaller);
	}
	if (stop == NULL)
		gk_compress_merged(draft,
						   gk_max_exact_entries(draft->eps, merger->min_exact));
	return draft;
}

/* Frees the levels from level down to, but not including, stop. */
static void
free_levels(const GkMerger *merger, GkLevel *level, const GkLevel *stop)
{
	while (level != stop)
	{
		GkLevel freed = *level;

		gk_host_free(level);
		gk_spillable_free(merger->spill, freed.spillable);
		level = freed.larger;
	}
}

/*
 * Adds a copy of a summary that is not empty.  If its type cannot be merged
 * with the others, that is an error here or in a later call.
 */
void
gk_merger_add(GkMerger *merger, const GkSummary *summary)
{
	GkLevel *old_top = merger->top;
	GkLevel *stop = old_top;
	size_t cost = gk_summary_cost(summary);
	GkSummary *draft;
	GkLevel *level;

	for (; stop != NULL && 2 * cost >= stop->cost; stop = stop->larger)
		cost += stop->cost;
	draft = merge_levels(merger->arena, merger, old_top, stop, summary);

	level = gk_host_alloc(merger->arena, sizeof(GkLevel));
	level->larger = stop;
	level->cost = gk_summary_cost(draft);
	level->spillable =
		gk_spillable_create(merger->arena, merger->spill, draft, NULL);

	merger->top = level;
	free_levels(merger, old_top, stop);
}

/* Returns gk_summary_cost() of the largest level, or 0 if there is none. */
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
 * Returns NULL if there is nothing to merge.  The result is valid until the
 * merger changes or scratch memory is reset.
 */
const GkSummary *
gk_merger_result(const GkMerger *merger, const GkSummary *extra)
{
	const GkLevel *level = merger->top;

	if (extra == NULL && level != NULL)
	{
		extra = gk_spillable_load(merger->spill, level->spillable);
		level = level->larger;
	}
	return level ? merge_levels(GK_SCRATCH, merger, level, NULL, extra) : extra;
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
	GkLevel *top = merger->top;

	merger->top = NULL;
	free_levels(merger, top, NULL);
}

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
 * Once the inputs have many times the entries of the bottom level, most of
 * their entries would be deleted anyway.  A tallying merger then collects them
 * as steps, and merges those straight into the bottom level, its "base".  Any
 * input that does not suit the base still goes onto the stack.
 */
#include "core/stream/merger.h"

#include "core/summary/compress.h"

/*
 * A batch of steps has this share of all the entries so far.  Most of its
 * tallies then fit, and a group of a hundred summaries stays small.
 */
#define ENTRIES_PER_STEP 8

/* With this many steps for each entry, the passes over the base cost little. */
#define STEPS_PER_ENTRY 16

/* The most steps in a batch, which then takes 100 MB. */
#define MAX_STEPS (1 << 22)

/*
 * If most of a batch has to be sorted, as when the inputs do not overlap, the
 * stack is faster.  It then gets this many batches before the next try.
 */
#define TALLY_PAUSE 32

/* One summary on the merger's stack. */
struct GkLevel
{
	GkLevel *larger; /* the level below, or NULL */
	size_t cost;	 /* gk_summary_cost() of the level's summary */
	GkSpillable *spillable;
};

/*
 * Initializes an empty merger in arena.  If spill is NULL, it stays in memory.
 * It deletes no entry while it has at most 1/eps, or min_exact if that is more.
 */
void
gk_merger_init(GkMerger *merger, GkArena *arena, GkSpillSpace *spill,
			   size_t min_exact)
{
	*merger =
		(GkMerger){.arena = arena, .spill = spill, .min_exact = min_exact};
}

/*
 * Initializes an empty merger that stays in memory, and is faster for many
 * inputs.  But a result takes longer, so it should be wanted only once.
 */
void
gk_merger_init_tallying(GkMerger *merger, GkArena *arena)
{
	*merger = (GkMerger){.arena = arena, .may_tally = true};
}

/* Returns a level's summary with any steps.  It may be in scratch memory. */
static const GkSummary *
load_level(const GkMerger *merger, const GkLevel *level)
{
	if (level == merger->base && merger->steps != NULL)
		return gk_merge_steps(GK_SCRATCH, level->spillable->summary,
							  merger->steps);
	return gk_spillable_load(merger->spill, level->spillable);
}

/* Discards the steps, once they are part of a level. */
static void
drop_steps(GkMerger *merger)
{
	if (merger->steps != NULL)
		gk_host_free(merger->steps);
	merger->steps = NULL;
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

		draft = gk_interleave(arena, load_level(merger, level),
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

/* Puts a copy of summary on the stack, merged with levels of similar cost. */
static void
push_level(GkMerger *merger, const GkSummary *summary)
{
	GkLevel *old_top = merger->top;
	GkLevel *stop = old_top;
	size_t cost = gk_summary_cost(summary);
	GkSummary *draft;
	GkLevel *level;
	bool is_base;

	for (; stop != NULL && 2 * cost >= stop->cost; stop = stop->larger)
		cost += stop->cost;
	draft = merge_levels(merger->arena, merger, old_top, stop, summary);

	/* Tallying deletes entries, so a merge that is still exact does without. */
	is_base = stop == NULL && merger->may_tally && !gk_has_blobs(draft->type) &&
			  !gk_is_exact(draft);

	level = gk_host_alloc(merger->arena, sizeof(GkLevel));
	level->larger = stop;
	level->cost = gk_summary_cost(draft);
	level->spillable =
		gk_spillable_create(merger->arena, merger->spill, draft, NULL);

	merger->top = level;
	if (stop == NULL)
	{
		merger->base = is_base ? level : NULL;
		drop_steps(merger);
	}
	free_levels(merger, old_top, stop);
}

/* Merges the steps into the base. */
static void
flush_steps(GkMerger *merger)
{
	GkLevel *base = merger->base;
	GkSpillable *old = base->spillable;
	GkSummary *draft =
		gk_merge_steps(merger->arena, old->summary, merger->steps);

	/* Compressing has left the draft's capacity as it was. */
	if (draft->capacity - old->summary->count > merger->steps->count / 2)
		merger->paused_until =
			merger->entries + TALLY_PAUSE * merger->steps->count;
	base->spillable = gk_spillable_create(merger->arena, NULL, draft, NULL);
	base->cost = base->spillable->summary->count;
	drop_steps(merger);
	gk_spillable_free(NULL, old);
}

/*
 * Returns the size of a batch of steps that would suit summary, or 0 if it
 * should go onto the stack.
 */
static size_t
batch_for(const GkMerger *merger, const GkSummary *summary)
{
	const GkSummary *base = merger->base->spillable->summary;
	size_t batch =
		(size_t) gk_min(merger->entries / ENTRIES_PER_STEP,
						gk_min(base->count * STEPS_PER_ENTRY, MAX_STEPS));

	if (summary->type != base->type || summary->eps > base->eps ||
		!gk_same_tails(summary->tails, base->tails) ||
		batch < gk_max(summary->count, base->count) ||
		merger->entries < merger->paused_until)
		return 0;
	return batch;
}

/*
 * Adds a copy of a summary that is not empty.  If its type cannot be merged
 * with the others, that is an error here or in a later call.
 */
void
gk_merger_add(GkMerger *merger, const GkSummary *summary)
{
	size_t batch = merger->base ? batch_for(merger, summary) : 0;
	const GkSteps *steps = merger->steps;

	if (batch == 0)
		push_level(merger, summary);
	else
	{
		/* A flush also reports too many rows, before their count can wrap. */
		if (steps != NULL && (summary->count > steps->capacity - steps->count ||
							  steps->rows > GK_MAX_ROWS))
			flush_steps(merger);
		if (merger->steps == NULL)
			merger->steps = gk_steps_create(merger->arena, batch);
		gk_steps_add(merger->steps, summary);
	}
	merger->entries += summary->count;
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
		extra = load_level(merger, level);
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

	return gk_summary_from_draft(arena,
								 merge_levels(arena, merger, top->larger, NULL,
											  load_level(merger, top)));
}

/* Empties a merger that does not tally, and frees its memory. */
void
gk_merger_clear(GkMerger *merger)
{
	GkLevel *top = merger->top;

	GK_ASSERT(!merger->may_tally);

	merger->top = NULL;
	free_levels(merger, top, NULL);
}

/*
 * steps.c
 *	  Merging many small summaries into a large one, without interleaving each.
 *
 * docs/guarantee.md has the proof.
 */
#include "core/stream/steps.h"

#include "core/stream/batch.h"
#include "core/summary/compress.h"

/* The rises of the two bounds, added up over some steps. */
typedef struct Rises
{
	double lower;
	double upper;
} Rises;

/* Returns room for capacity steps, which gk_host_free() can free. */
GkSteps *
gk_steps_create(GkArena *arena, size_t capacity)
{
	GkSteps *steps = gk_host_alloc(
		arena, sizeof(GkSteps) + capacity * (sizeof(GkRow) + sizeof(double)));

	*steps = (GkSteps){.capacity = capacity,
					   .upper_rises = (double *) &steps->lower_rises[capacity]};
	return steps;
}

/* Adds a step for each of a summary's entries.  There must be room for them. */
void
gk_steps_add(GkSteps *steps, const GkSummary *summary)
{
	GkRow *lower = steps->lower_rises + steps->count;
	double *upper = steps->upper_rises + steps->count;

	GK_ASSERT(summary->count <= steps->capacity - steps->count);
	GK_ASSERT(!gk_has_blobs(summary->type));

	for (size_t i = 0; i < summary->count; i++)
	{
		const GkEntry *entry = &summary->entries[i];

		gk_check_interrupts_at(i);
		lower[i] = (GkRow){.key = entry->value.key,
						   .weight = entry->upto - gk_least_weight(summary, i)};
		upper[i] = gk_most_weight(summary, i + 1) - entry->below;
	}
	steps->count += summary->count;
	steps->weight += gk_total_weight(summary);
	steps->rows += summary->rows;
	steps->streams += summary->streams;
	steps->roundings = gk_max(steps->roundings, summary->roundings);
}

/* Adds rises to a sum. */
static inline void
add_rises(Rises *sum, Rises more)
{
	sum->lower += more.lower;
	sum->upper += more.upper;
}

/* Returns the rises of step i. */
static inline Rises
rises_of(const GkSteps *steps, size_t i)
{
	return (Rises){steps->lower_rises[i].weight, steps->upper_rises[i]};
}

/*
 * Tallies the steps by their slots in base, and clears the tallies of the gaps
 * that would become too wide.  Returns the steps of those gaps in scratch
 * memory, sorted, with their indexes for weights.  Sets *left to their number.
 */
static GkRow *
tally_steps(const GkSummary *base, const GkSteps *steps, Rises *tallies,
			size_t *left)
{
	GkSlot *slots = gk_find_entry_slots(base, steps->lower_rises, steps->count);
	bool *refused = gk_alloc_zeros(GK_SCRATCH, 2 * base->count + 2);
	GkLimit limit = gk_merge_limit(base, base->streams + steps->streams,
								   gk_total_weight(base) + steps->weight);
	Rises sum = {0};
	GkRow *rest;
	GkRow *sorted;

	for (size_t i = 0; i < steps->count; i++)
	{
		gk_check_interrupts_at(i);
		add_rises(&tallies[slots[i]], rises_of(steps, i));
	}

	/* A new minimum needs an entry, as does a new maximum. */
	for (size_t i = 0; i < base->count; i++)
	{
		double upto = gk_least_weight(base, i) + sum.lower;

		gk_check_interrupts_at(i);
		add_rises(&sum, tallies[2 * i]);
		refused[2 * i] =
			i == 0 ||
			!gk_gap_fits(&limit, upto, gk_most_weight(base, i) + sum.upper);
		add_rises(&sum, tallies[2 * i + 1]);
		if (refused[2 * i])
			tallies[2 * i] = (Rises){0};
	}
	refused[2 * base->count] = refused[2 * base->count + 1] = true;

	*left = gk_list_refused(slots, steps->count, refused);
	rest = gk_host_alloc(GK_SCRATCH, *left * sizeof(GkRow));
	for (size_t i = 0; i < *left; i++)
		rest[i] = (GkRow){.key = steps->lower_rises[slots[i]].key,
						  .weight = slots[i]};
	sorted = gk_sort_rows(base->type, rest, *left);

	gk_host_free(rest);
	gk_host_free(refused);
	gk_host_free(slots);
	return sorted;
}

/*
 * Fills draft with the entries of base, and one for each key among the sorted
 * steps.  All bounds are raised by the steps and the tallies that precede them.
 */
static void
insert_steps(GkSummary *draft, const GkSummary *base, const GkSteps *steps,
			 const Rises *tallies, const GkRow *step, const GkRow *end)
{
	Rises sum = {0};

	for (size_t i = 0; i < base->count || step < end; draft->count++)
	{
		GkEntry *entry = &draft->entries[draft->count];
		bool is_old = i < base->count &&
					  (step == end || base->entries[i].value.key < step->key);

		gk_check_interrupts_at(draft->count);
		if (is_old)
			add_rises(&sum, tallies[2 * i]);
		*entry = (GkEntry){.value.key =
							   is_old ? base->entries[i].value.key : step->key,
						   .below = gk_most_weight(base, i) + sum.upper};
		if (is_old)
			add_rises(&sum, tallies[2 * i++ + 1]);
		for (; step < end && step->key == entry->value.key; step++)
			add_rises(&sum, rises_of(steps, (size_t) step->weight));
		entry->upto = gk_least_weight(base, i) + sum.lower;
	}
}

/*
 * Returns a compressed draft in arena that merges the steps into base.  Its
 * capacity is the entries of base plus the steps that were sorted.  base must
 * have gaps.  It must also have the type and tails of the steps' summaries, and
 * at least their eps.
 */
GkSummary *
gk_merge_steps(GkArena *arena, const GkSummary *base, const GkSteps *steps)
{
	Rises *tallies =
		gk_alloc_zeros(GK_SCRATCH, (2 * base->count + 2) * sizeof(Rises));
	size_t left;
	GkRow *sorted = tally_steps(base, steps, tallies, &left);
	GkSummary *draft = gk_summary_create(arena, base->type, base->eps,
										 base->tails, base->count + left);
	bool is_rounded =
		steps->roundings > 0 || steps->weight >= GK_INTEGRAL_LIMIT;

	insert_steps(draft, base, steps, tallies, sorted, sorted + left);
	gk_host_free(sorted);
	gk_host_free(tallies);
	draft->streams = base->streams + steps->streams;
	gk_summary_set_counters(draft, base, steps->rows,
							is_rounded ? steps->roundings + steps->count : 0);

	/* The two bounds are separate sums, so rounding can make them cross. */
	for (size_t i = 1; is_rounded && i < draft->count; i++)
		draft->entries[i].below =
			fmin(fmax(draft->entries[i].below, draft->entries[i - 1].upto),
				 gk_total_weight(draft));
	gk_compress_merged(draft, gk_max_exact_entries(draft->eps, 0));
	return draft;
}

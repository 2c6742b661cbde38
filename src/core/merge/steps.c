/*
 * steps.c
 *	  Merging many summaries at once, without interleaving each.
 *
 * A summary's two bounds on rank rise at its entries, and nowhere else.
 * So an entry is a "step": a key, the rise of the lower bound at that key, and
 * the rise of the upper bound just after it.  The steps of any number of
 * summaries add up in any order, as rows do.  They can therefore be tallied
 * like rows, into the gaps of one summary, the "base"; see
 * stream/tally.c.
 *
 * docs/guarantee.md has the proof.
 */
#include "core/merge/steps.h"

#include "core/merge/rules.h"
#include "core/query/query.h"
#include "core/stream/batch.h"
#include "core/summary/compress.h"

/* For fewer inputs than this, interleaving is faster than tallying. */
#define MIN_INPUTS 24

/* Steps that ascend need no search and no sort, so they pay from this many. */
#define MIN_ASCENDING_INPUTS 9

/* The rises of the two bounds, added up over some steps. */
typedef struct Rises
{
	double lower;
	double upper;
	uint64_t roundings; /* if it is rounded at all; 0 for no steps */
} Rises;

/* The steps of some summaries, in scratch memory. */
typedef struct Steps
{
	size_t count;
	size_t capacity;
	GkRow *lower_rises; /* with the keys */
	double *upper_rises;
	double weight; /* of the summaries together */
	uint64_t rows;
	uint64_t roundings; /* the most of any summary */
} Steps;

/* Appends a step for each of an input's entries.  There must be room. */
static void
add_steps(Steps *steps, const GkSummary *input)
{
	GkRow *lower_rises = steps->lower_rises + steps->count;
	double *upper_rises = steps->upper_rises + steps->count;

	GK_ASSERT(!gk_has_blobs(input->type));
	GK_ASSERT(input->count <= steps->capacity - steps->count);

	for (size_t i = 0; i < input->count; i++)
	{
		const GkEntry *entry = &input->entries[i];

		gk_check_interrupts_at(steps->count + i);
		lower_rises[i] =
			(GkRow){.key = entry->value.key,
					.weight = entry->upto - gk_least_weight(input, i)};
		upper_rises[i] = gk_most_weight(input, i + 1) - entry->below;
	}
	steps->count += input->count;

	/* Too many rows are reported later, so their count must not wrap. */
	steps->rows = gk_min(steps->rows + input->rows, GK_MAX_ROWS);
	steps->weight += gk_total_weight(input);
	steps->roundings = gk_max(steps->roundings, input->roundings);
}

/* Returns a step for each entry of count inputs. */
static Steps
steps_of(const GkSummary *const *inputs, size_t count)
{
	Steps steps = {0};

	for (size_t i = 0; i < count; i++)
		steps.capacity += inputs[i]->count;
	steps.lower_rises =
		gk_host_alloc(GK_SCRATCH, steps.capacity * sizeof(GkRow));
	steps.upper_rises =
		gk_host_alloc(GK_SCRATCH, steps.capacity * sizeof(double));

	for (size_t i = 0; i < count; i++)
		add_steps(&steps, inputs[i]);
	return steps;
}

/* Adds rises to a sum.  An addition is exact if either side is empty. */
static inline void
add_rises(Rises *sum, Rises more)
{
	sum->lower += more.lower;
	sum->upper += more.upper;
	sum->roundings = gk_max(sum->roundings, more.roundings) +
					 ((sum->roundings > 0) & (more.roundings > 0));
}

/* Returns the rises of step i.  Each came from one subtraction. */
static inline Rises
rises_of(const Steps *steps, size_t i)
{
	return (Rises){steps->lower_rises[i].weight, steps->upper_rises[i], 1};
}

/*
 * Tallies the steps by their slots in base, and clears the tallies of the gaps
 * that would exceed limit.  Returns the indexes of the steps of those gaps, in
 * scratch memory.  Sets *left to their number.
 */
static GkSlot *
tally_steps(const GkSummary *base, const Steps *steps, GkLimit limit,
			Rises *tallies, size_t *left)
{
	GkSlot *slots = gk_find_entry_slots(base, steps->lower_rises, steps->count);
	bool *refused = gk_alloc_zeros(GK_SCRATCH, 2 * base->count + 2);
	Rises sum = {0};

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
	return slots;
}

/*
 * Returns count steps in scratch memory, sorted, with their indexes for
 * weights.  indexes says which steps, or is NULL for all of them.
 */
static GkRow *
sort_steps(const GkType *type, const Steps *steps, const GkSlot *indexes,
		   size_t count)
{
	GkRow *rows = gk_host_alloc(GK_SCRATCH, count * sizeof(GkRow));
	bool is_sorted = true;

	for (size_t i = 0; i < count; i++)
	{
		GkSlot index = indexes ? indexes[i] : (GkSlot) i;

		gk_check_interrupts_at(i);
		rows[i] =
			(GkRow){.key = steps->lower_rises[index].key, .weight = index};
		is_sorted &= i == 0 || rows[i - 1].key <= rows[i].key;
	}
	return is_sorted ? rows : gk_sort_rows(type, rows, count);
}

/*
 * Fills draft with the entries of base, and one for each key among the sorted
 * steps.  All bounds are raised by the steps and the tallies that precede them.
 * Returns the roundings that those sums have, if they are rounded.
 */
static uint64_t
insert_steps(GkSummary *draft, const GkSummary *base, const Steps *steps,
			 const Rises *tallies, const GkRow *step, const GkRow *end)
{
	Rises sum = {0};
	size_t count = 0;

	for (size_t i = 0; i < base->count || step < end; count++)
	{
		GkEntry *entry = &draft->entries[count];
		bool is_old = i < base->count &&
					  (step == end || base->entries[i].value.key <= step->key);
		int64_t key = is_old ? base->entries[i].value.key : step->key;

		gk_check_interrupts_at(count);

		/* An entry of the base has one tally in the gap before it. */
		if (is_old)
			add_rises(&sum, tallies[2 * i]);
		*entry = (GkEntry){.value.key = key,
						   .below = gk_most_weight(base, i) + sum.upper};

		/* And it has one on its value. */
		if (is_old)
		{
			add_rises(&sum, tallies[2 * i + 1]);
			i++;
		}
		for (; step < end && step->key == key; step++)
			add_rises(&sum, rises_of(steps, (GkSlot) step->weight));
		entry->upto = gk_least_weight(base, i) + sum.lower;
	}
	draft->count = count;
	return sum.roundings;
}

/*
 * Moves each below of a draft to the nearest legal weight.  The two bounds are
 * separate sums, so rounding can make them cross.
 */
static void
repair_bounds(GkSummary *draft)
{
	double total = gk_total_weight(draft);

	for (size_t i = 1; i < draft->count; i++)
	{
		GkEntry *entry = &draft->entries[i];
		double previous_upto = draft->entries[i - 1].upto;

		gk_check_interrupts_at(i);
		if (entry->below < previous_upto)
			entry->below = previous_upto;
		if (entry->below > total)
			entry->below = total;
	}
}

/*
 * Returns the limit within which the gaps of base may take tallies, in a merge
 * that has this header and these steps.
 */
static GkLimit
tally_limit(const GkSummary *base, GkMergeHeader header, const Steps *steps)
{
	/* A merge of few values must stay exact, so no gap may take a tally. */
	if (gk_is_exact(base))
		return (GkLimit){.widest = -1};
	return gk_merge_limit(header.eps, header.tails, header.streams,
						  gk_total_weight(base) + steps->weight);
}

/* Are all the values of input above those of base? */
static bool
starts_above(const GkSummary *input, const GkSummary *base)
{
	return input->entries[0].value.key >
		   base->entries[base->count - 1].value.key;
}

/*
 * Merges one or more inputs into base, and returns a compressed draft in
 * scratch memory.  All must stem from gk_prepare_input(), and have entries and
 * the same fixed-width type.  It leaves garbage in scratch memory.
 */
GkSummary *
gk_merge_steps(const GkSummary *base, const GkSummary *const *inputs,
			   size_t count)
{
	GkMergeHeader header = gk_header_of(base);
	Steps steps = steps_of(inputs, count);
	Rises *tallies =
		gk_alloc_zeros(GK_SCRATCH, (2 * base->count + 2) * sizeof(Rises));
	size_t left = steps.count;
	GkSlot *refused = NULL;
	GkRow *sorted;
	GkSummary *draft;
	uint64_t roundings;

	GK_ASSERT(count > 0);

	for (size_t i = 0; i < count; i++)
		gk_header_add(&header, inputs[i]);

	/* If the values ascend from input to input, no step falls into a gap. */
	if (!starts_above(inputs[0], base))
		refused = tally_steps(base, &steps, tally_limit(base, header, &steps),
							  tallies, &left);
	sorted = sort_steps(base->type, &steps, refused, left);

	draft =
		gk_create_merged(GK_SCRATCH, base->type, header, base->count + left);
	roundings =
		insert_steps(draft, base, &steps, tallies, sorted, sorted + left);

	/* Exact sums cannot cross, even when they are added to a rounded base. */
	if (steps.roundings == 0 && steps.weight < GK_INTEGRAL_LIMIT)
		gk_summary_set_counters(draft, base, steps.rows, 0);
	else
	{
		gk_summary_set_counters(draft, base, steps.rows,
								steps.roundings + roundings);
		repair_bounds(draft);
	}
	gk_compress_merged(draft, gk_max_exact_entries(draft->eps, 0));
	return draft;
}

/* Has base an entry for the value of the middle entry of input? */
static bool
shares_value(const GkSummary *base, const GkSummary *input)
{
	GkValue middle = input->entries[input->count / 2].value;
	size_t position = gk_position(base, middle);

	return position > 0 && base->entries[position - 1].value.key == middle.key;
}

/*
 * May gk_merge_steps() merge these count inputs into base, and would that be
 * faster than interleaving them?  All must have entries, and the same type.
 */
bool
gk_steps_are_faster(const GkSummary *base, const GkSummary *const *inputs,
					size_t count)
{
	if (gk_has_blobs(base->type) || count < MIN_ASCENDING_INPUTS)
		return false;
	if (starts_above(inputs[0], base))
		return true;

	/* Inputs that have the same few values do not grow when interleaved. */
	return count >= MIN_INPUTS &&
		   !(gk_is_exact(base) && shares_value(base, inputs[0]));
}

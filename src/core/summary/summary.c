/*
 * summary.c
 *	  A summary's memory, its counters and its invariant.
 *
 * An operation makes a "draft": a new summary that points to the blobs of its
 * inputs.  gk_summary_from_draft() copies the blobs that are still in use into
 * one block, after which the inputs can be freed.  No blob is ever freed on its
 * own.
 */
#include "core/summary/summary.h"

#include <float.h>

/* Copying this much of a blob takes about as long as merging one entry. */
#define BLOB_BYTES_PER_ENTRY 256

/*
 * Returns an empty draft of one stream, with room for capacity entries.  The
 * caller fills those in, and sets count and the counters.
 */
GkSummary *
gk_summary_create(GkArena *arena, const GkType *type, double eps, GkTails tails,
				  size_t capacity)
{
	GkSummary *summary =
		gk_host_alloc(arena, sizeof(GkSummary) + capacity * sizeof(GkEntry));

	*summary = (GkSummary){.type = type,
						   .eps = eps,
						   .tails = tails,
						   .streams = 1,
						   .capacity = capacity};
	return summary;
}

/*
 * Returns a draft with the same contents, which points to summary's blobs.  It
 * is valid only for as long as those are.
 */
GkSummary *
gk_summary_shallow_copy(GkArena *arena, const GkSummary *summary)
{
	GkSummary *copy = gk_summary_create(arena, summary->type, summary->eps,
										summary->tails, summary->count);

	copy->rows = summary->rows;
	copy->streams = summary->streams;
	copy->has_tail_input = summary->has_tail_input;
	copy->roundings = summary->roundings;
	copy->count = summary->count;
	gk_copy(copy->entries, summary->entries, summary->count * sizeof(GkEntry));
	return copy;
}

/* Returns the bytes that the entries' blobs take, whoever owns them. */
static size_t
blob_bytes_of(const GkSummary *summary)
{
	size_t bytes = 0;

	for (size_t i = 0; gk_has_blobs(summary->type) && i < summary->count; i++)
	{
		gk_check_interrupts_at(i);
		bytes += gk_blob_bytes(summary->entries[i].value.blob->size);
	}
	return bytes;
}

/*
 * Returns the cost of copying a summary, in entries.  That is its count, unless
 * its blobs are so long that copying them takes most of the time.
 */
size_t
gk_summary_cost(const GkSummary *summary)
{
	size_t of_blobs = blob_bytes_of(summary) / BLOB_BYTES_PER_ENTRY;

	return of_blobs > summary->count ? of_blobs : summary->count;
}

/* Copies a draft's blobs into one block of its own. */
static void
copy_blobs(GkArena *arena, GkSummary *draft)
{
	char *next;

	draft->blob_bytes = blob_bytes_of(draft);
	next = draft->blobs = gk_host_alloc(arena, draft->blob_bytes);
	for (size_t i = 0; i < draft->count; i++)
	{
		GkValue *value = &draft->entries[i].value;

		gk_host_check_interrupts();
		value->blob = gk_blob_init(next, value->blob->data, value->blob->size);
		next += gk_blob_bytes(value->blob->size);
	}
}

/*
 * Turns a draft that was allocated in arena into a summary that owns its blobs
 * and wastes little room.  The draft must not be used afterwards.
 */
GkSummary *
gk_summary_from_draft(GkArena *arena, GkSummary *draft)
{
	GK_ASSERT(draft->blobs == NULL);
	GK_ASSERT(gk_summary_validate(draft) == NULL);

	if (draft->count < draft->capacity / 2)
	{
		GkSummary *smaller = gk_summary_shallow_copy(arena, draft);

		gk_summary_free(draft);
		draft = smaller;
	}
	if (gk_has_blobs(draft->type))
		copy_blobs(arena, draft);
	return draft;
}

/*
 * Returns a copy of a summary that owns its blobs.  The summary must be valid,
 * and the copy does not depend on it.
 */
GkSummary *
gk_summary_deep_copy(GkArena *arena, const GkSummary *summary)
{
	return gk_summary_from_draft(arena,
								 gk_summary_shallow_copy(arena, summary));
}

/* Returns the bytes that a deep copy takes, with a byte an entry for fences. */
size_t
gk_summary_bytes(const GkSummary *summary)
{
	return sizeof(GkSummary) + summary->count * (sizeof(GkEntry) + 1) +
		   blob_bytes_of(summary);
}

/* Frees a summary or a draft that is not NULL, and any blobs that it owns. */
void
gk_summary_free(GkSummary *summary)
{
	if (summary->blobs != NULL)
		gk_host_free(summary->blobs);
	if (summary->fences != NULL)
		gk_host_free(summary->fences);
	gk_host_free(summary);
}

/*
 * Sets result->rows and result->roundings, after more rows have been added to
 * base to make the entries of result.  base may be result itself.  rows is the
 * number of the added rows, and roundings is the longest chain of rounded
 * additions among their own sums, or 0 if those are exact.
 *
 * The entries must be complete, since the last one gives W.  If W or a count
 * overflows, this raises an error and sets nothing.
 */
void
gk_summary_set_counters(GkSummary *result, const GkSummary *base, uint64_t rows,
						uint64_t roundings)
{
	double total = gk_total_weight(result);
	uint64_t all_rows = base->rows + rows;
	uint64_t chain = gk_max(base->roundings, roundings);

	/* The last addition is exact only among integers below the limit. */
	if (chain > 0 || total >= GK_INTEGRAL_LIMIT)
		chain++;

	if (!isfinite(total))
		gk_host_fail(GK_WEIGHT_OVERFLOW);
	if (all_rows > GK_MAX_ROWS || chain > GK_MAX_ROUNDINGS)
		gk_host_fail(GK_COUNT_OVERFLOW);
	result->rows = all_rows;
	result->roundings = chain;
}

/* Raises an error if a summary has more than GK_MAX_ENTRIES entries. */
void
gk_summary_check_count(const GkSummary *summary)
{
	if (summary->count > GK_MAX_ENTRIES)
		gk_host_fail(GK_TOO_MANY_ENTRIES);
}

/*
 * Returns the widest gap as a weight, and not as a share of W.  It is 0 if the
 * summary is exact.
 */
double
gk_widest_gap(const GkSummary *summary)
{
	double widest = 0;

	for (size_t i = 1; i < summary->count; i++)
	{
		double gap = summary->entries[i].below - summary->entries[i - 1].upto;

		gk_check_interrupts_at(i);
		widest = gap > widest ? gap : widest;
	}
	return widest;
}

/*
 * Is a valid summary without gaps?  This returns at once if eps is 0.
 * Otherwise it reads the entries up to the first gap, which is all of them if
 * there is none.
 */
bool
gk_is_exact(const GkSummary *summary)
{
	for (size_t i = 1; summary->eps > 0 && i < summary->count; i++)
	{
		gk_check_interrupts_at(i);
		if (summary->entries[i].below > summary->entries[i - 1].upto)
			return false;
	}
	return true;
}

/* Returns what is wrong with a summary's eps or counts, or NULL. */
static const char *
validate_counters(const GkSummary *summary)
{
	if (!(summary->eps >= 0 && summary->eps < 1) || signbit(summary->eps))
		return "its eps is not in the range [0, 1)";
	if (summary->count == 0)
		return "it has no entries";
	if (summary->rows > GK_MAX_ROWS)
		return "its row count is too large";
	if (summary->rows < summary->count)
		return "it has more entries than rows";
	if (summary->streams == 0 || summary->streams > summary->rows)
		return "its stream count is not between 1 and its row count";
	if (summary->roundings > GK_MAX_ROUNDINGS)
		return "its rounding count is too large";
	return NULL;
}

/*
 * Returns what is wrong with the order or the bounds of the entries, or NULL.
 * Clears *all_fit if a gap is over the limit.  The comparisons are written so
 * that a NaN fails them.
 */
static const char *
validate_entries(const GkSummary *summary, GkLimit limit, bool *all_fit)
{
	const GkEntry *entries = summary->entries;
	double total = gk_total_weight(summary);

	if (!(entries[0].upto > 0 && total > 0 && total <= DBL_MAX))
		return "a weight is zero, negative or not finite";
	if (summary->roundings == 0 && total >= GK_INTEGRAL_LIMIT)
		return "its total weight is too large for integer weights";
	if (entries[0].below != 0 || signbit(entries[0].below))
		return "it has weight below its minimum";

	for (size_t i = 1; i < summary->count; i++)
	{
		const GkEntry *previous = &entries[i - 1];

		gk_check_interrupts_at(i);
		if (previous->value.key >= entries[i].value.key &&
			gk_compare(summary->type, previous->value, entries[i].value) >= 0)
			return "its values are not in ascending order";
		if (!(entries[i].upto >= previous->upto))
			return "a weight is negative or not a number";
		if (!(entries[i].below >= previous->upto &&
			  entries[i].below >= previous->below && entries[i].below <= total))
			return "its rank bounds contradict each other";
		if (!gk_gap_fits(&limit, previous->upto, entries[i].below))
			*all_fit = false;
	}
	return NULL;
}

/*
 * Are the gaps of a summary that is otherwise valid narrow enough for these
 * tails?  There is some slack even for integral weights: the limit itself is
 * rounded, and an error in a gap's position is multiplied by up to 20.
 */
bool
gk_gaps_fit_tails(const GkSummary *summary, GkTails tails)
{
	GkLimit limit = gk_limit(tails, 2 * summary->eps, 1);
	double total = gk_total_weight(summary);
	double slack = 32 * DBL_EPSILON * (double) (summary->roundings + 1);

	for (size_t i = 1; i < summary->count; i++)
	{
		double upto = gk_least_weight(summary, i) / total;
		double below = gk_most_weight(summary, i) / total;

		gk_check_interrupts_at(i);
		if (below - upto > gk_limit_at(&limit, upto, below) + slack)
			return false;
	}
	return true;
}

/*
 * Checks the invariant, and all else that the core relies on.  Returns NULL, or
 * a clause for an error message that says what is wrong.
 */
const char *
gk_summary_validate(const GkSummary *summary)
{
	const char *problem = validate_counters(summary);
	bool all_fit = true;
	double allowed;

	/* Gaps that are well within the limit need none of the divisions below. */
	if (problem == NULL)
		problem = validate_entries(summary,
								   gk_limit(summary->tails, 1.9 * summary->eps,
											gk_total_weight(summary)),
								   &all_fit);
	if (problem != NULL || all_fit)
		return problem;

	/*
	 * Our own gaps stop well short of the limit, but another writer's need
	 * not.  Each rounding earns more slack than it can use, so that what
	 * passes this check still does after a merge.
	 */
	allowed = 2 * summary->eps;
	if (summary->eps > 0)
		allowed += 4 * DBL_EPSILON * (double) summary->roundings;
	if (gk_widest_gap(summary) / gk_total_weight(summary) > allowed)
		return "it has a gap wider than its eps allows";
	if (!gk_same_tails(summary->tails, GK_NO_TAILS) &&
		!gk_gaps_fit_tails(summary, summary->tails))
		return "it has a gap wider than its tail guarantee allows";
	return NULL;
}

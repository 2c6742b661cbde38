/*
 * summary.h
 *	  A weighted Greenwald-Khanna summary.
 *
 * The algorithm is that of Assadi, Joshi, Prabhu and Shah, "Generalizing
 * Greenwald-Khanna Streaming Quantile Summaries for Weighted Inputs".
 *
 * A summary is a sorted array of distinct input values, the minimum and the
 * maximum among them, each with two bounds:
 *
 *		weight(rows <  value) <= below
 *		weight(rows <= value) >= upto
 *
 * So for any x from one entry's value up to but excluding the next one's,
 * weight(rows <= x) lies between the first's upto and the second's below.
 * The distance between those two is a "gap".
 *
 * Invariant: with W the total weight, no gap exceeds 2 * eps * W.  Taking the
 * middle of a gap then errs by at most eps * W.  A stream lets its gaps grow
 * to half of that, and leaves the other half for merges to spend.
 *
 * Departures from the paper:
 *
 * - It keeps differences (g, delta and w); we keep their running sums.  A gap
 *	 is its g + delta.  Deleting an entry then changes no other, a query is a
 *	 binary search, a merge is an addition, and two numbers do for three.
 * - Weights are real numbers, so time has no natural unit; see compress.c.
 * - Rows arrive in batches, and most are never inserted; see tally.c.
 * - Nothing is deleted while there are few entries, to keep answers exact.
 * - Summaries can be merged; see merge/pair.c.
 * - Gaps can be kept narrower towards the ends; see limit.h.
 *
 * docs/guarantee.md has the proof.
 */
#ifndef GK_SUMMARY_H
#define GK_SUMMARY_H

#include "core/host.h"
#include "core/sum.h"
#include "core/summary/limit.h"
#include "core/value.h"

/*
 * These limits are part of the stored format.  The first keeps a summary under
 * 1 GB, and the others leave room to add two counts without overflow.
 */
#define GK_MAX_ENTRIES ((size_t) 1 << 24)
#define GK_MAX_ROWS (UINT64_C(1) << 62)
#define GK_MAX_ROUNDINGS (UINT64_C(1) << 40)

/* An input value, with bounds on its rank. */
typedef struct GkEntry
{
	GkValue value;
	double below;
	double upto;
	double born; /* W when it arrived; 0 once merged or stored */
} GkEntry;

/* A summary.  Only one that is still being built can be empty. */
typedef struct GkSummary
{
	const GkType *type;
	double eps;
	GkTails tails;
	uint64_t rows;
	uint64_t streams; /* how many were merged; see gk_compress_final() */

	/*
	 * Within a merge: was one of the inputs a real tail summary?  This is not
	 * stored.  See merge/rules.h.
	 */
	bool has_tail_input;

	/*
	 * The longest chain of rounded additions behind any bound.  It is 0 while
	 * all weights are integers and W is below GK_INTEGRAL_LIMIT.
	 */
	uint64_t roundings;

	/* One block with the entries' blobs.  It is NULL in a draft. */
	char *blobs;
	size_t blob_bytes;

	int64_t *fences; /* see gk_add_fences(); usually NULL */

	size_t count;
	size_t capacity;
	GkEntry entries[];
} GkSummary;

/*
 * Returns a lower bound on the weight up to and including the first n entries.
 */
static inline double
gk_least_weight(const GkSummary *summary, size_t n)
{
	return n > 0 ? summary->entries[n - 1].upto : 0;
}

/* Returns W, the weight of all the rows. */
static inline double
gk_total_weight(const GkSummary *summary)
{
	return gk_least_weight(summary, summary->count);
}

/* Returns an upper bound on the weight below entry n, or W if there is none. */
static inline double
gk_most_weight(const GkSummary *summary, size_t n)
{
	return n < summary->count ? summary->entries[n].below
							  : gk_total_weight(summary);
}

/* Does the summary keep the tail guarantee for every phi? */
static inline bool
gk_has_tails(const GkSummary *summary)
{
	return gk_same_tails(summary->tails, GK_FULL_TAILS);
}

extern GkSummary *gk_summary_create(GkArena *arena, const GkType *type,
									double eps, GkTails tails, size_t capacity);
extern GkSummary *gk_summary_shallow_copy(GkArena *arena,
										  const GkSummary *summary);
extern GkSummary *gk_summary_from_draft(GkArena *arena, GkSummary *draft);
extern GkSummary *gk_summary_deep_copy(GkArena *arena,
									   const GkSummary *summary);
extern size_t gk_summary_cost(const GkSummary *summary);
extern size_t gk_summary_bytes(const GkSummary *summary);
extern void gk_summary_free(GkSummary *summary);

extern void gk_summary_set_counters(GkSummary *result, const GkSummary *base,
									uint64_t rows, uint64_t roundings);
extern void gk_summary_check_count(const GkSummary *summary);
extern double gk_widest_gap(const GkSummary *summary);
extern bool gk_is_exact(const GkSummary *summary);
extern bool gk_gaps_fit_tails(const GkSummary *summary, GkTails tails);
extern const char *gk_summary_validate(const GkSummary *summary);

#endif /* GK_SUMMARY_H */

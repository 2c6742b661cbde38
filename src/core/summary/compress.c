/*
 * compress.c
 *	  Compressing a summary: deleting entries without breaking the invariant.
 *
 * Any entry between the first and the last may be deleted, provided that the
 * gap that this leaves is within the limit.  The choice among them affects only
 * the size of the summary.  gk_compress_stream() makes the paper's choice,
 * which goes by the entries' ages, for a stream that will get more rows.
 * gk_compress_merged() is for merged and finished summaries, whose entries have
 * no age.
 *
 * Both work in place, so they are given drafts.  gk_compress() and
 * gk_compress_final() leave their input alone.
 */
#include "core/summary/compress.h"

#include <float.h>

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
 * Returns the number of distinct values up to which no entry is deleted: 1/eps,
 * or at_least if that is more.  Returns SIZE_MAX if no summary could be so
 * large.
 */
size_t
gk_max_exact_entries(double eps, size_t at_least)
{
	size_t limit;

	if (eps * (double) GK_MAX_ENTRIES < 1)
		return SIZE_MAX;
	limit = (size_t) ceil(1 / eps);
	return limit > at_least ? limit : at_least;
}

/*
 * Returns the band of an entry, from 0 to 64.  now and born are in ticks of the
 * paper's clock; see find_bands().  The entry's age is now - born, which must
 * not be negative.  The band is 0 at age 0, and otherwise the b for which
 *
 *		2^(b-1) + now mod 2^(b-1)  <=  age  <  2^b + now mod 2^b
 *
 * Two entries that once share a band do so for ever.
 */
int
gk_band(uint64_t now, uint64_t born)
{
	uint64_t age = now - born;
	int log2_age;
	uint64_t power;

	GK_ASSERT(born <= now);

	if (age == 0)
		return 0;
	log2_age = gk_bit_length(age) - 1;
	power = UINT64_C(1) << log2_age;
	return log2_age + (age >= power + (now & (power - 1)));
}

/*
 * Sets the band of each entry.
 *
 * The paper's clock ticks once for each 1/eps of weight.  Any power of two
 * keeps the order of the bands, so the tick here is one near W / 2^50, and the
 * scale of the weights does not matter.
 */
static void
find_bands(const GkSummary *summary, uint8_t *bands)
{
	double total = gk_total_weight(summary);
	double tick = fmax(ldexp(1, ilogb(total) - 50), DBL_TRUE_MIN);
	int64_t now = (int64_t) (total / tick);

	for (size_t i = 0; i < summary->count; i++)
	{
		double born = summary->entries[i].born;

		gk_check_interrupts_at(i);
		bands[i] = (uint8_t) gk_band(now, born < total ? (int64_t) (born / tick)
													   : now);
	}
}

/*
 * Sets starts[i] to the first entry of entry i's segment.  A segment is the run
 * of entries just before an entry whose bands are lower than its own.  It never
 * includes the minimum.
 */
static void
find_segments(const uint8_t *bands, size_t count, uint32_t *starts)
{
	for (uint32_t i = 1; i < count; i++)
	{
		uint32_t start = i;

		gk_check_interrupts_at(i);
		while (start > 1 && bands[start - 1] < bands[i])
			start = starts[start - 1];
		starts[i] = start;
	}
}

/*
 * Compresses a draft of a stream's summary.  From right to left, each entry is
 * deleted together with its segment, if the next entry is in no younger band
 * and the gap stays within an allowance of eps.  For this rule, the paper
 * proves a size of O(1/eps * log(eps * W)).
 */
void
gk_compress_stream(GkSummary *draft)
{
	GkEntry *entries = draft->entries;
	size_t count = draft->count;
	GkLimit limit = gk_limit(draft->tails, draft->eps, gk_total_weight(draft));
	uint32_t *starts;
	uint8_t *bands;
	size_t next = count - 1; /* the survivors gather from here on */

	if (count < 3)
		return;
	starts = gk_host_alloc(GK_SCRATCH, count * (sizeof(*starts) + 1));
	bands = (uint8_t *) (starts + count);
	find_bands(draft, bands);
	find_segments(bands, count, starts);

	for (size_t i = count - 2, visited = 0; i > 0; i--)
	{
		gk_check_interrupts_at(visited++);
		if (bands[i] <= bands[next] &&
			gk_gap_fits(&limit, entries[starts[i] - 1].upto,
						entries[next].below))
			i = starts[i];
		else
		{
			next--;
			entries[next] = entries[i];
			bands[next] = bands[i];
		}
	}
	gk_host_free(starts);

	for (draft->count = 1; next < count; next++)
	{
		gk_check_interrupts_at(next);
		entries[draft->count++] = entries[next];
	}
}

/*
 * Returns the limit on the gaps of a summary with this eps and these tails,
 * once it has been merged up to this many streams and this total weight.
 * streams must be at least 1.
 *
 * The inputs of a merge have spent their allowance, so at the same allowance
 * almost nothing could be deleted.  The size after a level of a merge tree
 * depends on how much the allowance rises there.  So it rises evenly for 16
 * levels, which few trees exceed.  After that it creeps towards 2 * eps, and
 * stays short of that by far more than rounding can add.
 */
GkLimit
gk_merge_limit(double eps, GkTails tails, uint64_t streams, double total)
{
	double levels = log2((double) streams);
	double factor = levels <= 16 ? 1 + levels / 24 : 2 - 8 / (3 * (levels - 8));

	GK_ASSERT(streams >= 1);

	return gk_limit(tails, eps * factor, total);
}

/*
 * Deletes as many entries as the allowance for the summary's number of streams
 * permits.  Does nothing if it has at most max_exact entries.  The draft must
 * not be empty.  It is an error if more than GK_MAX_ENTRIES remain.
 */
void
gk_compress_merged(GkSummary *draft, size_t max_exact)
{
	GkEntry *entries = draft->entries;
	size_t count = draft->count;

	GK_ASSERT(count > 0);

	if (count > max_exact && count > 2)
	{
		GkLimit limit = gk_merge_limit(draft->eps, draft->tails, draft->streams,
									   gk_total_weight(draft));
		size_t kept = 1;

		for (size_t i = 1; i < count - 1; i++)
		{
			gk_check_interrupts_at(i);
			if (!gk_gap_fits(&limit, entries[kept - 1].upto,
							 entries[i + 1].below))
				entries[kept++] = entries[i];
		}
		entries[kept] = entries[count - 1];
		draft->count = kept + 1;
	}
	gk_summary_check_count(draft);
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
 * Compresses a stream's summary at its own eps, before it is stored or sent.
 * One with at most gk_max_exact_entries(eps, min_exact) entries keeps them all.
 * The summary is not changed: the result is summary itself, or a draft in
 * scratch memory.  That draft may count as OVERGROWN_STREAMS streams.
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

/*
 * distinct.c
 *	  Estimating how many distinct values some rows have.
 *
 * This is a min-hash estimate.  Each value's hash picks a bucket and a
 * fraction, and a bucket keeps the least fraction that it has seen.  The least
 * of n random fractions is about 1/n.  While many buckets are still empty,
 * their number gives a better estimate, which is known as linear counting.
 */
#include "core/rows/distinct.h"

/* Adds fixed-width rows to an estimate.  This is a GkVisitRows. */
static void
add_keys(void *distinct, const GkRow *rows, size_t count)
{
	for (size_t i = 0; i < count; i++)
		gk_distinct_add(distinct, &(GkInput){.key = rows[i].key});
}

/* Adds rows with blobs to an estimate.  This is a GkVisitRows. */
static void
add_blobs(void *distinct, const GkRow *rows, size_t count)
{
	for (size_t i = 0; i < count; i++)
	{
		GkInput input = gk_row_input(&rows[i], true);

		gk_distinct_add(distinct, &input);
	}
}

/*
 * Starts an estimate with the rows that a spool has now, which takes a pass
 * over them.  Later rows must be given to gk_distinct_add().
 */
void
gk_distinct_init(GkDistinct *distinct, const GkSpool *spool)
{
	memset(distinct, 0xFF, sizeof(*distinct));
	gk_spool_scan(spool, gk_has_blobs(spool->type) ? add_blobs : add_keys,
				  distinct);
}

/* Returns the number of distinct values, to about a tenth.  Never returns 0. */
uint64_t
gk_distinct_estimate(const GkDistinct *distinct)
{
	const double buckets = GK_DISTINCT_BUCKETS;
	uint64_t sum = 1;
	int empty = 0;

	for (int i = 0; i < GK_DISTINCT_BUCKETS; i++)
	{
		sum += distinct->least_hashes[i];
		empty += distinct->least_hashes[i] == UINT32_MAX;
	}
	if (empty > GK_DISTINCT_BUCKETS / 16)
		return 1 + (uint64_t) (buckets * log(buckets / empty));
	return (uint64_t) (buckets * (buckets * 0x1p32 / (double) sum - 1));
}

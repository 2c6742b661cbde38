/*
 * histogram.c
 *	  gk_histogram(): a summary's weight in buckets of equal width.
 *
 * A bucket's weight is the difference between the ranks of its edges.  So it
 * includes its upper edge, and only the first includes its lower one.
 */
#include "postgres.h"

#include "common/shortest_dec.h"

#include "core/query/query.h"
#include "pg/cache/cache.h"
#include "pg/compat.h"
#include "pg/garbage.h"
#include "pg/set_result.h"
#include "pg/value/cast.h"
#include "pg/value/compare.h"

/* This many rows take seconds and a temporary file.  More must be a mistake. */
#define MAX_BUCKETS 10000000

/* Returns the upper edge of a bucket other than the last, counting from 1. */
static double
inner_edge(double min, double max, int bucket, int buckets)
{
	/* Multiplying first keeps round edges round; scale down to make room. */
	double scale = fmax(fabs(min), fabs(max)) > 1 ? 0x1p-32 : 1;

	return (min * scale + (max * scale - min * scale) * bucket / buckets) /
		   scale;
}

/* Adds the rows for this many buckets of a summary of numbers to a result. */
static void
put_buckets(ReturnSetInfo *result, const GkSummary *summary, int buckets)
{
	const GkEntry *first = &summary->entries[0];
	const GkEntry *last = &summary->entries[summary->count - 1];
	double min = gk_number_to_double(summary->type, first->value);
	double max = gk_number_to_double(summary->type, last->value);
	MemoryContext garbage = gk_create_garbage_context();
	double low = min;
	double before = 0;

	if (!isfinite(min) || !isfinite(max))
		ereport(ERROR,
				errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("cannot divide the range from %s to %s into buckets of equal width",
					   double_to_shortest_decimal(min),
					   double_to_shortest_decimal(max)),
				errhint("Call gk_ranks() with edges of your own."));

	for (int bucket = 1; bucket < buckets; bucket++)
	{
		MemoryContext caller = MemoryContextSwitchTo(garbage);
		double high =
			fmin(fmax(inner_edge(min, max, bucket, buckets), low), max);
		double upto = gk_weight_at(
			summary, gk_datum_position(summary, gk_storable_type(GK_FLOAT64),
									   Float8GetDatum(high), true));

		gk_put_bucket_row(result, low, high, upto - before);
		low = high;
		before = upto;
		gk_drop_garbage(garbage, caller);
	}
	MemoryContextDelete(garbage);
	gk_put_bucket_row(result, low, max, gk_total_weight(summary) - before);
}

/* gk_histogram(summary, buckets): returns a row for each bucket. */
SQL_FUNCTION(gk_summary_histogram);
Datum
gk_summary_histogram(PG_FUNCTION_ARGS)
{
	int buckets = PG_GETARG_INT32(1);
	const GkSummary *summary;

	if (buckets < 1)
		ereport(ERROR,
				errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("number of buckets %d is less than 1", buckets));
	if (buckets > MAX_BUCKETS)
		ereport(ERROR,
				errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				errmsg("number of buckets %d exceeds the maximum of %d",
					   buckets, MAX_BUCKETS),
				errhint("Ask for fewer buckets, or call gk_rank() at the edges that matter."));

	summary = gk_summary_argument(fcinfo);
	gk_check_summary_of_numbers(summary);
	put_buckets(gk_start_rows(fcinfo), summary, buckets);
	return (Datum) 0;
}

/*
 * histogram.c
 *	  gk_histogram(): a summary's weight in buckets of equal width.
 *
 * A bucket's weight is the difference between the ranks of its edges.  So it
 * includes its upper edge, and only the first includes its lower one.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "common/shortest_dec.h"
#include "funcapi.h"

#include "core/query/query.h"
#include "pg/compat.h"
#include "pg/summary/io.h"
#include "pg/value/cast.h"
#include "pg/value/compare.h"

/* This many rows take seconds and a temporary file.  More must be a mistake. */
#define MAX_BUCKETS 10000000

/* The state of gk_histogram() between two rows. */
typedef struct GkHistogram
{
	const GkSummary *summary;
	int buckets;
	double min;
	double max;
	double edge;   /* the upper edge of the last bucket returned */
	double weight; /* of all the buckets returned */
} GkHistogram;

/* Checks the arguments, and returns the state before the first bucket. */
static GkHistogram *
start_histogram(Datum datum, int buckets)
{
	GkHistogram *histogram = palloc0(sizeof(GkHistogram));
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

	summary = gk_summary_unpack(datum);
	gk_check_summary_of_numbers(summary);
	histogram->summary = summary;
	histogram->buckets = buckets;
	histogram->min =
		gk_number_to_double(summary->type, gk_quantile(summary, 0));
	histogram->max =
		gk_number_to_double(summary->type, gk_quantile(summary, 1));
	histogram->edge = histogram->min;

	if (!isfinite(histogram->min) || !isfinite(histogram->max))
		ereport(ERROR,
				errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("cannot divide the range from %s to %s into buckets of equal width",
					   double_to_shortest_decimal(histogram->min),
					   double_to_shortest_decimal(histogram->max)),
				errhint("Call gk_ranks() with edges of your own."));
	return histogram;
}

/* Returns the upper edge of a bucket other than the last, counting from 1. */
static double
inner_edge(const GkHistogram *histogram, int bucket)
{
	/* Multiplying first keeps round edges round; scale down to make room. */
	double scale =
		fmax(fabs(histogram->min), fabs(histogram->max)) > 1 ? 0x1p-32 : 1;
	double min = histogram->min * scale;
	double max = histogram->max * scale;
	double edge = (min + (max - min) * bucket / histogram->buckets) / scale;

	return fmin(fmax(edge, histogram->edge), histogram->max);
}

/* Returns the row for the next bucket, whose number counts from 1. */
static Datum
next_bucket(GkHistogram *histogram, int bucket, TupleDesc columns)
{
	const GkSummary *summary = histogram->summary;
	double edge = histogram->max;
	size_t position = summary->count;
	double weight;
	Datum values[3];
	bool nulls[3] = {false, false, false};

	if (bucket < histogram->buckets)
	{
		edge = inner_edge(histogram, bucket);
		position = gk_datum_position(summary, gk_storable_type(GK_FLOAT64),
									 Float8GetDatum(edge));
	}
	weight = gk_weight_at(summary, position);

	values[0] = Float8GetDatum(histogram->edge);
	values[1] = Float8GetDatum(edge);
	values[2] = Float8GetDatum(weight - histogram->weight);
	histogram->edge = edge;
	histogram->weight = weight;
	return HeapTupleGetDatum(heap_form_tuple(columns, values, nulls));
}

/* gk_histogram(summary, buckets): returns a row for each bucket. */
SQL_FUNCTION(gk_summary_histogram);
Datum
gk_summary_histogram(PG_FUNCTION_ARGS)
{
	FuncCallContext *call;
	Datum row;

	if (SRF_IS_FIRSTCALL())
	{
		MemoryContext caller;
		TupleDesc columns;

		call = SRF_FIRSTCALL_INIT();
		caller = MemoryContextSwitchTo(call->multi_call_memory_ctx);
		if (get_call_result_type(fcinfo, NULL, &columns) != TYPEFUNC_COMPOSITE)
			elog(ERROR, "return type must be a row type");
		call->tuple_desc = BlessTupleDesc(columns);
		call->user_fctx =
			start_histogram(PG_GETARG_DATUM(0), PG_GETARG_INT32(1));
		call->max_calls = PG_GETARG_INT32(1);
		MemoryContextSwitchTo(caller);
	}

	call = SRF_PERCALL_SETUP();
	if (call->call_cntr == call->max_calls)
		SRF_RETURN_DONE(call);
	row = next_bucket(call->user_fctx, (int) call->call_cntr + 1,
					  call->tuple_desc);
	SRF_RETURN_NEXT(call, row);
}

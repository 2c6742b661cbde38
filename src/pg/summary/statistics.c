/*
 * statistics.c
 *	  SQL functions that describe a whole summary in one number.
 */
#include "postgres.h"

#include "common/shortest_dec.h"

#include "core/query/query.h"
#include "pg/arguments.h"
#include "pg/cache/memo.h"
#include "pg/compat.h"
#include "pg/garbage.h"
#include "pg/value/cast.h"

/*
 * Does gk_number_to_double() in a garbage context, and empties that.  This is a
 * GkToNumber.
 */
static double
convert_and_free(const GkType *type, GkValue value, void *garbage)
{
	MemoryContext caller = MemoryContextSwitchTo(garbage);
	double number = gk_number_to_double(type, value);

	gk_drop_garbage(garbage, caller);
	return number;
}

/* Computes the trimmed mean of a summary of numbers. */
static double
compute_trimmed_mean(const GkStatistic *statistic)
{
	MemoryContext garbage = gk_create_garbage_context();
	double mean =
		gk_trimmed_mean(statistic->first.cdf.summary, statistic->low_phi,
						statistic->high_phi, convert_and_free, garbage);

	MemoryContextDelete(garbage);
	return mean;
}

/* gk_trimmed_mean(): returns the mean of the quantiles between two phis. */
SQL_FUNCTION(gk_summary_trimmed_mean);
Datum
gk_summary_trimmed_mean(PG_FUNCTION_ARGS)
{
	const char *arguments = "summary, low_phi and high_phi";
	GkStatistic mean = {.compute = compute_trimmed_mean,
						.first = gk_look_up_summary(fcinfo, 0)};

	mean.low_phi = gk_check_phi(PG_GETARG_FLOAT8(1), arguments);
	mean.high_phi = gk_check_phi(PG_GETARG_FLOAT8(2), arguments);
	if (mean.low_phi >= mean.high_phi)
		ereport(ERROR,
				errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("low_phi %s is not less than high_phi %s",
					   double_to_shortest_decimal(mean.low_phi),
					   double_to_shortest_decimal(mean.high_phi)));
	gk_check_summary_of_numbers(mean.first.cdf.summary);
	PG_RETURN_FLOAT8(gk_memoized(&mean));
}

/* gk_total_weight(): returns the sum of the weights. */
SQL_FUNCTION(gk_summary_total_weight);
Datum
gk_summary_total_weight(PG_FUNCTION_ARGS)
{
	PG_RETURN_FLOAT8(gk_total_weight(gk_summary_argument(fcinfo)));
}

/* gk_count(): returns the number of rows that were counted. */
SQL_FUNCTION(gk_summary_count);
Datum
gk_summary_count(PG_FUNCTION_ARGS)
{
	PG_RETURN_INT64((int64) gk_summary_argument(fcinfo)->rows);
}

/* gk_eps(): returns the rank error that the summary promises. */
SQL_FUNCTION(gk_summary_eps);
Datum
gk_summary_eps(PG_FUNCTION_ARGS)
{
	PG_RETURN_FLOAT8(gk_summary_argument(fcinfo)->eps);
}

/* Computes the largest rank error of a summary. */
static double
compute_error(const GkStatistic *statistic)
{
	return gk_error(statistic->first.cdf.summary);
}

/* gk_error(summary): returns the largest rank error that it can really make. */
SQL_FUNCTION(gk_summary_error);
Datum
gk_summary_error(PG_FUNCTION_ARGS)
{
	GkStatistic error = {.compute = compute_error,
						 .first = gk_look_up_summary(fcinfo, 0)};

	PG_RETURN_FLOAT8(gk_memoized(&error));
}

/* gk_error(summary, phi): returns the largest rank error at that phi. */
SQL_FUNCTION(gk_summary_error_at);
Datum
gk_summary_error_at(PG_FUNCTION_ARGS)
{
	PG_RETURN_FLOAT8(
		gk_error_at(gk_summary_argument(fcinfo),
					gk_check_phi(PG_GETARG_FLOAT8(1), "summary and phi")));
}

/* gk_has_tails(): returns whether the summary keeps the tail guarantee. */
SQL_FUNCTION(gk_summary_has_tails);
Datum
gk_summary_has_tails(PG_FUNCTION_ARGS)
{
	PG_RETURN_BOOL(gk_has_tails(gk_summary_argument(fcinfo)));
}

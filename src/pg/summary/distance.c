/*
 * distance.c
 *	  gk_mad() and gk_ks_distance().
 */
#include "postgres.h"

#include "utils/builtins.h"
#include "utils/float.h"

#include "core/query/distance.h"
#include "core/query/query.h"
#include "pg/cache/memo.h"
#include "pg/compat.h"
#include "pg/garbage.h"
#include "pg/value/cast.h"
#include "pg/value/compare.h"
#include "pg/value/interpolate.h"

/* The median from which gk_mad() measures distances. */
typedef struct GkCentre
{
	const GkType *own;		 /* the summary's type */
	const GkValueType *type; /* float8 for floats, and numeric for the others */
	Datum datum;
	double rounded;		 /* the nearest double, if datum is a numeric */
	bool has_overflowed; /* has a distance been cut down to DBL_MAX? */
	MemoryContext garbage;
} GkCentre;

/*
 * Returns the double nearest to a numeric, or an infinity if it is too large.
 */
static double
nearest_double(Datum numeric)
{
	return DatumGetFloat8(
		DirectFunctionCall1(numeric_float8_no_overflow, numeric));
}

/*
 * Returns the distance of a numeric from the centre.  Subtracting before
 * rounding keeps large numbers apart that lie close.  But from a huge centre to
 * a huge value of the other sign, even a numeric would overflow.
 */
static double
numeric_distance(Datum a, const GkCentre *centre)
{
	if (isinf(centre->rounded) &&
		(nearest_double(a) < 0) != (centre->rounded < 0))
		return INFINITY;
	return fabs(
		nearest_double(DirectFunctionCall2(numeric_sub, a, centre->datum)));
}

/*
 * Returns a value's distance from the centre.  This is a GkDistance.  One that
 * no double can hold becomes DBL_MAX, which does no harm unless it is the
 * answer.
 */
static double
distance_from_centre(GkValue value, void *arg)
{
	GkCentre *centre = arg;
	MemoryContext caller = MemoryContextSwitchTo(centre->garbage);
	Datum datum = gk_cast_value(centre->own, centre->type, value);
	double distance =
		gk_is_float(centre->type)
			? fabs(DatumGetFloat8(datum) - DatumGetFloat8(centre->datum))
			: numeric_distance(datum, centre);

	if (isinf(distance) && gk_is_finite(centre->type, datum))
	{
		centre->has_overflowed = true;
		distance = DBL_MAX;
	}
	gk_drop_garbage(centre->garbage, caller);
	return distance;
}

/* Computes the median absolute deviation of a summary of numbers. */
static double
compute_mad(const GkStatistic *statistic)
{
	const GkSummary *summary = statistic->first.cdf.summary;
	bool is_float = gk_is_float(gk_value_type_of(summary->type));
	GkAnswer median = gk_find_quantile(&statistic->first.cdf, GK_MID, 0.5);
	GkCentre centre = {
		.own = summary->type,
		.type = gk_storable_type(is_float ? GK_FLOAT64 : GK_NUMERIC)};
	double mad;

	centre.datum = gk_answer_to_datum(&median, summary->type, centre.type);
	if (!gk_is_finite(centre.type, centre.datum))
		return get_float8_nan();
	if (!is_float)
		centre.rounded = nearest_double(centre.datum);

	centre.garbage = gk_create_garbage_context();
	mad = gk_median_distance(summary, gk_position(summary, median.low),
							 distance_from_centre, &centre);
	MemoryContextDelete(centre.garbage);

	if (centre.has_overflowed && isfinite(mad) && mad >= DBL_MAX / 2)
		float_overflow_error();
	return mad;
}

/* gk_mad(summary): returns the median absolute deviation. */
SQL_FUNCTION(gk_summary_mad);
Datum
gk_summary_mad(PG_FUNCTION_ARGS)
{
	GkStatistic mad = {.compute = compute_mad,
					   .first = gk_look_up_summary(fcinfo, 0)};

	gk_check_summary_of_numbers(mad.first.cdf.summary);
	PG_RETURN_FLOAT8(gk_memoized(&mad));
}

/*
 * Does gk_compare_values() in a garbage context, and empties that.  This is a
 * GkCompareAcross.
 */
static int
compare_and_free(const GkType *a_type, GkValue a, const GkType *b_type,
				 GkValue b, void *garbage)
{
	MemoryContext caller = MemoryContextSwitchTo(garbage);
	int order = gk_compare_values(a_type, a, b_type, b);

	gk_drop_garbage(garbage, caller);
	return order;
}

/* Computes the Kolmogorov-Smirnov distance of two comparable summaries. */
static double
compute_ks_distance(const GkStatistic *statistic)
{
	MemoryContext garbage = gk_create_garbage_context();
	double distance = gk_ks_distance(statistic->first.cdf.summary,
									 statistic->second.cdf.summary,
									 compare_and_free, garbage);

	MemoryContextDelete(garbage);
	return distance;
}

/* gk_ks_distance(a, b): returns the Kolmogorov-Smirnov distance. */
SQL_FUNCTION(gk_summary_ks_distance);
Datum
gk_summary_ks_distance(PG_FUNCTION_ARGS)
{
	GkStatistic distance = {.compute = compute_ks_distance};
	const GkValueType *first;
	const GkValueType *second;

	distance.first = gk_look_up_summary(fcinfo, 0);
	distance.second = gk_look_up_summary(fcinfo, 1);
	first = gk_value_type_of(distance.first.cdf.type);
	second = gk_value_type_of(distance.second.cdf.type);
	if (!gk_can_compare(first, second))
		ereport(ERROR,
				errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("cannot compare a summary of type %s with one of type %s",
					   first->name, second->name));
	PG_RETURN_FLOAT8(gk_memoized(&distance));
}

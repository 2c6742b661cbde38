/*
 * distance.c
 *	  gk_mad() and gk_ks_distance().
 */
#include "postgres.h"

#include "utils/builtins.h"
#include "utils/float.h"

#include "core/read/distance.h"
#include "core/read/query.h"
#include "pg/arguments.h"
#include "pg/compat.h"
#include "pg/summary/cache.h"
#include "pg/value/blend.h"
#include "pg/value/cast.h"

typedef struct Centre
{
	const GkType *own;	   /* the summary's type */
	const ValueType *type; /* float8 for floats, and numeric for the others */
	Datum datum;
} Centre;

/* Subtracting before rounding keeps large numbers that lie close apart. */
static double
distance_from_centre(GkValue value, void *arg)
{
	const Centre *centre = arg;
	Datum datum = cast_value(centre->own, centre->type, value);

	if (is_float(centre->type))
		return fabs(DatumGetFloat8(datum) - DatumGetFloat8(centre->datum));
	return fabs(DatumGetFloat8(DirectFunctionCall1(
		numeric_float8,
		DirectFunctionCall2(numeric_sub, datum, centre->datum))));
}

SQL_FUNCTION(gk_summary_mad);
Datum
gk_summary_mad(PG_FUNCTION_ARGS)
{
	const GkRanking *ranking =
		cached_ranking(call_state(fcinfo, sizeof(SummaryCache)), fcinfo, 0);
	const GkSummary *summary = ranking->summary;
	Centre centre = {summary->type,
					 storable_type(is_float(value_type_of(summary->type))
									   ? GK_FLOAT64
									   : GK_NUMERIC)};
	GkAnswer median = gk_read(ranking, GK_MID, 0.5);

	check_summary_of_numbers(summary);
	centre.datum = answer_to_datum(&median, summary->type, centre.type);
	if (!is_finite(centre.type, centre.datum))
		PG_RETURN_FLOAT8(get_float8_nan());
	PG_RETURN_FLOAT8(gk_median_distance(summary,
										gk_position(summary, median.low),
										distance_from_centre, &centre));
}

SQL_FUNCTION(gk_summary_ks_distance);
Datum
gk_summary_ks_distance(PG_FUNCTION_ARGS)
{
	SummaryCache *caches = call_state(fcinfo, 2 * sizeof(SummaryCache));

	PG_RETURN_FLOAT8(
		gk_ks_distance(cached_ranking(&caches[0], fcinfo, 0)->summary,
					   cached_ranking(&caches[1], fcinfo, 1)->summary));
}

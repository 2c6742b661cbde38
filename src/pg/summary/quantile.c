/*
 * quantile.c
 *	  SQL functions that return a summary's quantiles.
 *
 * Their arguments are (summary, phi [, NULL::T]).  In C, names such as
 * gk_quantile_bounds() belong to the core.  So the entry points here are called
 * gk_summary_quantile_bounds() and so on.
 */
#include "postgres.h"

#include "utils/datum.h"

#include "core/query/query.h"
#include "pg/arguments.h"
#include "pg/cache/cache.h"
#include "pg/compat.h"
#include "pg/value/cast.h"
#include "pg/value/interpolate.h"
#include "pg/value/result.h"

/* The optional argument whose type is the type of the result. */
#define TYPE_ARG 2

/* The fn_extra of these functions. */
typedef struct GkQuantileCall
{
	GkResultType result;
	TupleDesc columns;		 /* see gk_bounds_row() */
	GkQuantileSource source; /* has no summary if this row's, or phi, is NULL */
} GkQuantileCall;

/* Returns fn_extra, set up for this row, after checking types and weights. */
static GkQuantileCall *
start_call(FunctionCallInfo fcinfo, GkMethod method)
{
	GkQuantileCall *call = gk_fn_extra(fcinfo, sizeof(GkQuantileCall));
	GkDecoded decoded;

	gk_result_type_init(&call->result, fcinfo, TYPE_ARG);
	call->source = (GkQuantileSource){method, call->result.base};
	if (PG_ARGISNULL(0) || PG_ARGISNULL(1))
		return call;

	decoded = gk_look_up_summary(fcinfo, 0);
	call->source.cdf = decoded.cdf;
	gk_check_result_type(&call->result, call->source.cdf.type,
						 gk_method_interpolates(method));

	if (method == GK_CONT && !decoded.has_integral_weights)
		ereport(ERROR,
				errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("summary has weights that are not integers"),
				gk_suggest_hazen("s", call->result.base));
	return call;
}

/* Returns NULL, after checking that a domain as the result type allows it. */
static Datum
null_result(FunctionCallInfo fcinfo, GkQuantileCall *call)
{
	gk_check_null_result(&call->result);
	PG_RETURN_NULL();
}

/*
 * Returns a copy of an answer.  A domain's constraints can run SQL that evicts
 * the summary from the cache.  So all answers are copied before any is checked.
 */
static Datum
copy_of(const GkQuantileCall *call, Datum datum)
{
	return datumCopy(datum, call->result.base->typbyval,
					 call->result.base->typlen);
}

/* Like copy_of(), after casting a value to the result's base type. */
static Datum
copy_of_value(const GkQuantileCall *call, GkValue value)
{
	return copy_of(
		call, gk_cast_value(call->source.cdf.type, call->result.base, value));
}

/* Casts an answer to the result's domain.  This is a GkElementMapper. */
static Datum
element_result(Datum element, void *result)
{
	return gk_make_result(result, element);
}

/* gk_quantile(), and its forms for the other methods: returns one quantile. */
static Datum
quantile_result(FunctionCallInfo fcinfo, GkMethod method)
{
	GkQuantileCall *call = start_call(fcinfo, method);

	if (call->source.cdf.summary == NULL)
		return null_result(fcinfo, call);
	return gk_make_result(
		&call->result,
		copy_of(call, gk_quantile_at(PG_GETARG_DATUM(1), &call->source)));
}

SQL_VARIANT(gk_summary_quantile, quantile_result, GK_LOWER)
SQL_VARIANT(gk_summary_quantile_upper, quantile_result, GK_UPPER)
SQL_VARIANT(gk_summary_quantile_mid, quantile_result, GK_MID)
SQL_VARIANT(gk_summary_quantile_cont, quantile_result, GK_CONT)
SQL_VARIANT(gk_summary_quantile_hazen, quantile_result, GK_HAZEN)

/* gk_quantiles(), and its other forms: returns a quantile for each phi. */
static Datum
quantiles_result(FunctionCallInfo fcinfo, GkMethod method)
{
	GkQuantileCall *call = start_call(fcinfo, method);
	const GkValueType *base = call->result.base;
	ArrayType *answers;

	if (call->source.cdf.summary == NULL)
		PG_RETURN_NULL();
	answers =
		gk_map_array(PG_GETARG_ARRAYTYPE_P(1), gk_storable_type(GK_FLOAT64),
					 base, gk_quantile_at, &call->source);
	if (call->result.oid != base->oid)
	{
		/* A domain is laid out like its base type. */
		GkValueType domain = *base;

		domain.oid = call->result.oid;
		answers =
			gk_map_array(answers, base, &domain, element_result, &call->result);
	}
	PG_RETURN_ARRAYTYPE_P(answers);
}

SQL_VARIANT(gk_summary_quantiles, quantiles_result, GK_LOWER)
SQL_VARIANT(gk_summary_quantiles_cont, quantiles_result, GK_CONT)

/* gk_quantile_bounds(): returns two values that enclose the exact quantile. */
SQL_FUNCTION(gk_summary_quantile_bounds);
Datum
gk_summary_quantile_bounds(PG_FUNCTION_ARGS)
{
	GkQuantileCall *call = start_call(fcinfo, GK_LOWER);
	GkBounds bounds;
	Datum low;
	Datum high;

	if (call->source.cdf.summary == NULL)
		return null_result(fcinfo, call);

	bounds = gk_quantile_bounds(
		call->source.cdf.summary,
		gk_check_phi(PG_GETARG_FLOAT8(1), "summary and phi"));
	low = copy_of_value(call, bounds.low);
	high = copy_of_value(call, bounds.high);
	low = gk_make_result(&call->result, low);
	high = gk_make_result(&call->result, high);
	return gk_bounds_row(fcinfo, &call->columns, low, high);
}

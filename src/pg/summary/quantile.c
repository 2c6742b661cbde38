/*
 * quantile.c
 *	  SQL functions that ask a summary for its values.
 *
 * Their arguments are (summary, phi [, NULL::T]).  The names gk_quantile() and
 * so on belong to the core in C, so the entry points here are called
 * gk_summary_quantile() and so on.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/pg_type.h"
#include "funcapi.h"
#include "utils/builtins.h"
#include "utils/datum.h"

#include "core/read/query.h"
#include "pg/arguments.h"
#include "pg/compat.h"
#include "pg/summary/cache.h"
#include "pg/value/blend.h"
#include "pg/value/cast.h"
#include "pg/value/result.h"

#define TYPE_ARG 2

/* What a call keeps from row to row. */
typedef struct GkQuantileCall
{
	GkCacheUser cache;
	GkResultType result;
	GkReading reading;
	GkRanking
		ranking; /* of this row; all zeros if its summary or phi is NULL */
} GkQuantileCall;

/* The hint names a call that works. */
static int
hint_fitting_type(const GkValueType *own, GkReading reading)
{
	static const GkTypeCode blending[] = {GK_NUMERIC, GK_FLOAT64, GK_INTERVAL,
										  GK_TIMESTAMP};
	const GkValueType *fitting = own;

	for (int i = 0; gk_reading_blends(reading) && !gk_can_blend(fitting); i++)
		if (gk_can_cast(own, gk_storable_type(blending[i])))
			fitting = gk_storable_type(blending[i]);
	return errhint("Pass NULL::%s as the third argument.", fitting->name);
}

static void
report_mismatch(FunctionCallInfo fcinfo, const GkQuantileCall *call)
{
	const GkValueType *own = gk_value_type_of(call->ranking.type);
	const GkValueType *asked = call->result.base;
	const char *message;

	if (asked != NULL && gk_can_cast(own, asked))
		message = psprintf("cannot interpolate values of type %s", asked->name);
	else if (PG_NARGS() > TYPE_ARG)
		message = psprintf("type %s does not match a summary of type %s",
						   format_type_be(call->result.oid), own->name);
	else
		message = psprintf(
			"cannot read a summary of type %s as type double precision",
			own->name);
	ereport(ERROR,
			errcode(ERRCODE_DATATYPE_MISMATCH),
			errmsg("%s", message),
			hint_fitting_type(own, call->reading));
}

static GkQuantileCall *
start_call(FunctionCallInfo fcinfo, GkReading reading)
{
	GkQuantileCall *call = gk_call_state(fcinfo, sizeof(GkQuantileCall));
	const GkValueType *asked;

	if (!OidIsValid(call->result.oid))
		gk_result_type_init(&call->result,
							PG_NARGS() > TYPE_ARG
								? gk_argument_type(fcinfo, TYPE_ARG)
								: FLOAT8OID,
							fcinfo->flinfo->fn_mcxt);
	call->reading = reading;
	call->ranking = (GkRanking){0};
	if (PG_ARGISNULL(0) || PG_ARGISNULL(1))
		return call;

	call->ranking = gk_cached_ranking(&call->cache, fcinfo, 0);
	asked = call->result.base;
	if (asked == NULL ||
		!gk_can_cast(gk_value_type_of(call->ranking.type), asked) ||
		(gk_reading_blends(reading) && !gk_can_blend(asked)))
		report_mismatch(fcinfo, call);

	if (reading == GK_CONT && !gk_has_whole_weights(call->ranking.summary))
		ereport(ERROR,
				errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("summary has weights that are not integers"),
				errdetail("A continuous quantile takes a weight as a number of repeats."),
				errhint("For any weights, use gk_quantile_mid()."));
	return call;
}

static Datum
null_result(FunctionCallInfo fcinfo, GkQuantileCall *call)
{
	gk_check_null_result(&call->result);
	PG_RETURN_NULL();
}

/*
 * A domain's constraints can run SQL that takes the summary off the shelf.  So
 * all answers are copied out of it before the first is made a result.
 */
static Datum
copy_of(const GkQuantileCall *call, Datum datum)
{
	return datumCopy(datum, call->result.base->typbyval,
					 call->result.base->typlen);
}

static Datum
copy_of_value(const GkQuantileCall *call, GkValue value)
{
	return copy_of(call,
				   gk_cast_value(call->ranking.type, call->result.base, value));
}

/* A result passed by reference may point into the summary. */
static Datum
quantile_at(Datum phi, void *arg)
{
	const GkQuantileCall *call = arg;
	GkAnswer answer = gk_read(&call->ranking, call->reading,
							  gk_check_phi(DatumGetFloat8(phi)));

	return gk_answer_to_datum(&answer, call->ranking.type, call->result.base);
}

static Datum
element_result(Datum element, void *result)
{
	return gk_make_result(result, element);
}

static Datum
read_quantile(FunctionCallInfo fcinfo, GkReading reading)
{
	GkQuantileCall *call = start_call(fcinfo, reading);

	if (call->ranking.summary == NULL)
		return null_result(fcinfo, call);
	return gk_make_result(&call->result,
						  copy_of(call, quantile_at(PG_GETARG_DATUM(1), call)));
}

SQL_FUNCTION(gk_summary_quantile);
Datum
gk_summary_quantile(PG_FUNCTION_ARGS)
{
	return read_quantile(fcinfo, GK_LOWER);
}

SQL_FUNCTION(gk_summary_quantile_upper);
Datum
gk_summary_quantile_upper(PG_FUNCTION_ARGS)
{
	return read_quantile(fcinfo, GK_UPPER);
}

SQL_FUNCTION(gk_summary_quantile_mid);
Datum
gk_summary_quantile_mid(PG_FUNCTION_ARGS)
{
	return read_quantile(fcinfo, GK_MID);
}

SQL_FUNCTION(gk_summary_quantile_cont);
Datum
gk_summary_quantile_cont(PG_FUNCTION_ARGS)
{
	return read_quantile(fcinfo, GK_CONT);
}

SQL_FUNCTION(gk_summary_quantiles);
Datum
gk_summary_quantiles(PG_FUNCTION_ARGS)
{
	GkQuantileCall *call = start_call(fcinfo, GK_LOWER);
	const GkValueType *base = call->result.base;
	ArrayType *answers;

	if (call->ranking.summary == NULL)
		PG_RETURN_NULL();
	answers =
		gk_map_array(PG_GETARG_ARRAYTYPE_P(1), gk_storable_type(GK_FLOAT64),
					 base->oid, quantile_at, call);
	if (call->result.oid != base->oid)
		answers = gk_map_array(answers, base, call->result.oid, element_result,
							   &call->result);
	PG_RETURN_ARRAYTYPE_P(answers);
}

SQL_FUNCTION(gk_summary_quantile_bounds);
Datum
gk_summary_quantile_bounds(PG_FUNCTION_ARGS)
{
	GkQuantileCall *call = start_call(fcinfo, GK_LOWER);
	GkBounds bounds;
	TupleDesc columns;
	Datum values[2];
	bool nulls[2] = {false, false};

	if (call->ranking.summary == NULL)
		return null_result(fcinfo, call);
	if (get_call_result_type(fcinfo, NULL, &columns) != TYPEFUNC_COMPOSITE)
		elog(ERROR, "return type must be a row type");

	bounds = gk_quantile_bounds(call->ranking.summary,
								gk_check_phi(PG_GETARG_FLOAT8(1)));
	values[0] = copy_of_value(call, bounds.low);
	values[1] = copy_of_value(call, bounds.high);
	for (int i = 0; i < lengthof(values); i++)
		values[i] = gk_make_result(&call->result, values[i]);
	return HeapTupleGetDatum(
		heap_form_tuple(BlessTupleDesc(columns), values, nulls));
}

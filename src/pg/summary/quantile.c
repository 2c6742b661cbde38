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
typedef struct QuantileCall
{
	SummaryCache cache;
	ResultType result;
	GkReading reading;
	const GkRanking *ranking; /* of this row; NULL if its summary or phi is */
} QuantileCall;

/* The hint names a call that works. */
static int
hint_fitting_type(const ValueType *own, GkReading reading)
{
	static const GkTypeCode blending[] = {GK_NUMERIC, GK_FLOAT64, GK_INTERVAL};

	if (!gk_reading_blends(reading))
		return errhint("Pass NULL::%s as the third argument.", own->name);
	for (int i = 0; i < lengthof(blending); i++)
		if (can_cast(own, storable_type(blending[i])))
			return hint_fitting_type(storable_type(blending[i]), GK_LOWER);
	return errhint(
		"Use gk_quantile(s, phi, NULL::%s), which does not interpolate.",
		own->name);
}

static void
report_mismatch(FunctionCallInfo fcinfo, const QuantileCall *call)
{
	const ValueType *own = value_type_of(call->ranking->type);
	const ValueType *asked = call->result.base;
	const char *message;

	if (asked != NULL && can_cast(own, asked))
		message = psprintf("cannot interpolate values of type %s", asked->name);
	else if (PG_NARGS() > TYPE_ARG)
		message = psprintf("type %s does not match a summary of type %s",
						   format_type_be(call->result.oid), own->name);
	else
		message = psprintf(
			"cannot read a summary of type %s as type double precision",
			own->name);
	ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH), errmsg("%s", message),
			hint_fitting_type(own, call->reading));
}

static QuantileCall *
start_call(FunctionCallInfo fcinfo, GkReading reading)
{
	QuantileCall *call = call_state(fcinfo, sizeof(QuantileCall));
	const ValueType *asked;

	if (!OidIsValid(call->result.oid))
		result_type_init(&call->result,
						 PG_NARGS() > TYPE_ARG ? argument_type(fcinfo, TYPE_ARG)
											   : FLOAT8OID,
						 fcinfo->flinfo->fn_mcxt);
	call->reading = reading;
	call->ranking = NULL;
	if (PG_ARGISNULL(0) || PG_ARGISNULL(1))
		return call;

	call->ranking = cached_ranking(&call->cache, fcinfo, 0);
	asked = call->result.base;
	if (asked == NULL || !can_cast(value_type_of(call->ranking->type), asked) ||
		(gk_reading_blends(reading) && !can_blend(asked)))
		report_mismatch(fcinfo, call);

	if (reading == GK_CONT && !gk_has_whole_weights(call->ranking->summary))
		ereport(
			ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("summary has weights that are not whole numbers"),
			errdetail(
				"A continuous quantile takes a weight as a number of repeats."),
			errhint("For any weights, use gk_quantile_mid()."));
	return call;
}

static Datum
null_result(FunctionCallInfo fcinfo, QuantileCall *call)
{
	check_null_result(&call->result);
	PG_RETURN_NULL();
}

static Datum
value_result(QuantileCall *call, GkValue value)
{
	return make_result(&call->result, cast_value(call->ranking->type,
												 call->result.base, value));
}

/* A result passed by reference may point into the summary. */
static Datum
quantile_at(Datum phi, void *arg)
{
	QuantileCall *call = arg;
	GkAnswer answer =
		gk_read(call->ranking, call->reading, check_phi(DatumGetFloat8(phi)));

	return make_result(
		&call->result,
		answer_to_datum(&answer, call->ranking->type, call->result.base));
}

static Datum
read_quantile(FunctionCallInfo fcinfo, GkReading reading)
{
	QuantileCall *call = start_call(fcinfo, reading);

	if (call->ranking == NULL)
		return null_result(fcinfo, call);
	return datumCopy(quantile_at(PG_GETARG_DATUM(1), call),
					 call->result.base->typbyval, call->result.base->typlen);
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
	QuantileCall *call = start_call(fcinfo, GK_LOWER);

	if (call->ranking == NULL)
		PG_RETURN_NULL();
	PG_RETURN_ARRAYTYPE_P(map_array(PG_GETARG_ARRAYTYPE_P(1),
									storable_type(GK_FLOAT64), call->result.oid,
									quantile_at, call));
}

SQL_FUNCTION(gk_summary_quantile_bounds);
Datum
gk_summary_quantile_bounds(PG_FUNCTION_ARGS)
{
	QuantileCall *call = start_call(fcinfo, GK_LOWER);
	GkBounds bounds;
	TupleDesc columns;
	Datum values[2];
	bool nulls[2] = {false, false};

	if (call->ranking == NULL)
		return null_result(fcinfo, call);
	if (get_call_result_type(fcinfo, NULL, &columns) != TYPEFUNC_COMPOSITE)
		elog(ERROR, "return type must be a row type");

	bounds = gk_quantile_bounds(call->ranking->summary,
								check_phi(PG_GETARG_FLOAT8(1)));
	values[0] = value_result(call, bounds.low);
	values[1] = value_result(call, bounds.high);
	return HeapTupleGetDatum(
		heap_form_tuple(BlessTupleDesc(columns), values, nulls));
}

/*
 * final.c
 *	  Final functions of the aggregates over rows.
 *
 * A state may have come from anyone; see state_header.c.  Only a final
 * function has the aggregate's types in its declaration, so the state is
 * checked against them here.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "common/shortest_dec.h"
#include "utils/datum.h"
#include "utils/lsyscache.h"

#include "core/summary/compress.h"
#include "pg/advice.h"
#include "pg/aggregate/state.h"
#include "pg/arguments.h"
#include "pg/compat.h"
#include "pg/handover/state_header.h"
#include "pg/summary/io.h"
#include "pg/value/interpolate.h"

/* A final function's fn_extra. */
typedef struct GkFinalCall
{
	bool knows_type;
	GkTypeCode type;
	bool takes_array;
} GkFinalCall;

/*
 * Warns, once for each call, if eps looks like a percentile: a median takes no
 * phi, and tdigest takes its accuracy first.  This is not the transition
 * function's task, since every worker would then warn.
 */
static void
warn_of_large_eps(FunctionCallInfo fcinfo, const GkAggArgs *args)
{
	const GkSignature *signature = &gk_signatures[args->id];

	if (args->eps < GK_SUSPECT_EPS)
		return;

	/* With the two swapped, eps would be larger still. */
	if (signature->phi == GK_PHI_SCALAR && args->phi >= args->eps)
		return;
	if (!gk_advice_is_new(GK_ADVICE_EPS, gk_call_location(fcinfo)))
		return;

	if (signature->phi == GK_PHI_MEDIAN)
		ereport(WARNING,
				errmsg("eps %s of weighted_median looks like a percentile",
					   double_to_shortest_decimal(args->eps)),
				errhint("For a percentile, use weighted_quantile(value, weight, phi, eps)."));
	else
		ereport(WARNING,
				errmsg("phi %s and eps %s look swapped",
					   double_to_shortest_decimal(args->phi),
					   double_to_shortest_decimal(args->eps)),
				gk_hint_order(signature->arguments));
}

/*
 * Returns the quantile or the array that the group was asked for, from its CDF.
 * Its phi must not be NULL.  The result is in the current memory context, and
 * does not point into the CDF.
 */
Datum
gk_row_state_answer(const GkRowState *state, const GkCdf *cdf,
					FunctionCallInfo fcinfo)
{
	const GkAggArgs *args = state->args;
	GkMethod method = gk_signatures[args->id].method;
	const GkValueType *type =
		gk_method_interpolates(method) && cdf->type->code == GK_DATE
			? gk_storable_type(GK_TIMESTAMP)
			: gk_value_type_of(cdf->type);
	GkQuantileSource source = {method, type, *cdf};

	Assert(!args->is_null);

	if (args->phis != NULL)
		PG_RETURN_ARRAYTYPE_P(gk_map_array(args->phis->array,
										   gk_storable_type(GK_FLOAT64), type,
										   gk_quantile_at, &source));

	warn_of_large_eps(fcinfo, args);
	return datumCopy(gk_quantile_at(Float8GetDatum(args->phi), &source),
					 type->typbyval, type->typlen);
}

/*
 * Raises an error unless the state's values have the type of argument 1.
 * Returns the function's fn_extra.  The function must have FINALFUNC_EXTRA.
 */
static const GkFinalCall *
check_type(FunctionCallInfo fcinfo, const GkRowState *state)
{
	GkFinalCall *call = gk_fn_extra(fcinfo, sizeof(GkFinalCall));

	if (!call->knows_type)
	{
		const GkValueType *type =
			gk_find_storable_type(gk_argument_type(fcinfo, 1));
		Oid *declared;
		int count;

		get_func_signature(fcinfo->flinfo->fn_oid, &declared, &count);
		call->type = type ? type->core.code : GK_UNSTORABLE;
		call->takes_array = count > 3 && declared[3] == FLOAT8ARRAYOID;
		call->knows_type = true;
	}
	gk_check_state_matches(state->rows.type->code == call->type);
	return call;
}

/*
 * Returns the aggregate's result for a state.  In a window the state may be
 * rearranged, but it stands for the same rows afterwards.
 */
static Datum
result_of(FunctionCallInfo fcinfo, GkRowState *state)
{
	GkCdf cdf;

	if (gk_signatures[state->args->id].phi == GK_PHI_ABSENT)
	{
		gk_advise_on_summary_eps(fcinfo, state->args->eps);
		if (state->mode == GK_STATE_WINDOW_STREAM)
			gk_stream_absorb(&state->stream);
		PG_RETURN_BYTEA_P(
			gk_summary_pack(gk_compress_final(gk_row_state_summary(state), 0)));
	}
	if (state->args->is_null)
		PG_RETURN_NULL();
	cdf = gk_row_state_cdf(state);
	return gk_row_state_answer(state, &cdf, fcinfo);
}

/* The final function of the aggregate id. */
static Datum
finish(FunctionCallInfo fcinfo, GkAggregateId id)
{
	GkRowState *state = (GkRowState *) PG_GETARG_POINTER(0);

	if (PG_ARGISNULL(0))
		PG_RETURN_NULL();
	gk_check_state_matches(state->args->id == id);
	check_type(fcinfo, state);
	return result_of(fcinfo, state);
}

SQL_VARIANT(gk_summary_final, finish, GK_ID_SUMMARY)
SQL_VARIANT(gk_tail_summary_final, finish, GK_ID_TAIL_SUMMARY)
SQL_VARIANT(gk_quantile_final, finish, GK_ID_QUANTILE)
SQL_VARIANT(gk_quantiles_final, finish, GK_ID_QUANTILES)
SQL_VARIANT(gk_median_final, finish, GK_ID_MEDIAN)
SQL_VARIANT(gk_exact_median_final, finish, GK_ID_EXACT_MEDIAN)
SQL_VARIANT(gk_quantile_cont_final, finish, GK_ID_QUANTILE_CONT)
SQL_VARIANT(gk_quantiles_cont_final, finish, GK_ID_QUANTILES_CONT)

/*
 * The final function that the scripts before 0.3.0 name for all the aggregates
 * that return quantiles.  It cannot know its aggregate, so it only checks that
 * the result will have the declared type.
 */
SQL_FUNCTION(gk_quantile_finalfn);
Datum
gk_quantile_finalfn(PG_FUNCTION_ARGS)
{
	GkRowState *state = (GkRowState *) PG_GETARG_POINTER(0);
	const GkSignature *signature;

	if (PG_ARGISNULL(0))
		PG_RETURN_NULL();
	signature = &gk_signatures[state->args->id];
	gk_check_state_matches(
		signature->phi != GK_PHI_ABSENT &&
		check_type(fcinfo, state)->takes_array ==
			(signature->phi == GK_PHI_ARRAY) &&
		(!gk_method_interpolates(signature->method) ||
		 gk_can_interpolate(gk_value_type_of(state->rows.type))));
	return result_of(fcinfo, state);
}

/*
 * The final function of the aggregates that return a summary.  It is strict, so
 * it gets only a state that has rows.
 */
SQL_FUNCTION(gk_summary_finalfn);
Datum
gk_summary_finalfn(PG_FUNCTION_ARGS)
{
	GkRowState *state = (GkRowState *) PG_GETARG_POINTER(0);

	gk_check_state_matches(gk_signatures[state->args->id].phi == GK_PHI_ABSENT);
	return result_of(fcinfo, state);
}

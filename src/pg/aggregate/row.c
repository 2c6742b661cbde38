/*
 * row.c
 *	  Checking the arguments of a transition function.
 */
#include "postgres.h"

#include "common/shortest_dec.h"

#include "pg/advice.h"
#include "pg/aggregate/row.h"
#include "pg/arguments.h"
#include "pg/compat.h"
#include "pg/value/interpolate.h"

/*
 * Returns the type of argument 1, or raises an error if the aggregate id cannot
 * take it.  This is slow and allocates in fn_mcxt, so call it once for each
 * call.
 */
const GkValueType *
gk_row_value_type(FunctionCallInfo fcinfo, GkAggregateId id)
{
	Oid oid = gk_argument_type(fcinfo, 1);
	const GkValueType *type = gk_signatures[id].phi == GK_PHI_ABSENT
								  ? gk_require_storable_type(oid)
								  : gk_find_storable_type(oid);

	if (type != NULL)
		return type;
	if (gk_is_summary_type(oid) &&
		gk_advice_is_new(GK_ADVICE_SUMMARY, gk_call_location(fcinfo)))
		ereport(WARNING,
				errmsg("quantile of a gk_summary column picks one of the summaries, not a value"),
				errhint("For a quantile of the values in the summaries, use gk_quantile(gk_merge(s), phi)."));
	return gk_require_sortable_type(oid, PG_GET_COLLATION(),
									fcinfo->flinfo->fn_mcxt);
}

/*
 * Like gk_row_is_counted(), but GK_CONT also insists on an integral weight.
 * type is that of the row's value.
 */
static bool
row_counts(FunctionCallInfo fcinfo, GkAggregateId id, const GkValueType *type)
{
	double weight;

	if (!gk_row_is_counted(fcinfo))
		return false;
	weight = PG_GETARG_FLOAT8(2);
	if (gk_signatures[id].method == GK_CONT && weight != floor(weight))
		ereport(ERROR,
				errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("weight %s is not an integer",
					   double_to_shortest_decimal(weight)),
				gk_suggest_hazen("gk_tail_summary(value, weight, eps)",
								 type));
	return true;
}

/*
 * Checks a group's first row, and raises an error for a bad weight, phi or eps.
 * If the row counts, returns an empty state for the caller to add it to.  That
 * is in the aggregate's memory context, and lasts until the executor resets it.
 * Otherwise returns NULL.  type comes from gk_row_value_type().
 */
GkRowState *
gk_row_start_state(FunctionCallInfo fcinfo, GkAggregateId id,
				   const GkValueType *type)
{
	GkAggShared *shared = gk_shared_for(fcinfo);
	bool counts = row_counts(fcinfo, id, type);
	GkAggArgs args = gk_agg_args_start(fcinfo, id, counts, shared->args);

	if (!counts)
		return NULL;
	return gk_row_state_create(fcinfo, &type->core,
							   gk_shared_args(shared, &args));
}

/*
 * Does a later row count?  A bad weight is an error.  So is a row that counts,
 * but does not have the group's phi and eps.
 */
bool
gk_row_joins_state(FunctionCallInfo fcinfo, const GkRowState *state)
{
	if (!row_counts(fcinfo, state->args->id,
					gk_value_type_of(state->rows.type)))
		return false;
	gk_agg_args_check_row(state->args, fcinfo);
	return true;
}

/*
 * Adds a copy of the current row, which has been checked, to a state.  Returns
 * the state as a Datum.
 */
Datum
gk_row_add(FunctionCallInfo fcinfo, GkRowState *state)
{
	GkValueBuffer buffer;
	GkInput input =
		gk_datum_to_input(gk_value_type_of(state->rows.type),
						  PG_GETARG_DATUM(1), PG_GETARG_FLOAT8(2), &buffer);

	gk_row_state_add(state, &input);
	PG_RETURN_POINTER(state);
}

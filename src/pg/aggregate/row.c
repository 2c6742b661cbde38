/*
 * row.c
 *	  Checking the arguments of a transition function.
 */
#include "postgres.h"

#include "common/shortest_dec.h"

#include "pg/aggregate/row.h"
#include "pg/arguments.h"
#include "pg/compat.h"

/* This is slow, and allocates for as long as the query lasts. */
const ValueType *
row_value_type(FunctionCallInfo fcinfo, AggregateId id)
{
	Oid oid = argument_type(fcinfo, 1);
	const ValueType *type = signatures[id].phi == PHI_ABSENT
								? require_storable_type(oid)
								: find_storable_type(oid);

	if (type != NULL)
		return type;
	return require_sortable_type(oid, PG_GET_COLLATION(),
								 fcinfo->flinfo->fn_mcxt);
}

/* row_is_counted(), with the aggregate's own check on the weight. */
static bool
row_counts(FunctionCallInfo fcinfo, AggregateId id)
{
	double weight;

	if (!row_is_counted(fcinfo))
		return false;
	weight = PG_GETARG_FLOAT8(2);
	if (signatures[id].reading == GK_CONT && weight != floor(weight))
		ereport(
			ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("weight %s is not a whole number",
				   double_to_shortest_decimal(weight)),
			errdetail(
				"A continuous quantile takes a weight as a number of repeats."),
			errhint(
				"For any weights, use gk_quantile_mid(gk_tail_summary(value, weight, eps), phi)."));
	return true;
}

/* Makes an empty state if this row counts. */
RowState *
row_start_state(FunctionCallInfo fcinfo, AggregateId id, const ValueType *type)
{
	Storage *storage = storage_for(fcinfo);
	bool counts = row_counts(fcinfo, id);
	Request request = request_start(fcinfo, id, counts, storage->phis);

	return counts ? row_state_create(fcinfo, storage, &type->core, request)
				  : NULL;
}

/* Whether a later row counts.  If so, its phi and eps must be the state's. */
bool
row_joins_state(FunctionCallInfo fcinfo, const RowState *state)
{
	if (!row_counts(fcinfo, state->request.id))
		return false;
	request_check_row(&state->request, fcinfo);
	return true;
}

/* For a row that has been checked.  Returns the state. */
Datum
row_add(FunctionCallInfo fcinfo, RowState *state)
{
	ValueRoom room;
	GkInput input =
		datum_to_input(value_type_of(state->rows.type), PG_GETARG_DATUM(1),
					   PG_GETARG_FLOAT8(2), &room);

	row_state_add(state, &input);
	PG_RETURN_POINTER(state);
}

/*
 * row.h
 *	  The arguments of a transition function.
 *
 * They are (state, value, weight, [phi,] [eps]).
 */
#ifndef GK_AGGREGATE_ROW_H
#define GK_AGGREGATE_ROW_H

#include "pg/aggregate/state.h"
#include "pg/value/type.h"

extern const ValueType *row_value_type(FunctionCallInfo fcinfo, AggregateId id);
extern RowState *row_start_state(FunctionCallInfo fcinfo, AggregateId id,
								 const ValueType *type);
extern bool row_joins_state(FunctionCallInfo fcinfo, const RowState *state);
extern Datum row_add(FunctionCallInfo fcinfo, RowState *state);

/*
 * A quick row_joins_state(), true only if the row counts and is as the rows
 * before it.  Argument 0 may be NULL, and state is not read then.
 */
static pg_attribute_always_inline bool
row_is_ordinary(FunctionCallInfo fcinfo, AggregateId id, const RowState *state)
{
	return !(PG_ARGISNULL(0) | PG_ARGISNULL(1) | PG_ARGISNULL(2)) &&
		   request_is_repeated(&state->request, fcinfo, id) &&
		   weight_is_ordinary(PG_GETARG_FLOAT8(2)) &&
		   (signatures[id].reading != GK_CONT ||
			gk_is_whole(PG_GETARG_FLOAT8(2)));
}

#endif /* GK_AGGREGATE_ROW_H */

/*
 * row.h
 *	  Checking the arguments of a transition function.
 *
 * They are (state, value, weight, [phi,] [eps]).
 */
#ifndef GK_AGGREGATE_ROW_H
#define GK_AGGREGATE_ROW_H

#include "pg/aggregate/state.h"
#include "pg/value/type.h"

extern const GkValueType *gk_row_value_type(FunctionCallInfo fcinfo,
											GkAggregateId id);
extern GkRowState *gk_row_start_state(FunctionCallInfo fcinfo, GkAggregateId id,
									  const GkValueType *type);
extern bool gk_row_joins_state(FunctionCallInfo fcinfo,
							   const GkRowState *state);
extern Datum gk_row_add(FunctionCallInfo fcinfo, GkRowState *state);

/*
 * The fast path of gk_row_joins_state(): returns true if the row plainly counts
 * and has the group's phi and eps.  If argument 0 is NULL, it returns false
 * without looking at state.
 */
static pg_attribute_always_inline bool
gk_row_is_ordinary(FunctionCallInfo fcinfo, GkAggregateId id,
				   const GkRowState *state)
{
	return !(PG_ARGISNULL(0) | PG_ARGISNULL(1) | PG_ARGISNULL(2)) &&
		   gk_agg_args_repeated(state->args, fcinfo, id) &&
		   gk_weight_is_ordinary(PG_GETARG_FLOAT8(2)) &&
		   (gk_signatures[id].method != GK_CONT ||
			gk_is_integral(PG_GETARG_FLOAT8(2)));
}

#endif /* GK_AGGREGATE_ROW_H */

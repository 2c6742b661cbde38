/*
 * moving.c
 *	  The aggregates over rows, in a frame whose start moves.
 *
 * The frame's rows are in a tree for as long as strategy.c says to hold them.
 * After that they are in an ordinary state.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "pg/aggregate/row.h"
#include "pg/aggregate/strategy.h"
#include "pg/arena.h"
#include "pg/arguments.h"
#include "pg/compat.h"

/* A moving transition function's fn_extra. */
typedef struct GkMovingCall
{
	const GkValueType *type;
	GkFrameHistory history;
} GkMovingCall;

/*
 * The state of a moving aggregate.  Unlike a GkRowState it can be empty, since
 * the executor insists on a state even while every row has been skipped.
 */
typedef struct GkMovingState
{
	GkRowState *rows; /* has no rows while holding; NULL if none count */
	GkSlidingFrame frame;
	GkFrameStrategy strategy;
} GkMovingState;

/* Returns an empty state, in the aggregate's memory context. */
static GkMovingState *
moving_state_create(FunctionCallInfo fcinfo, GkAggregateId id)
{
	MemoryContext context = gk_aggregate_context(fcinfo);
	GkMovingCall *call = gk_fn_extra(fcinfo, sizeof(GkMovingCall));
	GkMovingState *state =
		MemoryContextAllocZero(context, sizeof(GkMovingState));
	MemoryContext blob_context;

	if (call->type == NULL)
		call->type = gk_row_value_type(fcinfo, id);
	gk_strategy_start(&state->strategy, &call->history, fcinfo);

	/* Limit the size of the blocks, since the last may be mostly empty. */
	if (state->strategy.holds)
		context = AllocSetContextCreate(
			context, "gkquant frame", ALLOCSET_DEFAULT_MINSIZE,
			ALLOCSET_DEFAULT_INITSIZE, (Size) 128 * 1024);
	blob_context = state->strategy.holds && gk_has_blobs(&call->type->core)
					   ? GENERATION_CONTEXT_CREATE(context, "gkquant frame")
					   : context;
	gk_sliding_init(&state->frame, gk_arena_of(context),
					gk_arena_of(blob_context), &call->type->core);
	return state;
}

/* Adds a row of the tree to a GkRowState.  This is a GkVisit. */
static void
add_to_state(void *state, GkValue value, double weight)
{
	GkInput input = gk_input(value, weight);

	gk_row_state_add(state, &input);
}

/* The moving transition function of the aggregate id. */
static pg_attribute_always_inline Datum
moving_transition(FunctionCallInfo fcinfo, GkAggregateId id)
{
	GkMovingState *state = PG_ARGISNULL(0)
							   ? moving_state_create(fcinfo, id)
							   : (GkMovingState *) PG_GETARG_POINTER(0);
	const GkValueType *type = gk_value_type_of(state->frame.tree.type);

	if (state->rows == NULL)
	{
		state->rows = gk_row_start_state(fcinfo, id, type);
		if (state->rows == NULL)
			PG_RETURN_POINTER(state);
	}
	else if (!gk_row_is_ordinary(fcinfo, id, state->rows) &&
			 !gk_row_joins_state(fcinfo, state->rows))
		PG_RETURN_POINTER(state);

	if (!state->strategy.holds)
		gk_row_add(fcinfo, state->rows);
	else
	{
		gk_sliding_add(&state->frame,
					   gk_datum_to_value(type, PG_GETARG_DATUM(1)),
					   PG_GETARG_FLOAT8(2));
		if (gk_strategy_stops_holding(&state->strategy, state->frame.tree.rows))
		{
			gk_tree_walk(&state->frame.tree, add_to_state, state->rows);
			MemoryContextReset((MemoryContext) state->frame.tree.arena);
		}
	}
	PG_RETURN_POINTER(state);
}

SQL_VARIANT(gk_quantile_mtransfn, moving_transition, GK_ID_QUANTILE)
SQL_VARIANT(gk_quantiles_mtransfn, moving_transition, GK_ID_QUANTILES)
SQL_VARIANT(gk_median_mtransfn, moving_transition, GK_ID_MEDIAN)
SQL_VARIANT(gk_exact_median_mtransfn, moving_transition, GK_ID_EXACT_MEDIAN)
SQL_VARIANT(gk_quantile_cont_mtransfn, moving_transition, GK_ID_QUANTILE_CONT)
SQL_VARIANT(gk_quantiles_cont_mtransfn, moving_transition, GK_ID_QUANTILES_CONT)

/* The inverse function: removes the oldest row, or asks for a rebuild. */
SQL_FUNCTION(gk_moving_invfn);
Datum
gk_moving_invfn(PG_FUNCTION_ARGS)
{
	GkMovingState *state = (GkMovingState *) PG_GETARG_POINTER(0);
	GkValue value;

	if (PG_ARGISNULL(0))
		PG_RETURN_NULL();
	if (!gk_row_is_counted(fcinfo))
		PG_RETURN_POINTER(state);

	value = gk_datum_to_value(gk_value_type_of(state->frame.tree.type),
							  PG_GETARG_DATUM(1));
	if (!state->strategy.holds || !gk_sliding_remove(&state->frame, value))
		return gk_strategy_rebuild(&state->strategy, fcinfo);

	/* The next row to count may bring another phi or eps. */
	if (state->frame.tree.rows == 0)
	{
		gk_row_state_free(state->rows);
		state->rows = NULL;
	}
	PG_RETURN_POINTER(state);
}

/* The moving final function: returns the quantiles of the frame. */
SQL_FUNCTION(gk_moving_finalfn);
Datum
gk_moving_finalfn(PG_FUNCTION_ARGS)
{
	GkMovingState *state = (GkMovingState *) PG_GETARG_POINTER(0);
	GkCdf cdf;

	if (PG_ARGISNULL(0))
		PG_RETURN_NULL();
	gk_strategy_end_advance(&state->strategy);
	if (state->rows == NULL || state->rows->args->is_null)
		PG_RETURN_NULL();
	cdf = state->strategy.holds ? gk_tree_cdf(&state->frame.tree)
								: gk_row_state_cdf(state->rows);
	return gk_row_state_answer(state->rows, &cdf, fcinfo);
}

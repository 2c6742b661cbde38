/*
 * merge_moving.c
 *	  gk_merge() in a frame whose start moves.
 */
#include "postgres.h"

#include "core/merge/queue.h"
#include "pg/advice.h"
#include "pg/aggregate/strategy.h"
#include "pg/arena.h"
#include "pg/arguments.h"
#include "pg/compat.h"
#include "pg/executor.h"
#include "pg/summary/io.h"

/* The state of gk_merge() as a moving aggregate. */
typedef struct GkMovingMerge
{
	GkQueue queue;
	GkFrameStrategy strategy;
} GkMovingMerge;

/* The moving transition function: adds a summary to the frame. */
SQL_FUNCTION(gk_merge_mtransfn);
Datum
gk_merge_mtransfn(PG_FUNCTION_ARGS)
{
	GkMovingMerge *state = (GkMovingMerge *) PG_GETARG_POINTER(0);

	if (PG_ARGISNULL(0))
	{
		MemoryContext context = gk_aggregate_context(fcinfo);

		state = MemoryContextAlloc(context, sizeof(GkMovingMerge));
		gk_queue_init(&state->queue, gk_arena_of(context));
		gk_strategy_start(&state->strategy,
						  gk_fn_extra(fcinfo, sizeof(GkFrameHistory)), fcinfo);
		if (!state->strategy.holds)
			gk_queue_stop_holding(&state->queue);
	}

	if (!PG_ARGISNULL(1))
	{
		gk_queue_push(&state->queue,
					  gk_prepare_input(gk_summary_unpack(PG_GETARG_DATUM(1))));
		if (state->strategy.holds &&
			gk_strategy_stops_holding(&state->strategy, state->queue.length))
			gk_queue_stop_holding(&state->queue);
	}
	PG_RETURN_POINTER(state);
}

/* The inverse function: removes the oldest summary, or asks for a rebuild. */
SQL_FUNCTION(gk_merge_minvfn);
Datum
gk_merge_minvfn(PG_FUNCTION_ARGS)
{
	GkMovingMerge *state = (GkMovingMerge *) PG_GETARG_POINTER(0);

	if (PG_ARGISNULL(0))
		PG_RETURN_NULL();
	if (PG_ARGISNULL(1))
		PG_RETURN_POINTER(state);
	if (!state->strategy.holds || state->queue.length == 0)
		return gk_strategy_rebuild(&state->strategy, fcinfo);
	gk_queue_pop(&state->queue);
	PG_RETURN_POINTER(state);
}

/* The moving final function: returns the merge of the frame. */
SQL_FUNCTION(gk_merge_mfinalfn);
Datum
gk_merge_mfinalfn(PG_FUNCTION_ARGS)
{
	GkMovingMerge *state = (GkMovingMerge *) PG_GETARG_POINTER(0);
	const GkSummary *summary = gk_queue_result(&state->queue);

	gk_strategy_end_advance(&state->strategy);
	if (summary == NULL)
		PG_RETURN_NULL();
	gk_advise_on_tails(summary, gk_call_location(fcinfo));
	PG_RETURN_BYTEA_P(gk_summary_pack(gk_settle(summary, true)));
}

/*
 * strategy.c
 *	  Whether a moving aggregate should hold its frame's rows.
 *
 * A frame that slides by a row at a time must hold them all, to be fast.  One
 * that jumps, say ten days of rows ordered by date, is cheap to rebuild at each
 * step, and then needs only a summary's memory.
 *
 * A ROWS frame always slides.  With RANGE and GROUPS it depends on the data, so
 * a state starts out holding, and lets go when rows arrive in a jump.  After
 * that its inverse function has the executor rebuild the frame.  A long first
 * frame looks like a jump too, so if the next few steps are small, the state
 * that is rebuilt then holds whatever it takes.  The guarantee holds either
 * way; rows that are held are also read exactly.
 */
#include "postgres.h"

#include "nodes/execnodes.h"
#include "nodes/parsenodes.h"

#include "pg/aggregate/strategy.h"

#define MIN_JUMP 1024

/* A quiet weekend is not enough. */
#define SMALL_STEPS_TO_HOLD 4

/*
 * Rebuilding costs each row frame / step in time, and holding costs frame in
 * memory.  So the longer the steps, the more of them a frame may span: 16 of
 * 1,024 rows, but 1,500 of 100,000.
 */
static bool
is_jump(uint64 step, uint64 frame)
{
	return step >= MIN_JUMP && step / 64 >= frame / step;
}

static const WindowAggState *
window_of(FunctionCallInfo fcinfo)
{
	if (AggCheckCallContext(fcinfo, NULL) != AGG_CONTEXT_WINDOW)
		ereport(ERROR,
				errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("moving-aggregate support function called outside a window"));
	return castNode(WindowAggState, fcinfo->context);
}

void
gk_strategy_start(GkFrameStrategy *strategy, GkFrameHistory *history,
				  FunctionCallInfo fcinfo)
{
	int options = window_of(fcinfo)->frameOptions;

	/* With EXCLUDE, the executor rebuilds every frame. */
	*strategy = (GkFrameStrategy){.history = history,
								  .holds = !(options & FRAMEOPTION_EXCLUSION),
								  .refilling = history->small_steps >=
											   SMALL_STEPS_TO_HOLD,
								  .slides = options & FRAMEOPTION_ROWS};
	if (strategy->refilling)
		history->small_steps = 0;
}

/* Notes that a row is now held.  Returns true if it is time to stop that. */
bool
gk_strategy_stops_holding(GkFrameStrategy *strategy, uint64 rows_held)
{
	strategy->holds = strategy->slides ||
					  !is_jump(++strategy->step, rows_held) ||
					  strategy->refilling;
	return !strategy->holds;
}

static void
forget_history(void *history)
{
	*(GkFrameHistory *) history = (GkFrameHistory){0};
}

/* What an inverse function returns if it cannot remove its row. */
Datum
gk_strategy_rebuild(GkFrameStrategy *strategy, FunctionCallInfo fcinfo)
{
	const WindowAggState *window = window_of(fcinfo);
	MemoryContextCallback *on_end = &strategy->history->on_partition_end;

	/* A rescan ends the partition too. */
	if (on_end->func == NULL)
	{
		*on_end = (MemoryContextCallback){.func = forget_history,
										  .arg = strategy->history};
		MemoryContextRegisterResetCallback(window->partcontext, on_end);
	}

	if (is_jump(window->frameheadpos - window->aggregatedbase,
				window->aggregatedupto - window->aggregatedbase))
		strategy->history->small_steps = 0;
	else
		strategy->history->small_steps++;
	PG_RETURN_NULL();
}

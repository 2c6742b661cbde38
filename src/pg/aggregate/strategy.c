/*
 * strategy.c
 *	  Whether a moving aggregate should hold its frame's rows.
 *
 * A frame that slides by a row at a time must hold all its rows, to be fast.  A
 * frame that jumps, such as ten days of rows ordered by date, is cheap to
 * rebuild at each jump, and then needs only a summary's memory.
 *
 * A ROWS frame always slides.  With RANGE and GROUPS it depends on the data.
 * So a state starts out holding its rows, and stops when rows arrive in a jump.
 * After that, its inverse function makes the executor rebuild the frame.  A
 * long first frame looks like a jump too.  So if the next few advances are
 * small, the state that is rebuilt then holds its rows, however many they are.
 *
 * The guarantee holds either way.  Rows that are held also give exact answers.
 */
#include "postgres.h"

#include "pg/aggregate/strategy.h"
#include "pg/executor.h"

/* An advance of fewer rows is never a jump: they are cheap to hold. */
#define MIN_JUMP 1024

/*
 * Holding starts again after this many small advances in a row.  That is more
 * than a quiet weekend in daily data.
 */
#define SMALL_ADVANCES_TO_HOLD 4

/*
 * Is an advance of this many rows a jump, in a frame of this many rows?
 *
 * Rebuilding costs each row frame / advance in time, and holding costs frame in
 * memory.  So the longer the advances, the more of them a frame may span: 16 of
 * 1,024 rows, but 1,500 of 100,000.
 */
static bool
is_jump(uint64 advance, uint64 frame)
{
	return advance >= MIN_JUMP && advance / 64 >= frame / advance;
}

/*
 * Initializes the strategy of a moving aggregate's new state.  history must
 * start as zeros in fn_extra, and be the same for all of the call's states.
 */
void
gk_strategy_start(GkFrameStrategy *strategy, GkFrameHistory *history,
				  FunctionCallInfo fcinfo)
{
	GkWindow window = gk_window_of(fcinfo);

	/* With EXCLUDE, the executor rebuilds every frame. */
	*strategy = (GkFrameStrategy){.history = history,
								  .holds = !window.excludes_rows,
								  .refilling = history->small_advances >=
											   SMALL_ADVANCES_TO_HOLD,
								  .slides = window.counts_rows};
	if (strategy->refilling)
		history->small_advances = 0;
}

/*
 * Notes that one more row is held, which makes rows_held in all.  Returns true
 * if holding is to stop now.  Call this only while strategy->holds.
 */
bool
gk_strategy_stops_holding(GkFrameStrategy *strategy, uint64 rows_held)
{
	strategy->holds = strategy->slides ||
					  !is_jump(++strategy->advance, rows_held) ||
					  strategy->refilling;
	return !strategy->holds;
}

/* Clears a GkFrameHistory at the end of a partition. */
static void
forget_history(void *history)
{
	*(GkFrameHistory *) history = (GkFrameHistory){0};
}

/*
 * Returns the SQL NULL that an inverse function must return to make the
 * executor aggregate the frame afresh, and sets fcinfo->isnull.  Only an
 * inverse function may call this.  It also notes in the call's history whether
 * the frame has jumped, which decides whether the next state holds its rows.
 */
Datum
gk_strategy_rebuild(GkFrameStrategy *strategy, FunctionCallInfo fcinfo)
{
	GkWindow window = gk_window_of(fcinfo);
	MemoryContextCallback *on_end = &strategy->history->on_partition_end;

	if (on_end->func == NULL)
	{
		*on_end = (MemoryContextCallback){.func = forget_history,
										  .arg = strategy->history};
		MemoryContextRegisterResetCallback(window.partition, on_end);
	}

	if (is_jump(window.leaving_rows, window.frame_rows))
		strategy->history->small_advances = 0;
	else
		strategy->history->small_advances++;
	PG_RETURN_NULL();
}

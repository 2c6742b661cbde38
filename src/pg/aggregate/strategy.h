/*
 * strategy.h
 *	  Whether a moving aggregate should hold its frame's rows.
 */
#ifndef GK_AGGREGATE_STRATEGY_H
#define GK_AGGREGATE_STRATEGY_H

#include "fmgr.h"

/* Part of a call's state: it outlives a rebuild, but not the partition. */
typedef struct GkFrameHistory
{
	int small_steps; /* rebuilds in a row that few rows left in */
	MemoryContextCallback on_partition_end;
} GkFrameHistory;

/* Part of the aggregate's state. */
typedef struct GkFrameStrategy
{
	GkFrameHistory *history;
	uint64 step;	/* rows added since the last read */
	bool holds;		/* is every row held, so that it can leave? */
	bool refilling; /* is this step a rebuild that was made in order to hold? */
	bool slides;	/* is it known to move a row at a time? */
} GkFrameStrategy;

extern void gk_strategy_start(GkFrameStrategy *strategy,
							  GkFrameHistory *history, FunctionCallInfo fcinfo);
extern bool gk_strategy_stops_holding(GkFrameStrategy *strategy,
									  uint64 rows_held);
extern Datum gk_strategy_rebuild(GkFrameStrategy *strategy,
								 FunctionCallInfo fcinfo);

static inline void
gk_strategy_end_step(GkFrameStrategy *strategy)
{
	strategy->step = 0;
	strategy->refilling = false;
}

#endif /* GK_AGGREGATE_STRATEGY_H */

/*
 * strategy.h
 *	  Whether a moving aggregate should hold its frame's rows.
 */
#ifndef GK_AGGREGATE_STRATEGY_H
#define GK_AGGREGATE_STRATEGY_H

#include "fmgr.h"

/* What is kept in fn_extra across rebuilds, until the partition ends. */
typedef struct GkFrameHistory
{
	int small_advances; /* consecutive rebuilds at which few rows left */
	MemoryContextCallback on_partition_end;
} GkFrameHistory;

/* The part of a moving aggregate's state that decides whether rows are held. */
typedef struct GkFrameStrategy
{
	GkFrameHistory *history;
	uint64 advance; /* rows added since the last result */
	bool holds;		/* is every row held, so that it can leave? */
	bool refilling; /* is this a rebuild in order to hold again? */
	bool slides;	/* is it known to move a row at a time? */
} GkFrameStrategy;

extern void gk_strategy_start(GkFrameStrategy *strategy,
							  GkFrameHistory *history, FunctionCallInfo fcinfo);
extern bool gk_strategy_stops_holding(GkFrameStrategy *strategy,
									  uint64 rows_held);
extern Datum gk_strategy_rebuild(GkFrameStrategy *strategy,
								 FunctionCallInfo fcinfo);

/* Notes that the executor has asked for a result, which ends an advance. */
static inline void
gk_strategy_end_advance(GkFrameStrategy *strategy)
{
	strategy->advance = 0;
	strategy->refilling = false;
}

#endif /* GK_AGGREGATE_STRATEGY_H */

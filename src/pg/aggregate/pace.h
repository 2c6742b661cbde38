/*
 * pace.h
 *	  Whether a moving aggregate should hold its frame's rows.
 */
#ifndef GK_PACE_H
#define GK_PACE_H

#include "fmgr.h"

/* Part of a call's state: it outlives a rebuild, but not the partition. */
typedef struct GkPaceHistory
{
	int small_steps; /* rebuilds in a row that few rows left in */
	MemoryContextCallback on_partition_end;
} GkPaceHistory;

/* Part of the aggregate's state. */
typedef struct GkPace
{
	GkPaceHistory *history;
	uint64 step;	/* rows added since the last read */
	bool holds;		/* is every row held, so that it can leave? */
	bool refilling; /* is this step a rebuild that was made in order to hold? */
	bool slides;	/* is it known to move a row at a time? */
} GkPace;

extern void gk_pace_start(GkPace *pace, GkPaceHistory *history,
						  FunctionCallInfo fcinfo);
extern bool gk_pace_lets_go(GkPace *pace, uint64 rows_held);
extern Datum gk_pace_rebuild(GkPace *pace, FunctionCallInfo fcinfo);

static inline void
gk_pace_read(GkPace *pace)
{
	pace->step = 0;
	pace->refilling = false;
}

#endif /* GK_PACE_H */

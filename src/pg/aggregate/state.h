/*
 * state.h
 *	  The state that all the aggregates over rows share.
 */
#ifndef GK_AGGREGATE_STATE_H
#define GK_AGGREGATE_STATE_H

#include "core/stream/parts.h"
#include "core/window/frame.h"
#include "pg/aggregate/storage.h"

/*
 * A state is made at a group's first counted row, so it is never empty.  It
 * and all that it points to, except its type, live in one memory context.
 */
typedef struct RowState
{
	Request request; /* beside the start of the spool, as each row reads both */
	union
	{
		GkSpool rows;	 /* the start of either */
		GkPile pile;	 /* for an exact quantile */
		GkStream stream; /* for anything else */
	};
	bool is_pile;
	GkParts *parts;			 /* any summaries that workers have sent */
	GkRunningFrame *running; /* in a window, once a quantile is read */
} RowState;

extern RowState *row_state_create(FunctionCallInfo fcinfo, Storage *storage,
								  const GkType *type, Request request);
extern void row_state_free(RowState *state, Storage *storage);
extern void row_state_add(RowState *state, const GkInput *input);
extern GkRanking row_state_ranking(RowState *state, FunctionCallInfo fcinfo);

/* final.c */
extern Datum row_state_answer(const RowState *state, const GkRanking *ranking,
							  FunctionCallInfo fcinfo);

#endif /* GK_AGGREGATE_STATE_H */

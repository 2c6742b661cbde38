/*
 * state.h
 *	  The state that all the aggregates over rows share.
 */
#ifndef GK_AGGREGATE_STATE_H
#define GK_AGGREGATE_STATE_H

#include "fmgr.h"
#include "utils/array.h"

#include "core/window/frame.h"
#include "core/summary/merge.h"
#include "core/read/reading.h"

/* Workers send these numbers to each other. */
typedef enum PhiKind
{
	PHI_ABSENT = 0, /* gk_summary() and gk_tail_summary() */
	PHI_NULL = 1,
	PHI_SCALAR = 2,
	PHI_ARRAY = 3,
	PHI_MEDIAN = 4 /* 0.5, without an argument */
} PhiKind;

/* What the aggregate was asked for. */
typedef struct Phi
{
	union
	{
		double scalar;
		ArrayType *array;
	};
	PhiKind kind;
	uint8 reading;	  /* a GkReading */
	bool is_constant; /* an array that need not be compared at each row */
} Phi;

/*
 * A state is made at a group's first counted row, so it is never empty.  It
 * and all that it points to, except its type, live in one memory context.
 */
typedef struct RowState
{
	Phi phi; /* beside the start of the stream, as each row reads both */
	GkStream stream;
	union
	{
		GkMerger *merger;		 /* of any summaries that workers have sent */
		GkRunningFrame *running; /* in a window, once a quantile is read */
	};
} RowState;

extern MemoryContext aggregate_context(FunctionCallInfo fcinfo);
extern RowState *row_state_create(MemoryContext context, const GkType *type,
								  Phi phi, double eps, GkTails tails);
extern void row_state_check_unchanged(const RowState *state, Phi phi,
									  double eps);
extern void row_state_free(RowState *state);
extern const GkSummary *row_state_summary(const RowState *state);
extern GkRanking row_state_ranking(RowState *state, FunctionCallInfo fcinfo);

/* final.c */
extern Datum row_state_answer(const RowState *state, const GkRanking *ranking,
							  FunctionCallInfo fcinfo);

#endif /* GK_AGGREGATE_STATE_H */

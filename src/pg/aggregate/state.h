/*
 * state.h
 *	  The state that all the aggregates over rows share.
 */
#ifndef GK_AGGREGATE_STATE_H
#define GK_AGGREGATE_STATE_H

#include "core/stream/merger.h"
#include "core/window/frame.h"
#include "pg/aggregate/shared.h"

/* A serialized state, kept in case the executor asks for it again. */
typedef struct GkSerialized
{
	bytea *bytes;	 /* if it is in memory */
	GkExtent extent; /* if not */
} GkSerialized;

/*
 * A state is made at a group's first counted row, so it is never empty.  It
 * and all that it points to, except its type, live in one memory context.
 */
typedef struct GkRowState
{
	const GkAggArgs *args;
	union
	{
		GkSpool rows;			 /* the start of either */
		GkExactRows exact;		 /* for an exact quantile */
		GkStream stream;		 /* for anything else */
		GkSerialized serialized; /* if is_serialized */
	};
	union
	{
		GkMerger *partials;		 /* any summaries that workers have sent */
		GkRunningFrame *running; /* if is_running */
	};
	bool is_exact;
	bool is_serialized;
	bool is_running; /* in a window, once a quantile is read */
} GkRowState;

extern GkRowState *gk_row_state_create(FunctionCallInfo fcinfo,
									   const GkType *type,
									   const GkAggArgs *args);
extern void gk_row_state_free(GkRowState *state);
extern void gk_row_state_add(GkRowState *state, const GkInput *input);
extern void gk_row_state_merge(GkRowState *state, const GkSummary *summary);
extern const GkSummary *gk_row_state_summary(const GkRowState *state);
extern GkCdf gk_row_state_cdf(GkRowState *state, FunctionCallInfo fcinfo);

/* final.c */
extern Datum gk_row_state_answer(const GkRowState *state, const GkCdf *cdf,
								 FunctionCallInfo fcinfo);

#endif /* GK_AGGREGATE_STATE_H */

/*
 * state.h
 *	  The state of one group, for all the aggregates over rows.
 */
#ifndef GK_AGGREGATE_STATE_H
#define GK_AGGREGATE_STATE_H

#include "core/merge/merger.h"
#include "core/window/frame.h"
#include "pg/aggregate/shared.h"

/* How a group holds its rows.  src/README.md has the transitions. */
typedef enum GkStateMode
{
	GK_STATE_EXACT,	  /* as exact rows, for a quantile at an eps of 0 */
	GK_STATE_STREAM,  /* in a stream, for anything else */
	GK_STATE_MERGING, /* in a stream, and in partial aggregates' summaries */
	GK_STATE_WINDOW_EXACT,	/* as exact rows, in a window */
	GK_STATE_WINDOW_STREAM, /* in a stream that a window may index */
	GK_STATE_SERIALIZED		/* only as the bytes that were sent on */
} GkStateMode;

/* A serialized state, kept in case the executor asks for it again. */
typedef struct GkSerialized
{
	bytea *bytes;	 /* NULL if it is in the spill file */
	GkExtent extent; /* its place there */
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
		GkSpool rows;			 /* the first member of both exact and stream */
		GkExactRows exact;		 /* if gk_row_state_is_exact() */
		GkStream stream;		 /* in the other modes, but for the last */
		GkSerialized serialized; /* in GK_STATE_SERIALIZED */
	};
	union
	{
		GkMerger *partials;		 /* in GK_STATE_MERGING */
		GkRunningFrame *running; /* in the two window modes */
	};
	GkStateMode mode;
} GkRowState;

/* Does the group hold exact rows, and not a stream? */
static inline bool
gk_row_state_is_exact(const GkRowState *state)
{
	return state->mode == GK_STATE_EXACT ||
		   state->mode == GK_STATE_WINDOW_EXACT;
}

extern GkRowState *gk_row_state_create(FunctionCallInfo fcinfo,
									   const GkType *type,
									   const GkAggArgs *args);
extern void gk_row_state_free(GkRowState *state);
extern void gk_row_state_add(GkRowState *state, const GkInput *input);
extern void gk_row_state_merge(GkRowState *state, const GkSummary *summary);
extern const GkSummary *gk_row_state_summary(const GkRowState *state);
extern GkCdf gk_row_state_cdf(GkRowState *state);

/* final.c */
extern Datum gk_row_state_answer(const GkRowState *state, const GkCdf *cdf,
								 FunctionCallInfo fcinfo);

#endif /* GK_AGGREGATE_STATE_H */

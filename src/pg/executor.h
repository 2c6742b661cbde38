/*
 * executor.h
 *	  All that gkquant asks of the executor's private state.
 */
#ifndef GK_EXECUTOR_H
#define GK_EXECUTOR_H

#include "fmgr.h"

/* An aggregate's or a window's plan node.  Only executor.c looks inside. */
typedef struct PlanState GkPlanNode;

/* Where one aggregate call is computed, in one process. */
typedef struct GkCallSite
{
	GkPlanNode *node;
	const void *identity; /* tells the node's calls apart */
	MemoryContext query;  /* lasts as long as the node; one for each query */
} GkCallSite;

/* What a moving aggregate can know about its window. */
typedef struct GkWindow
{
	bool counts_rows;		 /* is it a ROWS frame? */
	bool excludes_rows;		 /* does it have an EXCLUDE clause? */
	int64 frame_rows;		 /* in the frame that is being left */
	int64 leaving_rows;		 /* of those, the rows still to be removed */
	MemoryContext partition; /* reset after each partition, and at a rescan */
} GkWindow;

extern MemoryContext gk_statement_context(void);

extern MemoryContext gk_aggregate_context(FunctionCallInfo fcinfo);
extern bool gk_is_plain_aggregate(FunctionCallInfo fcinfo);
extern GkCallSite gk_call_site(FunctionCallInfo fcinfo);
extern bool gk_argument_is_constant(FunctionCallInfo fcinfo, int argno);
extern GkWindow gk_window_of(FunctionCallInfo fcinfo);

extern bool gk_is_partial_aggregate(const GkPlanNode *node);
extern bool gk_state_stays_in_plan(FunctionCallInfo fcinfo, bool is_outgoing);
extern bool gk_is_read_by_leader(const GkPlanNode *node);
extern bool gk_has_no_result(GkCallSite site);
extern bool gk_finalizes_one_scan_of(GkPlanNode *final, GkPlanNode *partial);
extern uint32 gk_gather_segment(void);
extern int gk_leader_pid(void);

#endif /* GK_EXECUTOR_H */

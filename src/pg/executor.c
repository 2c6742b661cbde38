/*
 * executor.c
 *	  All that gkquant asks of the executor's private state.
 *
 * PostgreSQL promises extensions none of this.  So each function says what it
 * assumes, and which of PostgreSQL's functions makes that true, from 14 to 19.
 * To port gkquant, check those, and then compat.h.
 */
#include "postgres.h"

#include "access/parallel.h"
#include "access/xact.h"
#include "miscadmin.h"
#include "nodes/execnodes.h"
#include "nodes/nodeFuncs.h"
#include "postmaster/bgworker.h"
#include "storage/proc.h"
#include "tcop/pquery.h"
#include "utils/memutils.h"

#include "pg/compat.h"
#include "pg/executor.h"

/*
 * Returns a memory context whose children are deleted when the outermost
 * statement ends or fails.  The fetches of a cursor are one statement.  An
 * executor hook could not tell, since the statement may have started before
 * this library was loaded.
 *
 * Assumes that a portal's context loses its children when the portal ends:
 * PortalDrop() and AtAbort_Portals().  And that each message from the client
 * has a new statement timestamp, and resets MessageContext: PostgresMain().
 */
MemoryContext
gk_statement_context(void)
{
	Portal unnamed = GetPortalByName("");

	/* A cursor, or a portal that the client has bound, may be run again. */
	if (ActivePortal != NULL &&
		ActivePortal->creation_time != GetCurrentStatementStartTimestamp())
		return ActivePortal->portalContext;

	/* Any other portal may be a loop's.  The client's own has no name. */
	if (unnamed != NULL && unnamed->status == PORTAL_ACTIVE)
		return unnamed->portalContext;

	/* Planning and deferred triggers have no portal; a worker has no client. */
	return MessageContext != NULL ? MessageContext : TopTransactionContext;
}

/* Returns the aggregate's memory context, or raises an error outside one. */
MemoryContext
gk_aggregate_context(FunctionCallInfo fcinfo)
{
	MemoryContext context;

	if (!AggCheckCallContext(fcinfo, &context))
		ereport(ERROR,
				errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("aggregate support function called outside an aggregate"));
	return context;
}

/*
 * Is the function called by an aggregate that is not a moving one?
 *
 * Assumes that a window's plain aggregates share the window's context, and that
 * each moving one has its own: initialize_peragg().
 */
bool
gk_is_plain_aggregate(FunctionCallInfo fcinfo)
{
	MemoryContext context;

	if (AggCheckCallContext(fcinfo, &context) == AGG_CONTEXT_WINDOW)
		return context == castNode(WindowAggState, fcinfo->context)->aggcontext;
	return context != NULL;
}

/*
 * Returns the call that a support function works for.  The identity is valid
 * only in a transition or combine function.
 *
 * Assumes that the node and its aggregate contexts are allocated under
 * es_query_cxt: standard_ExecutorStart().  The plan that the node points to is
 * not.  It can be freed first if the query fails, so nothing may look into
 * another query's node.
 *
 * A window has no Aggref, but each of its calls has its own FmgrInfo:
 * initialize_peragg().
 */
GkCallSite
gk_call_site(FunctionCallInfo fcinfo)
{
	PlanState *node = (PlanState *) fcinfo->context;
	const void *aggref = AggGetAggref(fcinfo);

	Assert(AggCheckCallContext(fcinfo, NULL));

	return (GkCallSite){node, aggref ? aggref : fcinfo->flinfo,
						node->state->es_query_cxt};
}

/*
 * Is a transition function's argument argno sure to be the same in all of a
 * group's rows?
 *
 * Assumes that a parameter changes only with a rescan, which discards the
 * groups: ExecReScanAgg().  And that the Aggref is our own, and not that of a
 * wrapper such as Citus's, if the function has an expression:
 * build_pertrans_for_aggref().
 */
bool
gk_argument_is_constant(FunctionCallInfo fcinfo, int argno)
{
	Aggref *aggref = AggGetAggref(fcinfo);
	Expr *argument;

	if (aggref == NULL || fcinfo->flinfo->fn_expr == NULL)
		return false;
	argument = list_nth_node(TargetEntry, aggref->args, argno - 1)->expr;
	return IsA(argument, Const) || IsA(argument, Param);
}

/*
 * Describes a moving aggregate's window, or raises an error outside a window.
 * The numbers of rows are valid only in an inverse function.
 *
 * Assumes that the inverse function is called for each row from aggregatedbase
 * up to frameheadpos, while the old frame still ends at aggregatedupto:
 * eval_windowaggregates().  partcontext is reset by release_partition().
 */
GkWindow
gk_window_of(FunctionCallInfo fcinfo)
{
	const WindowAggState *window = (WindowAggState *) fcinfo->context;

	if (AggCheckCallContext(fcinfo, NULL) != AGG_CONTEXT_WINDOW)
		ereport(ERROR,
				errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("moving-aggregate support function called outside a window"));
	return (GkWindow){
		.counts_rows = window->frameOptions & FRAMEOPTION_ROWS,
		.excludes_rows = window->frameOptions & FRAMEOPTION_EXCLUSION,
		.frame_rows = window->aggregatedupto - window->aggregatedbase,
		.leaving_rows = window->frameheadpos - window->aggregatedbase,
		.partition = window->partcontext};
}

/* Returns which half of a split aggregate a node computes.  It may be NULL. */
static AggSplit
split_of(const void *node)
{
	if (node == NULL || !IsA(node, AggState))
		return AGGSPLIT_SIMPLE;
	return ((const AggState *) node)->aggsplit;
}

/*
 * Does the node serialize its states for a final aggregate?
 *
 * Assumes that such a node adds no rows to a state that it has serialized, but
 * may serialize it again after a rescan: ExecReScanAgg().
 */
bool
gk_is_partial_aggregate(const GkPlanNode *node)
{
	return DO_AGGSPLIT_SERIALIZE(split_of(node));
}

/*
 * Does this function's state travel between the two halves of one aggregate in
 * one plan?  Under Citus it can go anywhere, or come from anyone.  is_outgoing
 * is true for a serial function, and false for a deserial one.
 *
 * Assumes that only the executor gives these functions an expression:
 * build_pertrans_for_aggref().  A function with a SET clause inherits it:
 * fmgr_security_definer().
 */
bool
gk_state_stays_in_plan(FunctionCallInfo fcinfo, bool is_outgoing)
{
	return split_of(fcinfo->context) &
			   (is_outgoing ? AGGSPLITOP_SERIALIZE : AGGSPLITOP_DESERIALIZE) &&
		   fcinfo->flinfo->fn_expr != NULL;
}

/*
 * Can the node's results go from this parallel worker to its leader?  Those of
 * a query inside a function stay in the worker.
 *
 * Assumes that in a worker only the leader's plan has a DSA:
 * ParallelQueryMain().
 */
bool
gk_is_read_by_leader(const GkPlanNode *node)
{
	return IsParallelWorker() && node->state->es_query_dsa != NULL;
}

/*
 * Has this partial aggregate returned no group since it was last rescanned?  No
 * callback tells a rescan from the start of the next group.
 *
 * Assumes that ExecReScanAgg() zeroes the last result, and that
 * finalize_aggregates() sets it to a state or to NULL.
 */
bool
gk_has_no_result(GkCallSite site)
{
	const ExprContext *results = site.node->ps_ExprContext;
	int aggno = ((const Aggref *) site.identity)->aggno;

	Assert(gk_is_partial_aggregate(site.node));

	return results->ecxt_aggvalues[aggno] == (Datum) 0 &&
		   !results->ecxt_aggnulls[aggno];
}

/* Is target below node, other than on the inner side of a nested loop? */
static bool
is_scanned_once_by(PlanState *node, void *target)
{
	if (node == target)
		return true;
	if (IsA(node, NestLoopState))
		return is_scanned_once_by(outerPlanState(node), target);
	return planstate_tree_walker(node, is_scanned_once_by, target);
}

/*
 * Is final a final aggregate that starts over whenever partial is rescanned?
 * Both must belong to the running query.
 *
 * Assumes that between the two, only ExecNestLoop() rescans a child without
 * being rescanned itself.  From PostgreSQL 19 a partial aggregate can be that
 * child, and then the states of all its scans are needed together.
 */
bool
gk_finalizes_one_scan_of(GkPlanNode *final, GkPlanNode *partial)
{
	Assert(final->state == partial->state);

	return DO_AGGSPLIT_DESERIALIZE(split_of(final)) &&
		   is_scanned_once_by(final, partial);
}

/*
 * Returns the handle of the shared memory segment of this worker's Gather, or 0
 * outside a worker.
 *
 * Assumes that the handle is the worker's argument: LaunchParallelWorkers().
 * And that the leader keeps the segment mapped until the whole plan has ended:
 * ExecutePlan() calls ExecShutdownNode() only then.
 */
uint32
gk_gather_segment(void)
{
	return IsParallelWorker() ? DatumGetUInt32(MyBgworkerEntry->bgw_main_arg)
							  : 0;
}

/*
 * Returns the pid of this worker's leader, or outside a worker our own.
 *
 * Assumes that a worker joins its leader's lock group: ParallelWorkerMain().
 */
int
gk_leader_pid(void)
{
	return IsParallelWorker() ? MyProc->lockGroupLeader->pid : MyProcPid;
}

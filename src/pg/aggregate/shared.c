/*
 * shared.c
 *	  What the groups of one aggregate call share: a memory budget and a file.
 *
 * A "call" is one aggregate in one plan node, and each call has its own budget.
 * The executor keeps a call's groups in a memory context, which it resets after
 * each sorted group, hashed batch or partition of a window.  With grouping sets
 * it has several such contexts at once.  So the budget belongs to the call, and
 * the spill file to the context.
 *
 * A partial aggregate is different: its context is reset before anyone has read
 * the rows that it exported.  So it has one file for as long as the query
 * lasts, and starts that file over when it is rescanned.
 *
 * fn_extra would be the usual place for all this, but Citus calls our functions
 * with a new FmgrInfo each time.
 */
#include "postgres.h"

#include "access/parallel.h"
#include "miscadmin.h"
#include "nodes/execnodes.h"
#include "nodes/nodeFuncs.h"

#include "pg/aggregate/shared.h"
#include "pg/arena.h"
#include "pg/compat.h"

/*
 * The most bytes of serialized states that a process keeps in memory.  That
 * spares an ordinary parallel query a file, and is little beside a hundred
 * budgets.
 */
#define MAX_KEPT_BYTES ((size_t) 4 * 1024 * 1024)

/* One aggregate in one plan node.  It lives as long as the query. */
struct GkAggregateCall
{
	PlanState *node;
	const void *identity; /* the Aggref, or in a window the FmgrInfo */
	GkBudget budget;
	dlist_head shared_list; /* a GkAggShared for each context */
	GkFile partial_file;
	uint64 exported_end; /* the end of the exported rows in partial_file */
	dlist_node running;
	MemoryContextCallback on_reset;
};

/* All the calls in this process.  The newest, and likeliest, comes first. */
static dlist_head running_calls = DLIST_STATIC_INIT(running_calls);

/* The bytes of serialized states that this process keeps in memory now. */
static size_t kept_bytes = 0;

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

/* Returns which half of a split aggregate a plan node computes, if any. */
static AggSplit
split_of(const void *node)
{
	if (node == NULL || !IsA(node, AggState))
		return AGGSPLIT_SIMPLE;
	return ((const AggState *) node)->aggsplit;
}

/* Takes a call off the list when its query ends. */
static void
end_call(void *arg)
{
	dlist_delete(&((GkAggregateCall *) arg)->running);
}

/* Finds or creates the call that a transition or combine function works for. */
static GkAggregateCall *
find_call(FunctionCallInfo fcinfo)
{
	PlanState *node = (PlanState *) fcinfo->context;
	const void *aggref = AggGetAggref(fcinfo);
	const void *identity = aggref ? aggref : fcinfo->flinfo;
	MemoryContext context = node->state->es_query_cxt;
	GkAggregateCall *call;
	dlist_iter iter;

	dlist_foreach(iter, &running_calls)
	{
		call = dlist_container(GkAggregateCall, running, iter.cur);
		if (call->identity == identity && call->node == node)
			return call;
	}

	/*
	 * Only the plan that the leader gave a worker has a DSA. The files of a
	 * query inside a function are read in the worker itself.
	 */
	call = MemoryContextAlloc(context, sizeof(GkAggregateCall));
	*call = (GkAggregateCall){
		.node = node,
		.identity = identity,
		.budget.limit = get_hash_memory_limit(),
		.partial_file = {.context = context,
						 .is_shared = IsParallelWorker() &&
									  node->state->es_query_dsa != NULL},
		.on_reset = {.func = end_call, .arg = call}};
	dlist_init(&call->shared_list);
	dlist_push_head(&running_calls, &call->running);
	MemoryContextRegisterResetCallback(context, &call->on_reset);
	return call;
}

/*
 * Is target below node, and rescanned only when node is?  The inner side of a
 * nested loop is rescanned by itself.  From PostgreSQL 19 a partial aggregate
 * can be there, and then the states of all its scans are needed together.
 */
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
 * Is it certain that nothing will read the rows that a partial aggregate has
 * exported?  It is once the aggregate has been rescanned together with the one
 * that finalizes it.
 *
 * No callback tells a rescan from the start of the next group.  But only a
 * rescan clears the node's last result, which is otherwise a state or a NULL.
 */
static bool
exports_are_obsolete(const GkAggregateCall *call)
{
	const ExprContext *results = call->node->ps_ExprContext;
	int aggno = ((const Aggref *) call->identity)->aggno;
	dlist_iter iter;

	if (results->ecxt_aggvalues[aggno] != (Datum) 0 ||
		results->ecxt_aggnulls[aggno])
		return false;
	dlist_foreach(iter, &running_calls)
	{
		PlanState *other =
			dlist_container(GkAggregateCall, running, iter.cur)->node;

		if (DO_AGGSPLIT_DESERIALIZE(split_of(other)) &&
			is_scanned_once_by(other, call->node))
			return true;
	}
	return false;
}

/* Gives the groups' memory back to the budget when their context is reset. */
static void
end_shared(void *arg)
{
	GkAggShared *shared = arg;

	dlist_delete(&shared->in_call);
	gk_budget_refund(&shared->spill, shared->spill.used);
	kept_bytes -= shared->kept_bytes;
	if (shared->has_exported)
		shared->call->exported_end = shared->spill.end;
}

/*
 * Finds or creates what a new group shares with the others in its context.
 * Only a transition or combine function may call this.
 */
GkAggShared *
gk_shared_for(FunctionCallInfo fcinfo)
{
	MemoryContext context = gk_aggregate_context(fcinfo);
	GkAggregateCall *call = find_call(fcinfo);
	GkAggShared *shared;
	dlist_iter iter;

	dlist_foreach(iter, &call->shared_list)
	{
		shared = dlist_container(GkAggShared, in_call, iter.cur);
		if (shared->context == context)
			return shared;
	}

	shared = MemoryContextAlloc(context, sizeof(GkAggShared));
	*shared = (GkAggShared){
		.spill = {&call->budget, gk_arena_of(context), &shared->file},
		.context = context,
		.call = call,
		.file.context = context,
		.on_reset = {.func = end_shared, .arg = shared}};
	if (DO_AGGSPLIT_SERIALIZE(split_of(call->node)))
	{
		if (call->exported_end > 0 && exports_are_obsolete(call))
			call->exported_end = 0;
		shared->spill.file = &call->partial_file;
		shared->spill.end = call->exported_end;
	}
	dlist_push_head(&call->shared_list, &shared->in_call);
	MemoryContextRegisterResetCallback(context, &shared->on_reset);
	return shared;
}

/*
 * Returns a copy of a new group's arguments that lasts as long as the group.
 * It is the same copy as for the group before, if that had the same arguments.
 */
const GkAggArgs *
gk_shared_args(GkAggShared *shared, const GkAggArgs *args)
{
	if (shared->args == NULL || !gk_agg_args_identical(shared->args, args))
	{
		shared->args = gk_agg_args_copy(args, shared->context);
		shared->args->shared = shared;
	}
	return shared->args;
}

/* May a serialized state of this size stay in memory?  If so, counts it. */
bool
gk_shared_may_keep(GkAggShared *shared, size_t bytes)
{
	if (bytes > MAX_KEPT_BYTES - kept_bytes)
		return false;
	kept_bytes += bytes;
	shared->kept_bytes += bytes;
	return true;
}

/*
 * Is this serial function's result certain to go to a final aggregate on this
 * server?  Only the executor gives the function an expression; Citus does not.
 */
bool
gk_may_export(FunctionCallInfo fcinfo)
{
	return DO_AGGSPLIT_SERIALIZE(split_of(fcinfo->context)) &&
		   fcinfo->flinfo->fn_expr != NULL;
}

/*
 * Exports a partial aggregate's rows.  They can be read until the query ends,
 * or the aggregate is rescanned.
 */
GkExportedRows
gk_shared_export(GkSpool *rows)
{
	Assert(rows->spill->file ==
		   &((GkAggShared *) rows->spill)->call->partial_file);

	((GkAggShared *) rows->spill)->has_exported = true;
	return gk_spool_export(rows);
}

/*
 * Returns the file that a serialized state names, for a deserial function.
 * Returns NULL if the state might not have come from this query's own plan.
 */
GkFile *
gk_exported_file(FunctionCallInfo fcinfo, GkTempName name)
{
	if (!DO_AGGSPLIT_DESERIALIZE(split_of(fcinfo->context)) ||
		fcinfo->flinfo->fn_expr == NULL)
		return NULL;
	return gk_temp_file_by_name(
		name, ((PlanState *) fcinfo->context)->state->es_query_cxt);
}

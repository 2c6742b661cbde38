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
 * lasts, and starts that file over when it is rescanned.  To do so it moves the
 * file's origin forward.  Positions never go back, so if we are wrong about the
 * rescan, reading the old rows is an error and not a wrong answer.
 *
 * fn_extra would be the usual place for all this, but Citus calls our functions
 * with a new FmgrInfo each time.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "pg/aggregate/shared.h"
#include "pg/arena.h"

/*
 * The most bytes of serialized states that a process keeps in memory.  That
 * spares an ordinary parallel query a file, and is little beside a hundred
 * budgets.
 */
#define MAX_SERIALIZED_BYTES ((size_t) 4 * 1024 * 1024)

/* One aggregate in one plan node.  It lives as long as the query. */
struct GkAggregateCall
{
	GkCallSite site;
	GkBudget budget;
	GkSpillReport report;
	dlist_head shared_list; /* a GkAggShared for each context */
	GkFile partial_file;
	uint64 exported_end; /* the end of the exported rows in partial_file */
	dlist_node running;
	MemoryContextCallback on_reset;
};

/*
 * All the calls in this process.  The newest, and likeliest, comes first.  A
 * cursor that has failed leaves its calls here until it is closed.
 */
static dlist_head running_calls = DLIST_STATIC_INIT(running_calls);

/* The bytes of serialized states that this process keeps in memory now. */
static size_t all_serialized_bytes = 0;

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
	GkCallSite site = gk_call_site(fcinfo);
	GkAggregateCall *call;
	dlist_iter iter;

	dlist_foreach(iter, &running_calls)
	{
		call = dlist_container(GkAggregateCall, running, iter.cur);
		if (call->site.identity == site.identity &&
			call->site.node == site.node)
			return call;
	}

	call = MemoryContextAlloc(site.query, sizeof(GkAggregateCall));
	*call = (GkAggregateCall){
		.site = site,
		.budget.limit = get_hash_memory_limit(),
		.partial_file = {.context = site.query,
						 .report = &call->report,
						 .is_shared = gk_is_read_by_leader(site.node)},
		.on_reset = {.func = end_call, .arg = call}};
	dlist_init(&call->shared_list);
	dlist_push_head(&running_calls, &call->running);
	MemoryContextRegisterResetCallback(site.query, &call->on_reset);
	return call;
}

/*
 * Is it certain that nothing will read the rows that a partial aggregate has
 * exported?  It is once the aggregate has been rescanned together with the one
 * that finalizes it.  We miss a rescan whose first sorted group has no rows for
 * this call, and the file then merely grows.
 */
static bool
exports_are_obsolete(const GkAggregateCall *call)
{
	dlist_iter iter;

	if (!gk_has_no_result(call->site))
		return false;
	dlist_foreach(iter, &running_calls)
	{
		GkCallSite other =
			dlist_container(GkAggregateCall, running, iter.cur)->site;

		if (other.query == call->site.query &&
			gk_finalizes_one_scan_of(other.node, call->site.node))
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
	all_serialized_bytes -= shared->serialized_bytes;
	if (shared->has_exported)
		shared->call->exported_end = shared->spill.end;
}

/*
 * Finds or creates what a new group shares with the others in its context.
 * Only a transition or combine function may call this.  The result is valid
 * until that context is reset.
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
	*shared =
		(GkAggShared){.spill = {.budget = &call->budget,
								.arena = gk_arena_of(context),
								.file = &shared->file},
					  .context = context,
					  .call = call,
					  .file = {.context = context, .report = &call->report},
					  .on_reset = {.func = end_shared, .arg = shared}};
	if (gk_is_partial_aggregate(call->site.node))
	{
		if (exports_are_obsolete(call))
			call->partial_file.origin = call->exported_end;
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

/*
 * May a serialized state of this size stay in memory?  If so, counts it until
 * the context is reset.
 */
bool
gk_shared_may_keep(GkAggShared *shared, size_t bytes)
{
	if (bytes > MAX_SERIALIZED_BYTES - all_serialized_bytes)
		return false;
	all_serialized_bytes += bytes;
	shared->serialized_bytes += bytes;
	return true;
}

/*
 * Says what to log if the call's next write is its first to any file.
 * aggregate is its name, and must be a constant.
 */
void
gk_shared_set_report(GkAggShared *shared, const char *aggregate,
					 GkSpillCause cause)
{
	shared->call->report.aggregate = aggregate;
	shared->call->report.cause = cause;
}

/*
 * Says which cause to log if the next write of an aggregate over rows is its
 * first to any file.  args must come from gk_shared_args().
 */
void
gk_shared_set_cause(const GkAggArgs *args, GkSpillCause cause)
{
	gk_shared_set_report(args->shared, gk_signatures[args->id].name, cause);
}

/*
 * Exports the rows of one of a partial aggregate's groups.  They can be read
 * until the query ends, or the aggregate is rescanned.
 */
GkExportedRows
gk_shared_export(GkSpool *rows)
{
	GkAggShared *shared = (GkAggShared *) rows->spill;

	Assert(shared->spill.file == &shared->call->partial_file);

	shared->has_exported = true;
	return gk_spool_export(rows);
}

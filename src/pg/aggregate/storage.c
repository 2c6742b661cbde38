/*
 * storage.c
 *	  What the groups of one call share: a budget of memory, and a file.
 *
 * A call is one aggregate in one plan node.  The executor keeps its groups in a
 * memory context, which it resets after each sorted group, hashed batch or
 * partition of a window.  With grouping sets it has several at once, so the
 * budget is the call's, and the file is the context's.  A partitionwise plan
 *has a node for each partition, and each starts with what the earlier ones left
 *of the budget, since they hold their memory until the query ends.
 *
 * But a partial aggregate's context is reset before anyone has read the rows
 * that it handed over.  So it has one file, for as long as the query lasts.
 *
 * fn_extra would be the usual place for all this, but Citus calls our functions
 * with a new FmgrInfo each time.
 */
#include "postgres.h"

#include "access/parallel.h"
#include "miscadmin.h"
#include "nodes/execnodes.h"
#include "nodes/memnodes.h"

#include "pg/aggregate/storage.h"
#include "pg/arena.h"
#include "pg/compat.h"

/* It lives as long as the query. */
struct GkAggregateCall
{
	const void *identity;
	const EState *query;
	const Aggref *aggref; /* NULL in a window */
	size_t inherited;	  /* the part of budget.used that is other nodes' */
	GkBudget budget;
	GkFile partial_file;
	uint64 lent_end; /* of all that has been handed over in it */
	dlist_node running;
	MemoryContextCallback on_reset;
};

/* The most recently used comes first. */
static dlist_head running_calls = DLIST_STATIC_INIT(running_calls);

MemoryContext
gk_aggregate_context(FunctionCallInfo fcinfo)
{
	MemoryContext context;

	if (!AggCheckCallContext(fcinfo, &context))
		ereport(
			ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
			errmsg("aggregate support function called outside an aggregate"));
	return context;
}

static AggSplit
split_of(FunctionCallInfo fcinfo)
{
	if (AggCheckCallContext(fcinfo, NULL) != AGG_CONTEXT_AGGREGATE)
		return AGGSPLIT_SIMPLE;
	return castNode(AggState, fcinfo->context)->aggsplit;
}

static const EState *
query_of(FunctionCallInfo fcinfo)
{
	return ((const PlanState *) fcinfo->context)->state;
}

static const void *
identity_of(FunctionCallInfo fcinfo)
{
	if (IsA(fcinfo->context, AggState))
		return castNode(AggState, fcinfo->context)->curpertrans;
	return fcinfo->flinfo;
}

static void
end_call(void *arg)
{
	dlist_delete(&((GkAggregateCall *) arg)->running);
}

/* Are these the same stage of what was one call in the query's text? */
static bool
are_copies(const GkAggregateCall *a, const GkAggregateCall *b)
{
	return a->query == b->query && a->aggref != NULL && b->aggref != NULL &&
		   a->aggref->aggno == b->aggref->aggno &&
		   a->aggref->aggfnoid == b->aggref->aggfnoid &&
		   a->aggref->aggsplit == b->aggref->aggsplit &&
		   a->aggref->location == b->aggref->location;
}

static void
inherit_memory(GkAggregateCall *call)
{
	dlist_iter iter;

	dlist_foreach(iter, &running_calls)
	{
		const GkAggregateCall *other =
			dlist_container(GkAggregateCall, running, iter.cur);

		if (are_copies(call, other))
			call->inherited += other->budget.used - other->inherited;
	}
	call->budget.used = call->inherited;
}

static GkAggregateCall *
find_call(FunctionCallInfo fcinfo)
{
	const EState *query = query_of(fcinfo);
	GkAggregateCall *call;
	dlist_iter iter;

	dlist_foreach(iter, &running_calls)
	{
		call = dlist_container(GkAggregateCall, running, iter.cur);
		if (call->identity == identity_of(fcinfo))
		{
			dlist_move_head(&running_calls, &call->running);
			return call;
		}
	}

	/* A worker's other queries, those inside functions, end in the worker. */
	call = MemoryContextAlloc(query->es_query_cxt, sizeof(GkAggregateCall));
	*call = (GkAggregateCall){
		.identity = identity_of(fcinfo),
		.query = query,
		.aggref = AggGetAggref(fcinfo),
		.budget.limit = get_hash_memory_limit(),
		.partial_file = {.context = query->es_query_cxt,
						 .is_shared =
							 IsParallelWorker() && query->es_query_dsa != NULL},
		.on_reset = {.func = end_call, .arg = call}};
	inherit_memory(call);
	dlist_push_head(&running_calls, &call->running);
	MemoryContextRegisterResetCallback(query->es_query_cxt, &call->on_reset);
	return call;
}

static void
end_storage(void *arg)
{
	GkStorage *storage = arg;

	gk_store_refund(&storage->store, storage->store.used);
	if (storage->has_lent)
		storage->call->lent_end = storage->store.end;
}

/* For a transition or combine function that is about to start a group. */
GkStorage *
gk_storage_for(FunctionCallInfo fcinfo)
{
	MemoryContext context = gk_aggregate_context(fcinfo);
	GkAggregateCall *call;
	GkStorage *storage;

	for (const MemoryContextCallback *each = context->reset_cbs; each != NULL;
		 each = each->next)
		if (each->func == end_storage &&
			((GkStorage *) each->arg)->call->identity == identity_of(fcinfo))
			return each->arg;

	call = find_call(fcinfo);
	storage = MemoryContextAlloc(context, sizeof(GkStorage));
	*storage = (GkStorage){
		.store = {&call->budget, gk_arena_of(context), &storage->file},
		.context = context,
		.call = call,
		.file.context = context,
		.on_reset = {.func = end_storage, .arg = storage}};
	if (DO_AGGSPLIT_SERIALIZE(split_of(fcinfo)))
	{
		storage->store.file = &call->partial_file;
		storage->store.end = call->lent_end;
	}
	MemoryContextRegisterResetCallback(context, &storage->on_reset);
	return storage;
}

/*
 * Is this serial function's result certain to go to this server's own final
 * aggregate?  Only the executor gives the function an expression.
 */
bool
gk_may_hand_over(FunctionCallInfo fcinfo)
{
	return DO_AGGSPLIT_SERIALIZE(split_of(fcinfo)) &&
		   fcinfo->flinfo->fn_expr != NULL;
}

/* If gk_may_hand_over().  The rows can be read until the query ends. */
GkLoan
gk_storage_lend(GkSpool *rows)
{
	((GkStorage *) rows->store)->has_lent = true;
	return gk_spool_lend(rows);
}

/* For a deserial function.  NULL if its input could have come from anyone. */
GkFile *
gk_handed_over_file(FunctionCallInfo fcinfo, GkTempName name)
{
	if (!DO_AGGSPLIT_DESERIALIZE(split_of(fcinfo)) ||
		fcinfo->flinfo->fn_expr == NULL)
		return NULL;
	return gk_temp_file_by_name(name, query_of(fcinfo)->es_query_cxt);
}

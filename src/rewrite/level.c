/*
 * level.c
 *	  Rewriting the percentiles of one query level.
 *
 * call.c says whether a single call could be replaced.  This file decides which
 * of those calls are replaced, given the rest of their level.
 */
#include "postgres.h"

#include "catalog/pg_aggregate.h"
#include "nodes/nodeFuncs.h"

#include "pg/compat.h"
#include "rewrite/level.h"
#include "rewrite/order.h"
#include "rewrite/remote.h"
#include "rewrite/share.h"

/* A search for the calls of one query level. */
typedef struct Search
{
	ParamListInfo parameters;
	Index depth; /* of the subquery that is being searched, or 0 */

	List *builtin_calls; /* GkCalls of percentile_cont and percentile_disc */
	List *own_calls;	 /* GkCalls of gkquant's aggregates */
	bool must_sort;		 /* would an ordered-set aggregate remain? */
} Search;

/*
 * Notes an aggregate of the level.  One that is written inside a subquery is
 * never replaced.
 */
static void
note_aggregate(Search *search, Aggref *aggregate)
{
	bool is_ordered_set = AGGKIND_IS_ORDERED_SET(aggregate->aggkind);
	GkCall *call = NULL;

	if (search->depth == 0)
		call = gk_replaceable_call(aggregate, search->parameters);

	if (call == NULL)
		search->must_sort |= is_ordered_set;
	else if (is_ordered_set)
		search->builtin_calls = lappend(search->builtin_calls, call);
	else
		search->own_calls = lappend(search->own_calls, call);
}

/* Notes the level's aggregates in a tree.  This is a tree walker. */
static bool
find_calls(Node *node, void *context)
{
	Search *search = context;

	if (node == NULL)
		return false;
	if (IsA(node, Query))
	{
		search->depth++;
		query_tree_walker((Query *) node, find_calls, search, 0);
		search->depth--;
		return false;
	}

	if (IsA(node, Aggref) && ((Aggref *) node)->agglevelsup == search->depth)
		note_aggregate(search, (Aggref *) node);
	return expression_tree_walker(node, find_calls, search);
}

/*
 * Returns a copy of a tree in which each of a list of GkCalls is replaced.
 * This is an expression_tree_mutator().
 */
static Node *
replace_calls(Node *node, void *calls)
{
	ListCell *cell;

	if (node == NULL || !IsA(node, Aggref))
		return expression_tree_mutator(node, replace_calls, calls);

	foreach(cell, (List *) calls)
	{
		const GkCall *call = lfirst(cell);

		if (call->original == (Aggref *) node)
			return (Node *) gk_replacement_of(call);
	}
	return node;
}

/*
 * Replaces those calls of a query level that may be replaced, in place, and
 * adds their aggregates to statement->replaced.  Its subqueries stay as they
 * are.
 */
void
gk_rewrite_level(Query *level, GkStatement *statement)
{
	Search search = {.parameters = statement->parameters};
	List *calls;
	ListCell *cell;

	/* Aggregates can be nowhere else, since ORDER BY refers to the targets. */
	find_calls((Node *) level->targetList, &search);
	find_calls(level->havingQual, &search);

	if (search.builtin_calls != NIL &&
		(search.must_sort || gk_needs_sorted_groups(level)))
		search.builtin_calls = NIL;
	gk_share_rows(search.builtin_calls);
	calls = list_concat(gk_share_rows(search.own_calls), search.builtin_calls);
	if (calls == NIL || gk_reads_remote_table(level, statement->query))
		return;

	level->targetList =
		(List *) replace_calls((Node *) level->targetList, calls);
	level->havingQual = replace_calls(level->havingQual, calls);
	if (search.builtin_calls != NIL)
		gk_keep_order_of_groups(level);

	foreach(cell, calls)
	{
		const GkCall *call = lfirst(cell);

		statement->replaced = list_append_unique_oid(statement->replaced,
													 call->original->aggfnoid);
	}
}

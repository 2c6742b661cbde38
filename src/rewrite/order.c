/*
 * order.c
 *	  Keeping the order that the built-in percentiles give to groups.
 *
 * PostgreSQL never hashes the groups of an ordered-set aggregate, so they come
 * out sorted by their keys.  SQL does not promise that, but queries rely on it.
 * An ORDER BY restores the order, though only after any windows and DISTINCT.
 */
#include "postgres.h"

#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "optimizer/tlist.h"

#include "pg/compat.h"
#include "rewrite/order.h"

/*
 * Has a tree a window function that takes the groups in the order in which they
 * come, as row_number() OVER () does?  This is an expression_tree_walker().
 */
static bool
has_unordered_window(Node *node, void *level)
{
	const WindowFunc *function = (WindowFunc *) node;
	ListCell *cell;

	if (node == NULL || !IsA(node, WindowFunc))
		return expression_tree_walker(node, has_unordered_window, level);

	foreach(cell, ((Query *) level)->windowClause)
	{
		const WindowClause *window = lfirst(cell);

		if (window->winref == function->winref && window->orderClause == NIL)
			return !function->winagg || window->frameOptions & FRAMEOPTION_ROWS;
	}
	return false;
}

/*
 * Could a query level give other values if its groups were hashed, and sorted
 * only at the end?  A key that cannot be sorted is an error, which must stay.
 */
bool
gk_needs_sorted_groups(Query *level)
{
	return level->groupClause != NIL &&
		   (!grouping_is_sortable(level->groupClause) || level->hasDistinctOn ||
			has_unordered_window((Node *) level->targetList, level));
}

/* Appends to a level's ORDER BY each SortGroupClause that it does not have. */
static void
append_sort_keys(Query *level, const List *keys)
{
	ListCell *cell;

	foreach(cell, keys)
	{
		SortGroupClause *key = lfirst(cell);

		if (OidIsValid(key->sortop) &&
			!get_sortgroupref_clause_noerr(key->tleSortGroupRef,
										   level->sortClause))
			level->sortClause = lappend(level->sortClause, copyObject(key));
	}
}

/*
 * Extends the ORDER BY of a level with a plain GROUP BY, so that rows which it
 * leaves tied come in their usual order.  That is the order of any window, and
 * then that of the groups.  gk_needs_sorted_groups() must be false.
 */
void
gk_keep_order_of_groups(Query *level)
{
	ListCell *cell;

	/* With DISTINCT or WITH TIES, another sort key could change the rows. */
	if (level->groupClause == NIL || level->groupingSets != NIL ||
		level->distinctClause != NIL ||
		level->limitOption == LIMIT_OPTION_WITH_TIES)
		return;

	foreach(cell, level->windowClause)
	{
		const WindowClause *window = lfirst(cell);

		append_sort_keys(level, window->partitionClause);
		append_sort_keys(level, window->orderClause);
	}
	append_sort_keys(level, level->groupClause);
}

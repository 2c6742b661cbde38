/*
 * remote.c
 *	  Whether another server may be computing a query level's aggregates.
 *
 * postgres_fdw sends a built-in aggregate to the server that has the rows.  But
 * for one of ours it would usually fetch all the rows instead.
 */
#include "postgres.h"

#include "nodes/nodeFuncs.h"

#include "pg/compat.h"
#include "pg/foreign.h"
#include "rewrite/remote.h"

/*
 * Does a tree read a remote table?  This is a tree walker.  Its context is a
 * bool, which is set if the tree reads a WITH query that may be outside it.
 */
static bool
has_remote_table(Node *node, void *reads_with_query)
{
	const RangeTblEntry *source = (RangeTblEntry *) node;

	if (node == NULL)
		return false;
	if (IsA(node, Query))
		return query_tree_walker((Query *) node, has_remote_table,
								 reads_with_query, QTW_EXAMINE_RTES_BEFORE);
	if (!IsA(node, RangeTblEntry))
		return expression_tree_walker(node, has_remote_table, reads_with_query);

	if (source->rtekind == RTE_CTE && source->ctelevelsup > 0)
		*(bool *) reads_with_query = true;
	return source->rtekind == RTE_RELATION && gk_reads_foreign_table(source);
}

/*
 * Does a query level read a remote table, even through a view or a subquery?
 * If it reads a WITH query of an outer level, then any remote table in the
 * whole statement counts.
 */
bool
gk_reads_remote_table(Query *level, Query *statement)
{
	bool reads_with_query = false;

	if (has_remote_table((Node *) level, &reads_with_query))
		return true;
	return reads_with_query &&
		   has_remote_table((Node *) statement, &reads_with_query);
}

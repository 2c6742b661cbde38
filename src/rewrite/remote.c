/*
 * remote.c
 *	  Whether another server may be computing a query level's aggregates.
 *
 * postgres_fdw sends a built-in aggregate to the server that has the rows.  But
 * for one of ours it would usually fetch all the rows instead.  Where Citus
 * fetches the rows, it would fetch our array of fractions with each of them.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/table.h"
#include "catalog/pg_namespace.h"
#include "nodes/nodeFuncs.h"
#include "utils/fmgroids.h"

#include "pg/compat.h"
#include "pg/foreign.h"
#include "rewrite/remote.h"

/*
 * Is a table one that Citus manages?  Those are listed in the first column of
 * its catalog pg_dist_partition.
 */
static bool
is_citus_table(Oid table)
{
	Oid catalog_oid =
		get_relname_relid("pg_dist_partition", PG_CATALOG_NAMESPACE);
	Relation catalog;
	ScanKeyData key;
	SysScanDesc scan;
	bool is_listed;

	if (!OidIsValid(catalog_oid))
		return false;

	catalog = table_open(catalog_oid, AccessShareLock);
	ScanKeyInit(&key, 1, BTEqualStrategyNumber, F_OIDEQ,
				ObjectIdGetDatum(table));
	scan = systable_beginscan(catalog, InvalidOid, false, NULL, 1, &key);
	is_listed = systable_getnext(scan) != NULL;
	systable_endscan(scan);
	table_close(catalog, AccessShareLock);
	return is_listed;
}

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
	return source->rtekind == RTE_RELATION &&
		   (gk_reads_foreign_table(source) || is_citus_table(source->relid));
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

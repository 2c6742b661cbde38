/*
 * module.c
 *	  gkquant_rewrite: a planner hook that speeds up percentile queries.
 *
 * Before the planner sees a query, we replace calls such as
 *
 *		percentile_cont(0.5) WITHIN GROUP (ORDER BY v)
 *		percentile_cont(0.9) WITHIN GROUP (ORDER BY v)
 * by
 *		(weighted_quantiles_cont(v, 1, '{0.5,0.9}', 0))[1]
 *		(weighted_quantiles_cont(v, 1, '{0.5,0.9}', 0))[2]
 *
 * PostgreSQL computes equal aggregates only once, and can hash these and run
 * them in parallel.  We change nothing until we have proved that the answers
 * stay the same, and we raise no error.  docs/rewrite.md has the rules.
 *
 * This library knows gkquant only through the catalogs.
 */
#include "postgres.h"

#include "fmgr.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/planner.h"
#include "utils/guc.h"
#include "utils/plancache.h"
#include "utils/syscache.h"

#include "pg/compat.h"
#include "rewrite/level.h"

PG_MODULE_MAGIC_EXT(.name = "gkquant_rewrite", .version = "0.8.0");

extern PGDLLEXPORT void _PG_init(void); /* NOLINT: the server's name */

/* The setting gkquant_rewrite.enabled. */
static bool is_enabled = true;

static planner_hook_type previous_planner = NULL;

/*
 * Rewrites each query level in a tree, innermost first.  This is an
 * expression_tree_walker().
 */
static bool
rewrite_levels(Node *node, void *statement)
{
	if (node == NULL)
		return false;
	if (!IsA(node, Query))
		return expression_tree_walker(node, rewrite_levels, statement);

	query_tree_walker((Query *) node, rewrite_levels, statement, 0);
	if (((Query *) node)->hasAggs)
		gk_rewrite_level((Query *) node, statement);
	return false;
}

/*
 * Makes a cached plan depend on aggregates that it no longer calls.  It is then
 * made again after a REVOKE on one of them, as after one on their replacements.
 */
static void
add_dependencies(PlannedStmt *plan, const List *aggregates)
{
	ListCell *cell;

	foreach(cell, aggregates)
	{
		PlanInvalItem *item = makeNode(PlanInvalItem);

		item->cacheId = PROCOID;
		item->hashValue =
			GetSysCacheHashValue1(PROCOID, ObjectIdGetDatum(lfirst_oid(cell)));
		plan->invalItems = lappend(plan->invalItems, item);
	}
}

/* The planner hook.  Like the planner itself, it changes the query in place. */
static PlannedStmt *
rewrite_and_plan(PLANNER_PARAMETERS)
{
	GkStatement statement = {.query = query, .parameters = parameters};
	PlannedStmt *plan;

	if (is_enabled)
		rewrite_levels((Node *) query, &statement);

	if (previous_planner != NULL)
		plan = previous_planner(PLANNER_ARGUMENTS);
	else
		plan = standard_planner(PLANNER_ARGUMENTS);
	add_dependencies(plan, statement.replaced);
	return plan;
}

/* Discards the cached plans when gkquant_rewrite.enabled changes. */
static void
assign_enabled(bool new_value, void *extra)
{
	if (new_value != is_enabled)
		ResetPlanCache();
}

/* Defines the setting, and installs the hook for this connection's plans. */
void
_PG_init(void)
{
	DefineCustomBoolVariable(
		"gkquant_rewrite.enabled",
		"Computes percentiles with the aggregates of gkquant.", NULL,
		&is_enabled, true, PGC_USERSET, GUC_EXPLAIN, NULL, assign_enabled,
		NULL);
	MarkGUCPrefixReserved("gkquant_rewrite");

	previous_planner = planner_hook;
	planner_hook = rewrite_and_plan;

	/* After LOAD, this also serves the statements that are prepared already. */
	ResetPlanCache();
}

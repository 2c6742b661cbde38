/*
 * planner.c
 *	  Keeping a summary that the query has computed out of its sort.
 *
 * Under ORDER BY with a LIMIT or a cursor, the planner postpones an expensive
 * expression until after the sort; see make_sort_input_target().  The sort then
 * carries that expression's inputs.  That suits a summary from a table: it is
 * small or a TOAST pointer, and is opened only for the rows that are returned.
 * But a summary that the query has computed is passed whole, and the sort would
 * store it once for each row.  So we tell the planner that such a call is free.
 */
#include "postgres.h"

#include "fmgr.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "nodes/pathnodes.h"
#include "nodes/supportnodes.h"
#include "optimizer/optimizer.h"
#include "parser/parsetree.h"

#include "pg/compat.h"

static bool is_table_column(const Node *expression, List *levels);

/*
 * Is an output column of a subquery just a column of a table?  That of a set
 * operation must be one in every branch.  levels lists the queries around the
 * subquery, innermost first.
 */
static bool
returns_table_column(Query *query, AttrNumber column, List *levels)
{
	List *inner_levels = lcons(query, list_copy(levels));
	const TargetEntry *target;
	ListCell *cell;

	check_stack_depth();
	if (query->setOperations == NULL)
	{
		target = get_tle_by_resno(query->commandType == CMD_SELECT
									  ? query->targetList
									  : query->returningList,
								  column);
		return target != NULL &&
			   is_table_column((Node *) target->expr, inner_levels);
	}

	foreach(cell, query->rtable)
	{
		const RangeTblEntry *branch = lfirst(cell);

		if (branch->rtekind == RTE_SUBQUERY &&
			!returns_table_column(branch->subquery, column, inner_levels))
			return false;
	}
	return true;
}

/* The same for the WITH query that a range table entry of levels refers to. */
static bool
cte_returns_table_column(const RangeTblEntry *rte, AttrNumber column,
						 List *levels)
{
	List *outer_levels = list_copy_tail(levels, (int) rte->ctelevelsup);
	ListCell *cell;

	if (rte->self_reference || outer_levels == NIL)
		return false;
	foreach(cell, linitial_node(Query, outer_levels)->cteList)
	{
		const CommonTableExpr *cte = lfirst(cell);

		if (strcmp(cte->ctename, rte->ctename) == 0)
			return returns_table_column(castNode(Query, cte->ctequery), column,
										outer_levels);
	}
	return false;
}

/*
 * Is an expression just a column of a table, perhaps by way of subqueries?
 * levels lists the expression's query and those around it, innermost first.  If
 * there is any doubt, the answer is no.
 */
static bool
is_table_column(const Node *expression, List *levels)
{
	const Var *var = (const Var *) expression;
	const RangeTblEntry *rte;

	if (expression == NULL || !IsA(expression, Var) || var->varlevelsup > 0)
		return false;

	rte = rt_fetch(var->varno, linitial_node(Query, levels)->rtable);
	switch (rte->rtekind)
	{
		case RTE_RELATION:
			return true;
		case RTE_SUBQUERY:
			return rte->subquery != NULL &&
				   returns_table_column(rte->subquery, var->varattno, levels);
		case RTE_CTE:
			return cte_returns_table_column(rte, var->varattno, levels);
		default:
			return false;
	}
}

/*
 * If this summary were opened after the sort, would the sort carry anything but
 * columns of tables?  It does not carry constants or uncorrelated subqueries.
 */
static bool
is_computed(PlannerInfo *root, Node *summary)
{
	List *carried = pull_var_clause(summary, PVC_INCLUDE_AGGREGATES |
												 PVC_INCLUDE_WINDOWFUNCS |
												 PVC_RECURSE_PLACEHOLDERS);
	List *levels = NIL;
	ListCell *cell;

	for (PlannerInfo *level = root; level != NULL; level = level->parent_root)
		levels = lappend(levels, level->parse);
	foreach(cell, carried)
	{
		if (!is_table_column(lfirst(cell), levels))
			return true;
	}
	return false;
}

/*
 * Does a call take a summary that the query computes?  The call's first
 * argument must be a summary, and any other of that type is one too.
 */
static bool
takes_computed_summary(PlannerInfo *root, Node *call)
{
	List *arguments = IsA(call, OpExpr) ? ((OpExpr *) call)->args
										: castNode(FuncExpr, call)->args;
	Oid summary_type = exprType(linitial(arguments));
	ListCell *cell;

	foreach(cell, arguments)
	{
		if (exprType(lfirst(cell)) == summary_type &&
			is_computed(root, lfirst(cell)))
			return true;
	}
	return false;
}

/* Is the node wanted in the tree?  This is an expression_tree_walker(). */
static bool
contains_node(Node *tree, void *wanted)
{
	return tree == wanted ||
		   expression_tree_walker(tree, contains_node, wanted);
}

/*
 * Is a node a call in the output of a sorted query?  Anywhere else, a call
 * keeps its declared cost, which makes it come after cheaper filters.
 */
static bool
is_sorted_output(PlannerInfo *root, Node *node)
{
	return root != NULL && root->parse != NULL &&
		   root->parse->sortClause != NIL && node != NULL &&
		   (IsA(node, FuncExpr) || IsA(node, OpExpr)) &&
		   contains_node((Node *) root->processed_tlist, node);
}

/*
 * The planner support function of the functions that open a summary.
 *
 * It is also that of gk_serialfn(), for which it answers nothing; see
 * worker_files.c.  It has that name because an open connection may still have
 * the library of 0.5.0 or 0.6.0, and must find the symbol there.
 */
SQL_FUNCTION(gk_serialfn_support);
Datum
gk_serialfn_support(PG_FUNCTION_ARGS)
{
	SupportRequestCost *request = (SupportRequestCost *) PG_GETARG_POINTER(0);

	if (!IsA(request, SupportRequestCost) ||
		!is_sorted_output(request->root, request->node) ||
		!takes_computed_summary(request->root, request->node))
		PG_RETURN_POINTER(NULL);

	request->startup = 0;
	request->per_tuple = 0;
	PG_RETURN_POINTER(request);
}

/*
 * planner.c
 *	  Keeping a sort from storing one summary once for each row.
 *
 * Under ORDER BY with a LIMIT or a cursor, the planner postpones an expensive
 * output column until after the sort; see make_sort_input_target().  The sort
 * then carries that column's inputs.  That is best unless one summary would be
 * copied for many rows.  If it would, or if we cannot tell, we say that the
 * column's calls are free, and so they come before the sort.
 */
#include "postgres.h"

#include "fmgr.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "nodes/pathnodes.h"
#include "nodes/supportnodes.h"
#include "optimizer/optimizer.h"
#include "parser/parsetree.h"
#include "utils/float.h"

#include "pg/compat.h"
#include "pg/foreign.h"

/* A sort that keeps at most this many rows may carry a copy for each. */
#define SMALL_LIMIT 100

static bool is_copied(Node *value, Query *query, bool is_repeated);

/* Does a query's FROM clause join two or more relations? */
static bool
has_join(Node *from)
{
	List *items = IsA(from, FromExpr) ? ((FromExpr *) from)->fromlist : NIL;

	return IsA(from, JoinExpr) || list_length(items) > 1 ||
		   (items != NIL && has_join(linitial(items)));
}

/* Does a window function only move each value to another row? */
static bool
is_shift(const WindowFunc *window)
{
	const char *name = get_func_name(window->winfnoid);

	return strcmp(name, "lag") == 0 || strcmp(name, "lead") == 0;
}

/* Does is_copied() for a subquery's output column, in each of its branches. */
static bool
returns_copies(Query *subquery, AttrNumber column, bool is_repeated)
{
	const TargetEntry *output = get_tle_by_resno(subquery->targetList, column);
	ListCell *cell;

	check_stack_depth();
	if (subquery->setOperations == NULL)
		return is_copied((Node *) output->expr, subquery, is_repeated);

	foreach(cell, subquery->rtable)
	{
		Query *branch = lfirst_node(RangeTblEntry, cell)->subquery;

		if (branch != NULL && returns_copies(branch, column, is_repeated))
			return true;
	}
	return false;
}

/*
 * Can one value of a query's expression be passed whole to many rows?
 * is_repeated says that each row can become many later, as in a join above.
 *
 * A local table's value is small, or a TOAST pointer.  Any other is whole,
 * which does no harm while each row has its own.  We do not look into a WITH
 * query, since a chain of those can have exponentially many paths.
 */
static bool
is_copied(Node *value, Query *query, bool is_repeated)
{
	const WindowFunc *window = (WindowFunc *) value;
	const Var *column = (Var *) value;
	const RangeTblEntry *source;

	is_repeated |= query->hasTargetSRFs;
	if (IsA(value, Aggref))
		return is_repeated;
	if (IsA(value, WindowFunc) && !window->winagg && window->args != NIL)
		return is_copied(linitial(window->args), query,
						 is_repeated || !is_shift(window));
	if (!IsA(value, Var) || column->varlevelsup > 0 || column->varattno <= 0)
		return true;

	is_repeated |= has_join((Node *) query->jointree);
	source = rt_fetch(column->varno, query->rtable);
	if (source->rtekind == RTE_RELATION)
		return is_repeated && gk_reads_foreign_table(source);
	if (source->rtekind == RTE_SUBQUERY && source->subquery != NULL)
		return returns_copies(source->subquery, column->varattno, is_repeated);
	return is_repeated || source->rtekind != RTE_FUNCTION;
}

/* Is the node wanted in the tree?  This is an expression_tree_walker(). */
static bool
contains_node(Node *tree, void *wanted)
{
	return tree == wanted ||
		   expression_tree_walker(tree, contains_node, wanted);
}

/*
 * If the output column that contains a call were postponed, could the sort
 * carry copies of one summary?  Any value of variable length may hold one.  A
 * call in a filter is in no column, and so stays behind the cheaper filters.
 */
static bool
sort_would_copy(PlannerInfo *root, Node *call)
{
	Node *column = NULL;
	ListCell *cell;

	foreach(cell, root->processed_tlist)
	{
		if (column == NULL && contains_node(lfirst(cell), call))
			column = lfirst(cell);
	}
	foreach(cell, pull_var_clause(column, PVC_INCLUDE_AGGREGATES |
											  PVC_INCLUDE_WINDOWFUNCS |
											  PVC_INCLUDE_PLACEHOLDERS))
	{
		if (get_typlen(exprType(lfirst(cell))) == -1 &&
			is_copied(lfirst(cell), root->parse, false))
			return true;
	}
	return false;
}

/* Returns the rows of a LIMIT or an OFFSET, or infinity unless constant. */
static double
rows_of(const Node *clause)
{
	if (clause == NULL || !IsA(clause, Const) ||
		((Const *) clause)->constisnull)
		return get_float8_infinity();
	return (double) DatumGetInt64(((Const *) clause)->constvalue);
}

/*
 * Does a call make a new summary, under a small LIMIT?  That takes as long as
 * copying its input, so it is better done only for the rows that are returned.
 */
static bool
should_wait(const Query *query, Node *call)
{
	List *arguments = IsA(call, OpExpr) ? ((OpExpr *) call)->args
										: castNode(FuncExpr, call)->args;
	double skipped = query->limitOffset ? rows_of(query->limitOffset) : 0;

	return exprType(call) == exprType(linitial(arguments)) &&
		   query->limitOption != LIMIT_OPTION_WITH_TIES &&
		   skipped + rows_of(query->limitCount) <= SMALL_LIMIT;
}

/*
 * The planner support function of the functions that open a summary, which is
 * their first argument.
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

	if (!IsA(request, SupportRequestCost) || request->root == NULL ||
		request->root->parse == NULL || request->node == NULL ||
		!(IsA(request->node, FuncExpr) || IsA(request->node, OpExpr)) ||
		request->root->parse->sortClause == NIL ||
		should_wait(request->root->parse, request->node) ||
		!sort_would_copy(request->root, request->node))
		PG_RETURN_POINTER(NULL);

	request->startup = 0;
	request->per_tuple = 0;
	PG_RETURN_POINTER(request);
}

/*
 * fraction.c
 *	  Finding the value of a call's fraction before the planner has.
 *
 * Even a literal such as 0.5 is still a cast of a numeric here, so we have to
 * fold the expression.  That can raise an error which the planner would never
 * reach, as in an unused column of a view.  So it is done in a subtransaction.
 */
#include "postgres.h"

#include "access/xact.h"
#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "nodes/pathnodes.h"
#include "optimizer/optimizer.h"
#include "utils/array.h"
#include "utils/resowner.h"

#include "pg/compat.h"
#include "rewrite/fraction.h"

/* Does a tree depend on rows?  This is an expression_tree_walker(). */
static bool
depends_on_rows(Node *node, void *context)
{
	if (node == NULL)
		return false;
	return IsA(node, Var) || IsA(node, Aggref) || IsA(node, GroupingFunc) ||
		   IsA(node, SubLink) ||
		   expression_tree_walker(node, depends_on_rows, context);
}

/*
 * Returns a copy of an expression that is simplified as the planner would do
 * it, or NULL if that raises an error.  Only a cancel is passed on.  Like
 * expression_planner_with_deps(), we make up the planner's state for it.
 */
static Node *
try_to_fold(Node *expression, ParamListInfo parameters)
{
	MemoryContext context = CurrentMemoryContext;
	ResourceOwner owner = CurrentResourceOwner;
	PlannerInfo *root = makeNode(PlannerInfo);
	Node *volatile folded = NULL;

	root->glob = makeNode(PlannerGlobal);
	root->glob->boundParams = parameters;

	BeginInternalSubTransaction(NULL);
	MemoryContextSwitchTo(context);
	PG_TRY();
	{
		folded = eval_const_expressions(root, expression);
		ReleaseCurrentSubTransaction();
	}
	PG_CATCH();
	{
		ErrorData *error;

		MemoryContextSwitchTo(context);
		error = CopyErrorData();
		FlushErrorState();
		RollbackAndReleaseCurrentSubTransaction();
		CurrentResourceOwner = owner;
		if (error->sqlerrcode == ERRCODE_QUERY_CANCELED)
			ReThrowError(error);
	}
	PG_END_TRY();

	MemoryContextSwitchTo(context);
	CurrentResourceOwner = owner;
	return folded;
}

/*
 * Returns the elements of a constant array of doubles as a list of Consts, some
 * of which may be NULL constants.  A single double makes a list of one.  The
 * constant itself must not be NULL.
 */
List *
gk_list_fractions(Const *fraction)
{
	List *elements = NIL;
	ArrayIterator iterator;
	Datum element;
	bool is_null;

	Assert(!fraction->constisnull);

	if (fraction->consttype == FLOAT8OID)
		return list_make1(fraction);

	iterator = array_create_iterator(DatumGetArrayTypeP(fraction->constvalue),
									 0, NULL);
	while (array_iterate(iterator, &element, &is_null))
		elements = lappend(elements,
						   makeConst(FLOAT8OID, -1, InvalidOid, sizeof(float8),
									 element, is_null, FLOAT8PASSBYVAL));
	array_free_iterator(iterator);
	return elements;
}

/*
 * Is a constant a fraction from 0 to 1, or an array of at least one?  As in the
 * built-in aggregates, an element may be NULL.
 */
static bool
is_valid(Const *fraction)
{
	List *elements = fraction->constisnull ? NIL : gk_list_fractions(fraction);
	ListCell *cell;

	foreach(cell, elements)
	{
		const Const *element = lfirst(cell);
		double phi =
			element->constisnull ? 0 : DatumGetFloat8(element->constvalue);

		if (!(phi >= 0 && phi <= 1))
			return false;
	}
	return elements != NIL && list_length(elements) <= GK_MAX_FRACTIONS;
}

/*
 * Returns the value of a call's fraction, which is a double or an array of
 * doubles.  Returns NULL unless the fraction is valid, and is a constant for
 * this plan.  parameters are the statement's bound ones, or NULL.
 */
Const *
gk_constant_fraction(Expr *fraction, ParamListInfo parameters)
{
	Node *folded;

	/* Before PostgreSQL 17, a parallel query cannot start a subtransaction. */
	if (IsInParallelMode() || depends_on_rows((Node *) fraction, NULL))
		return NULL;

	folded = try_to_fold((Node *) fraction, parameters);
	if (folded == NULL || !IsA(folded, Const) || !is_valid((Const *) folded))
		return NULL;
	return (Const *) folded;
}

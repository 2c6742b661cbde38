/*
 * share.c
 *	  Making calls that differ only in their fraction collect the rows once.
 *
 * Each of those calls becomes the same aggregate, which is asked for all their
 * fractions.  A subscript or a slice then picks the call's own answer.
 */
#include "postgres.h"

#include "catalog/pg_aggregate.h"
#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/clauses.h"
#include "optimizer/optimizer.h"
#include "utils/array.h"
#include "utils/lsyscache.h"

#include "pg/compat.h"
#include "rewrite/fraction.h"
#include "rewrite/share.h"

/* One aggregate that serves one or more calls. */
typedef struct GkPool
{
	const GkCall *first;
	List *fractions; /* Consts of type double precision */
} GkPool;

/* Is a call's fraction an array? */
static bool
takes_array(const GkCall *call)
{
	return call->fraction->consttype == FLOAT8ARRAYOID;
}

/*
 * May a call share an aggregate at all?  The planner would not merge aggregates
 * with a volatile function or a subquery in them.  And a slice has one
 * dimension that starts at 1, so it cannot stand for any other array.
 */
static bool
may_share(const GkCall *call)
{
	Node *original = (Node *) call->original;
	const ArrayType *array;

	if (contain_volatile_functions(original) || contain_subplans(original))
		return false;
	if (!takes_array(call))
		return true;
	array = DatumGetArrayTypeP(call->fraction->constvalue);
	return ARR_NDIM(array) == 1 && ARR_LBOUND(array)[0] == 1;
}

/* Do two calls differ in nothing but their fractions? */
static bool
have_same_rows(const GkCall *a, const GkCall *b)
{
	return a->replacement == b->replacement && equal(a->value, b->value) &&
		   equal(a->weight, b->weight) && equal(a->eps, b->eps) &&
		   equal(a->original->aggfilter, b->original->aggfilter);
}

/* Returns the pool that a call with count fractions can join, or else NULL. */
static GkPool *
find_pool(const List *pools, const GkCall *call, int count)
{
	ListCell *cell;

	foreach(cell, pools)
	{
		GkPool *pool = lfirst(cell);

		if (have_same_rows(pool->first, call) &&
			list_length(pool->fractions) + count <= GK_MAX_FRACTIONS)
			return pool;
	}
	return NULL;
}

/*
 * Returns the position of a call's fractions in a pool, counting from 1.  They
 * are appended, unless there is just one and the pool has it already.
 */
static int
add_fractions(GkPool *pool, const List *fractions)
{
	int next = list_length(pool->fractions) + 1;
	ListCell *cell;

	foreach(cell, pool->fractions)
	{
		if (list_length(fractions) == 1 &&
			equal(lfirst(cell), linitial(fractions)))
			return foreach_current_index(cell) + 1;
	}
	pool->fractions = list_concat(pool->fractions, fractions);
	return next;
}

/*
 * Sets the pool and the position of each GkCall in a list.  Returns a list of
 * those calls whose pool has more than one fraction.
 */
List *
gk_share_rows(List *calls)
{
	List *open_pools = NIL;
	List *sharing = NIL;
	ListCell *cell;

	foreach(cell, calls)
	{
		GkCall *call = lfirst(cell);
		List *fractions = gk_list_fractions(call->fraction);
		bool is_open = may_share(call);

		if (is_open)
			call->pool = find_pool(open_pools, call, list_length(fractions));
		if (call->pool == NULL)
		{
			call->pool = palloc(sizeof(GkPool));
			*call->pool = (GkPool){.first = call};
			if (is_open)
				open_pools = lappend(open_pools, call->pool);
		}
		call->position = add_fractions(call->pool, fractions);
	}

	foreach(cell, calls)
	{
		GkCall *call = lfirst(cell);

		if (list_length(call->pool->fractions) > 1)
			sharing = lappend(sharing, call);
	}
	return sharing;
}

/* Returns an expression for an array of a pool's fractions. */
static Expr *
array_of_fractions(const GkPool *pool)
{
	ArrayExpr *array = makeNode(ArrayExpr);

	array->array_typeid = FLOAT8ARRAYOID;
	array->element_typeid = FLOAT8OID;
	array->elements = pool->fractions;
	array->location = -1;
	return (Expr *) array;
}

/* Returns a call of a call's replacement, for an array of fractions. */
static Aggref *
make_aggregate(const GkCall *call, Expr *fractions)
{
	Aggref *aggregate = copyObject(call->original);
	Expr *arguments[] = {call->value, call->weight, fractions, call->eps};

	aggregate->aggfnoid = call->replacement;
	aggregate->aggtype = get_func_rettype(call->replacement);
	aggregate->aggkind = AGGKIND_NORMAL;
	aggregate->aggdirectargs = NIL;
	aggregate->aggorder = NIL;
	aggregate->aggargtypes = NIL;
	aggregate->args = NIL;
	for (int i = 0; i < (int) lengthof(arguments); i++)
	{
		Expr *argument = copyObject(arguments[i]);

		aggregate->aggargtypes =
			lappend_oid(aggregate->aggargtypes, exprType((Node *) argument));
		aggregate->args = lappend(
			aggregate->args,
			makeTargetEntry(argument, (AttrNumber) (i + 1), NULL, false));
	}
	return aggregate;
}

/* Returns a list of one subscript. */
static List *
make_subscript(int position)
{
	return list_make1(makeConst(INT4OID, -1, InvalidOid, sizeof(int32),
								Int32GetDatum(position), false, true));
}

/*
 * Returns a new expression with the value and the type of a call.
 * gk_share_rows() must have seen the call.
 */
Expr *
gk_replacement_of(const GkCall *call)
{
	int count = list_length(gk_list_fractions(call->fraction));
	Aggref *aggregate;
	SubscriptingRef *part;

	Assert(call->pool != NULL);

	/* An array that is all of its pool keeps its shape. */
	if (takes_array(call) && count == list_length(call->pool->fractions))
		return (Expr *) make_aggregate(call, (Expr *) call->fraction);

	aggregate = make_aggregate(call, array_of_fractions(call->pool));
	part = makeNode(SubscriptingRef);
	part->refexpr = (Expr *) aggregate;
	part->refcontainertype = aggregate->aggtype;
	part->refelemtype = get_element_type(aggregate->aggtype);
	part->refrestype = call->original->aggtype;
	part->reftypmod = -1;
	part->refupperindexpr = make_subscript(call->position + count - 1);
	if (takes_array(call))
		part->reflowerindexpr = make_subscript(call->position);
	return (Expr *) part;
}

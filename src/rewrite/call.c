/*
 * call.c
 *	  Recognizing a call that one of gkquant's aggregates can replace.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/transam.h"
#include "catalog/dependency.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "commands/extension.h"
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "utils/acl.h"
#include "utils/catcache.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"
#include "utils/typcache.h"

#include "pg/compat.h"
#include "rewrite/call.h"
#include "rewrite/fraction.h"

/*
 * With a fused multiply-add, as on ARM, percentile_cont can round differently
 * for one fraction and for an array.  gkquant agrees only with the first.
 */
#if defined(__FP_FAST_FMA) || defined(__ARM_FEATURE_FMA) || defined(__FMA__)
#define HAS_FUSED_MULTIPLY_ADD true
#else
#define HAS_FUSED_MULTIPLY_ADD false
#endif

/*
 * May every role execute a function?  We do not ask about the current role,
 * since a cached plan can be run by another.
 */
static bool
is_public(Oid function)
{
	return FUNCTION_ACLCHECK(function, ACL_ID_PUBLIC, ACL_EXECUTE) ==
		   ACLCHECK_OK;
}

/*
 * Is a function one that gkquant's own scripts have made?  An ordinary role can
 * own the extension, and add a function of its own to it.  But the scripts run
 * as a superuser.
 */
static bool
is_genuine(const FormData_pg_proc *function)
{
	Oid extension = getExtensionOfObject(ProcedureRelationId, function->oid);

	return OidIsValid(extension) &&
		   extension == get_extension_oid("gkquant", true) &&
		   superuser_arg(function->proowner);
}

/*
 * Returns gkquant's aggregate name(value_type, float8, fraction_type, float8),
 * in whatever schema.  Returns InvalidOid if there is none that every role may
 * execute.  A type that cannot be stored has no overload of its own.
 */
static Oid
find_aggregate(const char *name, Oid value_type, Oid fraction_type)
{
	const Oid wanted[] = {value_type, FLOAT8OID, fraction_type, FLOAT8OID};
	CatCList *named =
		SearchSysCacheList1(PROCNAMEARGSNSP, CStringGetDatum(name));
	Oid found = InvalidOid;

	for (int i = 0; i < named->n_members; i++)
	{
		const FormData_pg_proc *function =
			(Form_pg_proc) GETSTRUCT(&named->members[i]->tuple);

		if (function->prokind == PROKIND_AGGREGATE &&
			function->pronargs == lengthof(wanted) &&
			memcmp(function->proargtypes.values, wanted, sizeof(wanted)) == 0 &&
			is_genuine(function) && is_public(function->oid))
			found = function->oid;
	}
	ReleaseSysCacheList(named);
	return found;
}

/* Returns the aggregated argument number n of a call, counting from 0. */
static Expr *
argument_of(const Aggref *aggregate, int n)
{
	return list_nth_node(TargetEntry, aggregate->args, n)->expr;
}

/* Returns a constant of type double precision. */
static Expr *
make_double(double number)
{
	return (Expr *) makeConst(FLOAT8OID, -1, InvalidOid, sizeof(float8),
							  Float8GetDatum(number), false, FLOAT8PASSBYVAL);
}

/* Returns the name of what can replace a built-in aggregate, or else NULL. */
static const char *
replacement_for_builtin(Oid aggregate)
{
	switch (aggregate)
	{
		case F_PERCENTILE_DISC_FLOAT8_ANYELEMENT:
		case F_PERCENTILE_DISC__FLOAT8_ANYELEMENT:
			return "weighted_quantiles";
		case F_PERCENTILE_CONT_FLOAT8_FLOAT8:
		case F_PERCENTILE_CONT_FLOAT8_INTERVAL:
			return "weighted_quantiles_cont";
		case F_PERCENTILE_CONT__FLOAT8_FLOAT8:
		case F_PERCENTILE_CONT__FLOAT8_INTERVAL:
			return HAS_FUSED_MULTIPLY_ADD ? NULL : "weighted_quantiles_cont";
		default:
			return NULL;
	}
}

/*
 * If call->original is a percentile_cont or a percentile_disc that can be
 * replaced, fills in the call but for its fraction, and returns the expression
 * of that.  Otherwise returns NULL.
 */
static Expr *
translate_builtin(GkCall *call)
{
	const Aggref *aggregate = call->original;
	const char *name = replacement_for_builtin(aggregate->aggfnoid);
	Oid type;

	if (name == NULL || !is_public(aggregate->aggfnoid))
		return NULL;
	call->value = argument_of(aggregate, 0);
	type = exprType((Node *) call->value);

	/* Our aggregates know only the type's usual ascending order. */
	if (linitial_node(SortGroupClause, aggregate->aggorder)->sortop !=
		lookup_type_cache(type, TYPECACHE_LT_OPR)->lt_opr)
		return NULL;

	call->replacement = find_aggregate(name, type, FLOAT8ARRAYOID);
	call->weight = make_double(1);
	call->eps = make_double(0);
	return OidIsValid(call->replacement) ? linitial(aggregate->aggdirectargs)
										 : NULL;
}

/* Returns the plural of an aggregate's name, or NULL if we do not share it. */
static const char *
plural_of(const char *name)
{
	if (strcmp(name, "weighted_quantile") == 0)
		return "weighted_quantiles";
	if (strcmp(name, "weighted_quantile_cont") == 0)
		return "weighted_quantiles_cont";
	return NULL;
}

/*
 * If call->original is a weighted_quantile or a weighted_quantile_cont that can
 * be replaced, fills in the call but for its fraction, and returns the
 * expression of that.  Otherwise returns NULL.
 */
static Expr *
translate_own(GkCall *call)
{
	const Aggref *aggregate = call->original;
	const char *name = get_func_name(aggregate->aggfnoid);
	const char *plural = name != NULL ? plural_of(name) : NULL;
	Oid type;

	if (plural == NULL || list_length(aggregate->args) != 4 ||
		aggregate->aggdistinct != NIL || aggregate->aggorder != NIL)
		return NULL;
	call->value = argument_of(aggregate, 0);
	type = exprType((Node *) call->value);
	if (aggregate->aggfnoid != find_aggregate(name, type, FLOAT8OID))
		return NULL;

	call->replacement = find_aggregate(plural, type, FLOAT8ARRAYOID);
	call->weight = argument_of(aggregate, 1);
	call->eps = argument_of(aggregate, 3);
	return OidIsValid(call->replacement) ? argument_of(aggregate, 2) : NULL;
}

/*
 * Returns a new GkCall if one of gkquant's aggregates gives the same answer as
 * this call, and otherwise NULL.  The result points into the call.  parameters
 * are the statement's bound ones, or NULL.
 */
GkCall *
gk_replaceable_call(Aggref *aggregate, ParamListInfo parameters)
{
	GkCall *call = palloc(sizeof(GkCall));
	Expr *fraction;

	*call = (GkCall){.original = aggregate};
	if (aggregate->aggfnoid < FirstNormalObjectId)
		fraction = translate_builtin(call);
	else
		fraction = translate_own(call);

	if (fraction != NULL)
		call->fraction = gk_constant_fraction(fraction, parameters);
	return call->fraction != NULL ? call : NULL;
}

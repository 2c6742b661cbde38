/*
 * result.c
 *	  Returning values in the type that a call asks for, which may be a domain.
 *
 * Nothing checks a function's result again before it is stored, so it must be
 * just what a cast to the domain gives.
 */
#include "postgres.h"

#include "parser/parse_coerce.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "pg/value/result.h"

/*
 * Initializes *type for a result type.  oid is set last, so that after an error
 * the struct still looks uninitialized.
 */
void
gk_result_type_init(GkResultType *type, Oid oid, MemoryContext context)
{
	int32 typmod = -1;
	Oid base = getBaseTypeAndTypmod(oid, &typmod);
	Oid function;

	*type = (GkResultType){
		.base = gk_find_storable_type(base), .typmod = -1, .context = context};
	if (typmod >= 0 &&
		find_typmod_coercion_function(base, &function) == COERCION_PATH_FUNC)
	{
		fmgr_info_cxt(function, &type->apply_typmod, context);
		type->typmod = typmod;
	}
	type->oid = oid;
}

/* Raises an error if the type is a domain that does not allow this value. */
static void
check_constraints(GkResultType *type, Datum datum, bool isnull)
{
	if (type->oid != type->base->oid)
		domain_check(datum, isnull, type->oid, &type->constraints,
					 type->context);
}

/* Returns a Datum of the base type as the result type, as a cast would. */
Datum
gk_make_result(GkResultType *type, Datum datum)
{
	Assert(type->base != NULL);

	if (type->typmod >= 0)
		datum = FunctionCall2(&type->apply_typmod, datum,
							  Int32GetDatum(type->typmod));
	check_constraints(type, datum, false);
	return datum;
}

/* Raises an error if the type is a domain that does not allow NULL. */
void
gk_check_null_result(GkResultType *type)
{
	if (type->base != NULL)
		check_constraints(type, (Datum) 0, true);
}

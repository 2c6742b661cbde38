/*
 * result.c
 *	  Returning values in the type that a call asks for, which may be a domain.
 *
 * Nothing checks a function's result again before it is stored, so it must be
 * just what a cast to the domain gives.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/pg_type.h"
#include "funcapi.h"
#include "parser/parse_coerce.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "pg/arguments.h"
#include "pg/value/interpolate.h"
#include "pg/value/result.h"

/*
 * Sets *type to the type of argument argno, or to double precision if there is
 * none.  *type must start as zeros in fn_extra, and later calls do nothing.
 */
void
gk_result_type_init(GkResultType *type, FunctionCallInfo fcinfo, int argno)
{
	int32 typmod = -1;
	Oid oid;
	Oid base;
	Oid function;

	if (OidIsValid(type->oid))
		return;
	oid = PG_NARGS() > argno ? gk_argument_type(fcinfo, argno) : FLOAT8OID;
	base = getBaseTypeAndTypmod(oid, &typmod);
	*type = (GkResultType){.base = gk_find_storable_type(base),
						   .argno = argno,
						   .is_given = PG_NARGS() > argno,
						   .typmod = -1,
						   .context = fcinfo->flinfo->fn_mcxt};
	if (typmod >= 0 &&
		find_typmod_coercion_function(base, &function) == COERCION_PATH_FUNC)
	{
		fmgr_info_cxt(function, &type->apply_typmod, type->context);
		type->typmod = typmod;
	}

	/* This comes last, so that after an error *type is still uninitialized. */
	type->oid = oid;
}

/*
 * Raises an error unless the values of a summary can be returned as the type,
 * and if interpolates, also what lies between them.
 */
void
gk_check_result_type(const GkResultType *type, const GkType *values,
					 bool interpolates)
{
	const GkValueType *own = gk_value_type_of(values);
	const char *message;

	if (type->base != NULL && gk_can_cast(own, type->base))
	{
		if (!interpolates || gk_can_interpolate(type->base))
			return;
		message =
			psprintf("cannot interpolate values of type %s", type->base->name);
	}
	else if (type->is_given)
		message = psprintf("type %s does not match a summary of type %s",
						   format_type_be(type->oid), own->name);
	else
		message = psprintf(
			"cannot read a summary of type %s as type double precision",
			own->name);

	if (interpolates && own->interpolates_as != GK_UNSTORABLE)
		own = gk_storable_type(own->interpolates_as);
	ereport(ERROR,
			errcode(ERRCODE_DATATYPE_MISMATCH),
			errmsg("%s", message),
			errhint("Pass NULL::%s as the %s argument.",
					own->name, type->argno == 1 ? "second" : "third"));
}

/* Raises an error if the type is a domain that does not allow this value. */
static void
check_constraints(GkResultType *type, Datum datum, bool isnull)
{
	if (type->oid != type->base->oid)
		domain_check(datum, isnull, type->oid, &type->constraints,
					 type->context);
}

/*
 * Returns a Datum of the base type as the result type, as a cast would.
 * gk_check_result_type() must have passed.  The constraints of a domain can run
 * any SQL.
 */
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

/*
 * Returns the row (low, high) as the result of a function with those two OUT
 * parameters.  Describing the row is slow, so *columns keeps the description.
 * It must start as NULL in fn_extra.
 */
Datum
gk_bounds_row(FunctionCallInfo fcinfo, TupleDesc *columns, Datum low,
			  Datum high)
{
	Datum values[2] = {low, high};
	bool nulls[2] = {false, false};

	if (*columns == NULL)
	{
		TupleDesc described;
		MemoryContext caller;

		if (get_call_result_type(fcinfo, NULL, &described) !=
			TYPEFUNC_COMPOSITE)
			elog(ERROR, "return type must be a row type");
		caller = MemoryContextSwitchTo(fcinfo->flinfo->fn_mcxt);
		*columns = BlessTupleDesc(CreateTupleDescCopy(described));
		MemoryContextSwitchTo(caller);
	}
	Assert((*columns)->natts == lengthof(values));

	return HeapTupleGetDatum(heap_form_tuple(*columns, values, nulls));
}

/*
 * arguments.c
 *	  Checking and reading the arguments of SQL functions.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "common/shortest_dec.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/datum.h"
#include "utils/lsyscache.h"

#include "pg/arguments.h"
#include "pg/compat.h"
#include "pg/garbage.h"
#include "pg/value/cast.h"

/* Adds a hint on the order of a function's arguments, such as "a, b and c". */
int
gk_hint_order(const char *arguments)
{
	return errhint("The arguments are %s, in that order.", arguments);
}

/*
 * Returns phi, or raises an error if it is NaN or not from 0 to 1.  arguments
 * lists the SQL function's arguments for the error's hint, as in "s and phi".
 */
double
gk_check_phi(double phi, const char *arguments)
{
	if (!(phi >= 0 && phi <= 1))
		ereport(ERROR,
				errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
				errmsg("phi value %s is not between 0 and 1",
					   double_to_shortest_decimal(phi)),
				phi > 1 && phi <= 100
				? errhint("phi is a fraction: 95%% is written 0.95.")
				: gk_hint_order(arguments));
	return phi;
}

/*
 * Returns the number of elements of an array, or raises an error if too many.
 */
int
gk_check_array_length(ArrayType *array)
{
	int length = ArrayGetNItems(ARR_NDIM(array), ARR_DIMS(array));

	if (length > GK_MAX_ARRAY_ELEMENTS)
		ereport(ERROR,
				errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				errmsg("array of %d elements exceeds the maximum of %d",
					   length, GK_MAX_ARRAY_ELEMENTS),
				errhint("Split the array, or make a summary and ask it for one element at a time."));
	return length;
}

/* Returns eps with -0 made 0, or raises an error if it is out of range. */
double
gk_check_eps(double eps)
{
	if (!(eps >= 0 && eps < 1))
		ereport(ERROR,
				errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("eps must be at least 0 and less than 1, but is %s",
					   double_to_shortest_decimal(eps)),
				errhint("eps is the rank error allowed, as a fraction. 0.01 serves most uses, and 0 is exact."));
	return fabs(eps);
}

/* Returns argument argno as an eps, after checking it.  NULL is an error. */
double
gk_eps_argument(FunctionCallInfo fcinfo, int argno)
{
	if (PG_ARGISNULL(argno))
		ereport(ERROR,
				errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
				errmsg("eps must not be null"));
	return gk_check_eps(PG_GETARG_FLOAT8(argno));
}

/* Returns a weight, or raises an error if it is negative or not finite. */
double
gk_check_weight(double weight)
{
	if (weight < 0 || !isfinite(weight))
		ereport(ERROR,
				errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg(isfinite(weight)
					   ? "weight %s is negative"
					   : "weight %s is not a finite number",
					   double_to_shortest_decimal(weight)),
				weight < 0 && isfinite(weight)
				? errhint("To skip a row, give it a weight of 0 or NULL. If it cancels another row, add up the weights of each value first.")
				: errhint("To skip a row, give it a weight of 0 or NULL."));
	return weight;
}

/*
 * Does the row with arguments 1 and 2 as its value and weight count?  It does
 * not if either is NULL or the weight is 0.  A bad weight is an error.
 */
bool
gk_row_is_counted(FunctionCallInfo fcinfo)
{
	return !PG_ARGISNULL(1) && !PG_ARGISNULL(2) &&
		   gk_check_weight(PG_GETARG_FLOAT8(2)) > 0;
}

/* Returns argument argno as the function's result, even if it is NULL. */
Datum
gk_pass_through(FunctionCallInfo fcinfo, int argno)
{
	fcinfo->isnull = PG_ARGISNULL(argno);
	return PG_GETARG_DATUM(argno);
}

/*
 * Returns a varlena argument in a form that gk_same_bytes() can compare,
 * without detoasting it if possible.  A TOAST pointer to disk identifies its
 * value, at least until 2^32 more OIDs have been assigned.  A pointer to memory
 * does not, so only that kind is followed.  The argument must not be NULL.  The
 * result is valid for this call of the function.
 */
struct varlena *
gk_comparable_argument(FunctionCallInfo fcinfo, int argno)
{
	struct varlena *datum = PG_GETARG_RAW_VARLENA_P(argno);

	if (VARATT_IS_EXTERNAL(datum) && !VARATT_IS_EXTERNAL_ONDISK(datum))
		return pg_detoast_datum(datum);
	return datum;
}

/* Are two varlenas the same byte for byte, with their headers? */
bool
gk_same_bytes(const struct varlena *a, const struct varlena *b)
{
	return VARSIZE_ANY(a) == VARSIZE_ANY(b) &&
		   memcmp(a, b, VARSIZE_ANY(a)) == 0;
}

/*
 * Returns the type of argument argno.  Citus calls an aggregate's support
 * functions with no expression, so the declared type is the fallback.
 * Arguments count from 0.
 */
Oid
gk_argument_type(FunctionCallInfo fcinfo, int argno)
{
	Oid type = get_fn_expr_argtype(fcinfo->flinfo, argno);
	Oid *declared;
	int count;

	if (OidIsValid(type))
		return type;

	get_func_signature(fcinfo->flinfo->fn_oid, &declared, &count);
	if (argno >= count || IsPolymorphicType(declared[argno]))
		elog(ERROR, "could not determine the type of argument %d", argno + 1);
	return declared[argno];
}

/*
 * Returns the function's fn_extra, allocating size zeros at the first call.
 * All of a function's calls must pass the same size.  It lasts as long as the
 * FmgrInfo.
 */
void *
gk_fn_extra(FunctionCallInfo fcinfo, size_t size)
{
	FmgrInfo *flinfo = fcinfo->flinfo;

	if (flinfo->fn_extra == NULL)
		flinfo->fn_extra = MemoryContextAllocZero(flinfo->fn_mcxt, size);
	return flinfo->fn_extra;
}

/*
 * Returns the type as which to parse text that is compared with a summary or
 * added to it.  For integers that is numeric, as the text may be 2.5 or too
 * large.
 */
const GkValueType *
gk_type_of_text_for(const GkSummary *summary)
{
	const GkValueType *type = gk_value_type_of(summary->type);

	return gk_is_integer(type) ? gk_storable_type(GK_NUMERIC) : type;
}

/*
 * Parses argument argno, a text that is not NULL, as a value of the type with
 * this OID.  The result is in the current memory context, and bad text is an
 * error.
 */
Datum
gk_parse_argument(FunctionCallInfo fcinfo, int argno, Oid type)
{
	Oid input;
	Oid parameter;

	getTypeInputInfo(type, &input, &parameter);
	return OidInputFunctionCall(
		input, text_to_cstring(PG_GETARG_TEXT_PP(argno)), parameter, -1);
}

/*
 * Replaces each of length elements that is not NULL by a copy of
 * mapper(element, arg), which is of result_type.  Frees what mapper allocates
 * after each.
 */
static void
map_elements(Datum *elements, const bool *nulls, int length,
			 const GkValueType *result_type, GkElementMapper mapper, void *arg)
{
	MemoryContext garbage = gk_create_garbage_context();

	for (int i = 0; i < length; i++)
	{
		MemoryContext caller;
		Datum result;

		CHECK_FOR_INTERRUPTS();
		if (nulls[i])
			continue;
		caller = MemoryContextSwitchTo(garbage);
		result = mapper(elements[i], arg);
		MemoryContextSwitchTo(caller);
		elements[i] =
			datumCopy(result, result_type->typbyval, result_type->typlen);
		MemoryContextReset(garbage);
	}
	MemoryContextDelete(garbage);
}

/*
 * Returns an array of result_type with the same shape and NULLs as array, whose
 * elements are of element_type.  Each that is not NULL is replaced by
 * mapper(element, arg), which must be a Datum of result_type.  mapper must keep
 * nothing in the current memory context.  The array is in that context.
 */
ArrayType *
gk_map_array(ArrayType *array, const GkValueType *element_type,
			 const GkValueType *result_type, GkElementMapper mapper, void *arg)
{
	int length = gk_check_array_length(array);
	Datum *elements;
	bool *nulls;

	deconstruct_array(array, ARR_ELEMTYPE(array), element_type->typlen,
					  element_type->typbyval, element_type->typalign, &elements,
					  &nulls, &length);

	/* The garbage of one element is not worth a memory context. */
	if (length == 1 && !nulls[0])
		elements[0] = mapper(elements[0], arg);
	else
		map_elements(elements, nulls, length, result_type, mapper, arg);

	if (array_contains_nulls(array) &&
		get_typtype(result_type->oid) == TYPTYPE_DOMAIN)
		domain_check((Datum) 0, true, result_type->oid, NULL, NULL);
	return construct_md_array(elements, nulls, ARR_NDIM(array), ARR_DIMS(array),
							  ARR_LBOUND(array), result_type->oid,
							  result_type->typlen, result_type->typbyval,
							  result_type->typalign);
}

/*
 * arguments.c
 *	  Checking what users pass, and answering an array of questions.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "common/shortest_dec.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "pg/arguments.h"
#include "pg/compat.h"
#include "pg/value/cast.h"

double
gk_check_phi(double phi)
{
	if (!(phi >= 0 && phi <= 1))
		ereport(ERROR,
				errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
				errmsg("phi value %s is not between 0 and 1",
					   double_to_shortest_decimal(phi)),
				phi > 1 && phi <= 100
				? errhint("phi is a fraction: 95%% is written 0.95.")
				: 0);
	return phi;
}

/* Returns the number of elements. */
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

/* Returns eps, with -0 made 0. */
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

double
gk_eps_argument(FunctionCallInfo fcinfo, int argno)
{
	if (PG_ARGISNULL(argno))
		ereport(ERROR,
				errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
				errmsg("eps must not be null"));
	return gk_check_eps(PG_GETARG_FLOAT8(argno));
}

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
				errhint("To skip a row, give it a weight of 0 or NULL."));
	return weight;
}

/*
 * Given a value and a weight as arguments 1 and 2, returns false if that row
 * is to be skipped.  Otherwise the weight is checked.
 */
bool
gk_row_is_counted(FunctionCallInfo fcinfo)
{
	return !PG_ARGISNULL(1) && !PG_ARGISNULL(2) &&
		   gk_check_weight(PG_GETARG_FLOAT8(2)) > 0;
}

/* Returns an argument as it is, be it NULL or not. */
Datum
gk_pass_through(FunctionCallInfo fcinfo, int argno)
{
	fcinfo->isnull = PG_ARGISNULL(argno);
	return PG_GETARG_DATUM(argno);
}

/*
 * An argument in a form whose bytes tell its value, but fetched and expanded no
 * more than that takes.  A pointer to disk will do, but a pointer to memory
 * not.
 */
struct varlena *
gk_comparable_argument(FunctionCallInfo fcinfo, int argno)
{
	struct varlena *datum = PG_GETARG_RAW_VARLENA_P(argno);

	if (VARATT_IS_EXTERNAL(datum) && !VARATT_IS_EXTERNAL_ONDISK(datum))
		return pg_detoast_datum(datum);
	return datum;
}

bool
gk_same_bytes(const struct varlena *a, const struct varlena *b)
{
	return VARSIZE_ANY(a) == VARSIZE_ANY(b) &&
		   memcmp(a, b, VARSIZE_ANY(a)) == 0;
}

/*
 * Citus calls an aggregate's support functions with no expression, which
 * leaves only their declaration to go by.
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

/* What a call in a query keeps from row to row.  It starts as zeros. */
void *
gk_fn_extra(FunctionCallInfo fcinfo, size_t size)
{
	FmgrInfo *flinfo = fcinfo->flinfo;

	if (flinfo->fn_extra == NULL)
		flinfo->fn_extra = MemoryContextAllocZero(flinfo->fn_mcxt, size);
	return flinfo->fn_extra;
}

/*
 * The type in which to read text that is meant for a summary.  Among integers
 * it is numeric, since the text may be 2.5 or too large.
 */
const GkValueType *
gk_type_of_text_for(const GkSummary *summary)
{
	const GkValueType *type = gk_value_type_of(summary->type);

	return gk_is_integer(type) ? gk_storable_type(GK_NUMERIC) : type;
}

/* Reads a text argument as a value of the type with this OID. */
Datum
gk_parse_argument(FunctionCallInfo fcinfo, int argno, Oid type)
{
	Oid input;
	Oid parameter;

	getTypeInputInfo(type, &input, &parameter);
	return OidInputFunctionCall(
		input, text_to_cstring(PG_GETARG_TEXT_PP(argno)), parameter, -1);
}

/* Applies mapper to each element, keeping the array's shape and its NULLs. */
ArrayType *
gk_map_array(ArrayType *array, const GkValueType *element_type, Oid result_type,
			 GkElementMapper mapper, void *arg)
{
	int length = gk_check_array_length(array);
	Datum *elements;
	bool *nulls;
	int16 typlen;
	bool typbyval;
	char typalign;

	deconstruct_array(array, ARR_ELEMTYPE(array), element_type->typlen,
					  element_type->typbyval, element_type->typalign, &elements,
					  &nulls, &length);
	for (int i = 0; i < length; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (!nulls[i])
			elements[i] = mapper(elements[i], arg);
	}

	if (array_contains_nulls(array) &&
		get_typtype(result_type) == TYPTYPE_DOMAIN)
		domain_check((Datum) 0, true, result_type, NULL, NULL);
	get_typlenbyvalalign(result_type, &typlen, &typbyval, &typalign);
	return construct_md_array(elements, nulls, ARR_NDIM(array), ARR_DIMS(array),
							  ARR_LBOUND(array), result_type, typlen, typbyval,
							  typalign);
}

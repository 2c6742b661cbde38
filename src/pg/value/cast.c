/*
 * cast.c
 *	  Casting values from one storable type to another.
 *
 * The casts are listed here and not looked up, so that nothing in the catalog
 * can change what an immutable function returns.
 */
#include "postgres.h"

#include "common/shortest_dec.h"
#include "utils/builtins.h"
#include "utils/numeric.h"

#include "core/format/codec.h"
#include "pg/garbage.h"
#include "pg/value/cast.h"

/* PostgreSQL's implicit and immutable casts, by source and target. */
static const PGFunction casts[GK_LAST_TYPE_CODE + 1][GK_LAST_TYPE_CODE + 1] = {
	[GK_INT16] = {[GK_INT32] = i2toi4,
				  [GK_INT64] = int28,
				  [GK_NUMERIC] = int2_numeric,
				  [GK_FLOAT32] = i2tof,
				  [GK_FLOAT64] = i2tod},
	[GK_INT32] = {[GK_INT64] = int48,
				  [GK_NUMERIC] = int4_numeric,
				  [GK_FLOAT32] = i4tof,
				  [GK_FLOAT64] = i4tod},
	[GK_INT64] = {[GK_NUMERIC] = int8_numeric,
				  [GK_FLOAT32] = i8tof,
				  [GK_FLOAT64] = i8tod},
	[GK_NUMERIC] =
		{[GK_FLOAT32] = numeric_float4, [GK_FLOAT64] = numeric_float8},
	[GK_FLOAT32] = {[GK_FLOAT64] = ftod},
	[GK_DATE] = {[GK_TIMESTAMP] = date_timestamp},
	[GK_TIME] = {[GK_INTERVAL] = time_interval},
};

/* Are the types the same, or is there an implicit and immutable cast? */
bool
gk_can_cast(const GkValueType *from, const GkValueType *to)
{
	return from == to || casts[from->core.code][to->core.code] != NULL;
}

/*
 * Casts a Datum from one type to another.  gk_can_cast() must hold for them.  A
 * result that is passed by reference is in the current memory context, or is
 * datum itself.
 */
Datum
gk_cast_datum(const GkValueType *from, const GkValueType *to, Datum datum)
{
	Assert(gk_can_cast(from, to));
	if (from == to)
		return datum;
	return DirectFunctionCall1(casts[from->core.code][to->core.code], datum);
}

/*
 * Like gk_cast_datum(), for a value.  If the result is passed by reference, it
 * may point into the blob.
 */
Datum
gk_cast_value(const GkType *from, const GkValueType *to, GkValue value)
{
	const GkValueType *type = gk_value_type_of(from);

	return gk_cast_datum(type, to, gk_value_to_datum(type, value));
}

/*
 * Can summaries of two types be merged?  As in UNION, time and interval cannot.
 */
bool
gk_can_merge(const GkValueType *a, const GkValueType *b)
{
	if (a->core.code == GK_TIME || b->core.code == GK_TIME)
		return a == b;
	return gk_can_cast(a, b) || gk_can_cast(b, a);
}

/*
 * Returns the type that the other is cast to, or raises an error if neither is.
 */
const GkType *
gk_host_common_type(const GkType *a, const GkType *b)
{
	const GkValueType *first = gk_value_type_of(a);
	const GkValueType *second = gk_value_type_of(b);

	if (!gk_can_merge(first, second))
		ereport(ERROR,
				errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("cannot merge a summary of type %s with one of type %s",
					   first->name, second->name),
				errhint("Convert the values to one type, and summarize them again."));
	return gk_can_cast(first, second) ? b : a;
}

/*
 * Casts a value to a type from gk_host_common_type(), in the current memory
 * context.
 */
GkValue
gk_host_cast(const GkType *from, const GkType *to, GkValue value)
{
	const GkValueType *type = gk_value_type_of(to);
	MemoryContext garbage;
	MemoryContext caller;
	GkValue result;
	Datum datum;

	/* Only a cast to or from numeric leaves garbage. */
	if (!gk_has_blobs(from) && !gk_has_blobs(to))
		return gk_datum_to_value(type, gk_cast_value(from, type, value));

	garbage = gk_create_garbage_context();
	caller = MemoryContextSwitchTo(garbage);
	datum = gk_cast_value(from, type, value);
	MemoryContextSwitchTo(caller);
	result = gk_datum_to_value(type, datum);
	MemoryContextDelete(garbage);
	return result;
}

/* Raises an error unless the summary's values are numbers. */
void
gk_check_summary_of_numbers(const GkSummary *summary)
{
	const GkValueType *type = gk_value_type_of(summary->type);

	if (!gk_is_number(type))
		ereport(ERROR,
				errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("function needs a summary of numbers, but this summary is of type %s",
					   type->name));
}

/*
 * Casts a number to a double.  A numeric that is out of range is an error.
 * gk_is_number() must hold for the type.
 */
double
gk_number_to_double(const GkType *type, GkValue value)
{
	return DatumGetFloat8(
		gk_cast_value(type, gk_storable_type(GK_FLOAT64), value));
}

/* Returns the shortest numeric that gives a double back, unlike the cast. */
Datum
gk_double_to_numeric(double number)
{
	char digits[DOUBLE_SHORTEST_DECIMAL_LEN];

	double_to_shortest_decimal_buf(number, digits);
	return DirectFunctionCall3(numeric_in, CStringGetDatum(digits),
							   ObjectIdGetDatum(InvalidOid), Int32GetDatum(-1));
}

/* Is a numeric an integer that an int64 can hold?  If so, sets *integer. */
static bool
numeric_fits_int64(Datum numeric, int64 *integer)
{
	Datum least = NumericGetDatum(int64_to_numeric(PG_INT64_MIN));
	Datum most = NumericGetDatum(int64_to_numeric(PG_INT64_MAX));

	if (DatumGetBool(DirectFunctionCall2(numeric_lt, numeric, least)) ||
		DatumGetBool(DirectFunctionCall2(numeric_gt, numeric, most)))
		return false;
	*integer = DatumGetInt64(DirectFunctionCall1(numeric_int8, numeric));
	return DatumGetBool(DirectFunctionCall2(
		numeric_eq, numeric, NumericGetDatum(int64_to_numeric(*integer))));
}

/* Is a number of any type an int64 exactly?  If so, sets *integer to it. */
static bool
number_fits_int64(const GkValueType *type, Datum datum, int64 *integer)
{
	double number;

	if (type->core.code == GK_NUMERIC)
		return numeric_fits_int64(datum, integer);
	if (gk_is_integer(type))
	{
		*integer = gk_datum_to_key(type, datum);
		return true;
	}
	number = DatumGetFloat8(
		gk_cast_datum(type, gk_storable_type(GK_FLOAT64), datum));
	if (number != rint(number) || !FLOAT8_FITS_IN_INT64(number))
		return false;
	*integer = (int64) number;
	return true;
}

/*
 * Converts *datum to a narrower number type and returns true, if that type can
 * hold it.  Returns false if it cannot, or if to is not narrower.
 * gk_can_merge() must hold for the two types.
 */
bool
gk_fit_datum(const GkValueType *from, const GkValueType *to, Datum *datum)
{
	int64 integer;
	double number;

	if (!gk_is_number(from) || gk_can_cast(from, to))
		return false;
	if (gk_is_integer(to))
	{
		if (!number_fits_int64(from, *datum, &integer) ||
			!gk_key_is_valid(to->core.code, integer))
			return false;
		*datum = gk_value_to_datum(to, (GkValue){.key = integer});
		return true;
	}

	number = DatumGetFloat8(
		gk_cast_datum(from, gk_storable_type(GK_FLOAT64), *datum));
	if (to->core.code == GK_NUMERIC)
		*datum = gk_double_to_numeric(number);
	else if ((float) number == number || isnan(number))
		*datum = Float4GetDatum((float) number);
	else
		return false;
	return true;
}

/*
 * compare.c
 *	  Placing a value among those of a summary of another type.
 *
 * The order is that of SQL's <= between the two types: as doubles if either is
 * a float, and otherwise exact.  Where SQL would fail, on a numeric that no
 * double can hold, the two are compared as numerics.
 */
#include "postgres.h"

#include "utils/builtins.h"
#include "utils/float.h"
#include "utils/numeric.h"

#include "core/read/query.h"
#include "pg/value/cast.h"
#include "pg/value/compare.h"

typedef struct Operand
{
	const ValueType *type;
	Datum datum;
	double number;
	bool has_number; /* is that set? */
} Operand;

bool
can_compare(const ValueType *a, const ValueType *b)
{
	return can_cast(a, b) || can_cast(b, a);
}

static Operand
make_operand(const ValueType *type, Datum datum, bool as_double)
{
	Operand operand = {type, datum, 0, as_double};

	if (as_double && type->core.code == GK_NUMERIC)
	{
		operand.number = DatumGetFloat8(
			DirectFunctionCall1(numeric_float8_no_overflow, datum));
		if (isinf(operand.number))
			operand.has_number = numeric_is_inf(DatumGetNumeric(datum));
		else if (operand.number == 0)
			operand.has_number = DatumGetBool(
				DirectFunctionCall2(numeric_eq, datum, double_to_numeric(0)));
	}
	else if (as_double)
		operand.number =
			DatumGetFloat8(cast_datum(type, storable_type(GK_FLOAT64), datum));
	return operand;
}

static Datum
as_numeric(Operand operand)
{
	if (is_float(operand.type))
		return double_to_numeric(operand.number);
	return cast_datum(operand.type, storable_type(GK_NUMERIC), operand.datum);
}

static int
compare_operands(Operand a, Operand b)
{
	const ValueType *interval;

	if (a.has_number && b.has_number)
		return float8_cmp_internal(a.number, b.number);
	if (is_number(a.type))
		return DatumGetInt32(
			DirectFunctionCall2(numeric_cmp, as_numeric(a), as_numeric(b)));

	/* A date can be too late to be cast to a timestamp. */
	if (a.type->core.code == GK_DATE)
		return DatumGetInt32(
			DirectFunctionCall2(date_cmp_timestamp, a.datum, b.datum));
	if (b.type->core.code == GK_DATE)
		return DatumGetInt32(
			DirectFunctionCall2(timestamp_cmp_date, a.datum, b.datum));

	interval = storable_type(GK_INTERVAL);
	return DatumGetInt32(
		DirectFunctionCall2(interval_cmp, cast_datum(a.type, interval, a.datum),
							cast_datum(b.type, interval, b.datum)));
}

/* gk_position(), for any type that can_compare() with the summary's. */
size_t
datum_position(const GkSummary *summary, const ValueType *type, Datum datum)
{
	const ValueType *own = value_type_of(summary->type);
	bool as_doubles = is_float(own) || is_float(type);
	Operand probe;
	size_t low = 0;
	size_t high = summary->count;

	/* An integer of any width is its own key. */
	if (type == own || (is_integer(type) && is_integer(own)))
		return gk_position(summary, datum_to_value(type, datum));

	probe = make_operand(type, datum, as_doubles);
	while (low < high)
	{
		size_t middle = low + (high - low) / 2;
		Datum entry = value_to_datum(own, summary->entries[middle].value);

		if (compare_operands(make_operand(own, entry, as_doubles), probe) <= 0)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

/*
 * interpolate.c
 *	  Computing a quantile that lies between two values.
 *
 * Doubles and intervals follow percentile_cont()'s arithmetic, except that the
 * result never overflows, and never lies outside the two values.
 */
#include "postgres.h"

#include "utils/builtins.h"
#include "utils/float.h"
#include "utils/numeric.h"
#include "utils/timestamp.h"

#include "pg/arguments.h"
#include "pg/compat.h"
#include "pg/value/cast.h"
#include "pg/value/contracted.h"
#include "pg/value/interpolate.h"

/*
 * Between two middles, a quotient need not end.  A numeric answer is then
 * rounded to this many more decimal places than the two values have.
 */
#define EXTRA_PLACES 16

/* That quotient has 40 places, so that the rounding hides where it was cut. */
#define QUOTIENT_SCALE 1e40
#define QUOTIENT_UNIT 1e-40

/* Returns an answer's fraction.  Between rows, it is percentile_cont()'s. */
static double
fraction_of(const GkAnswer *answer)
{
	if (answer->interpolation != GK_BETWEEN_ROWS)
		return answer->fraction;
	return gk_fraction_between_rows(answer->phi, answer->length,
									answer->low_place);
}

/* Returns the answer between two finite doubles. */
static double
interpolate_doubles(double low, double high, const GkAnswer *answer)
{
	double fraction = fraction_of(answer);

	if (answer->interpolation == GK_MEAN)
		return gk_mean(low, high);
	if (!isfinite(high - low))
		return low * (1 - fraction) + high * fraction;
	if (answer->interpolation == GK_BETWEEN_ROWS)
		return fmin(gk_value_between_rows(low, high, fraction), high);
	return fmin(low + fraction * (high - low), high);
}

/* Calls a function of two arguments.  This only makes formulas shorter. */
static Datum
apply(PGFunction function, Datum a, Datum b)
{
	return DirectFunctionCall2(function, a, b);
}

/*
 * Returns a / b, cut off after a fixed number of places.  Unlike numeric_div(),
 * that never decreases as a grows.
 */
static Datum
divide(Datum a, Datum b)
{
	Datum scaled = apply(numeric_mul, a, gk_double_to_numeric(QUOTIENT_SCALE));

	return apply(numeric_mul, apply(numeric_div_trunc, scaled, b),
				 gk_double_to_numeric(QUOTIENT_UNIT));
}

/*
 * Returns the answer's fraction as a numeric.  If the answer has places, it is
 * computed again from those, with phi taken as the decimal that the user wrote.
 */
static Datum
numeric_fraction(const GkAnswer *answer)
{
	bool is_between_middles = answer->interpolation == GK_BETWEEN_MIDDLES;
	Datum low_place;
	Datum fraction;

	/* Subnormal places have lost too many digits. */
	if (answer->interpolation != GK_BETWEEN_ROWS &&
		!(is_between_middles &&
		  answer->high_place - answer->low_place >= DBL_MIN))
		return gk_double_to_numeric(answer->fraction);

	low_place = gk_double_to_numeric(answer->low_place);
	fraction = apply(numeric_mul, gk_double_to_numeric(answer->phi),
					 gk_double_to_numeric(answer->length));
	fraction = apply(numeric_sub, fraction, low_place);

	/* Rows are one place apart. */
	if (is_between_middles)
		fraction =
			divide(fraction,
				   apply(numeric_sub, gk_double_to_numeric(answer->high_place),
						 low_place));
	fraction = apply(numeric_larger, fraction, gk_double_to_numeric(0));
	return apply(numeric_smaller, fraction, gk_double_to_numeric(1));
}

/*
 * Returns the answer between two finite numerics.  It is exact, but for
 * EXTRA_PLACES, and has as many decimal places as it or either of the two
 * needs.
 */
static Datum
interpolate_numerics(Datum low, Datum high, const GkAnswer *answer)
{
	Datum fraction = numeric_fraction(answer);
	Datum rest = apply(numeric_sub, gk_double_to_numeric(1), fraction);
	Datum sum = apply(numeric_add, apply(numeric_mul, low, rest),
					  apply(numeric_mul, high, fraction));
	Datum zero = apply(numeric_add, apply(numeric_sub, low, low),
					   apply(numeric_sub, high, high));

	if (answer->interpolation == GK_BETWEEN_MIDDLES)
	{
		int32 places = DatumGetInt32(DirectFunctionCall1(numeric_scale, zero));

		sum = apply(numeric_round, sum, Int32GetDatum(places + EXTRA_PLACES));
	}

	/* The products are rounded if they have more than 16383 places. */
	sum = apply(numeric_smaller, apply(numeric_larger, sum, low), high);
	return apply(numeric_add, DirectFunctionCall1(numeric_trim_scale, sum),
				 zero);
}

/*
 * Returns the answer between two finite timestamps, to the nearest microsecond.
 * They can be more than 2^63 microseconds apart.
 */
static Datum
interpolate_timestamps(int64 low, int64 high, const GkAnswer *answer)
{
	uint64 span = (uint64) high - (uint64) low;
	Datum sum;

	/* Half a microsecond goes to an even offset, as in interval_mul(). */
	if (answer->interpolation == GK_MEAN)
		return Int64GetDatum(low + (int64) (span / 2 + (span % 4 == 3)));
	sum = interpolate_numerics(NumericGetDatum(int64_to_numeric(low)),
							   NumericGetDatum(int64_to_numeric(high)), answer);
	return DirectFunctionCall1(numeric_int8, sum);
}

/* Is an interval too small for any field to overflow in interpolation? */
static bool
is_modest(const Interval *interval)
{
	return llabs(interval->month) < PG_INT32_MAX / 4 &&
		   llabs(interval->day) < PG_INT32_MAX / 4 &&
		   fabs((double) interval->time) < 0x1p61;
}

/*
 * Interpolates one field of an interval, adding *carry from the field before.
 * The result is an integer of at most most, and the rest is left in *carry.
 */
static int64
interpolate_field(int64 low, int64 high, double fraction, double most,
				  double *carry)
{
	double exact =
		(double) low * (1 - fraction) + (double) high * fraction + *carry;
	double whole = fmax(fmin(trunc(exact), most), -most);

	*carry = exact - whole;
	return (int64) whole;
}

/* Interpolates intervals of 70,000 years and more, to a double's precision. */
static Datum
interpolate_huge_intervals(const Interval *low, const Interval *high,
						   double fraction)
{
	Interval *result = palloc(sizeof(Interval));
	double carry = 0;

	result->month = (int32) interpolate_field(low->month, high->month, fraction,
											  PG_INT32_MAX, &carry);
	carry *= DAYS_PER_MONTH;
	result->day = (int32) interpolate_field(low->day, high->day, fraction,
											PG_INT32_MAX, &carry);
	carry *= USECS_PER_DAY;
	result->time = interpolate_field(low->time, high->time, fraction,
									 nextafter(0x1p63, 0), &carry);
	return IntervalPGetDatum(result);
}

/* Returns the interval at a fraction of the way between two finite ones. */
static Datum
interpolate_intervals(Datum low, Datum high, double fraction)
{
	Datum result;

	if (is_modest(DatumGetIntervalP(low)) && is_modest(DatumGetIntervalP(high)))
		result = apply(interval_pl,
					   apply(interval_mul, apply(interval_mi, high, low),
							 Float8GetDatum(fraction)),
					   low);
	else
		result = interpolate_huge_intervals(DatumGetIntervalP(low),
											DatumGetIntervalP(high), fraction);

	if (DatumGetBool(apply(interval_lt, result, low)))
		return low;
	return DatumGetBool(apply(interval_gt, result, high)) ? high : result;
}

/* Is a value neither infinite nor NaN?  gk_can_interpolate() must hold. */
bool
gk_is_finite(const GkValueType *type, Datum datum)
{
	Assert(gk_can_interpolate(type));

	switch (type->kind)
	{
		case GK_KIND_FLOAT:
			return isfinite(DatumGetFloat8(datum));
		case GK_KIND_NUMERIC:
			return !numeric_is_nan(DatumGetNumeric(datum)) &&
				   !numeric_is_inf(DatumGetNumeric(datum));
		case GK_KIND_TIMESTAMP:
			return !TIMESTAMP_NOT_FINITE(DatumGetTimestamp(datum));
		case GK_KIND_INTERVAL:
			return DatumGetBool(DirectFunctionCall1(interval_finite, datum));
		case GK_KIND_INTEGER:
		case GK_KIND_OTHER:
			break;
	}
	return true;
}

/* Returns the answer between two values of which at least one is not finite. */
static Datum
interpolate_infinite(const GkValueType *type, Datum low, Datum high,
					 const GkAnswer *answer)
{
	if (answer->interpolation == GK_ESTIMATE)
		return answer->high_is_nearer ? high : low;
	if (gk_is_finite(type, low))
		return high;

	/* percentile_cont() subtracts the low end, and then adds it again. */
	if (answer->interpolation == GK_BETWEEN_ROWS &&
		type->core.code == GK_FLOAT64)
		return Float8GetDatum(get_float8_nan());
	if (answer->interpolation == GK_BETWEEN_ROWS &&
		type->core.code == GK_NUMERIC)
		return gk_double_to_numeric(get_float8_nan());
	return low;
}

/*
 * Returns an answer with values of type from as a Datum of type to, which they
 * can be cast to.  If the answer lies between two values, gk_can_interpolate()
 * must hold for to.  A result passed by reference may point into a blob.
 */
Datum
gk_answer_to_datum(const GkAnswer *answer, const GkType *from,
				   const GkValueType *to)
{
	Datum low = gk_cast_value(from, to, answer->low);
	Datum high;

	if (answer->interpolation == GK_NO_INTERPOLATION)
		return low;

	high = gk_cast_value(from, to, answer->high);
	if (gk_can_interpolate(to) &&
		!(gk_is_finite(to, low) && gk_is_finite(to, high)))
		return interpolate_infinite(to, low, high, answer);
	switch (gk_can_interpolate(to) ? to->kind : GK_KIND_OTHER)
	{
		case GK_KIND_FLOAT:
			return Float8GetDatum(interpolate_doubles(
				DatumGetFloat8(low), DatumGetFloat8(high), answer));
		case GK_KIND_NUMERIC:
			return interpolate_numerics(low, high, answer);
		case GK_KIND_TIMESTAMP:
			return interpolate_timestamps(DatumGetTimestamp(low),
										  DatumGetTimestamp(high), answer);
		case GK_KIND_INTERVAL:
			return interpolate_intervals(low, high, fraction_of(answer));
		case GK_KIND_INTEGER:
		case GK_KIND_OTHER:
			break;
	}
	elog(ERROR, "cannot interpolate values of type %u", to->oid);
}

/*
 * Checks phi, and returns its quantile in a GkQuantileSource.  That may point
 * into a blob.  This is a GkElementMapper.
 */
Datum
gk_quantile_at(Datum phi, void *source)
{
	const GkQuantileSource *from = source;
	GkAnswer answer =
		gk_find_quantile(&from->cdf, from->method,
						 gk_check_phi(DatumGetFloat8(phi), "summary and phi"));

	return gk_answer_to_datum(&answer, from->cdf.type, from->result);
}

/*
 * Adds the detail and the hint to an error about a fractional weight in a
 * continuous quantile.  summary is SQL for a summary of the user's rows, and
 * type is that of the values, or the one that the user has asked for.
 */
int
gk_suggest_hazen(const char *summary, const GkValueType *type)
{
	GkTypeCode result = type->interpolates_as;
	const char *type_argument = "";

	if (result != GK_FLOAT64 && result != GK_UNSTORABLE)
		type_argument = psprintf(", NULL::%s", gk_storable_type(result)->name);

	errdetail("A continuous quantile takes a weight as a number of repeats.");
	return errhint(
		"To interpolate with any weights, call gk_quantile_hazen(%s, phi%s) for each phi.",
		summary, type_argument);
}

/*
 * stored_value.c
 *	  Which stored values are valid, for each type.
 *
 * These rules belong to the format, not to the server that reads it.  They let
 * through exactly what PostgreSQL can hold, in one spelling, so the host's
 * conversions cannot fail or alter a value.
 */
#include "core/format/codec.h"

/* Days and microseconds since 2000-01-01: 4714 BC to 5874897 or 294276 AD. */
#define MIN_DATE (-2451545)
#define MAX_DATE 2145031948
#define MIN_TIMESTAMP INT64_C(-211813488000000000)
#define MAX_TIMESTAMP INT64_C(9223371331199999999)
#define MAX_TIME INT64_C(86400000000)

/* An interval is microseconds, days and months, of 8, 4 and 4 bytes. */
#define INTERVAL_SIZE 16

/* A numeric has four words before its digits, and a scale of 14 bits. */
#define NUMERIC_HEADER_SIZE 8
#define NUMERIC_MAX_SCALE 0x3FFF

/* A type with blobs has no row here. */
const GkValidKeys gk_valid_keys[GK_LAST_TYPE_CODE + 1] = {
	[GK_INT16] = {INT16_MIN, INT16_MAX, 0},
	[GK_INT32] = {INT32_MIN, INT32_MAX, 0},
	[GK_INT64] = {INT64_MIN, INT64_MAX, 0},
	[GK_FLOAT32] = {-GK_FLOAT32_INFINITY, GK_FLOAT32_INFINITY + 1, 0},
	[GK_FLOAT64] = {-GK_FLOAT64_INFINITY, GK_FLOAT64_INFINITY + 1, 0},
	[GK_DATE] = {MIN_DATE, MAX_DATE, INT32_MAX},
	[GK_TIME] = {0, MAX_TIME, 0},
	[GK_TIMESTAMP] = {MIN_TIMESTAMP, MAX_TIMESTAMP, INT64_MAX},
	[GK_TIMESTAMPTZ] = {MIN_TIMESTAMP, MAX_TIMESTAMP, INT64_MAX},
};

/* Returns the big-endian 16-bit word number index of a stored value. */
static int
word_at(GkBytes stored, size_t index)
{
	return stored.data[2 * index] << 8 | stored.data[2 * index + 1];
}

/*
 * Returns the decimal places that a numeric's digits fill, without final zeros.
 */
static int
decimal_places(int digits, int exponent, int last_digit)
{
	int places = 4 * (digits - 1 - exponent);

	for (; last_digit % 10 == 0; last_digit /= 10)
		places--;
	return places;
}

/*
 * Is this a numeric in its one stored form?  That is what numeric_send()
 * writes, except that an infinity has a scale of 0.
 */
static bool
numeric_is_valid(GkBytes stored)
{
	int digits;
	int exponent;
	int sign;
	int scale;

	if (stored.size < NUMERIC_HEADER_SIZE)
		return false;
	digits = word_at(stored, 0);
	exponent = (int16_t) word_at(stored, 1);
	sign = word_at(stored, 2);
	scale = word_at(stored, 3);

	if (stored.size != NUMERIC_HEADER_SIZE + 2 * (size_t) digits ||
		scale > NUMERIC_MAX_SCALE)
		return false;
	if (sign == GK_NUMERIC_NAN || sign == GK_NUMERIC_INFINITY ||
		sign == GK_NUMERIC_MINUS_INFINITY)
		return digits == 0 && exponent == 0 && scale == 0;
	if (digits == 0)
		return sign == GK_NUMERIC_POSITIVE && exponent == 0;
	if (sign != GK_NUMERIC_POSITIVE && sign != GK_NUMERIC_NEGATIVE)
		return false;

	for (int i = 0; i < digits; i++)
	{
		int digit = word_at(stored, 4 + i);

		if (digit > 9999 || (digit == 0 && (i == 0 || i == digits - 1)))
			return false;
	}
	return decimal_places(digits, exponent, word_at(stored, 3 + digits)) <=
		   scale;
}

/*
 * Are these bytes the stored form of a value of the type code?  They never are
 * for a fixed-width type.
 */
bool
gk_stored_blob_is_valid(GkTypeCode code, GkBytes stored)
{
	if (code == GK_NUMERIC)
		return numeric_is_valid(stored);
	return code == GK_INTERVAL && stored.size == INTERVAL_SIZE;
}

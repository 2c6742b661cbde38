/*
 * json.c
 *	  The cast from gk_summary to jsonb.
 *
 * The cast is immutable, so nothing here may depend on a setting: dates and
 * intervals are written in ISO 8601, and timestamptz in UTC.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "common/shortest_dec.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/json.h"
#include "utils/jsonb.h"
#include "utils/timestamp.h"

#include "core/query/query.h"
#include "pg/compat.h"
#include "pg/summary/io.h"
#include "pg/value/cast.h"

/* Flattening a jsonb value cannot be cancelled, so it must not take long. */
#define MAX_JSON_ENTRIES 250000

/* Returns a JSON string that points to string. */
static JsonbValue
json_string(const char *string)
{
	JsonbValue json = {.type = jbvString};

	json.val.string.val = unconstify(char *, string);
	json.val.string.len = (int) strlen(string);
	return json;
}

/*
 * Returns a JSON number.  NaN and infinities become strings, as in to_jsonb().
 */
static JsonbValue
json_numeric(Numeric number)
{
	JsonbValue json = {.type = jbvNumeric, .val.numeric = number};

	if (numeric_is_nan(number) || numeric_is_inf(number))
		return json_string(DatumGetCString(
			DirectFunctionCall1(numeric_out, NumericGetDatum(number))));
	return json;
}

/* Returns the shortest JSON number that gives a real back. */
static JsonbValue
json_real(float number)
{
	char digits[FLOAT_SHORTEST_DECIMAL_LEN];

	float_to_shortest_decimal_buf(number, digits);
	return json_numeric(DatumGetNumeric(
		DirectFunctionCall3(numeric_in, CStringGetDatum(digits),
							ObjectIdGetDatum(InvalidOid), Int32GetDatum(-1))));
}

/* Returns the shortest JSON number that gives a double back. */
static JsonbValue
json_double(double number)
{
	return json_numeric(DatumGetNumeric(gk_double_to_numeric(number)));
}

/* Returns an interval in ISO 8601, whatever IntervalStyle says. */
static const char *
interval_to_iso(const Interval *interval)
{
	int64 seconds = interval->time / USECS_PER_SEC;
	int microseconds = (int) (interval->time % USECS_PER_SEC);

	if (INTERVAL_IS_NOBEGIN(interval))
		return "-infinity";
	if (INTERVAL_IS_NOEND(interval))
		return "infinity";
	return psprintf("P%dM%dDT%s%lld.%06dS", interval->month, interval->day,
					interval->time < 0 ? "-" : "", llabs(seconds),
					abs(microseconds));
}

/* Returns one of a summary's values as a JSON number or string. */
static JsonbValue
json_value(const GkValueType *type, GkValue value)
{
	Datum datum = gk_value_to_datum(type, value);
	const int utc = 0;

	switch (type->core.code)
	{
		case GK_INT16:
		case GK_INT32:
		case GK_INT64:
			return json_numeric(int64_to_numeric(value.key));
		case GK_FLOAT32:
			return json_real(DatumGetFloat4(datum));
		case GK_FLOAT64:
			return json_double(DatumGetFloat8(datum));
		case GK_NUMERIC:
			return json_numeric(DatumGetNumeric(datum));
		case GK_INTERVAL:
			return json_string(interval_to_iso(DatumGetIntervalP(datum)));
		case GK_DATE:
		case GK_TIME:
		case GK_TIMESTAMP:
		case GK_TIMESTAMPTZ:
			return json_string(
				JsonEncodeDateTime(NULL, datum, type->oid, &utc));
		case GK_UNSTORABLE:
			break;
	}
	elog(ERROR, "summary has a type that cannot be stored");
}

/* Adds a key to the object that is being built. */
static void
push_key(JSONB_BUILDER *state, const char *name)
{
	JsonbValue key = json_string(name);

	pushJsonbValue(state, WJB_KEY, &key);
}

/* Adds a key and its value to the object that is being built. */
static void
push_field(JSONB_BUILDER *state, const char *name, JsonbValue value)
{
	push_key(state, name);
	pushJsonbValue(state, WJB_VALUE, &value);
}

/* Adds an object for entry i to the array that is being built. */
static void
push_entry(JSONB_BUILDER *state, const GkSummary *summary, size_t i)
{
	GkEntryReport entry = gk_describe_entry(summary, i);

	pushJsonbValue(state, WJB_BEGIN_OBJECT, NULL);
	push_field(
		state, "value",
		json_value(gk_value_type_of(summary->type), summary->entries[i].value));
	push_field(state, "weight", json_double(entry.weight));
	push_field(state, "rank_low", json_double(entry.rank.low));
	push_field(state, "rank_high", json_double(entry.rank.high));
	pushJsonbValue(state, WJB_END_OBJECT, NULL);
}

/* The cast to jsonb: returns a summary's counts and entries. */
SQL_FUNCTION(gk_summary_to_jsonb);
Datum
gk_summary_to_jsonb(PG_FUNCTION_ARGS)
{
	const GkSummary *summary = gk_summary_unpack(PG_GETARG_DATUM(0));
	JSONB_BUILDER state = {0};

	if (summary->count > MAX_JSON_ENTRIES)
		ereport(ERROR,
				errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				errmsg("summary of %zu entries exceeds the maximum of %d for jsonb",
					   summary->count, MAX_JSON_ENTRIES),
				errhint("Raise its eps with gk_compress() first."));

	pushJsonbValue(&state, WJB_BEGIN_OBJECT, NULL);
	push_field(&state, "type",
			   json_string(gk_value_type_of(summary->type)->name));
	push_field(&state, "eps", json_double(summary->eps));
	if (gk_has_tails(summary))
		push_field(&state, "tails",
				   (JsonbValue){.type = jbvBool, .val.boolean = true});
	push_field(&state, "error", json_double(gk_error(summary)));
	push_field(&state, "count",
			   json_numeric(int64_to_numeric((int64) summary->rows)));
	push_field(&state, "total_weight", json_double(gk_total_weight(summary)));

	push_key(&state, "entries");
	pushJsonbValue(&state, WJB_BEGIN_ARRAY, NULL);
	for (size_t i = 0; i < summary->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		push_entry(&state, summary, i);
	}
	pushJsonbValue(&state, WJB_END_ARRAY, NULL);

	PG_RETURN_JSONB_P(JsonbValueToJsonb(END_JSONB_OBJECT(&state)));
}

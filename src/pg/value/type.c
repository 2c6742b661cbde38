/*
 * type.c
 *	  Converting between Datums and the core's values.
 *
 * The storable types are described once for each backend, so a summary may
 * point to its type for as long as it likes.  Any other type is described for
 * one call, under that call's collation.
 *
 * A blob holds a detoasted value, or the Datum itself if that is passed by
 * value.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "common/int128.h"
#include "miscadmin.h"
#include "port/pg_bswap.h"
#include "utils/builtins.h"
#include "utils/datum.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/timestamp.h"
#include "utils/typcache.h"

#include "core/host.h"
#include "pg/compat.h"
#include "pg/value/numeric.h"

extern PGDLLEXPORT Datum gk_summary_in(PG_FUNCTION_ARGS);

/*
 * Returns the Datum in a blob.  If passed by reference, it points into the
 * blob.
 */
static inline Datum
blob_datum(const GkValueType *type, const GkBlob *blob)
{
	return type->typbyval ? *(const Datum *) blob->data
						  : PointerGetDatum(blob->data);
}

/* The comparator of all types with blobs.  Checks for interrupts. */
static int
compare_blobs(const GkType *core, const GkBlob *a, const GkBlob *b)
{
	const GkValueType *type = gk_value_type_of(core);

	CHECK_FOR_INTERRUPTS();

	/* Most values with equal keys are the same, byte for byte. */
	if (a->size == b->size && memcmp(a->data, b->data, a->size) == 0)
		return 0;
	return type->comparator(blob_datum(type, a), blob_datum(type, b),
							type->sort);
}

/* Converts an interval between the machine's byte order and big-endian. */
static Interval
swap_interval(Interval interval)
{
	return (Interval){.time = (int64) pg_hton64(interval.time),
					  .day = (int32) pg_hton32(interval.day),
					  .month = (int32) pg_hton32(interval.month)};
}

/* Returns an interval's stored form, which is what interval_send() gives. */
static GkBytes
interval_to_stored(const GkType *core, const GkBlob *blob)
{
	const Interval *interval = (const Interval *) blob->data;
	Interval *stored = palloc(sizeof(Interval));

	*stored = swap_interval(*interval);
	return (GkBytes){(const uint8_t *) stored, sizeof(Interval)};
}

/* Returns the interval that has this stored form. */
static GkValue
interval_from_stored(const GkType *core, GkBytes stored)
{
	Interval interval;

	memcpy(&interval, stored.data, sizeof(interval));
	interval = swap_interval(interval);
	return gk_datum_to_value(gk_value_type_of(core),
							 IntervalPGetDatum(&interval));
}

/*
 * Returns 0, the key of all values of a type that has no usable abbreviation.
 */
static int64
constant_key(const GkValueType *type, Datum datum)
{
	return 0;
}

/* Returns a value's abbreviated key as our key, which is signed. */
static int64
unsigned_abbreviation(const GkValueType *type, Datum datum)
{
	uint64 abbreviation = type->sort->abbrev_converter(datum, type->sort);

	return (int64) (abbreviation ^ (uint64) PG_INT64_MIN);
}

/* Returns the length that interval_cmp() goes by, cut off at 292,000 years. */
static int64
interval_key(const GkValueType *type, Datum datum)
{
	const Interval *interval = DatumGetIntervalP(datum);
	INT128 span = int64_to_int128(interval->time);

	int128_add_int64_mul_int64(
		&span, (int64) interval->month * DAYS_PER_MONTH + interval->day,
		USECS_PER_DAY);
	if (int128_compare(span, int64_to_int128(PG_INT64_MAX)) > 0)
		return PG_INT64_MAX;
	if (int128_compare(span, int64_to_int128(PG_INT64_MIN)) < 0)
		return PG_INT64_MIN;
	return int128_to_int64(span);
}

/*
 * The storable types, by GkTypeCode.  What the catalog knows is filled in on
 * first use.  docs/contributing.md says how to add one.
 */
static GkValueType storable_types[] = {
	[GK_INT16] = {.name = "smallint",
				  .oid = INT2OID,
				  .kind = GK_KIND_INTEGER,
				  .interpolates_as = GK_NUMERIC},
	[GK_INT32] = {.name = "integer",
				  .oid = INT4OID,
				  .kind = GK_KIND_INTEGER,
				  .interpolates_as = GK_NUMERIC},
	[GK_INT64] = {.name = "bigint",
				  .oid = INT8OID,
				  .kind = GK_KIND_INTEGER,
				  .interpolates_as = GK_NUMERIC},
	[GK_FLOAT32] = {.name = "real",
					.oid = FLOAT4OID,
					.kind = GK_KIND_FLOAT,
					.interpolates_as = GK_FLOAT64},
	[GK_FLOAT64] = {.name = "double precision",
					.oid = FLOAT8OID,
					.kind = GK_KIND_FLOAT,
					.interpolates_as = GK_FLOAT64},
	[GK_NUMERIC] = {.name = "numeric",
					.oid = NUMERICOID,
					.kind = GK_KIND_NUMERIC,
					.interpolates_as = GK_NUMERIC,
					.key_of = gk_numeric_key,
					.key_version = 1,
					.core.to_stored = gk_numeric_to_stored,
					.core.from_stored = gk_numeric_from_stored},
	[GK_DATE] = {.name = "date",
				 .oid = DATEOID,
				 .kind = GK_KIND_OTHER,
				 .interpolates_as = GK_TIMESTAMP,
				 .travels_as = GK_INT32},
	[GK_TIME] = {.name = "time without time zone",
				 .oid = TIMEOID,
				 .kind = GK_KIND_OTHER,
				 .interpolates_as = GK_INTERVAL},
	[GK_TIMESTAMP] = {.name = "timestamp without time zone",
					  .oid = TIMESTAMPOID,
					  .kind = GK_KIND_TIMESTAMP,
					  .interpolates_as = GK_TIMESTAMP,
					  .travels_as = GK_INT64},
	[GK_TIMESTAMPTZ] = {.name = "timestamp with time zone",
						.oid = TIMESTAMPTZOID,
						.kind = GK_KIND_TIMESTAMP,
						.interpolates_as = GK_TIMESTAMPTZ,
						.travels_as = GK_INT64},
	[GK_INTERVAL] = {.name = "interval",
					 .oid = INTERVALOID,
					 .kind = GK_KIND_INTERVAL,
					 .interpolates_as = GK_INTERVAL,
					 .key_of = interval_key,
					 .core.to_stored = interval_to_stored,
					 .core.from_stored = interval_from_stored},
};

StaticAssertDecl(lengthof(storable_types) == GK_LAST_TYPE_CODE + 1,
				 "each type code needs a row");

/*
 * Sets up a type's comparator, and its key_of unless it has one.  An
 * abbreviated key serves as our key only if we know how it is ordered.
 */
static void
prepare_comparison(GkValueType *type, Oid collation, MemoryContext context)
{
	Oid less_than = lookup_type_cache(type->oid, TYPECACHE_LT_OPR)->lt_opr;
	SortSupport sort;
	MemoryContext caller;

	if (!OidIsValid(less_than))
		ereport(ERROR,
				errcode(ERRCODE_UNDEFINED_FUNCTION),
				errmsg("could not identify an ordering operator for type %s",
					   format_type_be(type->oid)));

	caller = MemoryContextSwitchTo(context);
	sort = palloc0(sizeof(SortSupportData));
	sort->ssup_cxt = context;
	sort->ssup_collation = collation;
	sort->abbreviate = type->key_of == NULL;
	PrepareSortSupportFromOrderingOp(less_than, sort);
	MemoryContextSwitchTo(caller);

	type->core.compare = compare_blobs;
	type->is_packable = get_typstorage(type->oid) != TYPSTORAGE_PLAIN;
	type->sort = sort;
	type->comparator = sort->abbrev_converter ? sort->abbrev_full_comparator
											  : sort->comparator;
	if (type->key_of == NULL)
		type->key_of = sort->abbrev_converter && COMPARES_AS_UNSIGNED(sort)
						   ? unsigned_abbreviation
						   : constant_key;
}

/*
 * Returns the storable type that has this code.  The caller must have checked
 * that the code is from 1 to GK_LAST_TYPE_CODE.  This is a GkFindType.  The
 * type lasts as long as the process.
 */
const GkType *
gk_value_type_by_code(GkTypeCode code)
{
	GkValueType *type = &storable_types[code];

	Assert(code > GK_UNSTORABLE && code <= GK_LAST_TYPE_CODE);

	if (type->core.code != code)
	{
		get_typlenbyvalalign(type->oid, &type->typlen, &type->typbyval,
							 &type->typalign);
		if (type->key_of != NULL)
			prepare_comparison(type, InvalidOid, TopMemoryContext);
		type->core.code = code;
	}
	return &type->core;
}

/*
 * Returns the storable type with this OID, or under this domain, or else NULL.
 * The type lasts as long as the process.
 */
const GkValueType *
gk_find_storable_type(Oid oid)
{
	Oid base;

	for (int code = GK_UNSTORABLE + 1; code <= GK_LAST_TYPE_CODE; code++)
		if (storable_types[code].oid == oid)
			return gk_storable_type(code);

	base = getBaseType(oid);
	return base == oid ? NULL : gk_find_storable_type(base);
}

/* Is this gk_summary, or a domain over it?  It may be in any schema. */
bool
gk_is_summary_type(Oid oid)
{
	Oid input;
	Oid parameter;
	FmgrInfo function;

	getTypeInputInfo(getBaseType(oid), &input, &parameter);
	fmgr_info(input, &function);
	return function.fn_addr == gk_summary_in;
}

/*
 * Like gk_find_storable_type(), but raises an error in place of returning NULL.
 */
const GkValueType *
gk_require_storable_type(Oid oid)
{
	const GkValueType *type = gk_find_storable_type(oid);

	if (type == NULL)
		ereport(ERROR,
				errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("a summary cannot store values of type %s",
					   format_type_be(oid)),
				gk_is_summary_type(oid)
				? errhint("To combine a column of summaries, use gk_merge(s).")
				: errhint("Summaries store numbers, dates, times, timestamps and intervals. weighted_quantile() takes any type that can be sorted."));
	return type;
}

/*
 * Describes any type with a default btree ordering, in context, or raises an
 * error.
 */
const GkValueType *
gk_require_sortable_type(Oid oid, Oid collation, MemoryContext context)
{
	GkValueType *type = MemoryContextAllocZero(context, sizeof(GkValueType));

	type->oid = oid;
	get_typlenbyvalalign(oid, &type->typlen, &type->typbyval, &type->typalign);
	prepare_comparison(type, collation, context);
	return type;
}

/*
 * Returns the bytes of a Datum's blob, which may be in *buffer, and points
 * *datum to them.  A varlena gets a one-byte header if it can have one, as in a
 * table.  That saves room, and makes its size the same however it arrived.
 */
static inline GkBytes
blob_contents(const GkValueType *type, Datum *datum, GkValueBuffer *buffer)
{
	struct varlena *value;

	if (type->typbyval)
	{
		buffer->datum = *datum;
		return (GkBytes){(const uint8_t *) &buffer->datum, sizeof(Datum)};
	}
	if (type->typlen != -1)
		return (GkBytes){(const uint8_t *) DatumGetPointer(*datum),
						 datumGetSize(*datum, false, type->typlen)};

	value = (struct varlena *) DatumGetPointer(*datum);
	if (VARATT_IS_EXTERNAL(value) || VARATT_IS_COMPRESSED(value))
		value = pg_detoast_datum_packed(value);
	if (type->is_packable && VARATT_CAN_MAKE_SHORT(value))
	{
		SET_VARSIZE_SHORT(buffer->bytes, VARATT_CONVERTED_SHORT_SIZE(value));
		memcpy(VARDATA_SHORT(buffer->bytes), VARDATA(value),
			   VARSIZE(value) - VARHDRSZ);
		value = (struct varlena *) buffer->bytes;
	}
	*datum = PointerGetDatum(value);
	return (GkBytes){(const uint8_t *) value, VARSIZE_ANY(value)};
}

/*
 * Returns a row for the core, from a Datum that may be toasted.  The row may
 * point into *buffer, into the Datum, or to a copy in the current memory
 * context.
 */
GkInput
gk_datum_to_input(const GkValueType *type, Datum datum, double weight,
				  GkValueBuffer *buffer)
{
	GkBytes bytes;

	if (!gk_has_blobs(&type->core))
		return (GkInput){.key = gk_datum_to_key(type, datum), .weight = weight};
	bytes = blob_contents(type, &datum, buffer);
	return (GkInput){type->key_of(type, datum), weight, bytes};
}

/*
 * Returns a Datum as a value, with any blob in the current memory context.  The
 * Datum may be toasted, and the value does not point into it.
 */
GkValue
gk_datum_to_value(const GkValueType *type, Datum datum)
{
	GkValueBuffer buffer;
	GkInput input;

	if (!gk_has_blobs(&type->core))
		return (GkValue){gk_datum_to_key(type, datum), NULL};
	input = gk_datum_to_input(type, datum, 0, &buffer);
	return (GkValue){
		input.key,
		gk_blob_init(gk_host_alloc(GK_SCRATCH, gk_blob_bytes(input.blob.size)),
					 input.blob.data, input.blob.size)};
}

/*
 * Returns a value as a Datum.  If passed by reference, it points into the blob.
 */
Datum
gk_value_to_datum(const GkValueType *type, GkValue value)
{
	switch (type->core.code)
	{
		case GK_INT16:
			return Int16GetDatum((int16) value.key);
		case GK_INT32:
		case GK_DATE:
			return Int32GetDatum((int32) value.key);
		case GK_INT64:
		case GK_TIME:
		case GK_TIMESTAMP:
		case GK_TIMESTAMPTZ:
			return Int64GetDatum(value.key);
		case GK_FLOAT32:
			return Float4GetDatum(gk_key_to_float(value.key));
		case GK_FLOAT64:
			return Float8GetDatum(gk_key_to_double(value.key));
		case GK_NUMERIC:
		case GK_INTERVAL:
		case GK_UNSTORABLE:
			break;
	}
	return blob_datum(type, value.blob);
}

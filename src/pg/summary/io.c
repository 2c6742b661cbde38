/*
 * io.c
 *	  The gk_summary type: a varlena that holds a sealed summary.
 *
 * The bytes on disk are the binary form, and the text form spells them out,
 * so all three pass through the same decoder and the same checks.
 */
#include "postgres.h"

#include "libpq/pqformat.h"

#include "pg/compat.h"
#include "pg/summary/envelope.h"
#include "pg/summary/io.h"
#include "pg/value/type.h"

/* With this limit the text form fits in 1 GB, so any summary can be dumped. */
#define MAX_SUMMARY_BYTES ((size_t) 640 * 1024 * 1024)

/* Returns the data of a detoasted varlena. */
static GkBytes
contents_of(const struct varlena *flat)
{
	return (GkBytes){(const uint8_t *) VARDATA_ANY(flat),
					 VARSIZE_ANY_EXHDR(flat)};
}

/* Allocates a varlena for size bytes.  Returns NULL after a soft error. */
static bytea *
allocate_summary(size_t size, struct Node *escontext)
{
	bytea *flat;

	if (size > MAX_SUMMARY_BYTES)
		ereturn(escontext, NULL,
				errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				errmsg("summary of %zu bytes exceeds the maximum of %zu",
					   size, MAX_SUMMARY_BYTES),
				errhint("Raise eps."));
	flat = palloc(VARHDRSZ + size);
	SET_VARSIZE(flat, VARHDRSZ + size);
	return flat;
}

/* Returns a gk_summary Datum with a copy of bytes that have been validated. */
static Datum
summary_from_bytes(GkBytes sealed, struct Node *escontext)
{
	bytea *flat = allocate_summary(sealed.size, escontext);

	if (flat != NULL)
		gk_copy(VARDATA(flat), sealed.data, sealed.size);
	return PointerGetDatum(flat);
}

/*
 * Returns a summary of a storable type as a gk_summary value, in the current
 * memory context.  The summary must be valid.  Too large a result is an error.
 */
bytea *
gk_summary_pack(const GkSummary *summary)
{
	GkBytes encoded;
	bytea *flat;

	Assert(gk_summary_validate(summary) == NULL);
	encoded = gk_encode(summary);
	flat = allocate_summary(encoded.size + GK_ENVELOPE_CHECKSUM_SIZE, NULL);
	gk_envelope_seal(encoded, (uint8_t *) VARDATA(flat));
	pfree(unconstify(uint8_t *, encoded.data));
	return flat;
}

/*
 * Decodes a gk_summary value into a draft in the current memory context.  The
 * value may be toasted or expanded.  The draft does not point into it, and may
 * be changed.  A damaged value is an error.
 */
GkSummary *
gk_summary_unpack(Datum datum)
{
	struct varlena *flat = PG_DETOAST_DATUM_PACKED(datum);
	char problem[GK_PROBLEM_SIZE];
	GkSummary *summary =
		gk_envelope_open(contents_of(flat), gk_value_type_by_code, problem);

	if (summary == NULL)
		ereport(ERROR,
				errcode(ERRCODE_DATA_CORRUPTED),
				errmsg("could not read stored gk_summary value: %s", problem));
	if (PointerGetDatum(flat) != datum)
		pfree(flat);
	return summary;
}

/*
 * Returns the bytes of a message that have not been read, and consumes them.
 * The result points into the buffer.
 */
GkBytes
gk_rest_of_message(StringInfo buffer)
{
	int size = buffer->len - buffer->cursor;

	return (GkBytes){(const uint8_t *) pq_getmsgbytes(buffer, size), size};
}

/*
 * Decodes a sealed summary from outside the database into a draft in the
 * current memory context.  A damaged one is an error.
 */
GkSummary *
gk_summary_receive(GkBytes sealed)
{
	char problem[GK_PROBLEM_SIZE];
	GkSummary *summary =
		gk_envelope_open(sealed, gk_value_type_by_code, problem);

	if (summary == NULL)
		ereport(ERROR,
				errcode(ERRCODE_INVALID_BINARY_REPRESENTATION),
				errmsg("invalid binary value for type gk_summary: %s",
					   problem));
	return summary;
}

/* The input function: decodes base64, and validates the summary. */
SQL_FUNCTION(gk_summary_in);
Datum
gk_summary_in(PG_FUNCTION_ARGS)
{
	char problem[GK_PROBLEM_SIZE] = "it is not base64";
	GkBytes sealed;

	if (!gk_envelope_from_text(PG_GETARG_CSTRING(0), &sealed) ||
		gk_envelope_open(sealed, gk_value_type_by_code, problem) == NULL)
		ereturn(fcinfo->context, (Datum) 0,
				errcode(ERRCODE_INVALID_TEXT_REPRESENTATION),
				errmsg("invalid input syntax for type gk_summary: %s",
					   problem));
	return summary_from_bytes(sealed, fcinfo->context);
}

/* The output function: returns the bytes in base64. */
SQL_FUNCTION(gk_summary_out);
Datum
gk_summary_out(PG_FUNCTION_ARGS)
{
	PG_RETURN_CSTRING(
		gk_envelope_to_text(contents_of(PG_GETARG_VARLENA_PP(0))));
}

/* Validates a sealed summary from outside, and returns it as a Datum. */
static Datum
summary_from_binary(GkBytes sealed)
{
	gk_summary_free(gk_summary_receive(sealed));
	return summary_from_bytes(sealed, NULL);
}

/* The binary input function. */
SQL_FUNCTION(gk_summary_recv);
Datum
gk_summary_recv(PG_FUNCTION_ARGS)
{
	return summary_from_binary(
		gk_rest_of_message((StringInfo) PG_GETARG_POINTER(0)));
}

/* The cast from bytea, which validates the summary. */
SQL_FUNCTION(gk_summary_from_bytea);
Datum
gk_summary_from_bytea(PG_FUNCTION_ARGS)
{
	return summary_from_binary(contents_of(PG_GETARG_VARLENA_PP(0)));
}

/* The binary output function: returns the bytes as they are. */
SQL_FUNCTION(gk_summary_send);
Datum
gk_summary_send(PG_FUNCTION_ARGS)
{
	PG_RETURN_BYTEA_P(PG_GETARG_BYTEA_P_COPY(0));
}

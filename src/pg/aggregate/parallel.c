/*
 * parallel.c
 *	  Combining the states of the aggregates over rows.
 *
 * A serialized state is portable, and is checked on the way in:
 *
 *		byte	a PhiKind
 *		byte	a GkReading
 *		...		for PHI_SCALAR a float8; for PHI_ARRAY the number of dimensions,
 *				the length and lower bound of each (all int32), and a float8 for
 *				each element, with NaN for NULL
 *		float8	eps
 *		float4	the low tail, and the high one
 *		byte	the code of the value type
 *		byte	1 if rows follow, or 0 for a summary
 *
 * Rows that were never compressed go as they are, since the leader needs no
 * order: an int32 of roundings, then for each a float8 weight and an int64.
 * That is the key, or the length of a stored blob, which follows.
 * A summary is in its stored form, but for its transit_type().
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "libpq/pqformat.h"
#include "miscadmin.h"
#include "utils/float.h"

#include "core/format/codec.h"
#include "pg/aggregate/row.h"
#include "pg/arguments.h"
#include "pg/compat.h"
#include "pg/arena.h"
#include "pg/summary/io.h"

#define ROW_SIZE 16

/* What the deserial function hands straight to the combine function. */
typedef struct Partial
{
	Phi phi;
	double eps;
	GkTails tails;
	const GkType *type;
	const GkSummary *summary; /* or NULL, and then: */
	uint32 roundings;
	GkBytes rows; /* in the serialized state, and not yet checked */
} Partial;

static void
send_phis(StringInfo buffer, ArrayType *phis)
{
	ArrayIterator iterator = array_create_iterator(phis, 0, NULL);
	Datum phi;
	bool isnull;

	pq_sendint32(buffer, ARR_NDIM(phis));
	for (int i = 0; i < ARR_NDIM(phis); i++)
	{
		pq_sendint32(buffer, ARR_DIMS(phis)[i]);
		pq_sendint32(buffer, ARR_LBOUND(phis)[i]);
	}
	while (array_iterate(iterator, &phi, &isnull))
		pq_sendfloat8(buffer, isnull ? get_float8_nan() : DatumGetFloat8(phi));
}

static void
check_state_field(bool is_valid)
{
	if (!is_valid)
		ereport(ERROR, errcode(ERRCODE_INVALID_BINARY_REPRESENTATION),
				errmsg("invalid serialized aggregate state"));
}

static ArrayType *
receive_phis(StringInfo buffer)
{
	int ndim = (int) pq_getmsgint(buffer, 4);
	int dims[MAXDIM];
	int lower_bounds[MAXDIM];
	int length;
	Datum *phis;
	bool *nulls;

	check_state_field(ndim >= 0 && ndim <= MAXDIM);
	for (int i = 0; i < ndim; i++)
	{
		dims[i] = (int) pq_getmsgint(buffer, 4);
		lower_bounds[i] = (int) pq_getmsgint(buffer, 4);
	}
	length = ArrayGetNItems(ndim, dims);
	check_state_field(length <= (buffer->len - buffer->cursor) / 8);

	phis = palloc(length * sizeof(Datum));
	nulls = palloc(length * sizeof(bool));
	for (int i = 0; i < length; i++)
	{
		double phi = pq_getmsgfloat8(buffer);

		nulls[i] = isnan(phi);
		phis[i] = Float8GetDatum(nulls[i] ? 0 : check_phi(phi));
	}
	return construct_md_array(phis, nulls, ndim, dims, lower_bounds, FLOAT8OID,
							  sizeof(float8), FLOAT8PASSBYVAL, TYPALIGN_DOUBLE);
}

/*
 * PostgreSQL can round a timestamp to just beyond its range.  That cannot be
 * stored, but must have the same quantiles in every plan.
 */
static const GkType *
transit_type(const GkType *type)
{
	if (type->code == GK_TIMESTAMP || type->code == GK_TIMESTAMPTZ)
		return value_type_by_code(GK_INT64);
	return type;
}

static void
send_summary(StringInfo buffer, const GkSummary *summary)
{
	bytea *flat;

	if (transit_type(summary->type) != summary->type)
	{
		GkSummary *copy = gk_summary_copy(GK_SCRATCH, summary);

		copy->type = transit_type(summary->type);
		summary = copy;
	}
	flat = summary_pack(summary);
	pq_sendbytes(buffer, VARDATA(flat), (int) (VARSIZE(flat) - VARHDRSZ));
}

static const GkSummary *
receive_summary(GkBytes bytes, const Partial *partial)
{
	GkSummary *summary = summary_receive(bytes);

	check_state_field(summary->type == transit_type(partial->type) &&
					  summary->eps == partial->eps);
	summary->type = partial->type;
	if (!gk_same_tails(summary->tails, partial->tails))
	{
		summary->tails = partial->tails;
		check_state_field(gk_summary_fault(summary) == NULL);
	}
	return summary;
}

static void
send_blob_row(StringInfo buffer, const GkType *type, const GkBlob *blob)
{
	GkBytes stored = type->store(type, blob);

	pq_sendfloat8(buffer, blob->weight);
	pq_sendint64(buffer, stored.size);
	pq_sendbytes(buffer, (const char *) stored.data, (int) stored.size);
	pfree(unconstify(uint8_t *, stored.data));
}

static void
send_rows(StringInfo buffer, const GkStream *stream)
{
	GkChunk all = gk_stream_rows(stream);
	bool has_blobs = gk_has_blobs(stream->type);

	pq_sendint32(buffer, stream->roundings);
	enlargeStringInfo(buffer, (int) (gk_stream_unsorted(stream) * ROW_SIZE));
	for (const GkChunk *chunk = &all; chunk; chunk = chunk->older)
		for (const GkRow *row = chunk->rows; row < chunk->rows + chunk->count;
			 row++)
		{
			CHECK_FOR_INTERRUPTS();
			if (has_blobs)
				send_blob_row(buffer, stream->type, row->blob);
			else
			{
				pq_writeint64(buffer, bits_of(row->weight));
				pq_writeint64(buffer, row->key);
			}
		}
}

static inline GkBytes
take_bytes(GkBytes *rest, uint64 size)
{
	GkBytes taken = {rest->data, (size_t) size};

	check_state_field(size <= rest->size);
	*rest = (GkBytes){rest->data + size, rest->size - taken.size};
	return taken;
}

static void
receive_rows(const Partial *partial, GkStream *stream)
{
	const GkType *type = transit_type(partial->type);

	for (GkBytes rest = partial->rows; rest.size > 0;)
	{
		uint64 words[2];
		double weight;

		CHECK_FOR_INTERRUPTS();
		memcpy(words, take_bytes(&rest, ROW_SIZE).data, ROW_SIZE);
		words[0] = pg_ntoh64(words[0]);
		words[1] = pg_ntoh64(words[1]);
		memcpy(&weight, &words[0], sizeof(weight));
		check_state_field(weight > 0 && weight <= DBL_MAX);

		if (gk_has_blobs(type))
		{
			GkBytes stored = take_bytes(&rest, words[1]);
			GkValue value;

			check_state_field(gk_stored_blob_is_valid(type->code, stored));
			value = type->load(type, stored);
			gk_stream_add_value(stream, value, weight);
			pfree(unconstify(GkBlob *, value.blob));
		}
		else
		{
			check_state_field(gk_key_is_valid(type->code, (int64) words[1]));
			gk_stream_add(stream, (int64) words[1], weight);
		}
		stream->roundings = Max(stream->roundings, partial->roundings);
	}
}

SQL_FUNCTION(gk_serialfn);
Datum
gk_serialfn(PG_FUNCTION_ARGS)
{
	RowState *state = (RowState *) PG_GETARG_POINTER(0);
	const GkStream *stream = &state->stream;
	bool is_raw = state->merger == NULL && gk_stream_is_raw(stream);
	StringInfoData buffer;

	pq_begintypsend(&buffer);
	pq_sendbyte(&buffer, state->phi.kind);
	pq_sendbyte(&buffer, state->phi.reading);
	if (state->phi.kind == PHI_SCALAR)
		pq_sendfloat8(&buffer, state->phi.scalar);
	else if (state->phi.kind == PHI_ARRAY)
		send_phis(&buffer, state->phi.array);

	pq_sendfloat8(&buffer, stream->eps);
	pq_sendfloat4(&buffer, stream->tails.low);
	pq_sendfloat4(&buffer, stream->tails.high);
	pq_sendbyte(&buffer, stream->type->code);
	pq_sendbyte(&buffer, is_raw);
	if (is_raw)
		send_rows(&buffer, stream);
	else
		send_summary(&buffer, gk_coarsen(row_state_summary(state), stream->eps,
										 stream->min_exact));
	PG_RETURN_BYTEA_P(pq_endtypsend(&buffer));
}

static Phi
receive_phi(StringInfo buffer)
{
	Phi phi = {.kind = pq_getmsgbyte(buffer)};

	phi.reading = pq_getmsgbyte(buffer);
	check_state_field(phi.kind <= PHI_MEDIAN && phi.reading <= GK_LAST_READING);
	if (phi.kind == PHI_MEDIAN)
		phi.scalar = 0.5;
	else if (phi.kind == PHI_SCALAR)
		phi.scalar = check_phi(pq_getmsgfloat8(buffer));
	else if (phi.kind == PHI_ARRAY)
		phi.array = receive_phis(buffer);
	return phi;
}

static float
receive_tail(StringInfo buffer)
{
	float tail = pq_getmsgfloat4(buffer);

	check_state_field(tail >= 0 && tail <= 1);
	return tail;
}

SQL_FUNCTION(gk_deserialfn);
Datum
gk_deserialfn(PG_FUNCTION_ARGS)
{
	bytea *bytes = PG_GETARG_BYTEA_PP(0);
	StringInfoData buffer = {.data = VARDATA_ANY(bytes),
							 .len = (int) VARSIZE_ANY_EXHDR(bytes)};
	Partial *partial = palloc0(sizeof(Partial));
	int code;

	aggregate_context(fcinfo);
	partial->phi = receive_phi(&buffer);
	partial->eps = check_eps(pq_getmsgfloat8(&buffer));
	partial->tails.low = receive_tail(&buffer);
	partial->tails.high = receive_tail(&buffer);
	code = pq_getmsgbyte(&buffer);
	check_state_field(code > GK_UNSTORABLE && code <= GK_LAST_TYPE_CODE);
	partial->type = value_type_by_code(code);

	if (pq_getmsgbyte(&buffer))
	{
		partial->roundings = pq_getmsgint(&buffer, 4);
		partial->rows = rest_of_message(&buffer);
		check_state_field(partial->rows.size > 0);
	}
	else
		partial->summary = receive_summary(rest_of_message(&buffer), partial);
	PG_RETURN_POINTER(partial);
}

SQL_FUNCTION(gk_combinefn);
Datum
gk_combinefn(PG_FUNCTION_ARGS)
{
	MemoryContext context = aggregate_context(fcinfo);
	RowState *state =
		PG_ARGISNULL(0) ? NULL : (RowState *) PG_GETARG_POINTER(0);
	const Partial *partial = (Partial *) PG_GETARG_POINTER(1);

	if (PG_ARGISNULL(1))
	{
		fcinfo->isnull = state == NULL;
		PG_RETURN_POINTER(state);
	}

	if (state == NULL)
		state = row_state_create(context, partial->type, partial->phi,
								 partial->eps, partial->tails);
	row_state_check_unchanged(state, partial->phi, partial->eps);
	check_state_field(state->stream.type == partial->type);

	if (partial->summary == NULL)
		receive_rows(partial, &state->stream);
	else
	{
		if (state->merger == NULL)
		{
			state->merger = MemoryContextAlloc(context, sizeof(GkMerger));
			gk_merger_init(state->merger, arena_of(context),
						   state->stream.min_exact);
		}
		gk_merger_add(state->merger, partial->summary);
	}
	PG_RETURN_POINTER(state);
}

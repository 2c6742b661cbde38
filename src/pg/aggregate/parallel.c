/*
 * parallel.c
 *	  Combining the states of the aggregates over rows.
 *
 * After what message.c describes, a serialized state has a byte for the code of
 * its value type, a byte for its GkStateForm, and then one of these:
 *
 * - A summary in its stored form, but for its transit_type().
 * - Rows that were never compressed, since the receiver needs no order: an
 *	 int64 of roundings, then for each a float8 weight and an int64.  That is
 *the key, or the length of a stored blob, which follows.
 * - Where such rows are in a file: an int64 of roundings and a GkFileReference.
 *	 This one is neither portable nor checked, so it is written and accepted
 *only between the two halves of one aggregate on one server.
 */
#include "postgres.h"

#include "libpq/pqformat.h"
#include "miscadmin.h"
#include "utils/memutils.h"

#include "core/format/codec.h"
#include "core/summary/merge.h"
#include "pg/aggregate/serial.h"
#include "pg/aggregate/state.h"
#include "pg/arguments.h"
#include "pg/compat.h"
#include "pg/summary/io.h"
#include "pg/value/type.h"

#define ROW_SIZE 16

/* With this, a state fits in 1 GB even if it is sent as text. */
#define MAX_ROW_BYTES ((uint64) 500 * 1024 * 1024)

/*
 * Exact rows of more bytes are handed over in a file.  All the states of a plan
 * node travel in one tuple of at most 1 GB, which has at most 1,664 columns.
 */
#define MAX_INLINE_BYTES ((uint64) 64 * 1024)

/* Freeing a group with fewer bytes of rows would give no memory back. */
#define SMALL_GROUP_BYTES (2 * GK_SMALL_PAGE)

typedef enum GkStateForm
{
	FORM_SUMMARY = 0,
	FORM_ROWS = 1,
	FORM_FILE = 2
} GkStateForm;

typedef struct GkFileReference
{
	GkTempName name;
	GkExtent newest;
	uint64 rows;
	uint64 bytes;
} GkFileReference;

/* What the deserial function hands straight to the combine function. */
typedef struct GkPartialState
{
	GkAggArgs args;
	const GkType *type;
	GkStateForm form;
	uint64 roundings;
	const GkSummary *summary;
	GkBytes rows; /* in the serialized state, and not yet checked */
	GkExportedRows exported;
} GkPartialState;

typedef struct GkRowSender
{
	StringInfo buffer;
	const GkType *type;
} GkRowSender;

/*
 * PostgreSQL can round or cast a date or a timestamp to just beyond its range.
 * That cannot be stored, but must have the same quantiles in every plan.
 */
static const GkType *
transit_type(const GkType *type)
{
	if (type->code == GK_TIMESTAMP || type->code == GK_TIMESTAMPTZ)
		return gk_value_type_by_code(GK_INT64);
	return type->code == GK_DATE ? gk_value_type_by_code(GK_INT32) : type;
}

static void
send_summary(StringInfo buffer, const GkRowState *state)
{
	const GkStream *stream = &state->stream;
	const GkSummary *summary =
		gk_compress_final(gk_row_state_summary(state), stream->min_exact);
	bytea *flat;

	if (transit_type(summary->type) != summary->type)
	{
		GkSummary *copy = gk_summary_shallow_copy(GK_SCRATCH, summary);

		copy->type = transit_type(summary->type);
		summary = copy;
	}
	flat = gk_summary_pack(summary);
	pq_sendbyte(buffer, FORM_SUMMARY);
	pq_sendbytes(buffer, VARDATA(flat), (int) (VARSIZE(flat) - VARHDRSZ));
}

static void
send_some_rows(void *arg, const GkRow *rows, size_t count)
{
	StringInfo buffer = ((const GkRowSender *) arg)->buffer;
	const GkType *type = ((const GkRowSender *) arg)->type;

	for (const GkRow *row = rows; row < rows + count; row++)
	{
		GkBytes stored;

		if (!gk_has_blobs(type))
		{
			pq_writeint64(buffer, gk_bits_of(row->weight));
			pq_writeint64(buffer, row->key);
			continue;
		}
		stored = type->to_stored(type, row->blob);
		pq_sendfloat8(buffer, row->blob->weight);
		pq_sendint64(buffer, stored.size);
		pq_sendbytes(buffer, (const char *) stored.data, (int) stored.size);
		pfree(unconstify(uint8_t *, stored.data));
	}
}

static void
send_rows(StringInfo buffer, const GkSpool *rows, uint64 roundings)
{
	if (gk_spool_bytes(rows) > MAX_ROW_BYTES)
		ereport(ERROR,
				errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				errmsg("exact quantile has too many rows to send to another server"),
				errdetail("They take %llu bytes, and the maximum is %llu.",
						  (unsigned long long) gk_spool_bytes(rows),
						  (unsigned long long) MAX_ROW_BYTES),
				errhint("Pass an eps of 0.00001 or more, as in weighted_median(value, weight, 0.00001)."));

	pq_sendbyte(buffer, FORM_ROWS);
	pq_sendint64(buffer, roundings);
	enlargeStringInfo(buffer, (int) gk_spool_bytes(rows));
	gk_spool_scan(rows, send_some_rows, &(GkRowSender){buffer, rows->type});
}

static void
send_file(StringInfo buffer, GkExactRows *exact)
{
	GkExportedRows exported = gk_shared_export(&exact->rows);
	GkFileReference reference = {exported.file->name, exported.newest,
								 exported.rows, exported.bytes};

	pq_sendbyte(buffer, FORM_FILE);
	pq_sendint64(buffer, exact->roundings);
	pq_sendbytes(buffer, (const char *) &reference, sizeof(reference));
}

/* Returns the serialized state, in the current memory context. */
static bytea *
serialize(GkRowState *state, bool in_file)
{
	StringInfoData buffer;

	gk_serial_begin(&buffer, state->args);
	pq_sendbyte(&buffer, state->rows.type->code);
	if (in_file)
		send_file(&buffer, &state->exact);
	else if (state->is_exact)
		send_rows(&buffer, &state->rows, state->exact.roundings);
	else if (state->stream.defer_summary && state->partials == NULL)
		send_rows(&buffer, &state->rows, 0);
	else
		send_summary(&buffer, state);
	return pq_endtypsend(&buffer);
}

/*
 * Replaces a state's rows and summary by their serialized form.
 *
 * A partial aggregate is not reset until the query ends, so each of a hundred
 * partitions would otherwise keep its memory, and that of its last call too.
 * The state cannot just be emptied, since a rescan may serialize it again.
 */
static void
keep_serialized(GkRowState *state)
{
	GkAggShared *shared = state->args->shared;
	MemoryContext scratch = AllocSetContextCreate(
		CurrentMemoryContext, "gkquant serialization", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	bytea *bytes = serialize(state, false);
	size_t size = VARSIZE(bytes);
	GkSerialized kept = {0};

	if (state->is_exact)
		gk_exact_free(&state->exact);
	else
		gk_stream_free(&state->stream);

	if (gk_shared_may_keep(shared, size))
		kept.bytes =
			gk_copy(MemoryContextAlloc(shared->context, size), bytes, size);
	else
	{
		kept.extent = gk_extent_alloc(&shared->spill, size);
		gk_host_write(shared->spill.file, kept.extent.position, bytes, size);
	}
	state->serialized = kept;
	state->is_serialized = true;

	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
}

/* Returns the bytes that keep_serialized() has kept. */
static bytea *
kept_bytes(const GkRowState *state)
{
	GkExtent extent = state->serialized.extent;
	bytea *bytes = state->serialized.bytes;

	if (bytes == NULL)
	{
		bytes = palloc(extent.size);
		gk_host_read(state->args->shared->spill.file, extent.position, bytes,
					 extent.size);
	}
	return bytes;
}

/*
 * The serial function.  In the executor's own partial aggregate, which adds no
 * more rows, it also gives up the memory of a large group.
 */
SQL_FUNCTION(gk_serialfn);
Datum
gk_serialfn(PG_FUNCTION_ARGS)
{
	GkRowState *state = (GkRowState *) PG_GETARG_POINTER(0);

	/* Citus calls it even so. */
	if (PG_ARGISNULL(0))
		PG_RETURN_NULL();
	if (!gk_may_export(fcinfo))
		PG_RETURN_BYTEA_P(serialize(state, false));

	if (!state->is_serialized)
	{
		uint64 bytes = gk_spool_bytes(&state->rows);

		if (state->is_exact &&
			(bytes > MAX_INLINE_BYTES || !gk_spool_in_memory(&state->rows)))
			PG_RETURN_BYTEA_P(serialize(state, true));
		if (bytes <= SMALL_GROUP_BYTES &&
			(state->is_exact || state->stream.flushed == NULL))
			PG_RETURN_BYTEA_P(serialize(state, false));
		keep_serialized(state);
	}
	PG_RETURN_BYTEA_P(kept_bytes(state));
}

/* Tails that serve only some phi are not in the stored form. */
static const GkSummary *
receive_summary(GkBytes bytes, const GkPartialState *partial)
{
	GkSummary *summary = gk_summary_receive(bytes);
	GkTails tails = gk_agg_args_tails(&partial->args);

	gk_check_serialized(summary->type == transit_type(partial->type) &&
						summary->eps == partial->args.eps);
	summary->type = partial->type;
	if (!gk_same_tails(summary->tails, tails))
	{
		summary->tails = tails;
		gk_check_serialized(gk_summary_validate(summary) == NULL);
	}
	return summary;
}

static GkExportedRows
receive_file(FunctionCallInfo fcinfo, StringInfo buffer)
{
	GkFileReference reference;
	GkFile *file;

	pq_copymsgbytes(buffer, (char *) &reference, sizeof(reference));
	file = gk_exported_file(fcinfo, reference.name);
	gk_check_serialized(file != NULL);
	return (GkExportedRows){.file = file,
							.newest = reference.newest,
							.rows = reference.rows,
							.bytes = reference.bytes};
}

SQL_FUNCTION(gk_deserialfn);
Datum
gk_deserialfn(PG_FUNCTION_ARGS)
{
	GkPartialState *partial = palloc0(sizeof(GkPartialState));
	StringInfoData buffer;
	int code;

	partial->args = gk_serial_open(&buffer, PG_GETARG_BYTEA_PP(0));
	gk_check_state_matches(!gk_takes_buckets(partial->args.id));
	code = pq_getmsgbyte(&buffer);
	partial->form = pq_getmsgbyte(&buffer);
	gk_check_serialized(code > GK_UNSTORABLE && code <= GK_LAST_TYPE_CODE &&
						partial->form <= FORM_FILE);
	partial->type = gk_value_type_by_code(code);

	if (partial->form == FORM_SUMMARY)
	{
		partial->summary =
			receive_summary(gk_rest_of_message(&buffer), partial);
		PG_RETURN_POINTER(partial);
	}
	partial->roundings = pq_getmsgint64(&buffer);
	gk_check_serialized(partial->roundings <= GK_MAX_ROUNDINGS &&
						buffer.cursor < buffer.len);
	if (partial->form == FORM_FILE)
		partial->exported = receive_file(fcinfo, &buffer);
	else
		partial->rows = gk_rest_of_message(&buffer);
	PG_RETURN_POINTER(partial);
}

static inline GkBytes
take_bytes(GkBytes *rest, uint64 size)
{
	GkBytes taken = {rest->data, (size_t) size};

	if (unlikely(size > rest->size))
		gk_check_serialized(false);
	*rest = (GkBytes){rest->data + size, rest->size - taken.size};
	return taken;
}

static void
add_rows(GkRowState *state, GkBytes rest)
{
	const GkType *type = transit_type(state->rows.type);
	bool needs_integral = gk_signatures[state->args->id].method == GK_CONT;

	while (rest.size > 0)
	{
		uint64 words[2];
		GkValue value;
		double weight;
		GkInput input;

		CHECK_FOR_INTERRUPTS();
		memcpy(words, take_bytes(&rest, ROW_SIZE).data, ROW_SIZE);
		words[0] = pg_ntoh64(words[0]);
		value = (GkValue){(int64) pg_ntoh64(words[1]), NULL};
		memcpy(&weight, &words[0], sizeof(weight));
		if (!gk_weight_is_ordinary(weight) ||
			(needs_integral && weight != floor(weight)))
			gk_check_serialized(false);

		if (gk_has_blobs(type))
		{
			GkBytes stored = take_bytes(&rest, value.key);

			gk_check_serialized(gk_stored_blob_is_valid(type->code, stored));
			value = type->from_stored(type, stored);
		}
		else if (!gk_key_is_valid(type->code, value.key))
			gk_check_serialized(false);

		input = gk_input(value, weight);
		gk_row_state_add(state, &input);
		if (value.blob != NULL)
			pfree(unconstify(GkBlob *, value.blob));
	}
}

static void
add_partial(GkRowState *state, const GkPartialState *partial)
{
	if (state->is_exact)
	{
		gk_check_serialized(partial->form != FORM_SUMMARY);
		state->exact.roundings =
			Max(state->exact.roundings, partial->roundings);
	}
	else
		gk_check_serialized(partial->form != FORM_FILE &&
							partial->roundings == 0);

	if (partial->form == FORM_SUMMARY)
		gk_row_state_merge(state, partial->summary);
	else if (partial->form == FORM_FILE)
		gk_spool_attach(&state->rows, partial->exported);
	else
		add_rows(state, partial->rows);
}

/* It is not told the call's types, so the final function checks the first. */
SQL_FUNCTION(gk_combinefn);
Datum
gk_combinefn(PG_FUNCTION_ARGS)
{
	GkRowState *state = (GkRowState *) PG_GETARG_POINTER(0);
	const GkPartialState *partial = (GkPartialState *) PG_GETARG_POINTER(1);

	if (PG_ARGISNULL(1))
		return gk_pass_through(fcinfo, 0);
	if (PG_ARGISNULL(0))
		state = gk_row_state_create(
			fcinfo, partial->type,
			gk_shared_args(gk_shared_for(fcinfo), &partial->args));
	gk_check_state_matches(state->args->id == partial->args.id &&
						   state->rows.type == partial->type);
	gk_agg_args_check_same(state->args, &partial->args);
	add_partial(state, partial);
	PG_RETURN_POINTER(state);
}

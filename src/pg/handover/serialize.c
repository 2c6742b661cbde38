/*
 * serialize.c
 *	  The serial function of the aggregates over rows.
 *
 * state_format.h describes what it writes.
 */
#include "postgres.h"

#include "libpq/pqformat.h"
#include "utils/memutils.h"

#include "core/summary/compress.h"
#include "pg/aggregate/state.h"
#include "pg/arguments.h"
#include "pg/compat.h"
#include "pg/handover/state_format.h"
#include "pg/handover/state_header.h"
#include "pg/summary/io.h"

/*
 * The most bytes of rows in one state.  It then fits in 1 GB even as hex text.
 */
#define MAX_ROW_BYTES ((uint64) 500 * 1024 * 1024)

/*
 * Exact rows of more bytes are exported in a file.  All the states of a plan
 * node travel in one tuple of at most 1 GB, which has at most 1,664 columns.
 */
#define MAX_INLINE_BYTES ((uint64) 64 * 1024)

/*
 * Freeing a group with fewer bytes of rows would give no memory back, since a
 * memory context keeps chunks of up to 8 kB for reuse.
 */
#define SMALL_GROUP_BYTES (2 * GK_SMALL_PAGE)

/* The argument of send_some_rows(). */
typedef struct GkRowSender
{
	StringInfo buffer;
	const GkType *type;
} GkRowSender;

/* Appends FORM_SUMMARY, and the compressed summary of the group's rows. */
static void
send_summary(StringInfo buffer, const GkRowState *state)
{
	const GkStream *stream = &state->stream;
	const GkSummary *summary =
		gk_compress_final(gk_row_state_summary(state), stream->min_exact);
	bytea *flat;

	if (gk_transit_type(summary->type) != summary->type)
	{
		GkSummary *copy = gk_summary_shallow_copy(GK_SCRATCH, summary);

		copy->type = gk_transit_type(summary->type);
		summary = copy;
	}
	flat = gk_summary_pack(summary);
	pq_sendbyte(buffer, FORM_SUMMARY);
	pq_sendbytes(buffer, VARDATA(flat), (int) (VARSIZE(flat) - VARHDRSZ));
}

/* Appends rows to a buffer that has room for them.  This is a GkVisitRows. */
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

/* Appends FORM_ROWS, and all the rows of a spool. */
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

/* Exports exact rows, and appends FORM_FILE and a reference to them. */
static void
send_file(StringInfo buffer, GkExactRows *exact)
{
	GkExportedRows exported = gk_shared_export(&exact->rows);
	GkFileReference reference = {exported.file->name, exported.newest,
								 exported.rows, exported.bytes};

	pq_sendbyte(buffer,
				FORM_FILE + gk_value_type_of(exact->rows.type)->key_version);
	pq_sendint64(buffer, exact->roundings);
	pq_sendbytes(buffer, (const char *) &reference, sizeof(reference));
}

/*
 * Returns the serialized state in the current memory context.  If in_file, its
 * exact rows are exported and not included.
 */
static bytea *
serialize(GkRowState *state, bool in_file)
{
	StringInfoData buffer;

	gk_write_state_header(&buffer, state->args);
	pq_sendbyte(&buffer, state->rows.type->code);
	if (in_file)
		send_file(&buffer, &state->exact);
	else if (gk_row_state_is_exact(state))
		send_rows(&buffer, &state->rows, state->exact.roundings);
	else if (state->mode != GK_STATE_MERGING &&
			 state->stream.phase == GK_DEFERRING)
		send_rows(&buffer, &state->rows, 0);
	else
		send_summary(&buffer, state);
	return pq_endtypsend(&buffer);
}

/*
 * Replaces a state's rows and summary by their serialized form.
 *
 * A partial aggregate is not reset until the query ends.  So without this, each
 * of a hundred partitions would keep its groups, and the scratch memory of its
 * last call.  The state cannot just be emptied, since a rescan may serialize it
 * again.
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

	if (gk_row_state_is_exact(state))
		gk_exact_free(&state->exact);
	else
		gk_stream_free(&state->stream);

	if (gk_shared_may_keep(shared, size))
		kept.bytes =
			gk_copy(MemoryContextAlloc(shared->context, size), bytes, size);
	else
	{
		gk_shared_set_cause(state->args, GK_CAUSE_STATES);
		kept.extent = gk_extent_alloc(&shared->spill, size);
		gk_host_write(shared->spill.file, kept.extent.position, bytes, size);
	}
	state->serialized = kept;
	state->mode = GK_STATE_SERIALIZED;

	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
}

/*
 * Returns the bytes that keep_serialized() has kept, reading them if spilled.
 */
static bytea *
load_serialized(const GkRowState *state)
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
	if (!gk_state_stays_in_plan(fcinfo, true))
		PG_RETURN_BYTEA_P(serialize(state, false));

	if (state->mode != GK_STATE_SERIALIZED)
	{
		uint64 bytes = gk_spool_bytes(&state->rows);

		if (gk_row_state_is_exact(state) &&
			(bytes > MAX_INLINE_BYTES || !gk_spool_in_memory(&state->rows)))
		{
			gk_shared_set_cause(state->args, GK_CAUSE_EXPORT);
			PG_RETURN_BYTEA_P(serialize(state, true));
		}
		if (bytes <= SMALL_GROUP_BYTES &&
			(gk_row_state_is_exact(state) || state->stream.flushed == NULL))
			PG_RETURN_BYTEA_P(serialize(state, false));
		keep_serialized(state);
	}
	PG_RETURN_BYTEA_P(load_serialized(state));
}

/*
 * merge.c
 *	  The gk_merge() aggregate.
 *
 * A group collects its inputs in a spool, in their stored form.  That is a
 * quarter of their decoded size, and the spool keeps to the call's budget.
 * When the inputs make a batch, they are flushed: merged at once with the
 * result so far, which a GkMerger holds.  No decision depends on what has been
 * spilled, so the bytes of the result are the same with any budget.
 *
 * The state is declared as gk_summary, because Citus ships only states of a
 * real SQL type.  In memory it is an expanded object.  Its flat form is a
 * partial result; see gk_settle().
 */
#include "postgres.h"

#include "utils/expandeddatum.h"
#include "utils/memutils.h"

#include "core/stream/merger.h"
#include "core/stream/steps.h"
#include "pg/advice.h"
#include "pg/aggregate/shared.h"
#include "pg/arguments.h"
#include "pg/compat.h"
#include "pg/summary/io.h"

/*
 * A batch has this many bytes for each entry of the result so far.  That is two
 * dozen entries of doubles, so the passes over the result cost little.
 */
#define BATCH_BYTES_PER_ENTRY 256

/* Smaller batches would not pay for the fixed costs of a flush. */
#define MIN_BATCH_BYTES ((size_t) 40 * 1024)

/* A flush needs 10 to 60 times the bytes of its batch in scratch memory. */
#define MAX_BATCH_BYTES ((size_t) 1024 * 1024)

/*
 * A result with more entries than this is too large to pass over for each
 * batch.  Batches are then merged by themselves, and go onto the merger's
 * stack.
 */
#define MAX_BASE_ENTRIES 32768

/* The expanded form of a gk_merge() state.  It is never empty. */
typedef struct GkMergeState
{
	ExpandedObjectHeader header;
	GkSpool batch;	 /* each blob is a detoasted gk_summary */
	GkMerger merger; /* the earlier batches */
	int location;	 /* see gk_call_location() */
} GkMergeState;

extern PGDLLEXPORT Datum gk_summary_union(PG_FUNCTION_ARGS);

/*
 * Switches to a new child of the current memory context, and returns the
 * parent.  The child starts with a block that suits the batch: after many
 * smaller ones, free() would hand their pages back to the kernel each time.
 */
static MemoryContext
enter_scratch(const GkMergeState *state)
{
	Size block =
		Min(ALLOCSET_DEFAULT_INITSIZE + 64 * gk_spool_bytes(&state->batch),
			ALLOCSET_DEFAULT_MAXSIZE);

	return MemoryContextSwitchTo(
		AllocSetContextCreate(CurrentMemoryContext, "gk_merge scratch", 0,
							  block, ALLOCSET_DEFAULT_MAXSIZE));
}

/*
 * Returns the merge of a state's batch, which must not be empty, in the current
 * memory context.  Sets *rest to a merger with what that merge leaves out: the
 * state's own if its result is too large, and otherwise an empty one.
 */
static const GkSummary *
merge_batch(const GkMergeState *state, GkMerger *rest)
{
	GkLoadedRows batch = gk_spool_load(&state->batch);
	const GkSummary **inputs = palloc((batch.count + 1) * sizeof(GkSummary *));
	size_t count = 0;

	*rest = state->merger;
	if (rest->top != NULL && gk_merger_cost(rest) <= MAX_BASE_ENTRIES)
	{
		inputs[count++] = gk_merger_result(rest, NULL);
		rest->top = NULL;
	}
	for (size_t i = 0; i < batch.count; i++)
		inputs[count++] = gk_prepare_input(
			gk_summary_unpack(PointerGetDatum(batch.rows[i].blob->data)));
	return gk_merge_all(inputs, count);
}

/* Moves a state's batch, which must not be empty, into its merger. */
static void
flush(GkMergeState *state)
{
	MemoryContext caller = enter_scratch(state);
	GkMerger rest;
	const GkSummary *merged = merge_batch(state, &rest);
	bool replaces_all = rest.top == NULL;

	gk_merger_add(&rest, merged);
	if (replaces_all)
		gk_merger_clear(&state->merger);
	state->merger = rest;
	gk_spool_free(&state->batch);
	MemoryContextDelete(MemoryContextSwitchTo(caller));
}

/* Adds a gk_summary value to a state.  It is checked when it is merged. */
static void
add_input(GkMergeState *state, Datum input)
{
	const struct varlena *flat = PG_DETOAST_DATUM(input);
	uint64 bytes = gk_spool_bytes(&state->batch);

	if (bytes > MAX_BATCH_BYTES ||
		(bytes > MIN_BATCH_BYTES &&
		 bytes / BATCH_BYTES_PER_ENTRY > gk_merger_cost(&state->merger)))
		flush(state);
	gk_spool_add_blob(&state->batch, &(GkInput){.blob = {(const uint8_t *) flat,
														 VARSIZE(flat)}});
}

/*
 * Returns a state's final or partial result, and leaves much garbage in the
 * current memory context.  The result is valid until that is reset, or the
 * state changes.
 */
static const GkSummary *
result_of(const GkMergeState *state, bool is_final)
{
	GkMerger rest = state->merger;
	const GkSummary *merged =
		gk_spool_rows(&state->batch) > 0 ? merge_batch(state, &rest) : NULL;

	merged = gk_merger_result(&rest, merged);
	gk_advise_on_tails(merged, state->location);
	return gk_settle(merged, is_final);
}

/*
 * Returns the size of a state's flat form, and copies it to result unless that
 * is NULL.  The state is reduced to a batch with only that form.  This gives
 * memory back, as a partial aggregate is not reset until the query ends.
 *
 * The caller's memory context may be a sort's, in which pfree() is an error.
 */
static Size
flatten(GkMergeState *state, void *result)
{
	MemoryContext caller = enter_scratch(state);
	const GkBlob *flat;
	Size size;

	if (gk_spool_rows(&state->batch) > 1 || state->merger.top != NULL)
	{
		bytea *partial = gk_summary_pack(result_of(state, false));

		gk_merger_clear(&state->merger);
		gk_spool_free(&state->batch);
		add_input(state, PointerGetDatum(partial));
	}
	flat = gk_spool_load(&state->batch).rows->blob;
	size = flat->size;
	if (result != NULL)
		memcpy(result, flat->data, size);
	MemoryContextDelete(MemoryContextSwitchTo(caller));
	return size;
}

/* Returns the size of a state's flat form. */
static Size
get_flat_size(ExpandedObjectHeader *header)
{
	return flatten((GkMergeState *) header, NULL);
}

/* Copies a state's flat form to result, whose size is from get_flat_size(). */
static void
flatten_into(ExpandedObjectHeader *header, void *result, Size size)
{
	flatten((GkMergeState *) header, result);
}

static const ExpandedObjectMethods methods = {get_flat_size, flatten_into};

/*
 * Returns a new state with the summary in argument argno.  The first state in a
 * memory context never spills, so neither does a sorted group or a window.
 *
 * An expanded object usually has a memory context to itself.  But a hash
 * aggregate visits every child context whenever it makes a group, which would
 * take time quadratic in the groups.  So all the states in one aggregate
 * context name the same child.  That is safe because the executor deletes a
 * state singly only when the transition function returns another, and ours
 * never does.
 */
static GkMergeState *
merge_state_create(FunctionCallInfo fcinfo, int argno)
{
	GkAggShared *shared = gk_shared_for(fcinfo);
	GkSpillSpace *spill = shared->spill.groups++ > 0 ? &shared->spill : NULL;
	GkMergeState *state =
		MemoryContextAllocZero(shared->context, sizeof(GkMergeState));

	if (shared->expanded == NULL)
		shared->expanded = AllocSetContextCreate(
			shared->context, "gk_merge states", ALLOCSET_SMALL_SIZES);
	EOH_init_header(&state->header, &methods, shared->expanded);
	state->location = gk_call_location(fcinfo);

	/* The spool never looks into a blob, so any type with blobs suits it. */
	gk_spool_init(&state->batch, shared->spill.arena, spill,
				  gk_value_type_by_code(GK_NUMERIC));
	gk_merger_init(&state->merger, shared->spill.arena, spill, 0);

	/* No other process reads the file, even in a partial aggregate. */
	shared->spill.file = &shared->file;
	add_input(state, PG_GETARG_DATUM(argno));
	return state;
}

/*
 * The transition and combine function.  Called from SQL, it is gk_union().  So
 * it is in a user's moving aggregate, whose inverse function could take the
 * expanded object over and free it under the executor.
 */
SQL_FUNCTION(gk_merge_transfn);
Datum
gk_merge_transfn(PG_FUNCTION_ARGS)
{
	GkMergeState *state;

	if (!gk_is_plain_aggregate(fcinfo))
		return gk_summary_union(fcinfo);
	if (PG_ARGISNULL(1))
		return gk_pass_through(fcinfo, 0);

	if (PG_ARGISNULL(0))
		state = merge_state_create(fcinfo, 1);
	else
	{
		/* Only a read-write pointer allows its object to be changed. */
		if (VARATT_IS_EXTERNAL_EXPANDED_RW(PG_GETARG_POINTER(0)))
			state = (GkMergeState *) DatumGetEOHP(PG_GETARG_DATUM(0));
		else
			state = merge_state_create(fcinfo, 0);
		Assert(state->header.eoh_methods == &methods);
		add_input(state, PG_GETARG_DATUM(1));
	}
	return EOHPGetRWDatum(&state->header);
}

/* The final function.  It returns a flat summary, never the expanded state. */
SQL_FUNCTION(gk_merge_finalfn);
Datum
gk_merge_finalfn(PG_FUNCTION_ARGS)
{
	Datum datum = PG_GETARG_DATUM(0);
	GkMergeState *state;
	const GkSummary *result;
	MemoryContext caller;
	MemoryContext scratch;

	if (!VARATT_IS_EXTERNAL_EXPANDED(DatumGetPointer(datum)))
		PG_RETURN_POINTER(PG_DETOAST_DATUM_COPY(datum));
	state = (GkMergeState *) DatumGetEOHP(datum);

	/* A window may ask after each input, so each is decoded only once. */
	if (AggCheckCallContext(fcinfo, NULL) == AGG_CONTEXT_WINDOW &&
		gk_spool_rows(&state->batch) > 0)
		flush(state);

	caller = enter_scratch(state);
	result = result_of(state, true);
	scratch = MemoryContextSwitchTo(caller);
	datum = PointerGetDatum(gk_summary_pack(result));
	MemoryContextDelete(scratch);
	return datum;
}

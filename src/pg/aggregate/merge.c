/*
 * merge.c
 *	  The gk_merge() aggregate.
 *
 * core/merge/collector.c does the merging.  This file gives it memory contexts
 * and detoasted inputs, and makes it an aggregate's state.
 *
 * The state is declared as gk_summary, because Citus ships only states of a
 * real SQL type.  In memory it is an expanded object.  Its flat form is a
 * partial result; see gk_settle().
 */
#include "postgres.h"

#include "utils/expandeddatum.h"
#include "utils/memutils.h"

#include "core/merge/collector.h"
#include "pg/advice.h"
#include "pg/aggregate/shared.h"
#include "pg/arguments.h"
#include "pg/cache/cache.h"
#include "pg/compat.h"
#include "pg/summary/io.h"

/* Merging a batch takes at most about this many times its bytes. */
#define SCRATCH_FACTOR 64

/* The expanded form of a gk_merge() state.  It is never empty. */
typedef struct GkMergeState
{
	ExpandedObjectHeader header;
	GkCollector collector; /* each input is a detoasted gk_summary */
	int location;		   /* see gk_call_location() */
} GkMergeState;

extern PGDLLEXPORT Datum gk_summary_union(PG_FUNCTION_ARGS);

/* Decodes one of a collector's inputs, in the current memory context. */
GkSummary *
gk_host_unpack(GkBytes stored)
{
	return gk_summary_unpack(PointerGetDatum(stored.data));
}

/*
 * Returns a new child of the current memory context, in which to merge a
 * state's batch.  It starts with a block that suits the batch: after many
 * smaller ones, free() would hand their pages back to the kernel each time.
 */
static MemoryContext
create_scratch(const GkMergeState *state)
{
	uint64 needed =
		SCRATCH_FACTOR * gk_collector_batch_bytes(&state->collector);
	Size block =
		Min(ALLOCSET_DEFAULT_INITSIZE + needed, ALLOCSET_DEFAULT_MAXSIZE);

	return AllocSetContextCreate(CurrentMemoryContext, "gk_merge scratch", 0,
								 block, ALLOCSET_DEFAULT_MAXSIZE);
}

/* Flushes a state's batch, and frees the garbage of that. */
static void
flush(GkMergeState *state)
{
	MemoryContext scratch = create_scratch(state);
	MemoryContext caller = MemoryContextSwitchTo(scratch);

	gk_collector_flush(&state->collector);
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
}

/* Adds a gk_summary value to a state.  It is checked when it is merged. */
static void
add_input(GkMergeState *state, Datum input)
{
	const struct varlena *flat = PG_DETOAST_DATUM(input);
	GkBytes stored = {.data = (const uint8_t *) flat, .size = VARSIZE(flat)};

	if (gk_collector_is_full(&state->collector))
		flush(state);
	gk_collector_add(&state->collector, stored);
}

/*
 * Returns the merge of a state's inputs, for gk_settle().  It leaves much
 * garbage in the current memory context, and is valid until that is reset or
 * the state changes.
 */
static const GkSummary *
merged_inputs(const GkMergeState *state)
{
	const GkSummary *merged = gk_collector_result(&state->collector);

	gk_advise_on_tails(merged, state->location);
	return merged;
}

/*
 * Returns the size of a state's flat form.  First it replaces the state's
 * inputs by that form.  This gives memory back, as a partial aggregate is not
 * reset until the query ends.
 *
 * The caller's memory context may be a sort's, in which pfree() is an error.
 */
static Size
get_flat_size(ExpandedObjectHeader *header)
{
	GkMergeState *state = (GkMergeState *) header;
	MemoryContext scratch = create_scratch(state);
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	Size size;

	if (!gk_collector_has_one_input(&state->collector))
	{
		bytea *partial =
			gk_summary_pack(gk_settle(merged_inputs(state), false));

		gk_collector_clear(&state->collector);
		add_input(state, PointerGetDatum(partial));
	}
	size = gk_collector_only_input(&state->collector).size;

	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
	return size;
}

/*
 * Copies a state's flat form to result.  size must be what get_flat_size() has
 * returned, and the state must not have changed since.
 */
static void
flatten_into(ExpandedObjectHeader *header, void *result, Size size)
{
	const GkMergeState *state = (GkMergeState *) header;
	MemoryContext scratch = create_scratch(state);
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	GkBytes flat = gk_collector_only_input(&state->collector);

	if (flat.size != size)
		elog(ERROR, "gk_merge state has %zu bytes, but there is room for %zu",
			 flat.size, size);
	memcpy(result, flat.data, size);

	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
}

static const ExpandedObjectMethods merge_state_methods = {
	.get_flat_size = get_flat_size, .flatten_into = flatten_into};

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
	bool is_first = shared->spill.groups == 0;
	GkMergeState *state =
		MemoryContextAllocZero(shared->context, sizeof(GkMergeState));

	if (shared->expanded == NULL)
		shared->expanded = AllocSetContextCreate(
			shared->context, "gk_merge states", ALLOCSET_SMALL_SIZES);
	EOH_init_header(&state->header, &merge_state_methods, shared->expanded);
	state->location = gk_call_location(fcinfo);
	gk_collector_init(&state->collector, shared->spill.arena,
					  is_first ? NULL : &shared->spill);
	shared->spill.groups++;

	/* No other process reads the file, even in a partial aggregate. */
	shared->spill.file = &shared->file;
	gk_shared_set_report(shared, "gk_merge", GK_CAUSE_SUMMARIES);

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
		Assert(state->header.eoh_methods == &merge_state_methods);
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
	const GkSummary *merged;
	const GkSummary *result;
	GkBytes unchanged = {0};
	MemoryContext caller;
	MemoryContext scratch;
	bytea *flat;

	if (!VARATT_IS_EXTERNAL_EXPANDED(DatumGetPointer(datum)))
		PG_RETURN_POINTER(PG_DETOAST_DATUM_COPY(datum));
	state = (GkMergeState *) DatumGetEOHP(datum);

	/* A window may ask after each input, so each is decoded only once. */
	if (AggCheckCallContext(fcinfo, NULL) == AGG_CONTEXT_WINDOW)
		flush(state);

	scratch = create_scratch(state);
	caller = MemoryContextSwitchTo(scratch);
	merged = merged_inputs(state);
	result = gk_settle(merged, true);

	/* A lone input has now been checked.  It need not be encoded again. */
	if (gk_collector_has_one_input(&state->collector) &&
		result->count == merged->count)
		unchanged = gk_collector_only_input(&state->collector);
	MemoryContextSwitchTo(caller);

	if (unchanged.data != NULL)
		flat = gk_copy(palloc(unchanged.size), unchanged.data, unchanged.size);
	else
		flat = gk_summary_pack(result);
	gk_expect_lookup(flat, result);
	MemoryContextDelete(scratch);
	PG_RETURN_BYTEA_P(flat);
}

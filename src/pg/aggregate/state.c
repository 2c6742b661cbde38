/*
 * state.c
 *	  The state of one group, for all the aggregates over rows.
 */
#include "postgres.h"

#include "core/query/query.h"
#include "pg/aggregate/state.h"
#include "pg/compat.h"

/*
 * A quantile of up to this many distinct values is exact at any eps.  Their
 * entries take 40 kB, and users expect small inputs to be exact.
 */
#define MIN_EXACT_VALUES 1000

StaticAssertDecl(sizeof(GkRowState) <= 128,
				 "a group's first chunk would double");

/* Initializes a stream with the eps and the tails that args call for. */
static void
start_stream(GkStream *stream, const GkType *type, const GkAggArgs *args,
			 bool may_defer)
{
	bool is_quantile = gk_signatures[args->id].phi != GK_PHI_ABSENT;

	gk_stream_init(stream, args->shared->spill.arena, type, args->eps,
				   gk_agg_args_tails(args), is_quantile ? MIN_EXACT_VALUES : 0,
				   is_quantile && may_defer ? GK_DEFERRING : GK_LOSSLESS);
}

/*
 * Returns a new state with no rows, in the mode that suits args and the kind of
 * aggregate.  It is in the aggregate's memory context.  args must come from
 * gk_shared_args(), and type must outlast the state.
 */
GkRowState *
gk_row_state_create(FunctionCallInfo fcinfo, const GkType *type,
					const GkAggArgs *args)
{
	GkAggShared *shared = args->shared;
	GkRowState *state =
		MemoryContextAllocZero(shared->context, sizeof(GkRowState));
	bool is_window = AggCheckCallContext(fcinfo, NULL) == AGG_CONTEXT_WINDOW;
	bool is_quantile = gk_signatures[args->id].phi != GK_PHI_ABSENT;

	state->args = args;
	if (is_quantile && gk_max_exact_entries(args->eps, 0) == SIZE_MAX)
	{
		state->mode = is_window ? GK_STATE_WINDOW_EXACT : GK_STATE_EXACT;
		gk_exact_init(&state->exact, &shared->spill, type);
		gk_shared_set_cause(args, GK_CAUSE_ROWS);
	}
	else
	{
		state->mode = is_window ? GK_STATE_WINDOW_STREAM : GK_STATE_STREAM;
		start_stream(&state->stream, type, args, true);

		/* A summary is built in memory, so a single group never spills. */
		if (shared->has_stream && !is_window)
			gk_stream_set_spill_space(&state->stream, &shared->spill);
		shared->has_stream = true;
		gk_shared_set_cause(args, GK_CAUSE_SUMMARIES);
	}

	if (is_window)
	{
		state->running =
			gk_host_alloc(state->rows.arena, sizeof(GkRunningFrame));
		gk_running_init(state->running, &state->rows);
	}
	return state;
}

/*
 * Frees a window's state that has had no rows, with its arguments.  No other
 * group shares those.
 */
void
gk_row_state_free(GkRowState *state)
{
	GkAggShared *shared = state->args->shared;

	Assert(gk_spool_bytes(&state->rows) == 0 && shared->args == state->args);

	if (shared->args->phis != NULL)
		pfree(shared->args->phis);
	pfree(shared->args);
	shared->args = NULL;
	shared->spill.groups = 0;
	pfree(state->running);
	pfree(state);
}

/*
 * Adds a row to a state in any mode but GK_STATE_SERIALIZED.  Any blob is
 * copied.
 */
void
gk_row_state_add(GkRowState *state, const GkInput *input)
{
	Assert(state->mode != GK_STATE_SERIALIZED);

	if (gk_row_state_is_exact(state))
		gk_exact_add(&state->exact, input);
	else
		gk_stream_add_input(&state->stream, input);
}

/*
 * Adds a copy of a summary that a partial aggregate has sent.  The mode must be
 * GK_STATE_STREAM or GK_STATE_MERGING, and is the latter afterwards.  The rows
 * that the state has stay in its stream, and more may follow them there.
 * gk_row_state_summary() merges the stream with these summaries.
 */
void
gk_row_state_merge(GkRowState *state, const GkSummary *summary)
{
	Assert(state->mode == GK_STATE_STREAM || state->mode == GK_STATE_MERGING);

	if (state->mode == GK_STATE_STREAM)
	{
		state->partials = gk_host_alloc(state->rows.arena, sizeof(GkMerger));
		gk_merger_init(state->partials, state->rows.arena, state->rows.spill,
					   state->stream.min_exact);
		state->mode = GK_STATE_MERGING;
	}
	gk_merger_add(state->partials, summary);
}

/*
 * Returns a summary of all the rows of a group, in any mode that has a stream.
 * It is valid until the state changes or the current memory context is reset.
 */
const GkSummary *
gk_row_state_summary(const GkRowState *state)
{
	const GkSummary *own = gk_stream_summary(&state->stream);

	return state->mode == GK_STATE_MERGING
			   ? gk_merger_result(state->partials, own)
			   : own;
}

/*
 * Moves a window's exact rows into a stream, which can be indexed, if results
 * are wanted so often that selecting each anew would be too slow.
 */
static void
consider_indexing(GkRowState *state)
{
	GkStream stream;

	start_stream(&stream, state->rows.type, state->args, false);
	if (gk_running_copy_rows(state->running, &state->exact, &stream))
	{
		gk_exact_free(&state->exact);
		state->stream = stream;
		state->mode = GK_STATE_WINDOW_STREAM;
	}
}

/* Returns the CDF of a state's exact rows, as gk_select() does. */
static GkCdf
select_exact(GkRowState *state, const GkQuantileList *quantiles)
{
	GkCdf cdf;

	gk_shared_set_cause(state->args, GK_CAUSE_SEARCH);
	cdf = gk_select(&state->rows, state->exact.roundings, quantiles);
	gk_shared_set_cause(state->args, GK_CAUSE_ROWS);
	return cdf;
}

/*
 * Returns a CDF that can answer the quantiles that the group was asked for.  In
 * a window this may rearrange the state.  But it stands for the same rows
 * afterwards, so the final functions are READ_ONLY.  The CDF is valid until the
 * state changes or the current memory context is reset.
 */
GkCdf
gk_row_state_cdf(GkRowState *state)
{
	GkQuantileList quantiles = gk_agg_args_quantiles(state->args);

	if (state->mode == GK_STATE_WINDOW_EXACT)
		consider_indexing(state);

	switch (state->mode)
	{
		case GK_STATE_EXACT:
		case GK_STATE_WINDOW_EXACT:
			return select_exact(state, &quantiles);
		case GK_STATE_STREAM:
			return gk_stream_cdf(&state->stream, &quantiles);
		case GK_STATE_MERGING:
			return gk_summary_cdf(gk_row_state_summary(state));
		case GK_STATE_WINDOW_STREAM:
			return gk_running_cdf(state->running, &state->stream, &quantiles);
		case GK_STATE_SERIALIZED:
			break;
	}
	elog(ERROR, "aggregate state is used after it was serialized");
	pg_unreachable();
}

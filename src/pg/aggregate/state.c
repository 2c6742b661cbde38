/*
 * state.c
 *	  The state that all the aggregates over rows share.
 */
#include "postgres.h"

#include "core/query/query.h"
#include "pg/aggregate/state.h"
#include "pg/compat.h"

/* Distinct values up to which a quantile is exact at any eps. */
#define MIN_EXACT_VALUES 1000

StaticAssertDecl(sizeof(GkRowState) <= 128,
				 "a group's first chunk would double");

static bool
is_window(FunctionCallInfo fcinfo)
{
	return AggCheckCallContext(fcinfo, NULL) == AGG_CONTEXT_WINDOW;
}

static void
start_stream(GkStream *stream, GkArena *arena, const GkType *type,
			 const GkAggArgs *args)
{
	bool is_quantile = gk_signatures[args->id].phi != GK_PHI_ABSENT;

	gk_stream_init(stream, arena, type, args->eps,
				   is_quantile ? MIN_EXACT_VALUES : 0, GK_BY_SEGMENTS);
	stream->tails = gk_agg_args_tails(args);
}

GkRowState *
gk_row_state_create(FunctionCallInfo fcinfo, const GkType *type,
					const GkAggArgs *args)
{
	GkAggShared *shared = args->shared;
	GkRowState *state =
		MemoryContextAllocZero(shared->context, sizeof(GkRowState));
	bool is_quantile = gk_signatures[args->id].phi != GK_PHI_ABSENT;

	state->args = args;
	state->is_exact =
		is_quantile && gk_max_exact_entries(args->eps, 0) == SIZE_MAX;
	if (state->is_exact)
	{
		gk_exact_init(&state->exact, &shared->spill, type);
		return state;
	}

	/* One summary has to be in memory to be built, so the first is free. */
	start_stream(&state->stream, shared->spill.arena, type, args);
	state->stream.defer_summary = is_quantile;
	if (shared->has_stream && !is_window(fcinfo))
		gk_stream_set_spill_space(&state->stream, &shared->spill);
	shared->has_stream = true;
	return state;
}

/* For a window's state that has had no rows.  It is its storage's only one. */
void
gk_row_state_free(GkRowState *state)
{
	GkAggShared *shared = state->args->shared;

	if (shared->args->phis != NULL)
		pfree(shared->args->phis);
	pfree(shared->args);
	shared->args = NULL;
	shared->spill.groups = 0;
	pfree(state);
}

void
gk_row_state_add(GkRowState *state, const GkInput *input)
{
	if (state->is_exact)
		gk_exact_add(&state->exact, input);
	else
		gk_stream_add_input(&state->stream, input);
}

/* Adds a summary that a partial aggregate has sent. */
void
gk_row_state_merge(GkRowState *state, const GkSummary *summary)
{
	if (state->partials == NULL)
	{
		state->partials = gk_host_alloc(state->rows.arena, sizeof(GkMerger));
		gk_merger_init(state->partials, state->rows.arena, state->rows.spill,
					   state->stream.min_exact);
	}
	gk_merger_add(state->partials, summary);
}

/* Returns a summary of all the group's rows, as gk_stream_summary() does. */
const GkSummary *
gk_row_state_summary(const GkRowState *state)
{
	const GkSummary *own = gk_stream_summary(&state->stream);

	return state->partials ? gk_merger_result(state->partials, own) : own;
}

/* A pile that is read again and again becomes a stream, which has an index. */
static void
prepare_frame(GkRowState *state)
{
	GkStream stream;

	if (!state->is_running)
	{
		state->running =
			gk_host_alloc(state->rows.arena, sizeof(GkRunningFrame));
		gk_running_init(state->running, &state->rows);
		state->is_running = true;
	}
	if (!state->is_exact)
		return;

	start_stream(&stream, state->rows.arena, state->rows.type, state->args);
	if (gk_running_copy_rows(state->running, &state->exact, &stream))
	{
		gk_exact_free(&state->exact);
		state->stream = stream;
		state->is_exact = false;
	}
}

/*
 * In a window this may rearrange the state, but it changes no row, so the final
 * functions are READ_ONLY.
 */
GkCdf
gk_row_state_cdf(GkRowState *state, FunctionCallInfo fcinfo)
{
	GkQuantileList quantiles = gk_agg_args_quantiles(state->args);

	if (state->is_running ? state->is_exact : is_window(fcinfo))
		prepare_frame(state);
	if (state->is_exact)
		return gk_select(&state->rows, state->exact.roundings, &quantiles);
	if (state->is_running)
		return gk_running_cdf(state->running, &state->stream, &quantiles);
	if (state->partials != NULL)
		return gk_summary_cdf(gk_row_state_summary(state));
	return gk_stream_cdf(&state->stream, &quantiles);
}

/*
 * state.c
 *	  The state that all the aggregates over rows share.
 */
#include "postgres.h"

#include "core/read/query.h"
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
			 const GkRequest *request)
{
	bool is_quantile = gk_signatures[request->id].phi != GK_PHI_ABSENT;

	gk_stream_init(stream, arena, type, request->eps,
				   is_quantile ? MIN_EXACT_VALUES : 0, GK_BY_SEGMENTS);
	stream->tails = gk_request_tails(request);
}

GkRowState *
gk_row_state_create(FunctionCallInfo fcinfo, const GkType *type,
					const GkRequest *request)
{
	GkStorage *storage = request->storage;
	GkRowState *state =
		MemoryContextAllocZero(storage->context, sizeof(GkRowState));
	bool is_quantile = gk_signatures[request->id].phi != GK_PHI_ABSENT;

	state->request = request;
	state->is_pile = is_quantile && gk_exact_limit(request->eps, 0) == SIZE_MAX;
	if (state->is_pile)
	{
		gk_pile_init(&state->pile, &storage->store, type);
		return state;
	}

	/* One summary has to be in memory to be built, so the first is free. */
	start_stream(&state->stream, storage->store.arena, type, request);
	state->stream.selects = is_quantile;
	if (storage->has_stream && !is_window(fcinfo))
		gk_stream_use_store(&state->stream, &storage->store);
	storage->has_stream = true;
	return state;
}

/* For a window's state that has had no rows.  It is its storage's only one. */
void
gk_row_state_free(GkRowState *state)
{
	GkStorage *storage = state->request->storage;

	if (storage->request->phis != NULL)
		pfree(storage->request->phis);
	pfree(storage->request);
	storage->request = NULL;
	storage->store.groups = 0;
	pfree(state);
}

void
gk_row_state_add(GkRowState *state, const GkInput *input)
{
	if (state->is_pile)
		gk_pile_add(&state->pile, input);
	else
		gk_stream_add_input(&state->stream, input);
}

/* Adds a summary that a partial aggregate has sent. */
void
gk_row_state_merge(GkRowState *state, const GkSummary *summary)
{
	if (state->parts == NULL)
	{
		state->parts = gk_host_alloc(state->rows.arena, sizeof(GkMerger));
		gk_merger_init(state->parts, state->rows.arena, state->rows.store,
					   state->stream.min_exact);
	}
	gk_merger_add(state->parts, summary);
}

/* Returns a summary of all the group's rows, as gk_stream_read() does. */
const GkSummary *
gk_row_state_summary(const GkRowState *state)
{
	const GkSummary *own = gk_stream_read(&state->stream);

	return state->parts ? gk_merger_read(state->parts, own) : own;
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
	if (!state->is_pile)
		return;

	start_stream(&stream, state->rows.arena, state->rows.type, state->request);
	if (gk_running_pour(state->running, &state->pile, &stream))
	{
		gk_pile_free(&state->pile);
		state->stream = stream;
		state->is_pile = false;
	}
}

/*
 * In a window this may rearrange the state, but it changes no row, so the final
 * functions are READ_ONLY.
 */
GkRanking
gk_row_state_ranking(GkRowState *state, FunctionCallInfo fcinfo)
{
	GkQuestions questions = gk_request_questions(state->request);

	if (state->is_running ? state->is_pile : is_window(fcinfo))
		prepare_frame(state);
	if (state->is_pile)
		return gk_select(&state->rows, state->pile.roundings, &questions);
	if (state->is_running)
		return gk_running_ranking(state->running, &state->stream, &questions);
	if (state->parts != NULL)
		return gk_summary_ranking(gk_row_state_summary(state));
	return gk_stream_ranking(&state->stream, &questions);
}

/*
 * state.c
 *	  The state of the aggregates over rows, and the arguments that it fixes.
 */
#include "postgres.h"

#include "common/shortest_dec.h"
#include "utils/datum.h"
#include "utils/fmgroids.h"

#include "core/read/query.h"
#include "pg/aggregate/state.h"
#include "pg/arena.h"
#include "pg/arguments.h"
#include "pg/compat.h"

/* Distinct values up to which a quantile is exact at any eps. */
#define MIN_EXACT_VALUES 1000

StaticAssertDecl(sizeof(RowState) <= 128, "a group's first chunk would double");

MemoryContext
aggregate_context(FunctionCallInfo fcinfo)
{
	MemoryContext context;

	if (!AggCheckCallContext(fcinfo, &context))
		ereport(
			ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
			errmsg("aggregate support function called outside an aggregate"));
	return context;
}

RowState *
row_state_create(MemoryContext context, const GkType *type, Phi phi, double eps,
				 GkTails tails)
{
	RowState *state = MemoryContextAlloc(context, sizeof(RowState));

	gk_stream_init(&state->stream, arena_of(context), type, eps,
				   phi.kind == PHI_ABSENT ? 0 : MIN_EXACT_VALUES,
				   GK_BY_SEGMENTS);
	state->stream.tails = tails;
	if (phi.kind != PHI_ABSENT)
		gk_stream_allow_pile(&state->stream);
	state->phi = phi;
	state->merger = NULL;
	if (phi.kind == PHI_ARRAY)
		state->phi.array =
			memcpy(MemoryContextAlloc(context, VARSIZE(phi.array)), phi.array,
				   VARSIZE(phi.array));
	return state;
}

/* For a state whose stream has had no rows. */
void
row_state_free(RowState *state)
{
	if (state->phi.kind == PHI_ARRAY)
		pfree(state->phi.array);
	pfree(state);
}

static bool
phi_equal(Phi a, Phi b)
{
	if (a.kind != b.kind)
		return false;
	if (a.kind == PHI_SCALAR)
		return a.scalar == b.scalar;
	if (a.kind == PHI_ARRAY)
		return datumIsEqual(PointerGetDatum(a.array), PointerGetDatum(b.array),
							false, -1) ||
			   DatumGetBool(OidFunctionCall2(F_ARRAY_EQ,
											 PointerGetDatum(a.array),
											 PointerGetDatum(b.array)));
	return true;
}

/* For an error message, and so cut short. */
static const char *
phi_to_cstring(Phi phi)
{
	const char *text;

	if (phi.kind == PHI_SCALAR)
		return double_to_shortest_decimal(phi.scalar);
	if (phi.kind != PHI_ARRAY)
		return "null";
	text = OidOutputFunctionCall(F_ARRAY_OUT, PointerGetDatum(phi.array));
	return strlen(text) <= 60 ? text : psprintf("%.60s...", text);
}

static void
report_change(const RowState *state, const char *name, const char *from,
			  const char *to)
{
	ereport(
		ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
		errmsg("%s changed from %s to %s within a group", name, from, to),
		errhint("The arguments are %s and eps, in that order.",
				state->phi.kind == PHI_ABSENT || state->phi.kind == PHI_MEDIAN
					? "value, weight"
					: "value, weight, phi"));
}

void
row_state_check_unchanged(const RowState *state, Phi phi, double eps)
{
	if (!phi_equal(state->phi, phi))
		report_change(state, "phi", phi_to_cstring(state->phi),
					  phi_to_cstring(phi));
	if (eps != state->stream.eps)
		report_change(state, "eps",
					  double_to_shortest_decimal(state->stream.eps),
					  double_to_shortest_decimal(eps));
}

/* It is good until the state changes or scratch memory goes. */
const GkSummary *
row_state_summary(const RowState *state)
{
	const GkSummary *own = gk_stream_read(&state->stream);
	GkMerger both;

	if (state->merger == NULL)
		return own;
	if (own == NULL)
		return gk_merger_read(state->merger);

	gk_merger_init(&both, GK_SCRATCH, state->stream.min_exact);
	gk_merger_add(&both, gk_merger_read(state->merger));
	gk_merger_add(&both, own);
	return gk_merger_read(&both);
}

/*
 * In a window this may rearrange the state, but it changes no row, so the final
 * functions are READ_ONLY.
 */
GkRanking
row_state_ranking(RowState *state, FunctionCallInfo fcinfo)
{
	size_t questions =
		state->phi.kind == PHI_ARRAY ? check_array_length(state->phi.array) : 1;

	if (AggCheckCallContext(fcinfo, NULL) != AGG_CONTEXT_WINDOW)
		return state->merger ? gk_summary_ranking(row_state_summary(state))
							 : gk_stream_ranking(&state->stream, questions);

	if (state->running == NULL)
	{
		state->running =
			gk_host_alloc(state->stream.arena, sizeof(GkRunningFrame));
		gk_running_init(state->running, &state->stream);
	}
	return gk_running_ranking(state->running, &state->stream, questions);
}

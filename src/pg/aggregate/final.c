/*
 * final.c
 *	  Final functions of the aggregates over rows.
 */
#include "postgres.h"

#include "common/shortest_dec.h"
#include "utils/datum.h"

#include "core/summary/merge.h"
#include "pg/aggregate/state.h"
#include "pg/arguments.h"
#include "pg/compat.h"
#include "pg/summary/io.h"
#include "pg/value/blend.h"

/* An eps from which on a smaller phi is taken for a mistake. */
#define SUSPECT_EPS 0.2

/*
 * tdigest takes its accuracy before the percentile.  This is the final
 * function's task, since every worker runs the transition function.
 */
static void
warn_if_swapped(FunctionCallInfo fcinfo, double phi, double eps)
{
	bool *warned;

	if (eps < SUSPECT_EPS || phi >= eps)
		return;
	warned = call_state(fcinfo, sizeof(bool));
	if (!*warned)
		ereport(
			WARNING,
			errmsg("phi %s and eps %s look swapped",
				   double_to_shortest_decimal(phi),
				   double_to_shortest_decimal(eps)),
			errhint(
				"The arguments are value, weight, phi and eps, in that order."));
	*warned = true;
}

typedef struct Question
{
	const GkRanking *ranking;
	GkReading reading;
} Question;

static Datum
answer_at(Datum phi, void *arg)
{
	const Question *question = arg;
	const GkType *type = question->ranking->type;
	GkAnswer answer =
		gk_read(question->ranking, question->reading, DatumGetFloat8(phi));

	return answer_to_datum(&answer, type, value_type_of(type));
}

/* What the state was asked for, given its rows' ranking and a phi. */
Datum
row_state_answer(const RowState *state, const GkRanking *ranking,
				 FunctionCallInfo fcinfo)
{
	const Request *request = &state->request;
	const ValueType *type = value_type_of(ranking->type);
	Question question = {ranking, signatures[request->id].reading};

	if (request->phis != NULL)
		PG_RETURN_ARRAYTYPE_P(map_array(request->phis->array,
										storable_type(GK_FLOAT64), type->oid,
										answer_at, &question));

	if (signatures[request->id].phi == PHI_SCALAR)
		warn_if_swapped(fcinfo, request->phi, request->eps);
	return datumCopy(answer_at(Float8GetDatum(request->phi), &question),
					 type->typbyval, type->typlen);
}

/* Of all the aggregates that return values. */
SQL_FUNCTION(gk_quantile_finalfn);
Datum
gk_quantile_finalfn(PG_FUNCTION_ARGS)
{
	RowState *state = (RowState *) PG_GETARG_POINTER(0);
	GkRanking ranking;

	if (PG_ARGISNULL(0) || state->request.is_null)
		PG_RETURN_NULL();
	ranking = row_state_ranking(state, fcinfo);
	return row_state_answer(state, &ranking, fcinfo);
}

/* In a window the state is rearranged, but it stands for the same rows. */
SQL_FUNCTION(gk_summary_finalfn);
Datum
gk_summary_finalfn(PG_FUNCTION_ARGS)
{
	RowState *state = (RowState *) PG_GETARG_POINTER(0);

	if (AggCheckCallContext(fcinfo, NULL) == AGG_CONTEXT_WINDOW)
		gk_stream_settle(&state->stream);
	PG_RETURN_BYTEA_P(summary_pack(gk_coarsen(
		gk_parts_read(state->parts, &state->stream), state->stream.eps, 0)));
}

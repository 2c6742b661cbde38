/*
 * aggregate.c
 *	  Transition and final functions of the aggregates over rows.
 *
 * One C function serves all the value types of an aggregate.  The arguments of
 * a transition function are (state, value, weight, [phi,] eps).
 */
#include "postgres.h"

#include <float.h>

#include "catalog/pg_type.h"
#include "common/shortest_dec.h"
#include "nodes/primnodes.h"
#include "utils/datum.h"
#include "utils/fmgroids.h"

#include "core/query.h"
#include "pg/aggregate.h"
#include "pg/arguments.h"
#include "pg/compat.h"
#include "pg/host.h"
#include "pg/summary_io.h"

#define PHI_ARG 3
#define EPS_ARG(form) ((form) == PHI_ABSENT ? 3 : 4)

/* Distinct values up to which weighted_quantile(s) is exact at any eps. */
#define MIN_EXACT_VALUES 1000

/* What a transition function keeps in fn_extra. */
typedef struct CallSite
{
	const ValueType *type;
	bool groups_grow; /* has any group had a second row? */
} CallSite;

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
row_state_create(MemoryContext context, const GkType *type, Phi phi, double eps)
{
	RowState *state = MemoryContextAlloc(context, sizeof(RowState));

	gk_stream_init(&state->stream, arena_of(context), type, eps,
				   phi.kind == PHI_ABSENT ? 0 : MIN_EXACT_VALUES,
				   GK_BY_SEGMENTS);
	state->phi = phi;
	state->merger = NULL;
	if (phi.kind == PHI_ARRAY)
		state->phi.array =
			memcpy(MemoryContextAlloc(context, VARSIZE(phi.array)), phi.array,
				   VARSIZE(phi.array));
	return state;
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
	ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("%s changed from %s to %s within a group", name, from, to),
			errhint("The arguments are %s and eps, in that order.",
					state->phi.kind == PHI_ABSENT ? "value, weight"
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

static CallSite *
call_site(FunctionCallInfo fcinfo, PhiKind form)
{
	FmgrInfo *flinfo = fcinfo->flinfo;

	if (flinfo->fn_extra == NULL)
	{
		Oid oid = argument_type(fcinfo, 1);
		CallSite *site =
			MemoryContextAllocZero(flinfo->fn_mcxt, sizeof(CallSite));

		site->type = form == PHI_ABSENT ? require_storable_type(oid)
										: find_storable_type(oid);
		if (site->type == NULL)
			site->type =
				require_sortable_type(oid, PG_GET_COLLATION(), flinfo->fn_mcxt);
		flinfo->fn_extra = site;
	}
	return flinfo->fn_extra;
}

/* Whether phi is written as something that cannot change from row to row. */
static bool
phi_is_constant(FunctionCallInfo fcinfo)
{
	Aggref *aggref = AggGetAggref(fcinfo);
	Expr *phi;

	/* Without an expression, the Aggref is that of some wrapper. */
	if (aggref == NULL || fcinfo->flinfo->fn_expr == NULL)
		return false;
	phi = list_nth_node(TargetEntry, aggref->args, PHI_ARG - 1)->expr;
	return IsA(phi, Const) || IsA(phi, Param);
}

static Phi
phi_argument(FunctionCallInfo fcinfo, PhiKind form)
{
	Phi phi = {.kind = form};

	if (form != PHI_ABSENT && PG_ARGISNULL(PHI_ARG))
		phi.kind = PHI_NULL;
	else if (form == PHI_SCALAR)
		phi.scalar = PG_GETARG_FLOAT8(PHI_ARG);
	else if (form == PHI_ARRAY)
		phi.array = PG_GETARG_ARRAYTYPE_P(PHI_ARG);
	return phi;
}

/*
 * Makes the state if this row counts.  What is written in the call is checked
 * even if it does not, as percentile_disc() would.
 */
static RowState *
start_group(FunctionCallInfo fcinfo, const ValueType *type, PhiKind form)
{
	MemoryContext context = aggregate_context(fcinfo);
	Phi phi = phi_argument(fcinfo, form);

	if (phi.kind == PHI_SCALAR)
		check_phi(phi.scalar);
	else if (phi.kind == PHI_ARRAY)
	{
		check_phis(phi.array);
		phi.is_constant = phi_is_constant(fcinfo);
	}

	if (row_is_counted(fcinfo))
		return row_state_create(context, &type->core, phi,
								eps_argument(fcinfo, EPS_ARG(form)));
	if (!PG_ARGISNULL(EPS_ARG(form)))
		check_eps(PG_GETARG_FLOAT8(EPS_ARG(form)));
	return NULL;
}

/* Out of line, so that transition() needs no stack frame. */
static pg_noinline Datum
add_row(FunctionCallInfo fcinfo, RowState *state)
{
	stream_add_datum(&state->stream, PG_GETARG_DATUM(1), PG_GETARG_FLOAT8(2));
	PG_RETURN_POINTER(state);
}

/* Any row at all. */
static pg_noinline Datum
transition_in_full(FunctionCallInfo fcinfo, PhiKind form)
{
	CallSite *site = call_site(fcinfo, form);
	RowState *state = (RowState *) PG_GETARG_POINTER(0);

	if (!PG_ARGISNULL(0))
	{
		if (!row_is_counted(fcinfo))
			PG_RETURN_POINTER(state);
		row_state_check_unchanged(state, phi_argument(fcinfo, form),
								  eps_argument(fcinfo, EPS_ARG(form)));
		site->groups_grow = true;
		return add_row(fcinfo, state);
	}

	state = start_group(fcinfo, site->type, form);
	if (state == NULL)
		PG_RETURN_NULL();
	add_row(fcinfo, state);

	/*
	 * A buffer allocated now lies next to the state and the group's key, which
	 * spares each later row a miss in the cache and the TLB.
	 */
	if (site->groups_grow)
		gk_stream_make_room(&state->stream);
	PG_RETURN_POINTER(state);
}

/* Comparing bits keeps the usual row's arguments in integer registers. */
static inline uint64
bits_of(double number)
{
	uint64 bits;

	memcpy(&bits, &number, sizeof(bits));
	return bits;
}

/* True only if a row counts, has a state, and is as the rows before it. */
static pg_attribute_always_inline bool
row_is_ordinary(FunctionCallInfo fcinfo, PhiKind form)
{
	const RowState *state = (RowState *) PG_GETARG_POINTER(0);

	if (PG_ARGISNULL(0) | PG_ARGISNULL(1) | PG_ARGISNULL(2) |
		PG_ARGISNULL(PHI_ARG) | PG_ARGISNULL(EPS_ARG(form)))
		return false;
	if (form == PHI_SCALAR &&
		(state->phi.kind != PHI_SCALAR ||
		 bits_of(state->phi.scalar) != bits_of(PG_GETARG_FLOAT8(PHI_ARG))))
		return false;
	if (form == PHI_ARRAY && !state->phi.is_constant)
		return false;
	if (bits_of(state->stream.eps) != bits_of(PG_GETARG_FLOAT8(EPS_ARG(form))))
		return false;

	/* Is the weight positive and finite? */
	return bits_of(PG_GETARG_FLOAT8(2)) - 1 < bits_of(DBL_MAX);
}

/* The usual row takes a few checks and two stores, and calls nothing. */
static pg_attribute_always_inline Datum
transition(FunctionCallInfo fcinfo, PhiKind form)
{
	RowState *state = (RowState *) PG_GETARG_POINTER(0);
	GkStream *stream;

	if (unlikely(!row_is_ordinary(fcinfo, form) ||
				 !gk_stream_has_room(&state->stream)))
		return transition_in_full(fcinfo, form);

	stream = &state->stream;
	if (unlikely(gk_has_blobs(stream->type)))
		return add_row(fcinfo, state);

	gk_stream_add(stream,
				  datum_to_key(value_type_of(stream->type), PG_GETARG_DATUM(1)),
				  PG_GETARG_FLOAT8(2));
	PG_RETURN_POINTER(state);
}

PG_FUNCTION_INFO_V1(gk_quantile_transfn);
Datum
gk_quantile_transfn(PG_FUNCTION_ARGS)
{
	return transition(fcinfo, PHI_SCALAR);
}

PG_FUNCTION_INFO_V1(gk_quantiles_transfn);
Datum
gk_quantiles_transfn(PG_FUNCTION_ARGS)
{
	return transition(fcinfo, PHI_ARRAY);
}

PG_FUNCTION_INFO_V1(gk_summary_transfn);
Datum
gk_summary_transfn(PG_FUNCTION_ARGS)
{
	return transition(fcinfo, PHI_ABSENT);
}

/*
 * The summary of a state's rows.  In a window the state is rearranged, but no
 * row is lost and no error spent, so the final functions are READ_ONLY.
 */
const GkSummary *
row_state_summary(RowState *state, FunctionCallInfo fcinfo)
{
	if (state->merger != NULL)
		return gk_merger_read(state->merger);
	if (AggCheckCallContext(fcinfo, NULL) == AGG_CONTEXT_WINDOW)
		return gk_stream_settle(&state->stream);
	return gk_stream_read(&state->stream);
}

/* The same as a gk_summary value, as small as it can be. */
bytea *
row_state_pack(RowState *state, FunctionCallInfo fcinfo)
{
	return summary_pack(gk_coarsen(row_state_summary(state, fcinfo),
								   state->stream.eps, state->stream.min_exact));
}

static Datum
quantile_datum(Datum phi, const void *arg)
{
	const GkSummary *summary = arg;

	return value_to_datum(value_type_of(summary->type),
						  gk_quantile(summary, DatumGetFloat8(phi)));
}

/* Of weighted_quantile() and weighted_quantiles(). */
PG_FUNCTION_INFO_V1(gk_quantile_finalfn);
Datum
gk_quantile_finalfn(PG_FUNCTION_ARGS)
{
	RowState *state = (RowState *) PG_GETARG_POINTER(0);
	const GkSummary *summary;
	const ValueType *type;

	if (PG_ARGISNULL(0) || state->phi.kind == PHI_NULL)
		PG_RETURN_NULL();
	summary = row_state_summary(state, fcinfo);
	type = value_type_of(summary->type);

	if (state->phi.kind == PHI_ARRAY)
		PG_RETURN_ARRAYTYPE_P(map_array(state->phi.array,
										find_storable_type(FLOAT8OID),
										type->oid, quantile_datum, summary));
	return datumCopy(quantile_datum(Float8GetDatum(state->phi.scalar), summary),
					 type->typbyval, type->typlen);
}

PG_FUNCTION_INFO_V1(gk_summary_finalfn);
Datum
gk_summary_finalfn(PG_FUNCTION_ARGS)
{
	PG_RETURN_BYTEA_P(
		row_state_pack((RowState *) PG_GETARG_POINTER(0), fcinfo));
}

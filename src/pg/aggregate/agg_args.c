/*
 * agg_args.c
 *	  Reading phi and eps from a group's first row, and holding the others to
 *it.
 */
#include "postgres.h"

#include "common/shortest_dec.h"
#include "nodes/primnodes.h"
#include "utils/float.h"
#include "utils/fmgroids.h"

#include "pg/aggregate/agg_args.h"
#include "pg/arguments.h"
#include "pg/compat.h"

/* Checks each phi.  raw is the array as it came, or NULL if that is the same.
 */
GkPhiArray *
gk_phi_array_create(ArrayType *array, const struct varlena *raw,
					MemoryContext context)
{
	int length = gk_check_array_length(array);
	size_t raw_size = raw ? VARSIZE_ANY(raw) : 0;
	GkPhiArray *phis =
		MemoryContextAlloc(context, MAXALIGN(sizeof(GkPhiArray)) +
										MAXALIGN(VARSIZE(array)) + raw_size);
	char *copy = (char *) phis + MAXALIGN(sizeof(GkPhiArray));

	*phis = (GkPhiArray){.array = memcpy(copy, array, VARSIZE(array)),
						 .raw = (struct varlena *) copy,
						 .tails = GK_NO_TAILS};
	if (raw != NULL)
		phis->raw = memcpy(copy + MAXALIGN(VARSIZE(array)), raw, raw_size);

	/* An array's data are its elements that are not NULL, side by side. */
	phis->values = (double *) ARR_DATA_PTR(phis->array);
	for (int i = 0; i < length; i++)
		if (!gk_array_element_is_null(array, i))
			gk_tails_cover(&phis->tails,
						   gk_check_phi(phis->values[phis->count++]));
	return phis;
}

/* Whether phi is written as something that cannot change from row to row. */
static bool
phi_is_constant(FunctionCallInfo fcinfo, int argno)
{
	Aggref *aggref = AggGetAggref(fcinfo);
	Expr *phi;

	/* Without an expression, the Aggref is that of some wrapper. */
	if (aggref == NULL || fcinfo->flinfo->fn_expr == NULL)
		return false;
	phi = list_nth_node(TargetEntry, aggref->args, argno - 1)->expr;
	return IsA(phi, Const) || IsA(phi, Param);
}

/* An array that comes as the known one did is not even fetched. */
static GkPhiArray *
phi_array_argument(FunctionCallInfo fcinfo, int argno, GkPhiArray *known)
{
	struct varlena *raw = gk_comparable_argument(fcinfo, argno);
	ArrayType *array;
	GkPhiArray *phis;

	if (known != NULL && gk_same_bytes(known->raw, raw))
		return known;
	array = DatumGetArrayTypeP(PointerGetDatum(raw));
	if (known != NULL && gk_same_bytes((struct varlena *) known->array,
									   (struct varlena *) array))
		return known;
	phis = gk_phi_array_create(array, (void *) array == raw ? NULL : raw,
							   CurrentMemoryContext);
	phis->is_constant = phi_is_constant(fcinfo, argno);
	return phis;
}

/* All but eps. */
static GkAggArgs
get_phi(FunctionCallInfo fcinfo, GkAggregateId id, GkPhiArray *known)
{
	const GkSignature *signature = &gk_signatures[id];
	GkAggArgs args = {.id = id};

	if (signature->phi_arg == 0)
		args.phi = signature->phi == GK_PHI_MEDIAN ? 0.5 : 0;
	else if (PG_ARGISNULL(signature->phi_arg))
		args.is_null = true;
	else if (signature->phi == GK_PHI_ARRAY)
		args.phis = phi_array_argument(fcinfo, signature->phi_arg, known);
	else
		args.phi = PG_GETARG_FLOAT8(signature->phi_arg);
	return args;
}

/*
 * From a group's first row.  What is written in the call is checked even if the
 * row does not count, as percentile_disc() would.  Any array is the known one,
 * or in the current memory context.
 */
GkAggArgs
gk_agg_args_start(FunctionCallInfo fcinfo, GkAggregateId id, bool row_counts,
				  const GkAggArgs *known)
{
	GkAggArgs args = get_phi(fcinfo, id, known ? known->phis : NULL);
	int eps_arg = gk_signatures[id].eps_arg;

	if (gk_signatures[id].phi == GK_PHI_SCALAR)
		gk_check_phi(args.phi);
	if (eps_arg > 0 && (row_counts || !PG_ARGISNULL(eps_arg)))
		args.eps = gk_eps_argument(fcinfo, eps_arg);
	return args;
}

/* Are two requests the same, down to the form in which any array came? */
bool
gk_agg_args_identical(const GkAggArgs *a, const GkAggArgs *b)
{
	return a->id == b->id && a->is_null == b->is_null &&
		   gk_bits_of(a->phi) == gk_bits_of(b->phi) && a->eps == b->eps &&
		   (a->phis == b->phis || gk_same_bytes(a->phis->raw, b->phis->raw));
}

/* Returns a copy of a request, and of any array in it, in context. */
GkAggArgs *
gk_agg_args_copy(const GkAggArgs *args, MemoryContext context)
{
	const GkPhiArray *phis = args->phis;
	GkAggArgs *copy = MemoryContextAlloc(context, sizeof(GkAggArgs));

	*copy = *args;
	if (phis != NULL)
	{
		copy->phis = gk_phi_array_create(
			phis->array, (void *) phis->array == phis->raw ? NULL : phis->raw,
			context);
		copy->phis->is_constant = phis->is_constant;
	}
	return copy;
}

static bool
same_phi(const GkAggArgs *a, const GkAggArgs *b)
{
	if (a->is_null || b->is_null)
		return a->is_null == b->is_null;
	if (a->phis == NULL || b->phis == NULL)
		return float8_eq(a->phi, b->phi);
	return a->phis == b->phis ||
		   gk_same_bytes((struct varlena *) a->phis->array,
						 (struct varlena *) b->phis->array) ||
		   DatumGetBool(OidFunctionCall2(F_ARRAY_EQ,
										 PointerGetDatum(a->phis->array),
										 PointerGetDatum(b->phis->array)));
}

/* For an error message, and so cut short. */
static const char *
phi_to_cstring(const GkAggArgs *args)
{
	const char *text;

	if (args->is_null)
		return "null";
	if (args->phis == NULL)
		return double_to_shortest_decimal(args->phi);
	text =
		OidOutputFunctionCall(F_ARRAY_OUT, PointerGetDatum(args->phis->array));
	return strlen(text) <= 60 ? text : psprintf("%.60s...", text);
}

static void
report_change(const GkAggArgs *args, const char *name, const char *from,
			  const char *to)
{
	ereport(ERROR,
			errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("%s changed from %s to %s within a group", name, from, to),
			errhint("The arguments are %s, in that order.",
					gk_signatures[args->id].arguments));
}

/* For two requests to one aggregate. */
void
gk_agg_args_check_same(const GkAggArgs *first, const GkAggArgs *other)
{
	if (!same_phi(first, other))
		report_change(first,
					  gk_signatures[first->id].phi == GK_PHI_VALUE ? "value"
																   : "phi",
					  phi_to_cstring(first), phi_to_cstring(other));
	if (first->eps != other->eps)
		report_change(first, "eps", double_to_shortest_decimal(first->eps),
					  double_to_shortest_decimal(other->eps));
}

/* For a later row that counts. */
void
gk_agg_args_check_row(const GkAggArgs *args, FunctionCallInfo fcinfo)
{
	GkAggArgs row = get_phi(fcinfo, args->id, args->phis);

	if (gk_signatures[args->id].eps_arg > 0)
		row.eps = gk_eps_argument(fcinfo, gk_signatures[args->id].eps_arg);
	gk_agg_args_check_same(args, &row);
}

GkTails
gk_agg_args_tails(const GkAggArgs *args)
{
	GkTails tails = GK_NO_TAILS;

	if (args->id == GK_ID_TAIL_SUMMARY)
		return GK_FULL_TAILS;
	if (args->phis != NULL)
		return args->phis->tails;
	gk_tails_cover(&tails, args->phi);
	return tails;
}

/* It points into the request. */
GkQuantileList
gk_agg_args_quantiles(const GkAggArgs *args)
{
	GkMethod method = gk_signatures[args->id].method;

	if (args->phis != NULL)
		return (GkQuantileList){method, args->phis->values, args->phis->count};
	return (GkQuantileList){method, &args->phi, 1};
}

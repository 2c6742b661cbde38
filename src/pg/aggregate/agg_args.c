/*
 * agg_args.c
 *	  Reading phi and eps from a group's first row, and checking the others.
 */
#include "postgres.h"

#include "common/shortest_dec.h"
#include "utils/float.h"
#include "utils/fmgroids.h"

#include "pg/aggregate/agg_args.h"
#include "pg/arguments.h"
#include "pg/compat.h"
#include "pg/executor.h"

/*
 * Checks each phi of an array for the aggregate id, and returns a copy in
 * context.  raw is the array as it arrived, or NULL if it was not toasted.
 */
GkPhiArray *
gk_phi_array_create(GkAggregateId id, ArrayType *array,
					const struct varlena *raw, MemoryContext context)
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
						   gk_check_phi(phis->values[phis->count++],
										gk_signatures[id].arguments));
	return phis;
}

/*
 * Returns the current row's array of phis.  That is known if it has the same
 * bytes, and otherwise a new one in the current memory context.
 */
static GkPhiArray *
phi_array_argument(FunctionCallInfo fcinfo, GkAggregateId id, GkPhiArray *known)
{
	int argno = gk_signatures[id].phi_arg;
	struct varlena *raw = gk_comparable_argument(fcinfo, argno);
	ArrayType *array;
	GkPhiArray *phis;

	if (known != NULL && gk_same_bytes(known->raw, raw))
		return known;
	array = DatumGetArrayTypeP(PointerGetDatum(raw));
	if (known != NULL && gk_same_bytes((struct varlena *) known->array,
									   (struct varlena *) array))
		return known;
	phis = gk_phi_array_create(id, array, (void *) array == raw ? NULL : raw,
							   CurrentMemoryContext);
	phis->is_constant = gk_argument_is_constant(fcinfo, argno);
	return phis;
}

/* Returns the current row's arguments, with phi unchecked and eps left at 0. */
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
		args.phis = phi_array_argument(fcinfo, id, known);
	else
		args.phi = PG_GETARG_FLOAT8(signature->phi_arg);
	return args;
}

/*
 * Returns the checked arguments of a group's first row.  They are checked even
 * if the row does not count, as percentile_disc() does, except that eps may
 * then be NULL.  known is NULL, or another group's arguments, whose array is
 * used if it is the same.  Any other array is in the current memory context.
 */
GkAggArgs
gk_agg_args_start(FunctionCallInfo fcinfo, GkAggregateId id, bool row_counts,
				  const GkAggArgs *known)
{
	GkAggArgs args = get_phi(fcinfo, id, known ? known->phis : NULL);
	int eps_arg = gk_signatures[id].eps_arg;

	if (gk_signatures[id].phi == GK_PHI_SCALAR)
		gk_check_phi(args.phi, gk_signatures[id].arguments);
	if (eps_arg > 0 && (row_counts || !PG_ARGISNULL(eps_arg)))
		args.eps = gk_eps_argument(fcinfo, eps_arg);
	return args;
}

/*
 * Are two sets of arguments the same, down to how any array was toasted?  Both
 * must be for the same call.
 */
bool
gk_agg_args_identical(const GkAggArgs *a, const GkAggArgs *b)
{
	return a->id == b->id && a->is_null == b->is_null &&
		   gk_bits_of(a->phi) == gk_bits_of(b->phi) && a->eps == b->eps &&
		   (a->phis == b->phis || gk_same_bytes(a->phis->raw, b->phis->raw));
}

/* Returns a copy of the arguments, and of any array in them, in context. */
GkAggArgs *
gk_agg_args_copy(const GkAggArgs *args, MemoryContext context)
{
	const GkPhiArray *phis = args->phis;
	GkAggArgs *copy = MemoryContextAlloc(context, sizeof(GkAggArgs));

	*copy = *args;
	if (phis != NULL)
	{
		copy->phis = gk_phi_array_create(
			args->id, phis->array,
			(void *) phis->array == phis->raw ? NULL : phis->raw, context);
		copy->phis->is_constant = phis->is_constant;
	}
	return copy;
}

/* Do two sets of arguments have equal values of phi? */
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

/* Returns phi as text for an error message.  A long array is cut short. */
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

/* Raises the error for an argument that has changed within a group. */
static void
report_change(const GkAggArgs *args, const char *name, const char *from,
			  const char *to)
{
	ereport(ERROR,
			errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("%s changed from %s to %s within a group", name, from, to),
			gk_hint_order(gk_signatures[args->id].arguments));
}

/*
 * Raises an error unless other has the same phi and eps as first.  Both must be
 * for the same aggregate.
 */
void
gk_agg_args_check_same(const GkAggArgs *first, const GkAggArgs *other)
{
	Assert(first->id == other->id);

	if (!same_phi(first, other))
		report_change(first,
					  gk_signatures[first->id].phi == GK_PHI_VALUE ? "value"
																   : "phi",
					  phi_to_cstring(first), phi_to_cstring(other));
	if (first->eps != other->eps)
		report_change(first, "eps", double_to_shortest_decimal(first->eps),
					  double_to_shortest_decimal(other->eps));
}

/* Raises an error unless the current row has the group's phi and eps. */
void
gk_agg_args_check_row(const GkAggArgs *args, FunctionCallInfo fcinfo)
{
	GkAggArgs row = get_phi(fcinfo, args->id, args->phis);

	if (gk_signatures[args->id].eps_arg > 0)
		row.eps = gk_eps_argument(fcinfo, gk_signatures[args->id].eps_arg);
	gk_agg_args_check_same(args, &row);
}

/* Returns the tails that the group's summary needs for its quantiles. */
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

/* Returns the quantiles that the group is asked for.  They point into args. */
GkQuantileList
gk_agg_args_quantiles(const GkAggArgs *args)
{
	GkMethod method = gk_signatures[args->id].method;

	if (args->phis != NULL)
		return (GkQuantileList){method, args->phis->values, args->phis->count};
	return (GkQuantileList){method, &args->phi, 1};
}

/*
 * request.c
 *	  Reading phi and eps from a group's first row, and holding the others to
 *it.
 */
#include "postgres.h"

#include "common/shortest_dec.h"
#include "nodes/primnodes.h"
#include "utils/float.h"
#include "utils/fmgroids.h"

#include "pg/aggregate/request.h"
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
static GkRequest
read_phi(FunctionCallInfo fcinfo, GkAggregateId id, GkPhiArray *known)
{
	const GkSignature *signature = &gk_signatures[id];
	GkRequest request = {.id = id};

	if (signature->phi_arg == 0)
		request.phi = signature->phi == GK_PHI_MEDIAN ? 0.5 : 0;
	else if (PG_ARGISNULL(signature->phi_arg))
		request.is_null = true;
	else if (signature->phi == GK_PHI_ARRAY)
		request.phis = phi_array_argument(fcinfo, signature->phi_arg, known);
	else
		request.phi = PG_GETARG_FLOAT8(signature->phi_arg);
	return request;
}

/*
 * From a group's first row.  What is written in the call is checked even if the
 * row does not count, as percentile_disc() would.  Any array is the known one,
 * or in the current memory context.
 */
GkRequest
gk_request_start(FunctionCallInfo fcinfo, GkAggregateId id, bool row_counts,
				 const GkRequest *known)
{
	GkRequest request = read_phi(fcinfo, id, known ? known->phis : NULL);
	int eps_arg = gk_signatures[id].eps_arg;

	if (gk_signatures[id].phi == GK_PHI_SCALAR)
		gk_check_phi(request.phi);
	if (eps_arg > 0 && (row_counts || !PG_ARGISNULL(eps_arg)))
		request.eps = gk_eps_argument(fcinfo, eps_arg);
	return request;
}

/* Are two requests the same, down to the form in which any array came? */
bool
gk_request_is_identical(const GkRequest *a, const GkRequest *b)
{
	return a->id == b->id && a->is_null == b->is_null &&
		   gk_bits_of(a->phi) == gk_bits_of(b->phi) && a->eps == b->eps &&
		   (a->phis == b->phis || gk_same_bytes(a->phis->raw, b->phis->raw));
}

/* Returns a copy of a request, and of any array in it, in context. */
GkRequest *
gk_request_copy(const GkRequest *request, MemoryContext context)
{
	const GkPhiArray *phis = request->phis;
	GkRequest *copy = MemoryContextAlloc(context, sizeof(GkRequest));

	*copy = *request;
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
same_phi(const GkRequest *a, const GkRequest *b)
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
phi_to_cstring(const GkRequest *request)
{
	const char *text;

	if (request->is_null)
		return "null";
	if (request->phis == NULL)
		return double_to_shortest_decimal(request->phi);
	text = OidOutputFunctionCall(F_ARRAY_OUT,
								 PointerGetDatum(request->phis->array));
	return strlen(text) <= 60 ? text : psprintf("%.60s...", text);
}

static void
report_change(const GkRequest *request, const char *name, const char *from,
			  const char *to)
{
	ereport(ERROR,
			errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("%s changed from %s to %s within a group", name, from, to),
			errhint("The arguments are %s, in that order.",
					gk_signatures[request->id].arguments));
}

/* For two requests to one aggregate. */
void
gk_request_check_same(const GkRequest *first, const GkRequest *other)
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
gk_request_check_row(const GkRequest *request, FunctionCallInfo fcinfo)
{
	GkRequest row = read_phi(fcinfo, request->id, request->phis);

	if (gk_signatures[request->id].eps_arg > 0)
		row.eps = gk_eps_argument(fcinfo, gk_signatures[request->id].eps_arg);
	gk_request_check_same(request, &row);
}

GkTails
gk_request_tails(const GkRequest *request)
{
	GkTails tails = GK_NO_TAILS;

	if (request->id == GK_ID_TAIL_SUMMARY)
		return GK_FULL_TAILS;
	if (request->phis != NULL)
		return request->phis->tails;
	gk_tails_cover(&tails, request->phi);
	return tails;
}

/* It points into the request. */
GkQuestions
gk_request_questions(const GkRequest *request)
{
	GkReading reading = gk_signatures[request->id].reading;

	if (request->phis != NULL)
		return (GkQuestions){reading, request->phis->values,
							 request->phis->count};
	return (GkQuestions){reading, &request->phi, 1};
}

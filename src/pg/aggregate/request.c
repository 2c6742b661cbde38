/*
 * request.c
 *	  Reading phi and eps from a group's first row, and holding the others to
 *it.
 */
#include "postgres.h"

#include "common/shortest_dec.h"
#include "nodes/primnodes.h"
#include "utils/fmgroids.h"

#include "pg/aggregate/request.h"
#include "pg/arguments.h"
#include "pg/compat.h"

/* Checks each phi.  raw is the array as it came, or NULL if that is the same.
 */
PhiArray *
phi_array_create(ArrayType *array, const struct varlena *raw,
				 MemoryContext context)
{
	int length = check_array_length(array);
	size_t raw_size = raw ? VARSIZE_ANY(raw) : 0;
	PhiArray *phis =
		MemoryContextAlloc(context, MAXALIGN(sizeof(PhiArray)) +
										MAXALIGN(VARSIZE(array)) + raw_size);
	char *copy = (char *) phis + MAXALIGN(sizeof(PhiArray));

	*phis = (PhiArray){.array = memcpy(copy, array, VARSIZE(array)),
					   .raw = (struct varlena *) copy,
					   .tails = GK_NO_TAILS};
	if (raw != NULL)
		phis->raw = memcpy(copy + MAXALIGN(VARSIZE(array)), raw, raw_size);

	/* An array's data are its elements that are not NULL, side by side. */
	phis->values = (double *) ARR_DATA_PTR(phis->array);
	for (int i = 0; i < length; i++)
		if (!array_element_is_null(array, i))
			gk_tails_cover(&phis->tails,
						   check_phi(phis->values[phis->count++]));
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
static PhiArray *
phi_array_argument(FunctionCallInfo fcinfo, int argno, PhiArray *known)
{
	struct varlena *raw = comparable_argument(fcinfo, argno);
	ArrayType *array;
	PhiArray *phis;

	if (known != NULL && same_bytes(known->raw, raw))
		return known;
	array = DatumGetArrayTypeP(PointerGetDatum(raw));
	if (known != NULL &&
		same_bytes((struct varlena *) known->array, (struct varlena *) array))
		return known;
	phis = phi_array_create(array, (void *) array == raw ? NULL : raw,
							CurrentMemoryContext);
	phis->is_constant = phi_is_constant(fcinfo, argno);
	return phis;
}

/* All but eps. */
static Request
read_phi(FunctionCallInfo fcinfo, AggregateId id, PhiArray *known)
{
	const Signature *signature = &signatures[id];
	Request request = {.id = id};

	if (signature->phi_arg == 0)
		request.phi = signature->phi == PHI_MEDIAN ? 0.5 : 0;
	else if (PG_ARGISNULL(signature->phi_arg))
		request.is_null = true;
	else if (signature->phi == PHI_ARRAY)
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
Request
request_start(FunctionCallInfo fcinfo, AggregateId id, bool row_counts,
			  PhiArray *known)
{
	Request request = read_phi(fcinfo, id, known);
	int eps_arg = signatures[id].eps_arg;

	if (signatures[id].phi == PHI_SCALAR)
		check_phi(request.phi);
	if (eps_arg > 0 && (row_counts || !PG_ARGISNULL(eps_arg)))
		request.eps = eps_argument(fcinfo, eps_arg);
	return request;
}

/* Moves any array to context, unless the one that is shared there will do. */
void
request_keep(Request *request, MemoryContext context, PhiArray **shared)
{
	const PhiArray *phis = request->phis;

	if (phis == NULL || phis == *shared)
		return;
	if (*shared == NULL || !same_bytes((*shared)->raw, phis->raw))
	{
		*shared = phi_array_create(
			phis->array, (void *) phis->array == phis->raw ? NULL : phis->raw,
			context);
		(*shared)->is_constant = phis->is_constant;
	}
	request->phis = *shared;
}

static bool
same_phi(const Request *a, const Request *b)
{
	if (a->is_null || b->is_null)
		return a->is_null == b->is_null;
	if (a->phis == NULL)
		return a->phi == b->phi;
	return a->phis == b->phis ||
		   same_bytes((struct varlena *) a->phis->array,
					  (struct varlena *) b->phis->array) ||
		   DatumGetBool(OidFunctionCall2(F_ARRAY_EQ,
										 PointerGetDatum(a->phis->array),
										 PointerGetDatum(b->phis->array)));
}

/* For an error message, and so cut short. */
static const char *
phi_to_cstring(const Request *request)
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
report_change(const Request *request, const char *name, const char *from,
			  const char *to)
{
	ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("%s changed from %s to %s within a group", name, from, to),
			errhint("The arguments are %s, in that order.",
					signatures[request->id].arguments));
}

/* For two requests to one aggregate. */
void
request_check_same(const Request *first, const Request *other)
{
	if (!same_phi(first, other))
		report_change(first, "phi", phi_to_cstring(first),
					  phi_to_cstring(other));
	if (first->eps != other->eps)
		report_change(first, "eps", double_to_shortest_decimal(first->eps),
					  double_to_shortest_decimal(other->eps));
}

/* For a later row that counts. */
void
request_check_row(const Request *request, FunctionCallInfo fcinfo)
{
	Request row = read_phi(fcinfo, request->id, request->phis);

	if (signatures[request->id].eps_arg > 0)
		row.eps = eps_argument(fcinfo, signatures[request->id].eps_arg);
	request_check_same(request, &row);
}

GkTails
request_tails(const Request *request)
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
request_questions(const Request *request)
{
	GkReading reading = signatures[request->id].reading;

	if (request->phis != NULL)
		return (GkQuestions){reading, request->phis->values,
							 request->phis->count};
	return (GkQuestions){reading, &request->phi, 1};
}

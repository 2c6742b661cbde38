/*
 * request.h
 *	  What a group is asked for: the aggregate, and its phi and eps.
 */
#ifndef GK_AGGREGATE_REQUEST_H
#define GK_AGGREGATE_REQUEST_H

#include "fmgr.h"
#include "lib/stringinfo.h"
#include "utils/array.h"

#include "core/select/select.h"

/* Serialized states have these numbers. */
typedef enum AggregateId
{
	GK_ID_SUMMARY,
	GK_ID_TAIL_SUMMARY,
	GK_ID_QUANTILE,
	GK_ID_QUANTILES,
	GK_ID_MEDIAN,
	GK_ID_EXACT_MEDIAN,
	GK_ID_QUANTILE_CONT,
	GK_ID_QUANTILES_CONT,
	GK_ID_COUNT
} AggregateId;

typedef enum PhiKind
{
	PHI_ABSENT, /* it returns a summary */
	PHI_MEDIAN, /* 0.5, without an argument */
	PHI_SCALAR,
	PHI_ARRAY
} PhiKind;

/* All that sets one aggregate apart from another.  Argument 0 is the state. */
typedef struct Signature
{
	const char *arguments; /* for messages */
	PhiKind phi;
	int phi_arg; /* 0 if there is none */
	int eps_arg; /* 0 if there is none, and eps is 0 */
	GkReading reading;
} Signature;

/* It is here so that code for one aggregate can be compiled for that alone. */
static const Signature signatures[GK_ID_COUNT] = {
	[GK_ID_SUMMARY] = {"value, weight and eps", PHI_ABSENT, 0, 3},
	[GK_ID_TAIL_SUMMARY] = {"value, weight and eps", PHI_ABSENT, 0, 3},
	[GK_ID_QUANTILE] = {"value, weight, phi and eps", PHI_SCALAR, 3, 4,
						GK_LOWER},
	[GK_ID_QUANTILES] = {"value, weight, phi and eps", PHI_ARRAY, 3, 4,
						 GK_LOWER},
	[GK_ID_MEDIAN] = {"value, weight and eps", PHI_MEDIAN, 0, 3, GK_MID},
	[GK_ID_EXACT_MEDIAN] = {"value and weight", PHI_MEDIAN, 0, 0, GK_MID},
	[GK_ID_QUANTILE_CONT] = {"value, weight, phi and eps", PHI_SCALAR, 3, 4,
							 GK_CONT},
	[GK_ID_QUANTILES_CONT] = {"value, weight, phi and eps", PHI_ARRAY, 3, 4,
							  GK_CONT},
};

/* An array of phi, in one allocation.  Groups that have the same share it. */
typedef struct PhiArray
{
	ArrayType *array;
	struct varlena *raw; /* as it came, perhaps compressed or a TOAST pointer */
	double *values;		 /* those that are not NULL */
	int count;
	bool is_constant; /* is it written so that it cannot change in a group? */
	GkTails tails;
} PhiArray;

typedef struct Request
{
	double phi;
	double eps;
	PhiArray *phis; /* NULL unless phi is an array */
	uint8 id;		/* an AggregateId */
	bool is_null;	/* is phi? */
} Request;

/* request.c */
extern Request request_start(FunctionCallInfo fcinfo, AggregateId id,
							 bool row_counts, PhiArray *known);
extern void request_keep(Request *request, MemoryContext context,
						 PhiArray **shared);
extern void request_check_row(const Request *request, FunctionCallInfo fcinfo);
extern void request_check_same(const Request *first, const Request *other);
extern PhiArray *phi_array_create(ArrayType *array, const struct varlena *raw,
								  MemoryContext context);
extern GkTails request_tails(const Request *request);
extern GkQuestions request_questions(const Request *request);

/* Comparing bits keeps the usual row's arguments in integer registers. */
static inline uint64
bits_of(double number)
{
	uint64 bits;

	memcpy(&bits, &number, sizeof(bits));
	return bits;
}

/* A quick request_check_row(), true only if that would pass. */
static pg_attribute_always_inline bool
request_is_repeated(const Request *request, FunctionCallInfo fcinfo,
					AggregateId id)
{
	int phi_arg = signatures[id].phi_arg;
	int eps_arg = signatures[id].eps_arg;

	if (phi_arg > 0 && (PG_ARGISNULL(phi_arg) | request->is_null))
		return false;
	if (signatures[id].phi == PHI_ARRAY
			? !request->phis->is_constant
			: phi_arg > 0 &&
				  bits_of(request->phi) != bits_of(PG_GETARG_FLOAT8(phi_arg)))
		return false;
	return eps_arg == 0 ||
		   (!PG_ARGISNULL(eps_arg) &&
			bits_of(request->eps) == bits_of(PG_GETARG_FLOAT8(eps_arg)));
}

/* Is it positive and finite? */
static inline bool
weight_is_ordinary(double weight)
{
	return bits_of(weight) - 1 < bits_of(DBL_MAX);
}

#endif /* GK_AGGREGATE_REQUEST_H */

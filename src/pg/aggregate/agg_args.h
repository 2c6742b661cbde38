/*
 * agg_args.h
 *	  What a group is asked for: the aggregate, and its phi and eps.
 */
#ifndef GK_AGGREGATE_AGG_ARGS_H
#define GK_AGGREGATE_AGG_ARGS_H

#include "fmgr.h"
#include "lib/stringinfo.h"
#include "utils/array.h"

#include "core/select/select.h"
#include "pg/arguments.h"

/* Serialized states have these numbers. */
typedef enum GkAggregateId
{
	GK_ID_SUMMARY,
	GK_ID_TAIL_SUMMARY,
	GK_ID_QUANTILE,
	GK_ID_QUANTILES,
	GK_ID_MEDIAN,
	GK_ID_EXACT_MEDIAN,
	GK_ID_QUANTILE_CONT,
	GK_ID_QUANTILES_CONT,
	GK_ID_BUCKET_QUANTILE,
	GK_ID_BUCKET_QUANTILES,
	GK_ID_BUCKET_RANK,
	GK_ID_COUNT
} GkAggregateId;

typedef enum GkPhiKind
{
	GK_PHI_ABSENT, /* it returns a summary */
	GK_PHI_MEDIAN, /* 0.5, without an argument */
	GK_PHI_SCALAR,
	GK_PHI_ARRAY,
	GK_PHI_VALUE /* a value to rank stands in its place */
} GkPhiKind;

/* All that sets one aggregate apart from another.  Argument 0 is the state. */
typedef struct GkSignature
{
	const char *arguments; /* for messages */
	GkPhiKind phi;
	int phi_arg; /* 0 if there is none */
	int eps_arg; /* 0 if there is none, and eps is 0 */
	GkMethod method;
} GkSignature;

/* It is here so that code for one aggregate can be compiled for that alone. */
static const GkSignature gk_signatures[GK_ID_COUNT] = {
	[GK_ID_SUMMARY] = {"value, weight and eps", GK_PHI_ABSENT, 0, 3},
	[GK_ID_TAIL_SUMMARY] = {"value, weight and eps", GK_PHI_ABSENT, 0, 3},
	[GK_ID_QUANTILE] = {"value, weight, phi and eps", GK_PHI_SCALAR, 3, 4,
						GK_LOWER},
	[GK_ID_QUANTILES] = {"value, weight, phi and eps", GK_PHI_ARRAY, 3, 4,
						 GK_LOWER},
	[GK_ID_MEDIAN] = {"value, weight and eps", GK_PHI_MEDIAN, 0, 3, GK_MID},
	[GK_ID_EXACT_MEDIAN] = {"value and weight", GK_PHI_MEDIAN, 0, 0, GK_MID},
	[GK_ID_QUANTILE_CONT] = {"value, weight, phi and eps", GK_PHI_SCALAR, 3, 4,
							 GK_CONT},
	[GK_ID_QUANTILES_CONT] = {"value, weight, phi and eps", GK_PHI_ARRAY, 3, 4,
							  GK_CONT},
	[GK_ID_BUCKET_QUANTILE] = {"low, high, weight and phi", GK_PHI_SCALAR, 4},
	[GK_ID_BUCKET_QUANTILES] = {"low, high, weight and phi", GK_PHI_ARRAY, 4},
	[GK_ID_BUCKET_RANK] = {"low, high, weight and value", GK_PHI_VALUE, 4},
};

static inline bool
gk_takes_buckets(GkAggregateId id)
{
	return id >= GK_ID_BUCKET_QUANTILE;
}

/* An SQL function that is body(), compiled for one aggregate. */
#define AGGREGATE_FUNCTION(name, body, id)                                     \
	SQL_FUNCTION(name);                                                        \
	Datum name(PG_FUNCTION_ARGS)                                               \
	{                                                                          \
		return body(fcinfo, id);                                               \
	}

/* An array of phi, in one allocation. */
typedef struct GkPhiArray
{
	ArrayType *array;
	struct varlena *raw; /* as it came, perhaps compressed or a TOAST pointer */
	double *values;		 /* those that are not NULL */
	int count;
	bool is_constant; /* is it written so that it cannot change in a group? */
	GkTails tails;
} GkPhiArray;

/* Groups that are asked the same share one of these; see gk_shared_args(). */
typedef struct GkAggArgs
{
	double phi;
	double eps;
	GkPhiArray *phis;			/* NULL unless phi is an array */
	struct GkAggShared *shared; /* of those groups, once it is shared */
	uint8 id;					/* a GkAggregateId */
	bool is_null;				/* is phi? */
} GkAggArgs;

/* agg_args.c */
extern GkAggArgs gk_agg_args_start(FunctionCallInfo fcinfo, GkAggregateId id,
								   bool row_counts, const GkAggArgs *known);
extern bool gk_agg_args_identical(const GkAggArgs *a, const GkAggArgs *b);
extern GkAggArgs *gk_agg_args_copy(const GkAggArgs *args,
								   MemoryContext context);
extern void gk_agg_args_check_row(const GkAggArgs *args,
								  FunctionCallInfo fcinfo);
extern void gk_agg_args_check_same(const GkAggArgs *first,
								   const GkAggArgs *other);
extern GkPhiArray *gk_phi_array_create(ArrayType *array,
									   const struct varlena *raw,
									   MemoryContext context);
extern GkTails gk_agg_args_tails(const GkAggArgs *args);
extern GkQuantileList gk_agg_args_quantiles(const GkAggArgs *args);

/* A quick gk_agg_args_check_row(), true only if that would pass. */
static pg_attribute_always_inline bool
gk_agg_args_repeated(const GkAggArgs *args, FunctionCallInfo fcinfo,
					 GkAggregateId id)
{
	int phi_arg = gk_signatures[id].phi_arg;
	int eps_arg = gk_signatures[id].eps_arg;

	if (phi_arg > 0 && (PG_ARGISNULL(phi_arg) | args->is_null))
		return false;
	if (gk_signatures[id].phi == GK_PHI_ARRAY
			? !args->phis->is_constant
			: phi_arg > 0 && gk_bits_of(args->phi) !=
								 gk_bits_of(PG_GETARG_FLOAT8(phi_arg)))
		return false;
	return eps_arg == 0 ||
		   (!PG_ARGISNULL(eps_arg) &&
			gk_bits_of(args->eps) == gk_bits_of(PG_GETARG_FLOAT8(eps_arg)));
}

#endif /* GK_AGGREGATE_AGG_ARGS_H */

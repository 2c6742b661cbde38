/*
 * agg_args.h
 *	  The arguments that are the same in all of a group's rows: phi and eps.
 */
#ifndef GK_AGGREGATE_AGG_ARGS_H
#define GK_AGGREGATE_AGG_ARGS_H

#include "fmgr.h"
#include "lib/stringinfo.h"
#include "utils/array.h"

#include "core/select/select.h"
#include "pg/arguments.h"

/*
 * The aggregates.  These numbers are part of the serialized state, so a new one
 * goes just before GK_ID_COUNT.
 */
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

/* What an aggregate takes as its phi. */
typedef enum GkPhiKind
{
	GK_PHI_ABSENT, /* none, as it returns a summary */
	GK_PHI_MEDIAN, /* 0.5, without an argument */
	GK_PHI_SCALAR,
	GK_PHI_ARRAY,
	GK_PHI_VALUE /* a value to rank stands in its place */
} GkPhiKind;

/* All that sets one aggregate apart from another.  Argument 0 is the state. */
typedef struct GkSignature
{
	const char *name;	   /* for messages */
	const char *arguments; /* likewise */
	GkPhiKind phi;
	int phi_arg; /* 0 if there is none */
	int eps_arg; /* 0 if there is none, and eps is 0 */
	GkMethod method;
	bool takes_buckets; /* and not rows */
} GkSignature;

/*
 * The signatures.  They are in a header so that the compiler can specialize a
 * function for one aggregate.
 */
static const GkSignature gk_signatures[GK_ID_COUNT] = {
	[GK_ID_SUMMARY] = {.name = "gk_summary",
					   .arguments = "value, weight and eps",
					   .phi = GK_PHI_ABSENT,
					   .eps_arg = 3},
	[GK_ID_TAIL_SUMMARY] = {.name = "gk_tail_summary",
							.arguments = "value, weight and eps",
							.phi = GK_PHI_ABSENT,
							.eps_arg = 3},
	[GK_ID_QUANTILE] = {.name = "weighted_quantile",
						.arguments = "value, weight, phi and eps",
						.phi = GK_PHI_SCALAR,
						.phi_arg = 3,
						.eps_arg = 4,
						.method = GK_LOWER},
	[GK_ID_QUANTILES] = {.name = "weighted_quantiles",
						 .arguments = "value, weight, phi and eps",
						 .phi = GK_PHI_ARRAY,
						 .phi_arg = 3,
						 .eps_arg = 4,
						 .method = GK_LOWER},
	[GK_ID_MEDIAN] = {.name = "weighted_median",
					  .arguments = "value, weight and eps",
					  .phi = GK_PHI_MEDIAN,
					  .eps_arg = 3,
					  .method = GK_MID},
	[GK_ID_EXACT_MEDIAN] = {.name = "weighted_median",
							.arguments = "value and weight",
							.phi = GK_PHI_MEDIAN,
							.method = GK_MID},
	[GK_ID_QUANTILE_CONT] = {.name = "weighted_quantile_cont",
							 .arguments = "value, weight, phi and eps",
							 .phi = GK_PHI_SCALAR,
							 .phi_arg = 3,
							 .eps_arg = 4,
							 .method = GK_CONT},
	[GK_ID_QUANTILES_CONT] = {.name = "weighted_quantiles_cont",
							  .arguments = "value, weight, phi and eps",
							  .phi = GK_PHI_ARRAY,
							  .phi_arg = 3,
							  .eps_arg = 4,
							  .method = GK_CONT},
	[GK_ID_BUCKET_QUANTILE] = {.name = "bucket_quantile",
							   .arguments = "low, high, weight and phi",
							   .phi = GK_PHI_SCALAR,
							   .phi_arg = 4,
							   .takes_buckets = true},
	[GK_ID_BUCKET_QUANTILES] = {.name = "bucket_quantiles",
								.arguments = "low, high, weight and phi",
								.phi = GK_PHI_ARRAY,
								.phi_arg = 4,
								.takes_buckets = true},
	[GK_ID_BUCKET_RANK] = {.name = "bucket_rank",
						   .arguments = "low, high, weight and value",
						   .phi = GK_PHI_VALUE,
						   .phi_arg = 4,
						   .takes_buckets = true},
};

/* A checked array of phis, in one allocation. */
typedef struct GkPhiArray
{
	ArrayType *array;
	struct varlena *raw; /* as it arrived, perhaps toasted */
	double *values;		 /* the elements that are not NULL */
	int count;
	bool is_constant; /* is it a constant or a parameter in the query? */
	GkTails tails;
} GkPhiArray;

/*
 * A group's aggregate, phi and eps.  Groups share these; see gk_shared_args().
 */
typedef struct GkAggArgs
{
	double phi;
	double eps;
	GkPhiArray *phis;			/* NULL unless phi is an array */
	struct GkAggShared *shared; /* set by gk_shared_args() */
	uint8 id;					/* a GkAggregateId */
	bool is_null;				/* is phi NULL? */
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
extern GkPhiArray *gk_phi_array_create(GkAggregateId id, ArrayType *array,
									   const struct varlena *raw,
									   MemoryContext context);
extern GkTails gk_agg_args_tails(const GkAggArgs *args);
extern GkQuantileList gk_agg_args_quantiles(const GkAggArgs *args);

/*
 * The fast path of gk_agg_args_check_row(): returns true if the current row
 * plainly has the group's phi and eps, and false if that needs a closer look.
 */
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

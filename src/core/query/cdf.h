/*
 * cdf.h
 *	  A cumulative distribution function: rows that can be searched by weight.
 *
 * A summary, a window's tree and unsorted rows can each find the first value at
 * which the cumulative weight reaches a target.  That is all that the quantile
 * methods in method.c need, so each method is written only once.
 *
 * Targets are "lifted": they are multiplied by a power of two, which keeps them
 * clear of the subnormal range, where even halving is inexact.
 */
#ifndef GK_QUERY_CDF_H
#define GK_QUERY_CDF_H

#include <float.h>

#include "core/summary/summary.h"

/* The value at which a target is reached. */
typedef struct GkHit
{
	GkValue value;
	double upto; /* at most the weight at or below it; not lifted */
} GkHit;

/* The CDF of at least one row.  It is valid while its source is unchanged. */
typedef struct GkCdf GkCdf;
struct GkCdf
{
	/* Finds the first value to reach a lifted target, or else the maximum. */
	GkHit (*find)(const GkCdf *cdf, double target);
	const void *source;

	const GkType *type;
	double total;
	uint64_t roundings;		  /* as in GkSummary */
	bool is_exact;			  /* false if the weights are estimates */
	const GkSummary *summary; /* the source, if it is one */
};

/*
 * Returns the factor by which weights are lifted, given W.  If W is too large
 * to be lifted, then no phi * W is small enough to need it.
 */
static inline double
gk_lift(double total)
{
	return total < 0x1p500 ? 0x1p512 : 1;
}

/*
 * Returns phi * W * (1 + shift), lifted.  For a phi of 1 it returns infinity,
 * since the maximum may weigh too little to show in W.
 */
static inline double
gk_target(double total, double phi, double shift)
{
	return phi == 1 ? INFINITY : phi * (total * gk_lift(total)) * (1 + shift);
}

/* Returns the least weight, not lifted, that reaches a lifted target. */
static inline double
gk_target_weight(double total, double target)
{
	double weight = target / gk_lift(total);

	return weight * gk_lift(total) < target ? nextafter(weight, INFINITY)
											: weight;
}

/*
 * Returns the relative distance by which rounding can separate a cumulative
 * weight from an equal phi * W.  Both have been rounded roundings times, and
 * the weights and phi once more on their way from decimal.
 */
static inline double
gk_rounding_error(uint64_t roundings)
{
	return (double) (roundings + 2) * DBL_EPSILON;
}

/*
 * Returns the target of the method GK_LOWER. It allows for rounding, unless the
 * weights are integers: then it must agree with percentile_disc().
 */
static inline double
gk_quantile_target(double total, uint64_t roundings, double phi)
{
	return gk_target(total, phi,
					 roundings == 0 ? 0 : -gk_rounding_error(roundings));
}

#endif /* GK_QUERY_CDF_H */

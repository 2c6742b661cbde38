/*
 * cdf.h
 *	  Rows as something that can be searched by cumulative weight.
 *
 * A summary, a window's tree and a heap of unsorted rows can each find the
 * first value at which the weight reaches a target.  That is all that the ways
 * of reading in reading.c need, so each is written once.
 *
 * Targets are "lifted": multiplied by a power of two that keeps them clear of
 * the subnormal range, where even halving is inexact.
 */
#ifndef GK_QUERY_CDF_H
#define GK_QUERY_CDF_H

#include <float.h>

#include "core/summary/summary.h"

typedef struct GkHit
{
	GkValue value;
	double upto; /* no more than the weight at or below it; not lifted */
} GkHit;

/* It stands for at least one row, and is good while its source is unchanged. */
typedef struct GkCdf GkCdf;
struct GkCdf
{
	/* Returns the maximum if nothing reaches the target. */
	GkHit (*find)(const GkCdf *cdf, double target);
	const void *source;

	const GkType *type;
	double total;
	uint64_t roundings;		  /* as in GkSummary */
	bool is_exact;			  /* or are its weights estimates? */
	const GkSummary *summary; /* the source, if it is one */
};

/* If W is too large to be lifted, so is any phi * W to need it. */
static inline double
gk_lift(double total)
{
	return total < 0x1p500 ? 0x1p512 : 1;
}

/* phi * W * (1 + shift).  The maximum may weigh too little to show in W. */
static inline double
gk_target(double total, double phi, double shift)
{
	return phi == 1 ? INFINITY : phi * (total * gk_lift(total)) * (1 + shift);
}

/* The least weight that reaches a target. */
static inline double
gk_target_weight(double total, double target)
{
	double weight = target / gk_lift(total);

	return weight * gk_lift(total) < target ? nextafter(weight, INFINITY)
											: weight;
}

/*
 * How far, relatively, rounding can have moved a cumulative weight from
 * phi * W.  Each side has been rounded so many times, and the weights and phi
 * once each on their way from decimal.
 */
static inline double
gk_rounding_error(uint64_t roundings)
{
	return (double) (roundings + 2) * DBL_EPSILON;
}

/* Whole weights get no leeway, so as to agree with percentile_disc(). */
static inline double
gk_quantile_target(double total, uint64_t roundings, double phi)
{
	return gk_target(total, phi,
					 roundings == 0 ? 0 : -gk_rounding_error(roundings));
}

#endif /* GK_QUERY_CDF_H */

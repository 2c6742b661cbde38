/*
 * distance.h
 *	  The median absolute deviation, and the Kolmogorov-Smirnov distance.
 */
#ifndef GK_QUERY_DISTANCE_H
#define GK_QUERY_DISTANCE_H

#include "core/summary/summary.h"

/*
 * Returns a value's distance from some centre.  It may be NaN, but not
 * negative.
 */
typedef double (*GkDistance)(GkValue value, void *arg);

/*
 * Like gk_compare(), for two types.  Several values of one may equal one value.
 * arg is the caller's own.
 */
typedef int (*GkCompareAcross)(const GkType *a_type, GkValue a,
							   const GkType *b_type, GkValue b, void *arg);

extern double gk_median_distance(const GkSummary *summary, size_t centre,
								 GkDistance distance, void *arg);
extern double gk_ks_distance(const GkSummary *a, const GkSummary *b,
							 GkCompareAcross compare, void *arg);

#endif /* GK_QUERY_DISTANCE_H */

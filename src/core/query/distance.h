/*
 * distance.h
 *	  Distances within a summary, and between two.
 */
#ifndef GK_QUERY_DISTANCE_H
#define GK_QUERY_DISTANCE_H

#include "core/summary/summary.h"

/* From some centre to a value.  It is never negative, but may be NaN. */
typedef double (*GkDistance)(GkValue value, void *arg);

/* Three-way.  Several values of one type may equal one of the other. */
typedef int (*GkCompareAcross)(const GkType *a_type, GkValue a,
							   const GkType *b_type, GkValue b);

extern double gk_median_distance(const GkSummary *summary, size_t centre,
								 GkDistance distance, void *arg);
extern double gk_ks_distance(const GkSummary *a, const GkSummary *b,
							 GkCompareAcross compare);

#endif /* GK_QUERY_DISTANCE_H */

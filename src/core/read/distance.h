/*
 * distance.h
 *	  Distances within a summary, and between two.
 */
#ifndef GK_DISTANCE_H
#define GK_DISTANCE_H

#include "core/summary/summary.h"

/* From some centre to a value.  It is never negative, but may be NaN. */
typedef double (*GkDistance)(GkValue value, void *arg);

extern double gk_median_distance(const GkSummary *summary, size_t centre,
								 GkDistance distance, void *arg);
extern double gk_ks_distance(const GkSummary *a, const GkSummary *b);

#endif /* GK_DISTANCE_H */

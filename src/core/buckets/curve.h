/*
 * curve.h
 *	  The cumulative weight of some buckets, and quantiles and ranks from it.
 *
 * It is a straight line from each edge to the next, and steps up at a point.
 */
#ifndef GK_BUCKET_CURVE_H
#define GK_BUCKET_CURVE_H

#include "core/buckets/table.h"

/* The weights are lifted, as in ranking.h, and never decrease. */
typedef struct GkEdge
{
	double x;
	double below;
	double upto;
} GkEdge;

typedef struct GkCurve
{
	GkEdge *edges; /* in ascending order; the first and last may be infinite */
	size_t count;
	double total; /* not lifted */
	uint64_t roundings;
	double min; /* of the buckets' finite edges */
	double max;
} GkCurve;

extern GkCurve gk_curve_of(const GkBucketTable *table);
extern double gk_curve_quantile(const GkCurve *curve, double phi);
extern double gk_curve_rank(const GkCurve *curve, double value);

#endif /* GK_BUCKET_CURVE_H */

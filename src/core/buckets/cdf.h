/*
 * cdf.h
 *	  The cumulative weight of some buckets, and quantiles and ranks from it.
 *
 * The CDF is a straight line from each edge to the next, and jumps where a
 * bucket is a single point.
 */
#ifndef GK_BUCKETS_CDF_H
#define GK_BUCKETS_CDF_H

#include "core/buckets/table.h"

/* An edge x, with the lifted weight below it, and that at or below it. */
typedef struct GkEdge
{
	double x;
	double below;
	double upto;
} GkEdge;

/* The CDF of at least one bucket. */
typedef struct GkBucketCdf
{
	GkEdge *edges; /* in ascending order; the first and last may be infinite */
	size_t count;
	double total; /* not lifted */
	uint64_t roundings;
	double min; /* of the buckets' finite edges */
	double max;
} GkBucketCdf;

extern GkBucketCdf gk_bucket_cdf(const GkBucketTable *table);
extern double gk_bucket_cdf_quantile(const GkBucketCdf *cdf, double phi);
extern double gk_bucket_cdf_rank(const GkBucketCdf *cdf, double value);

#endif /* GK_BUCKETS_CDF_H */

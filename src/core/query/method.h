/*
 * method.h
 *	  The ways of reading a quantile.
 */
#ifndef GK_QUERY_METHOD_H
#define GK_QUERY_METHOD_H

#include "core/query/cdf.h"

typedef enum GkMethod
{
	GK_LOWER, /* the least value whose weight at or below reaches phi */
	GK_UPPER, /* the greatest whose weight at or above reaches 1 - phi */
	GK_MID,	  /* the mean of those two */
	GK_CONT	  /* percentile_cont(), with whole weights as repeats */
} GkMethod;

typedef enum GkInterpolation
{
	GK_NO_INTERPOLATION, /* the answer is low */
	GK_MEAN,
	GK_BETWEEN_ROWS, /* as percentile_cont() would */
	GK_ESTIMATE		 /* somewhere in a gap */
} GkInterpolation;

/* The core cannot do arithmetic on values, so that is left to the host. */
typedef struct GkAnswer
{
	GkValue low;
	GkValue high;
	GkInterpolation interpolation;
	double fraction; /* of the way from low to high */

	/* For an estimate: which end will do, if one is not finite. */
	bool high_is_nearer;

	/* Between rows: fraction is phi * last_row - low_row, counting from 0. */
	double phi;
	double last_row;
	double low_row;
} GkAnswer;

static inline bool
gk_method_interpolates(GkMethod method)
{
	return method == GK_MID || method == GK_CONT;
}

extern GkAnswer gk_find_quantile(const GkCdf *cdf, GkMethod method, double phi);

#endif /* GK_QUERY_METHOD_H */

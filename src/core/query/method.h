/*
 * method.h
 *	  The quantile methods: lower, upper, mid and cont.
 */
#ifndef GK_QUERY_METHOD_H
#define GK_QUERY_METHOD_H

#include "core/query/cdf.h"

/* The definitions of a quantile. */
typedef enum GkMethod
{
	GK_LOWER, /* the least value whose weight at or below reaches phi */
	GK_UPPER, /* the greatest whose weight at or above reaches 1 - phi */
	GK_MID,	  /* the mean of those two */
	GK_CONT	  /* percentile_cont(), with weights as numbers of repeats */
} GkMethod;

/* How the two values of a GkAnswer are to be combined. */
typedef enum GkInterpolation
{
	GK_NO_INTERPOLATION, /* the answer is low */
	GK_MEAN,
	GK_BETWEEN_ROWS, /* as percentile_cont() would */
	GK_ESTIMATE		 /* somewhere in a gap */
} GkInterpolation;

/*
 * A quantile.  The core cannot do arithmetic on values, so the host finishes
 * it.
 */
typedef struct GkAnswer
{
	GkValue low;
	GkValue high;
	GkInterpolation interpolation;
	double fraction; /* of the way from low to high */

	/* For GK_ESTIMATE: which value to take, if either is not finite. */
	bool high_is_nearer;

	/*
	 * For GK_BETWEEN_ROWS: fraction is phi * last_row - low_row.  The host can
	 * compute that again exactly.  Rows count from 0.
	 */
	double phi;
	double last_row;
	double low_row;
} GkAnswer;

/* Can this method return something that is not an input value? */
static inline bool
gk_method_interpolates(GkMethod method)
{
	return method == GK_MID || method == GK_CONT;
}

extern GkAnswer gk_find_quantile(const GkCdf *cdf, GkMethod method, double phi);

#endif /* GK_QUERY_METHOD_H */

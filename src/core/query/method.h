/*
 * method.h
 *	  The quantile methods: lower, upper, mid, cont and hazen.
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
	GK_CONT,  /* percentile_cont(), with weights as numbers of repeats */
	GK_HAZEN  /* lines between the values, each at the middle of its weight */
} GkMethod;

/* How the two values of a GkAnswer are to be combined. */
typedef enum GkInterpolation
{
	GK_NO_INTERPOLATION, /* the answer is low */
	GK_MEAN,
	GK_BETWEEN_ROWS,	/* as percentile_cont() would */
	GK_BETWEEN_MIDDLES, /* on a line of GK_HAZEN, with exact weights */
	GK_ESTIMATE			/* somewhere in a gap */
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
	 * For GK_BETWEEN_ROWS and GK_BETWEEN_MIDDLES: the values have places on a
	 * scale from 0 to length, and the answer's place is phi * length.  From
	 * these the host can compute fraction again, without a double's rounding.
	 */
	double phi;
	double length;
	double low_place;
	double high_place;
} GkAnswer;

/* Can this method return something that is not an input value? */
static inline bool
gk_method_interpolates(GkMethod method)
{
	return method == GK_MID || method == GK_CONT || method == GK_HAZEN;
}

extern GkAnswer gk_find_quantile(const GkCdf *cdf, GkMethod method, double phi);

#endif /* GK_QUERY_METHOD_H */

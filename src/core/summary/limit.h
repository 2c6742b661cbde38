/*
 * limit.h
 *	  How wide a gap may be, given where it lies.
 *
 * Let L be the weight that is certainly below a gap, and U the weight that is
 * certainly above it.  A plain summary allows a gap of allowance * W anywhere.
 * A tail summary allows
 *
 *     allowance * min(W, 10 * L + W / 10000, 10 * U + W / 10000)
 *
 * New rows only raise L, U and W, so a legal gap stays legal.  A merge adds up
 * all three, and the gaps.  A minimum of linear functions is superadditive, so
 * the merged gap is legal too, which would not be so for a maximum.  The term W
 * / 10000 keeps the number of entries from growing with the range of the
 * weights, and is far larger than the rounding error in U.
 *
 * A summary that will be asked for no phi above 1 - t may use 5 * (U + t * W)
 * in place of 10 * U. That is no larger wherever an answer can lie, and far
 * larger in the rest of the tail.  The same goes for the low end.
 */
#ifndef GK_LIMIT_H
#define GK_LIMIT_H

#include <stdbool.h>

/* The t of each end: 0 to serve every phi, and 1 for no tail guarantee. */
typedef struct GkTails
{
	float low;
	float high;
} GkTails;

/* The tails of a summary without the tail guarantee. */
#define GK_NO_TAILS ((GkTails){1, 1})
#define GK_FULL_TAILS ((GkTails){0, 0})

/* How the limit rises with the distance from one end. */
typedef struct GkSlope
{
	double rise; /* for each unit of weight beyond the gap */
	double floor;
} GkSlope;

/* The limit on gaps, for one allowance and one W. */
typedef struct GkLimit
{
	double total;
	double widest; /* if negative, no gap fits */
	GkSlope low;
	GkSlope high;
} GkLimit;

extern void gk_tails_cover(GkTails *tails, double phi);
extern GkLimit gk_limit(GkTails tails, double allowance, double total_weight);

/* Do a and b tighten both ends alike? */
static inline bool
gk_same_tails(GkTails a, GkTails b)
{
	return a.low == b.low && a.high == b.high;
}

/*
 * Returns the limit for the gap from one entry's upto to the next one's below.
 * All three are in the unit of the total weight that gk_limit() was given.
 */
static inline double
gk_limit_at(const GkLimit *limit, double upto, double below)
{
	double low = limit->low.rise * upto + limit->low.floor;
	double high = limit->high.rise * (limit->total - below) + limit->high.floor;
	double least = low < limit->widest ? low : limit->widest;

	return high < least ? high : least;
}

/* Is the gap from one entry's upto to the next one's below within the limit? */
static inline bool
gk_gap_fits(const GkLimit *limit, double upto, double below)
{
	return below - upto <= gk_limit_at(limit, upto, below);
}

#endif /* GK_LIMIT_H */

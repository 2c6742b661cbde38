/*
 * limit.h
 *	  How wide a gap may be, given where it lies.
 *
 * Let L be the weight certainly under a gap, and U that certainly over it.  A
 * plain summary allows budget * W anywhere.  A tail summary allows
 *
 *		budget * min(W, 10 * L + W / 10000, 10 * U + W / 10000)
 *
 * New rows only raise L, U and W, so a legal gap stays legal.  A merge adds
 * all three and the gaps, and a minimum of linear functions is superadditive,
 * so the sum is legal too.  A maximum would not be.  The last term keeps the
 * size from growing with the range of the weights, and dwarfs the rounding
 * in U.
 *
 * A summary that will be asked for no phi beyond 1 - t may use 5 * (U + t * W)
 * for 10 * U: that is no larger wherever an answer can lie, and far larger in
 * the rest of the tail.  Likewise at the low end.
 */
#ifndef GK_LIMIT_H
#define GK_LIMIT_H

#include <stdbool.h>

/* The t of each end: 0 to serve every phi, and 1 to leave that end plain. */
typedef struct GkTails
{
	float low;
	float high;
} GkTails;

#define GK_NO_TAILS ((GkTails){1, 1})
#define GK_FULL_TAILS ((GkTails){0, 0})

typedef struct GkSlope
{
	double rise; /* for each unit of weight beyond the gap */
	double floor;
} GkSlope;

/* The limit for one budget and one W. */
typedef struct GkLimit
{
	double total;
	double widest; /* if negative, no gap fits */
	GkSlope low;
	GkSlope high;
} GkLimit;

extern void gk_tails_cover(GkTails *tails, double phi);
extern GkLimit gk_limit(GkTails tails, double allowance, double total_weight);

static inline bool
gk_same_tails(GkTails a, GkTails b)
{
	return a.low == b.low && a.high == b.high;
}

/* For the gap from one entry's upto to the next one's below. */
static inline double
gk_limit_at(const GkLimit *limit, double upto, double below)
{
	double low = limit->low.rise * upto + limit->low.floor;
	double high = limit->high.rise * (limit->total - below) + limit->high.floor;
	double least = low < limit->widest ? low : limit->widest;

	return high < least ? high : least;
}

static inline bool
gk_gap_fits(const GkLimit *limit, double upto, double below)
{
	return below - upto <= gk_limit_at(limit, upto, below);
}

#endif /* GK_LIMIT_H */

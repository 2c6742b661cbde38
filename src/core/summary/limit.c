/*
 * limit.c
 *	  How wide a gap may be, given where it lies.
 */
#include "core/summary/limit.h"

#include <float.h>
#include <math.h>

#include "core/host.h"

/*
 * The tail guarantee is eps * min(1, RISE * min(phi, 1 - phi) + FLOOR).  These
 * two are promised to users, and are part of the stored format.
 */
#define RISE 10
#define FLOOR 0.0001

/*
 * Tightens tails as far as the tail guarantee for phi needs.  Start from
 * GK_NO_TAILS.  phi must be from 0 to 1.
 */
void
gk_tails_cover(GkTails *tails, double phi)
{
	float *end = phi < 0.5 ? &tails->low : &tails->high;
	double tail = phi < 0.5 ? phi : 1 - phi;

	GK_ASSERT(phi >= 0 && phi <= 1);

	/* The extremes themselves are always kept. */
	if (tail > 0 && RISE * tail + FLOOR < 1 && tail < *end)
		*end = (float) tail;
}

/*
 * Returns the limit's slope at one end, given that end's t.  The floor is
 * lowered a little, since subnormal products are rounded coarsely.
 */
static GkSlope
slope_for(double tail, double allowance, double total)
{
	double rise = tail > 0 ? RISE / 2.0 : RISE;

	if (tail == 1)
		return (GkSlope){0, INFINITY};
	return (GkSlope){allowance * rise,
					 allowance * (rise * tail + FLOOR) * total -
						 2 * DBL_TRUE_MIN};
}

/*
 * Returns the limit on gaps for an allowance, which is a share of total_weight.
 * total_weight may be an estimate that has overflowed.
 */
GkLimit
gk_limit(GkTails tails, double allowance, double total_weight)
{
	double total = fmin(total_weight, DBL_MAX);
	double widest = allowance * total;

	return (GkLimit){.total = total,
					 .widest = widest < DBL_MIN ? nextafter(widest, 0) : widest,
					 .low = slope_for(tails.low, allowance, total),
					 .high = slope_for(tails.high, allowance, total)};
}

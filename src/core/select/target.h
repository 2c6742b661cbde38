/*
 * target.h
 *	  Finding the rows at which the cumulative weight reaches some targets.
 *
 * A search is given all the rows in some range of values, and the targets that
 * lie in that range.  If rounding leaves a target just short of being reached,
 * the last row takes it.
 */
#ifndef GK_TARGET_H
#define GK_TARGET_H

#include "core/query/cdf.h"
#include "core/rows/spool.h"
#include "core/sum.h"

/*
 * A bound on the chain of additions behind a cumulative weight that selection
 * computes.  The longest is in a few passes of radix.c, at a block each.
 */
#define GK_SELECT_ROUNDINGS 32768

/* A cumulative weight to look for, and the row that was found to reach it. */
typedef struct GkTarget
{
	double weight; /* set before the search; not lifted */
	GkHit hit;	   /* set by it; any blob is a copy in scratch memory */
} GkTarget;

/* The targets of one search. */
typedef struct GkTargets
{
	GkTarget *items; /* in ascending order */
	size_t count;
	double before; /* the weight of all values below the search's range */
} GkTargets;

/* The total weight of some rows.  All zeros is that of no rows. */
typedef struct GkWeightTotal
{
	GkSum total;
	bool has_fractions;
} GkWeightTotal;

/* A spool's total weight, and some of its rows picked at random. */
typedef struct GkSample
{
	GkWeightTotal weights;
	GkSpool rows;
} GkSample;

/*
 * Gives a hit to the targets that it reaches, and to at least the first
 * at_least targets, and removes them from the list.
 */
static inline void
gk_hit_targets(GkTargets *targets, GkHit hit, size_t at_least)
{
	for (size_t done = 0;
		 targets->count > 0 &&
		 (done < at_least || targets->items->weight <= hit.upto);
		 done++)
	{
		if (done == 0)
			hit.value = gk_copy_value(GK_SCRATCH, hit.value);
		targets->items++->hit = hit;
		targets->count--;
	}
}

/* radix.c */
extern void gk_add_weights(GkWeightTotal *weights, const GkType *type,
						   const GkRow *rows, size_t count);
extern void gk_select_in_memory(const GkType *type, const GkRow *rows,
								size_t count, GkTargets targets);

/* sample.c */
extern bool gk_fits_in_memory(const GkSpool *rows);
extern GkSample gk_take_sample(const GkSpool *rows, size_t targets);
extern void gk_select_by_sampling(const GkSpool *rows, GkSpool *sample,
								  GkTargets targets);

#endif /* GK_TARGET_H */

/*
 * target.h
 *	  Finding the rows at which the cumulative weight reaches some targets.
 *
 * A search is given some rows that are next to each other in the order of all,
 * and the targets that lie among them.  The last row takes any target that
 * rounding has left over.
 */
#ifndef GK_TARGET_H
#define GK_TARGET_H

#include "core/query/cdf.h"
#include "core/rows/spool.h"
#include "core/sum.h"

/* No search adds more than this to the chain of additions behind a weight. */
#define GK_SELECT_ROUNDINGS 32768

typedef struct GkTarget
{
	double weight;
	GkHit hit; /* any blob is a copy in scratch memory */
} GkTarget;

typedef struct GkTargets
{
	GkTarget *items; /* in ascending order */
	size_t count;
	double before; /* the weight below the rows */
} GkTargets;

/* All zeros is that of no rows. */
typedef struct GkWeightTotal
{
	GkSum total;
	bool has_fractions;
} GkWeightTotal;

/* A spool's weight, and some of its rows taken at random. */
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

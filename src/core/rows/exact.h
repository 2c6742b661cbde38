/*
 * exact.h
 *	  The rows of an exact quantile.
 *
 * An exact quantile needs all the distinct values, but not their order.  So the
 * rows are spooled as they arrive, and quantiles are found by selection.  When
 * many rows are duplicates they are added up, so that memory and file grow only
 * with the distinct values.
 */
#ifndef GK_ROWS_EXACT_H
#define GK_ROWS_EXACT_H

#include "core/rows/spool.h"

typedef struct GkDedupState GkDedupState;

/* All the rows of a group, with some duplicates added up. */
typedef struct GkExactRows
{
	GkSpool rows;		 /* see also gk_spool_put() */
	GkDedupState *dedup; /* NULL while the rows are few */
	uint64_t roundings;	 /* already in the weights */
} GkExactRows;

extern void gk_exact_init(GkExactRows *exact, GkSpillSpace *spill,
						  const GkType *type);
extern void gk_exact_add(GkExactRows *exact, const GkInput *input);
extern void gk_exact_free(GkExactRows *exact);

#endif /* GK_ROWS_EXACT_H */

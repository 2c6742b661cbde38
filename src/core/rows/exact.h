/*
 * exact.h
 *	  The rows of an exact quantile.
 *
 * An exact quantile needs all the distinct values, but not their order.  So the
 * rows are spooled as they come, and read by selection.  When many of them are
 * ties they are folded, so that memory and file follow the distinct values.
 */
#ifndef GK_ROWS_EXACT_H
#define GK_ROWS_EXACT_H

#include "core/rows/spool.h"

typedef struct GkDedupState GkDedupState;

typedef struct GkExactRows
{
	GkSpool rows;		 /* a row may be put straight in, if there is room */
	GkDedupState *dedup; /* NULL while the rows are few */
	uint64_t roundings;	 /* already in the weights */
} GkExactRows;

extern void gk_exact_init(GkExactRows *exact, GkSpillSpace *spill,
						  const GkType *type);
extern void gk_exact_add(GkExactRows *exact, const GkInput *input);
extern void gk_exact_free(GkExactRows *exact);

#endif /* GK_ROWS_EXACT_H */

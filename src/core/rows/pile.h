/*
 * pile.h
 *	  The rows of an exact quantile.
 *
 * An exact quantile needs all the distinct values, but not their order.  So the
 * rows are spooled as they come, and read by selection.  When many of them are
 * ties they are folded, so that memory and file follow the distinct values.
 */
#ifndef GK_PILE_H
#define GK_PILE_H

#include "core/rows/spool.h"

typedef struct GkTies GkTies;

typedef struct GkPile
{
	GkSpool rows;		/* a row may be put straight in, if there is room */
	GkTies *ties;		/* NULL while the rows are few */
	uint64_t roundings; /* already in the weights */
} GkPile;

extern void gk_pile_init(GkPile *pile, GkStore *store, const GkType *type);
extern void gk_pile_add(GkPile *pile, const GkInput *input);
extern void gk_pile_free(GkPile *pile);

#endif /* GK_PILE_H */

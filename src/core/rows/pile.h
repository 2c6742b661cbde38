/*
 * pile.h
 *	  Rows that are kept as they came.
 *
 * An exact quantile needs all the distinct values, but not their order.  So a
 * stream's full buffers are piled up, at 16 bytes a row, and read by selection.
 * When many of the rows are ties they are folded, so that memory follows the
 * distinct values.
 */
#ifndef GK_PILE_H
#define GK_PILE_H

#include "core/read/ranking.h"
#include "core/rows/row.h"

#define GK_PILE_BUCKETS 128

/* A list of arrays of rows, newest first. */
typedef struct GkChunk GkChunk;
struct GkChunk
{
	GkChunk *older;
	GkRow *rows;
	size_t count;
};

typedef struct GkPile
{
	GkChunk *newest;
	size_t rows;
	size_t distinct;						/* at the last fold */
	uint32_t least_hashes[GK_PILE_BUCKETS]; /* to estimate how many are now */
} GkPile;

/* pile.c */
extern GkPile *gk_pile_create(GkArena *arena);
extern void gk_pile_free(GkPile *pile);
extern void gk_pile_push(GkArena *arena, GkPile *pile, GkRow *rows,
						 size_t count);
extern bool gk_pile_should_fold(GkPile *pile, const GkRow *rows, size_t count);
extern void gk_pile_fold(GkArena *arena, GkPile *pile, GkRow *rows,
						 size_t count, uint32_t *roundings);

/* select.c */
extern GkRanking gk_unsorted_ranking(const GkType *type, GkChunk rows,
									 uint64_t roundings);

#endif /* GK_PILE_H */

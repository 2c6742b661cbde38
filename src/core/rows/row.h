/*
 * row.h
 *	  A weighted value that is not in a summary, and sorting such rows.
 */
#ifndef GK_ROW_H
#define GK_ROW_H

#include "core/host.h"

/* A row.  It is only two words, so that copying and sorting are cheap. */
typedef struct GkRow
{
	int64_t key;
	union
	{
		double weight;		/* for a fixed-width type */
		const GkBlob *blob; /* otherwise; the weight is in there */
	};
} GkRow;

/* Returns a row's weight.  has_blobs is gk_has_blobs() of its type. */
static inline double
gk_row_weight(const GkRow *row, bool has_blobs)
{
	return has_blobs ? row->blob->weight : row->weight;
}

/* Returns a row's value.  has_blobs is gk_has_blobs() of its type. */
static inline GkValue
gk_row_value(const GkRow *row, bool has_blobs)
{
	return (GkValue){row->key, has_blobs ? row->blob : NULL};
}

/* sort.c */
extern uint64_t gk_key_range(const GkRow *rows, size_t count, uint64_t *least);
extern GkRow *gk_sort_rows(const GkType *type, const GkRow *rows, size_t count);

#endif /* GK_ROW_H */

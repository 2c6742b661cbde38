/*
 * search.h
 *	  Finding the places of many rows among a summary's entries.
 */
#ifndef GK_ROWS_SEARCH_H
#define GK_ROWS_SEARCH_H

#include "core/rows/row.h"

/*
 * A row's slot is its place in a summary: 2i in the gap before entry i, and
 * 2i + 1 on that entry.  Above the maximum it is 2 * count, or the next.
 */
typedef uint32_t GkSlot;

typedef struct GkSearchIndex GkSearchIndex;

extern GkSearchIndex *gk_search_index_create(const GkType *type,
											 const GkValue *values,
											 size_t count, uint64_t rows);
extern void gk_search_index_free(GkSearchIndex *search);
extern void gk_find_slots(const GkSearchIndex *search, const GkRow *rows,
						  size_t count, GkSlot *slots);

#endif /* GK_ROWS_SEARCH_H */

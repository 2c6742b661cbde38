/*
 * search.h
 *	  A search index, for placing many rows among some sorted values.
 */
#ifndef GK_ROWS_SEARCH_H
#define GK_ROWS_SEARCH_H

#include "core/rows/row.h"

/*
 * A row's place among the values.  Slot 2i is the gap before value i, and slot
 * 2i + 1 is on that value.  Above the last value, a row may get either of the
 * slots 2 * count and 2 * count + 1.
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

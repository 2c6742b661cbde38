/*
 * dedup.h
 *	  Deduplicating rows: adding up the weights of each value into one row.
 */
#ifndef GK_ROWS_DEDUP_H
#define GK_ROWS_DEDUP_H

#include "core/rows/spool.h"

extern bool gk_dedup_fits(const GkSpool *rows, uint64_t distinct);
extern bool gk_dedup(const GkSpool *rows, size_t distinct, GkSpool *deduped,
					 bool *integral);

#endif /* GK_ROWS_DEDUP_H */

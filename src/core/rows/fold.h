/*
 * fold.h
 *	  Adding up the rows of each value into one.
 */
#ifndef GK_FOLD_H
#define GK_FOLD_H

#include "core/rows/spool.h"

extern bool gk_fold_fits(const GkSpool *rows, uint64_t distinct);
extern bool gk_fold(const GkSpool *rows, size_t distinct, GkSpool *folded,
					bool *whole);

#endif /* GK_FOLD_H */

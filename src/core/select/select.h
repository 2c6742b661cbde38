/*
 * select.h
 *	  Exact quantiles of rows that are in no order.
 */
#ifndef GK_SELECT_H
#define GK_SELECT_H

#include "core/query/method.h"
#include "core/rows/spool.h"

/* All the quantiles that a CDF will be asked for. */
typedef struct GkQuantileList
{
	GkMethod method;
	const double *phis;
	size_t count;
} GkQuantileList;

extern GkCdf gk_select(const GkSpool *rows, uint64_t roundings,
					   const GkQuantileList *quantiles);

#endif /* GK_SELECT_H */

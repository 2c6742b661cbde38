/*
 * select.h
 *	  Reading exact quantiles from rows that are in no order.
 */
#ifndef GK_SELECT_H
#define GK_SELECT_H

#include "core/read/reading.h"
#include "core/rows/spool.h"

/* All that will be read from a ranking. */
typedef struct GkQuestions
{
	GkReading reading;
	const double *phis;
	size_t count;
} GkQuestions;

extern GkRanking gk_select(const GkSpool *rows, uint64_t roundings,
						   const GkQuestions *questions);

#endif /* GK_SELECT_H */

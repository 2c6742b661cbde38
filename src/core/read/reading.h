/*
 * reading.h
 *	  The ways of reading a quantile.
 */
#ifndef GK_READING_H
#define GK_READING_H

#include "core/read/ranking.h"

typedef enum GkReading
{
	GK_LOWER, /* the least value whose weight at or below reaches phi */
	GK_UPPER, /* the greatest whose weight at or above reaches 1 - phi */
	GK_MID,	  /* the mean of those two */
	GK_CONT	  /* percentile_cont(), with whole weights as repeats */
} GkReading;

typedef enum GkBlend
{
	GK_NO_BLEND, /* the answer is low */
	GK_MEAN,
	GK_BETWEEN_ROWS, /* as percentile_cont() would */
	GK_ESTIMATE		 /* somewhere in a gap */
} GkBlend;

/* The core cannot do arithmetic on values, so that is left to the host. */
typedef struct GkAnswer
{
	GkValue low;
	GkValue high;
	GkBlend blend;
	double fraction; /* of the way from low to high */

	/* For an estimate: which end will do, if one is not finite. */
	bool high_is_nearer;

	/* Between rows: fraction is phi * last_row - low_row, counting from 0. */
	double phi;
	double last_row;
	double low_row;
} GkAnswer;

static inline bool
gk_reading_blends(GkReading reading)
{
	return reading == GK_MID || reading == GK_CONT;
}

extern GkAnswer gk_read(const GkRanking *ranking, GkReading reading,
						double phi);

#endif /* GK_READING_H */

/*
 * sum.h
 *	  A long sum of weights that is as accurate as a short one.
 */
#ifndef GK_SUM_H
#define GK_SUM_H

#include <stdbool.h>
#include <stdint.h>

/* Sums of integers in a double are exact while they stay below this. */
#define GK_INTEGRAL_LIMIT 0x1p53

/* It is good to this many roundings, whatever the number of terms. */
#define GK_SUM_ROUNDINGS 2

/* All zeros is an empty sum. */
typedef struct GkSum
{
	double rounded;
	double error;
} GkSum;

/* Knuth's two-sum. */
static inline void
gk_sum_add(GkSum *sum, double term)
{
	double rounded = sum->rounded + term;
	double part = rounded - sum->rounded;

	sum->error += (sum->rounded - (rounded - part)) + (term - part);
	sum->rounded = rounded;
}

/* After an overflow this is NaN. */
static inline double
gk_sum_total(GkSum sum)
{
	return sum.rounded + sum.error;
}

/* Is this weight an integer that a double holds exactly, like all below it? */
static inline bool
gk_is_integral(double weight)
{
	return weight < GK_INTEGRAL_LIMIT && weight == (double) (int64_t) weight;
}

#endif /* GK_SUM_H */

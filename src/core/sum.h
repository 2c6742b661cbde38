/*
 * sum.h
 *	  Compensated summation: a long sum that is as accurate as a short one.
 */
#ifndef GK_SUM_H
#define GK_SUM_H

#include <stdbool.h>
#include <stdint.h>

/* Sums of integers in a double are exact while they stay below this. */
#define GK_INTEGRAL_LIMIT 0x1p53

/* A GkSum counts as this many roundings, whatever the number of its terms. */
#define GK_SUM_ROUNDINGS 2

/* A running sum, and its accumulated rounding error.  All zeros is empty. */
typedef struct GkSum
{
	double rounded;
	double error;
} GkSum;

/* Adds a term to a sum, by Knuth's two-sum. */
static inline void
gk_sum_add(GkSum *sum, double term)
{
	double rounded = sum->rounded + term;
	double part = rounded - sum->rounded;

	sum->error += (sum->rounded - (rounded - part)) + (term - part);
	sum->rounded = rounded;
}

/* Returns the value of a sum, or NaN if it has overflowed. */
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

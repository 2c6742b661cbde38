/*
 * sum.h
 *	  A long sum of weights that is as accurate as a short one.
 */
#ifndef GK_SUM_H
#define GK_SUM_H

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

#endif /* GK_SUM_H */

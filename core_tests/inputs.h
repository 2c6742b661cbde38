/*
 * inputs.h
 *	  Seeded streams of rows, for the tests and the benchmark.
 */
#ifndef TEST_INPUTS_H
#define TEST_INPUTS_H

#include <stddef.h>
#include <stdint.h>

typedef enum Order
{
	RANDOM,
	ASCENDING,
	DESCENDING,
	CLOSING_IN,
	SPREADING_OUT,
	DRIFTING,
	HEAVY_TIES,
	CLOSING_ON_HIGH, /* on p99.9 */
	CLOSING_ON_LOW,	 /* on p0.1 */
	RECOVERING,		 /* 1% are slow, and get faster */
	COUNTERS,		 /* a hundred, all rising */
	CLOSING_ON_MANY, /* on 64 points */
	ALL_SCALES,		 /* of both signs, up to the extremes of int64_t */
	ORDERS
} Order;

typedef enum Weights
{
	UNIT,
	INTEGRAL,
	FRACTIONAL,
	HEAVY_TAILED,
	GEOMETRIC,
	TINY,
	VAST,
	SUBNORMAL,
	WEIGHT_KINDS
} Weights;

extern const char *const order_names[ORDERS];
extern const char *const weight_names[WEIGHT_KINDS];

extern void random_seed(uint64_t seed);
extern uint64_t random_below(uint64_t limit);
extern double random_fraction(void);

/* Row i of count. */
extern int64_t input_value(Order order, size_t i, size_t count);
extern double input_weight(Weights kind, size_t i, size_t count);

#endif /* TEST_INPUTS_H */

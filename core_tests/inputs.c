/*
 * inputs.c
 *	  Seeded streams of rows, for the tests and the benchmark.
 */
#include "inputs.h"

#include <float.h>
#include <math.h>

const char *const order_names[ORDERS] = {"random",
										 "ascending",
										 "descending",
										 "closing in",
										 "spreading out",
										 "drifting",
										 "many duplicates",
										 "closing in on p99.9",
										 "closing in on p0.1",
										 "slow ones that get faster",
										 "rising counters",
										 "closing in on 64 points",
										 "all scales"};
const char *const weight_names[WEIGHT_KINDS] = {
	"unit",		 "integer", "fractional", "heavy-tailed",
	"geometric", "1e-200",	"1e200",	  "subnormal"};

static uint64_t state;

void
random_seed(uint64_t seed)
{
	state = seed;
}

/* The high halves of two steps of a linear congruential generator. */
static uint64_t
random_bits(void)
{
	uint64_t bits = 0;

	for (int half = 0; half < 2; half++)
	{
		state = state * UINT64_C(6364136223846793005) + 1;
		bits = bits << 32 | state >> 32;
	}
	return bits;
}

uint64_t
random_below(uint64_t limit)
{
	return random_bits() % limit;
}

/* In (0, 1]. */
double
random_fraction(void)
{
	return (double) ((random_bits() >> 11) + 1) * 0x1p-53;
}

int64_t
input_value(Order order, size_t i, size_t count)
{
	int64_t place = (int64_t) i;
	int64_t side = i % 2 ? 1 : -1;

	switch (order)
	{
		case RANDOM:
			return (int64_t) random_below(1000 * count);
		case ASCENDING:
			return place;
		case DESCENDING:
			return -place;
		case CLOSING_IN:
			return side * ((int64_t) count - place);
		case SPREADING_OUT:
			return side * place;
		case DRIFTING:
			return 100 * place + (int64_t) random_below(10 * count);
		case HEAVY_TIES:
			return (int64_t) (i % 3 ? random_below(7) * count / 7
									: random_below(count));
		case CLOSING_ON_HIGH:
			return (i % 1000 == 0 ? 1 : -1) * ((int64_t) count - place);
		case CLOSING_ON_LOW:
			return (i % 1000 == 0 ? -1 : 1) * ((int64_t) count - place);
		case RECOVERING:
			return (int64_t) (i % 100 == 0
								  ? 2000 * (uint64_t) count - i
								  : random_below(1000 * (uint64_t) count));
		case COUNTERS:
			return place % 100 * (int64_t) count + place;
		case CLOSING_ON_MANY:
			return place / 2 % 64 * 4 * (int64_t) count +
				   side * ((int64_t) count - place);
		default:
			if (random_below(100) == 0)
				return i % 2 ? INT64_MAX : INT64_MIN;
			return side * (int64_t) (random_bits() >> (1 + random_below(63)));
	}
}

double
input_weight(Weights kind, size_t i, size_t count)
{
	switch (kind)
	{
		case UNIT:
			return 1;
		case INTEGRAL:
			return (double) (1 + random_below(100));
		case FRACTIONAL:
			return random_fraction();
		case HEAVY_TAILED:
			return pow(random_fraction(), -1.5);
		case GEOMETRIC:
			return exp2(100 * (double) i / (double) count);
		case TINY:
			return 1e-200 * random_fraction();
		case VAST:
			return 1e200 * random_fraction();
		default:
			return DBL_TRUE_MIN * (double) (1 + random_below(3));
	}
}

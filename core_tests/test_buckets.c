/*
 * test_buckets.c
 *	  Quantiles and ranks of buckets, against adding up every bucket's part.
 */
#include "tests.h"

#include <float.h>

#include "core/buckets/cdf.h"

#define MOST_BUCKETS 300
#define GRID 200

typedef enum Shape
{
	OVERLAPPING,
	NESTED,
	WITH_POINTS_AND_HOLES,
	WITH_OPEN_ENDS,
	OF_ALL_WIDTHS,
	SHAPES
} Shape;

typedef struct Rows
{
	GkBucket buckets[MOST_BUCKETS];
	size_t count;
} Rows;

/* From the least double to the largest, of either sign. */
static double
any_edge(void)
{
	static const int exponents[] = {-1074, -1070, -500, 0, 3, 500, 1021, 1021};
	double edge = ldexp((double) random_below(8),
						exponents[random_below(LENGTH(exponents))]);

	return random_below(2) ? edge : -edge;
}

static GkBucket
make_bucket(Shape shape, size_t i, double weight)
{
	double a = (double) random_below(40);
	double b = a + (double) random_below(3);

	if (shape == OVERLAPPING)
		b = a + 30 * random_fraction();
	else if (shape == NESTED)
		a = -(b = pow(1.3, -(double) i));
	else if (shape == WITH_OPEN_ENDS && i % 4 == 0)
		b = i % 8 ? INFINITY : -INFINITY;
	else if (shape == OF_ALL_WIDTHS)
	{
		a = any_edge();
		b = any_edge();
	}
	return (GkBucket){fmin(a, b), fmax(a, b), {weight, 0}};
}

static GkBucketCdf
cdf_of(const Rows *rows, bool backwards)
{
	GkBucketTable table;

	gk_bucket_table_init(&table, GK_SCRATCH);
	for (size_t i = 0; i < rows->count; i++)
	{
		GkBucket bucket = rows->buckets[backwards ? rows->count - 1 - i : i];

		gk_bucket_add(&table, bucket.low, bucket.high, bucket.weight.rounded);
	}
	return gk_bucket_cdf(&table);
}

/* The definition, with a long double's range. */
static double
share_upto(const Rows *rows, double x)
{
	long double upto = 0;
	long double total = 0;

	for (const GkBucket *each = rows->buckets;
		 each < rows->buckets + rows->count; each++)
	{
		long double weight = each->weight.rounded;

		total += weight;
		if (x >= each->high || isinf(each->low))
			upto += weight;
		else if (x > each->low && isfinite(each->high))
			upto += weight * ((long double) x - each->low) /
					((long double) each->high - each->low);
	}
	return (double) (upto / total);
}

/* A few roundings of the largest edge of a bucket that x can lie inside. */
static double
noise_at(const Rows *rows, double x)
{
	double below = -DBL_MAX;

	for (size_t i = 0; i < 2 * rows->count; i++)
	{
		double edge =
			i % 2 ? rows->buckets[i / 2].low : rows->buckets[i / 2].high;

		below = edge < x ? fmax(below, edge) : below;
	}
	return 4 * DBL_EPSILON * fmax(fabs(x), below > -DBL_MAX ? fabs(below) : 0) +
		   DBL_TRUE_MIN;
}

static void
check_cdf(const Rows *rows, const GkBucketCdf *cdf)
{
	double previous = -INFINITY;

	for (int point = 0; point <= GRID; point++)
	{
		double phi = (double) point / GRID;
		double x = gk_bucket_cdf_quantile(cdf, phi);
		double noise = noise_at(rows, x);

		CHECK(x >= previous && x >= cdf->min && x <= cdf->max);
		CHECK(x == cdf->max || share_upto(rows, x + noise) >= phi - SLACK);
		CHECK(x == cdf->min || share_upto(rows, x - noise) <= phi + SLACK);
		CHECK(fabs(gk_bucket_cdf_rank(cdf, x) - share_upto(rows, x)) <= SLACK);
		previous = x;
	}
	for (size_t i = 0; i < rows->count; i++)
		CHECK(fabs(gk_bucket_cdf_rank(cdf, rows->buckets[i].low) -
				   share_upto(rows, rows->buckets[i].low)) <= SLACK);
	CHECK(gk_bucket_cdf_rank(cdf, INFINITY) == 1 &&
		  gk_bucket_cdf_rank(cdf, NAN) == 1);
}

void
test_buckets(void)
{
	for (int trial = 0; trial < 10 * SHAPES * WEIGHT_KINDS; trial++)
	{
		Shape shape = trial % SHAPES;
		Weights weights = trial / SHAPES % WEIGHT_KINDS;
		Rows rows = {.count = 1 + random_below(trial % 7 ? 20 : MOST_BUCKETS)};
		GkBucketCdf cdf;
		GkBucketCdf reversed;

		DESCRIBE("buckets %d", trial);
		for (size_t i = 0; i < rows.count; i++)
			rows.buckets[i] =
				make_bucket(shape, i, input_weight(weights, i, rows.count));
		cdf = cdf_of(&rows, false);
		check_cdf(&rows, &cdf);

		reversed = cdf_of(&rows, true);
		for (int point = 0; point <= GRID && weights <= INTEGRAL; point++)
		{
			double phi = (double) point / GRID;
			double x = gk_bucket_cdf_quantile(&cdf, phi);

			CHECK(x == gk_bucket_cdf_quantile(&reversed, phi));
			CHECK(shape != OVERLAPPING ||
				  fabs(gk_bucket_cdf_rank(&cdf, x) - phi) <= SLACK);
		}
		host_reset(GK_SCRATCH);
	}
}

/* A hole after buckets that cut each other starts where they end, exactly. */
void
test_holes_after_buckets(void)
{
	for (int trial = 0; trial < 200; trial++)
	{
		Rows rows = {.count = 21};
		GkBucketCdf cdf;

		for (size_t i = 0; i < 20; i++)
			rows.buckets[i] = (GkBucket){
				random_fraction(), i > 0 ? 2 - random_fraction() : 2, {7, 0}};
		rows.buckets[20] = (GkBucket){1000, 1001, {140, 0}};
		cdf = cdf_of(&rows, false);
		CHECK(gk_bucket_cdf_quantile(&cdf, 0.5) == 2 &&
			  gk_bucket_cdf_rank(&cdf, 500) == 0.5);
	}
}

/* One of density 1e300 has ended, and leaves no trace in one of density 1. */
void
test_narrow_heavy_bucket(void)
{
	Rows rows = {{{0, 1e-297, {1000, 0}},
				  {-1000, 1000, {2000, 0}},
				  {500, 500, {1000, 0}}},
				 3};
	GkBucketCdf cdf = cdf_of(&rows, false);

	CHECK(fabs(gk_bucket_cdf_quantile(&cdf, 0.5625) - 250) < 1e-10);
	CHECK(fabs(gk_bucket_cdf_rank(&cdf, 750) - 0.9375) < 1e-15);
}

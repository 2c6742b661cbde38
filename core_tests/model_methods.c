/*
 * model_methods.c
 *	  Each quantile method against the exact model.
 */
#include "model_checks.h"

#include "core/query/method.h"

#define GRID 40

/* Rising from 0 to 1, unevenly in the middle and crowding towards both ends. */
static double
phi_at(int point)
{
	int from_end = point < GRID / 2 ? point : GRID - point;
	double tail = from_end < 10 ? 0.05 * pow(0.3, 10 - from_end)
								: 0.045 * (from_end - 9 + random_fraction());

	if (point == GRID / 2 || from_end == 0)
		return (double) point / GRID;
	return point < GRID / 2 ? tail : 1 - tail;
}

/*
 * Whatever lies between the answer's two ends must be within the error.
 * Returns its place among the distinct values.
 */
static double
check_answer(const Truth *truth, GkAnswer answer, double phi, double error)
{
	size_t low = index_of(truth, answer.low);
	size_t high = index_of(truth, answer.high);

	CHECK(low <= high && answer.fraction >= 0 && answer.fraction <= 1);
	CHECK(truth->shares[low + 1] >= phi - error - SLACK);
	CHECK(truth->shares[high] <= phi + error + SLACK);
	CHECK(phi > 0 || high == 0);
	CHECK(phi < 1 || low == truth->count - 1);
	return (double) low + answer.fraction * (double) (high - low);
}

static void
check_method(const Truth *truth, const GkCdf *cdf,
			 const GkQuantileList *quantiles, const GkSummary *promise)
{
	double previous = 0;

	CHECK(fabsl(cdf->total / truth->total - 1) <= SLACK);
	if (quantiles->method == GK_CONT && cdf->roundings > 0)
		return;
	for (size_t i = 0; i < quantiles->count; i++)
	{
		double phi = quantiles->phis[i];
		double error = (promise ? model_allowed_error(promise, phi) : 0) +
					   (quantiles->method == GK_CONT ? 1 / cdf->total : 0);
		double place = check_answer(
			truth, gk_find_quantile(cdf, quantiles->method, phi), phi, error);

		CHECK(place >= previous);
		previous = place;
	}
}

static GkQuantileList
all_points(GkMethod method, double phis[GRID + 1])
{
	for (int point = 0; point <= GRID; point++)
		phis[point] = phi_at(point);
	return (GkQuantileList){method, phis, GRID + 1};
}

void
model_check_methods(const Truth *truth, const GkCdf *cdf,
					const GkSummary *promise)
{
	for (GkMethod method = GK_LOWER; method <= GK_CONT; method++)
	{
		double phis[GRID + 1];
		GkQuantileList quantiles = all_points(method, phis);

		check_method(truth, cdf, &quantiles, promise);
	}
}

/* A few quantiles are selected in another way than many. */
static void
check_cdf_source(const Truth *truth, CdfSource get_cdf, void *source,
				 const GkSummary *promise)
{
	for (int trial = 0; trial < 2 * (GK_CONT + 1); trial++)
	{
		double phis[GRID + 1];
		GkQuantileList quantiles = all_points(trial / 2, phis);
		GkCdf cdf;

		if (trial % 2 == 1)
		{
			quantiles.count = 1 + random_below(3);
			quantiles.phis += random_below(GRID + 2 - quantiles.count);
		}
		cdf = get_cdf(source, &quantiles);
		CHECK(cdf.is_exact || promise != NULL);
		check_method(truth, &cdf, &quantiles, cdf.is_exact ? NULL : promise);
	}
}

static GkCdf
cdf_of_stream(void *stream, const GkQuantileList *quantiles)
{
	return gk_stream_cdf(stream, quantiles);
}

void
model_check_stream(Model *model, GkStream *stream, CdfSource get_cdf,
				   void *source)
{
	GkSummary promise = {.eps = stream->eps, .tails = stream->tails};
	Truth truth = truth_of(model);
	bool has_few = truth.count <= stream->min_exact ||
				   (double) truth.count * stream->eps <= 1;

	check_cdf_source(&truth, get_cdf ? get_cdf : cdf_of_stream,
					 get_cdf ? source : stream, has_few ? NULL : &promise);
}

static GkCdf
cdf_of_exact(void *source, const GkQuantileList *quantiles)
{
	const GkExactRows *exact = source;

	return gk_select(&exact->rows, exact->roundings, quantiles);
}

void
model_check_exact(Model *model, GkExactRows *exact)
{
	Truth truth = truth_of(model);

	check_cdf_source(&truth, cdf_of_exact, exact, NULL);
}

/*
 * model_summary.c
 *	  All that a summary promises, checked against the exact model.
 */
#include "model_checks.h"

#include "core/query/method.h"
#include "core/query/query.h"

/* Quantiles are also tried at this many even steps of phi. */
#define GRID 101

static void
check_entries(const Truth *truth, const GkSummary *summary)
{
	double total = gk_total_weight(summary);

	CHECK(fabsl(total / truth->total - 1) <= SLACK);
	for (size_t i = 0; i < summary->count; i++)
	{
		const GkEntry *entry = &summary->entries[i];
		size_t index = index_of(truth, entry->value);

		CHECK(truth->shares[index] <= entry->below / total + SLACK);
		CHECK(truth->shares[index + 1] >= entry->upto / total - SLACK);
	}
}

/* The invariant for tails, from limit.h's opening comment. */
static void
check_gaps(const GkSummary *summary, double allowance)
{
	double total = gk_total_weight(summary);

	for (size_t i = 1; i < summary->count; i++)
	{
		double beyond[2] = {gk_least_weight(summary, i) / total,
							1 - gk_most_weight(summary, i) / total};
		double tails[2] = {summary->tails.low, summary->tails.high};
		double gap = 1 - beyond[0] - beyond[1];

		for (int end = 0; end < 2; end++)
		{
			double share = tails[end] > 0 ? 5 * (beyond[end] + tails[end])
										  : 10 * beyond[end];

			CHECK(gap <= allowance * fmin(1, share + 0.0001) + SLACK);
		}
	}
}

/* Returns the index of the answer. */
static size_t
check_quantile(const Truth *truth, const GkCdf *cdf, double error, double phi)
{
	const GkSummary *summary = cdf->summary;
	GkBounds bounds = gk_quantile_bounds(summary, phi);
	size_t answer = index_of(truth, gk_find_quantile(cdf, GK_LOWER, phi).low);
	size_t low = index_of(truth, bounds.low);
	size_t high = index_of(truth, bounds.high);
	double here = gk_error_at(summary, phi);

	CHECK(here <= error && here <= model_allowed_error(summary, phi) + SLACK);
	CHECK(truth->shares[answer] <= phi + here + SLACK);
	CHECK(truth->shares[answer + 1] >= phi - here - SLACK);

	/* The exact answer is neither below low nor above high. */
	CHECK(truth->shares[low] <= phi + SLACK);
	CHECK(truth->shares[high + 1] >= phi - SLACK);
	CHECK(low <= answer && answer <= high);
	CHECK(error > 0 || low == high);
	return answer;
}

/*
 * The answer is a step function of phi, so its error is largest just beside
 * the steps.  Trying those covers every phi.
 */
static void
check_quantiles(const Truth *truth, const GkCdf *cdf, double error)
{
	const GkSummary *summary = cdf->summary;
	size_t previous = 0;

	CHECK(check_quantile(truth, cdf, error, 0) == 0);
	CHECK(check_quantile(truth, cdf, error, 1) == truth->count - 1);

	for (size_t position = 1; position < summary->count; position++)
	{
		double step = gk_rank_at(summary, position);

		check_quantile(truth, cdf, error, step * (1 - SLACK));
		check_quantile(truth, cdf, error, fmin(step * (1 + SLACK), 1));
	}
	for (int i = 0; i <= GRID; i++)
	{
		size_t answer = check_quantile(truth, cdf, error, (double) i / GRID);

		CHECK(answer >= previous);
		previous = answer;
	}
}

static void
check_ranks(const Truth *truth, const GkSummary *summary, double error)
{
	size_t stride = truth->count / 500 + 1;

	CHECK(gk_rank_at(summary, 0) == 0);
	CHECK(gk_rank_at(summary, summary->count) == 1);
	CHECK(gk_weight_at(summary, summary->count) == gk_total_weight(summary));

	for (size_t i = 0; i < truth->count; i += stride)
	{
		GkValue value = host_value(summary->type, truth->values[i]);
		size_t position = gk_position(summary, value);
		double rank = gk_rank_at(summary, position);
		GkRankBounds bounds = gk_rank_bounds_at(summary, position);
		double share = truth->shares[i + 1];
		double allowed = fmin(error, model_allowed_error(summary, share));

		CHECK(fabs(rank - share) <= allowed + SLACK);
		CHECK(bounds.low <= share + SLACK && share <= bounds.high + SLACK);
		CHECK(bounds.low <= rank && rank <= bounds.high);
		CHECK(bounds.high - bounds.low <= 2 * allowed + SLACK);
		CHECK(error > 0 || bounds.low == bounds.high);
	}
}

/* Returns the true share of the distinct value with this index. */
static double
share_of(const Truth *truth, size_t index)
{
	return truth->shares[index + 1] - truth->shares[index];
}

/*
 * Anything between the two values of an answer by GK_HAZEN must keep its bound.
 * On an exact summary, the answer must be on the line between their middles.
 */
static void
check_hazen(const Truth *truth, const GkCdf *cdf, double error)
{
	double previous = 0;

	for (int step = 0; step <= GRID; step++)
	{
		double phi = (double) step / GRID;
		GkAnswer answer = gk_find_quantile(cdf, GK_HAZEN, phi);
		size_t low = index_of(truth, answer.low);
		size_t high = index_of(truth, answer.high);
		double allowed = 2 * error + SLACK +
						 fmax(share_of(truth, low), share_of(truth, high)) / 2;
		double start = truth->shares[low] + share_of(truth, low) / 2;
		double end = truth->shares[high] + share_of(truth, high) / 2;
		double on_line = start + answer.fraction * (end - start);
		double place = (double) low + answer.fraction * (double) (high - low);

		CHECK(answer.fraction >= 0 && answer.fraction <= 1);
		CHECK(truth->shares[low + 1] >= phi - allowed);
		CHECK(truth->shares[high] <= phi + allowed);
		CHECK(place >= previous);
		CHECK(phi > 0 || high == 0);
		CHECK(phi < 1 || low == truth->count - 1);
		previous = place;
		if (error > 0)
			continue;

		CHECK(truth->shares[high] <= truth->shares[low + 1] + SLACK);

		/* Only the extremes also stand for the weight beyond their middles. */
		CHECK(on_line <= phi + SLACK || high == 0);
		CHECK(on_line >= phi - SLACK || low == truth->count - 1);
	}
}

static double
to_number(const GkType *type, GkValue value, void *arg)
{
	(void) arg;
	(void) type;
	return (double) host_number(value);
}

/* The mean of the exact quantiles, taken as constant beyond 0 and 1. */
static double
exact_mean(const Truth *truth, double low, double high)
{
	long double sum = 0;

	for (size_t i = 0; i < truth->count; i++)
	{
		double from = i > 0 ? fmax(low, truth->shares[i]) : low;
		double to =
			i < truth->count - 1 ? fmin(high, truth->shares[i + 1]) : high;

		if (to > from)
			sum += (long double) truth->values[i] * (to - from);
	}
	return (double) (sum / (high - low));
}

/*
 * Each quantile lies between the exact ones an error away; so does the mean.
 * In the gaps beside the extremes it may be twice that.
 */
static void
check_mean(const Truth *truth, const GkSummary *summary, double error,
		   double low, double high)
{
	double mean = gk_trimmed_mean(summary, low, high, to_number, NULL);
	double noise = 1e-9 * fmax(fabs((double) truth->values[0]),
							   fabs((double) truth->values[truth->count - 1]));

	if (low < gk_most_weight(summary, 1) / gk_total_weight(summary) ||
		high > gk_least_weight(summary, summary->count - 1) /
				   gk_total_weight(summary))
		error *= 2;
	CHECK(mean >= exact_mean(truth, low - error, high - error) - noise);
	CHECK(mean <= exact_mean(truth, low + error, high + error) + noise);
}

void
model_check(Model *model, const GkSummary *summary)
{
	Truth truth = truth_of(model);
	double error = gk_error(summary);
	GkCdf cdf = gk_summary_cdf(summary);

	CHECK(gk_summary_validate(summary) == NULL);
	CHECK(summary->rows == model->count);
	CHECK(gk_widest_gap(summary) / gk_total_weight(summary) <=
		  2 * summary->eps);
	if ((double) truth.count * summary->eps <= 1 && !model->may_be_inexact)
		CHECK(error == 0 && summary->count == truth.count);

	/* A stream spends only half of the error. */
	check_gaps(summary, summary->eps * (summary->streams == 1 ? 1 : 2));
	check_entries(&truth, summary);
	check_quantiles(&truth, &cdf, error);
	check_ranks(&truth, summary, error);
	model_check_methods(&truth, &cdf, cdf.is_exact ? NULL : summary);
	check_hazen(&truth, &cdf, error);
	check_mean(&truth, summary, error, 0, 1);
	check_mean(&truth, summary, error, 0.3, 0.45);
}

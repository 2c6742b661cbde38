/*
 * model.c
 *	  The naive exact model that summaries are held against.
 *
 * It works from the definitions, with shares of the total weight.  SLACK covers
 * the rounding of the summary's sums and of its own.
 */
#include "model.h"

#include <stdlib.h>

#include "core/format/codec.h"
#include "core/summary/merge.h"
#include "core/query/query.h"

#define GRID 101

void
model_add(Model *model, int64_t value, double weight)
{
	if (model->count == model->capacity)
	{
		model->capacity = 2 * model->capacity + 16;
		model->rows = realloc(model->rows, model->capacity * sizeof(ModelRow));
		CHECK(model->rows != NULL);
	}
	model->rows[model->count++] = (ModelRow){value, weight};
}

void
model_add_all(Model *model, const Model *other)
{
	for (size_t i = 0, count = other->count; i < count; i++)
		model_add(model, other->rows[i].value, other->rows[i].weight);
}

void
model_clear(Model *model)
{
	free(model->rows);
	*model = (Model){0};
}

static int
compare_rows(const void *a, const void *b)
{
	int64_t x = ((const ModelRow *) a)->value;
	int64_t y = ((const ModelRow *) b)->value;

	return (x > y) - (x < y);
}

/* In scratch memory.  This sorts the model's rows. */
Truth
truth_of(Model *model)
{
	Truth truth = {
		.values = gk_host_alloc(GK_SCRATCH, model->count * sizeof(int64_t)),
		.shares =
			gk_host_alloc(GK_SCRATCH, (model->count + 1) * sizeof(double))};
	long double sum = 0;

	qsort(model->rows, model->count, sizeof(ModelRow), compare_rows);
	for (size_t i = 0; i < model->count; i++)
		truth.total += model->rows[i].weight;

	truth.shares[0] = 0;
	for (size_t i = 0; i < model->count; i++)
	{
		if (i == 0 || model->rows[i].value != model->rows[i - 1].value)
			truth.values[truth.count++] = model->rows[i].value;
		sum += model->rows[i].weight;
		truth.shares[truth.count] = (double) (sum / truth.total);
	}
	return truth;
}

/* Fails unless the value is one of the inputs. */
size_t
index_of(const Truth *truth, GkValue value)
{
	ModelRow wanted = {.value = host_number(value)};
	const int64_t *found = bsearch(&wanted, truth->values, truth->count,
								   sizeof(int64_t), compare_rows);

	CHECK(found != NULL);
	return (size_t) (found - truth->values);
}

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

double
model_allowed_error(const GkSummary *summary, double phi)
{
	double tail = fmin(phi, 1 - phi);

	/* The float may have been rounded up. */
	if (tail <
		(phi < 0.5 ? summary->tails.low : summary->tails.high) * (1 - 1e-6))
		return summary->eps;
	return summary->eps * fmin(1, 10 * tail + 0.0001);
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
check_quantile(const Truth *truth, const GkSummary *summary, double error,
			   double phi)
{
	GkBounds bounds = gk_quantile_bounds(summary, phi);
	size_t answer = index_of(truth, gk_quantile(summary, phi));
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
check_quantiles(const Truth *truth, const GkSummary *summary, double error)
{
	size_t previous = 0;

	CHECK(check_quantile(truth, summary, error, 0) == 0);
	CHECK(check_quantile(truth, summary, error, 1) == truth->count - 1);

	for (size_t position = 1; position < summary->count; position++)
	{
		double step = gk_rank_at(summary, position);

		check_quantile(truth, summary, error, step * (1 - SLACK));
		check_quantile(truth, summary, error, fmin(step * (1 + SLACK), 1));
	}
	for (int i = 0; i <= GRID; i++)
	{
		size_t answer =
			check_quantile(truth, summary, error, (double) i / GRID);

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
		double rank = gk_rank_at(summary, gk_position(summary, value));
		double share = truth->shares[i + 1];

		CHECK(fabs(rank - share) <=
			  fmin(error, model_allowed_error(summary, share)) + SLACK);
	}
}

static double
to_number(const GkType *type, GkValue value)
{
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
	double mean = gk_trimmed_mean(summary, low, high, to_number);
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
	check_quantiles(&truth, summary, error);
	check_ranks(&truth, summary, error);
	model_check_methods(&truth, &cdf, cdf.is_exact ? NULL : summary);
	check_mean(&truth, summary, error, 0, 1);
	check_mean(&truth, summary, error, 0.3, 0.45);
}

static void
fed(GkValue made, Model *model, int64_t value, double weight)
{
	if (made.blob != NULL)
		gk_host_free((void *) made.blob);
	if (model != NULL)
		model_add(model, value, weight);
}

void
feed(GkStream *stream, Model *model, int64_t value, double weight)
{
	GkValue made = host_value(stream->pending.type, value);
	GkInput input = gk_input(made, weight);

	gk_stream_add_input(stream, &input);
	fed(made, model, value, weight);
}

void
feed_exact(GkExactRows *exact, Model *model, int64_t value, double weight)
{
	GkValue made = host_value(exact->rows.type, value);
	GkInput input = gk_input(made, weight);

	gk_exact_add(exact, &input);
	fed(made, model, value, weight);
}

GkTails
random_tails(void)
{
	GkTails tails = GK_NO_TAILS;
	uint64_t kind = random_below(4);

	if (kind == 0)
	{
		gk_tails_cover(&tails, pow(random_fraction(), 6));
		gk_tails_cover(&tails, 1 - pow(random_fraction(), 6));
	}
	return kind >= 2 ? GK_FULL_TAILS : tails;
}

GkSummary *
finish(const GkStream *stream)
{
	const GkSummary *draft = gk_compress_final(gk_stream_summary(stream), 0);

	return gk_summary_deep_copy(host_arena, draft);
}

GkSummary *
round_trip(const GkSummary *summary)
{
	char problem[GK_PROBLEM_SIZE];
	GkBytes bytes = gk_encode(summary);
	GkSummary *decoded = gk_decode(bytes, host_find_type, problem);
	GkBytes again;

	CHECK(decoded != NULL && decoded->count == summary->count);
	CHECK(decoded->eps == summary->eps && decoded->rows == summary->rows);
	CHECK(gk_has_tails(decoded) == gk_has_tails(summary));
	CHECK(decoded->streams == summary->streams);
	CHECK(decoded->roundings == summary->roundings);
	for (size_t i = 0; i < summary->count; i++)
	{
		const GkEntry *a = &summary->entries[i];
		const GkEntry *b = &decoded->entries[i];

		CHECK(gk_compare(summary->type, a->value, b->value) == 0);
		CHECK(a->below == b->below && a->upto == b->upto);
	}

	again = gk_encode(decoded);
	CHECK(again.size == bytes.size);
	CHECK(memcmp(again.data, bytes.data, bytes.size) == 0);
	return decoded;
}

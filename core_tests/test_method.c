/*
 * test_method.c
 *	  The quantile methods, scaling and distances, against their definitions.
 */
#include "tests.h"

#include "core/query/distance.h"
#include "core/query/query.h"
#include "core/query/method.h"
#include "core/summary/scale.h"

static double
number_of(GkAnswer answer)
{
	double low = (double) host_number(answer.low);

	return low + answer.fraction * ((double) host_number(answer.high) - low);
}

static double
quantile_number(const GkStream *stream, GkMethod method, double phi)
{
	GkCdf cdf = gk_stream_cdf(stream, &(GkQuantileList){method, &phi, 1});

	return number_of(gk_find_quantile(&cdf, method, phi));
}

/* Against the rows repeated.  Sixteenths of a small W are exact. */
void
test_methods_on_repeats(void)
{
	for (int trial = 0; trial < 300; trial++)
	{
		double repeated[200];
		int total = 0;
		GkStream stream;

		DESCRIBE("repeats %d", trial);
		gk_stream_init(&stream, GK_SCRATCH, trial % 2 ? KEY_TYPE : BLOB_TYPE, 0,
					   GK_NO_TAILS, 0,
					   trial % 4 < 2 ? GK_DEFERRING : GK_LOSSLESS);
		for (int64_t i = 0, value = 0; i <= trial % 40; i++)
		{
			int weight = 1 + (int) random_below(4);

			value += (int64_t) random_below(3) * 16;
			feed(&stream, NULL, value, weight);
			while (weight-- > 0)
				repeated[total++] = (double) value;
		}

		for (int sixteenths = 0; sixteenths <= 16; sixteenths++)
		{
			double phi = sixteenths / 16.0;
			double lower = repeated[(int) fmax(ceil(phi * total) - 1, 0)];
			double upper =
				repeated[total - (int) fmax(ceil((1 - phi) * total), 1)];
			double place = phi * (total - 1);
			double from = repeated[(int) floor(place)];
			double to = repeated[(int) ceil(place)];

			CHECK(quantile_number(&stream, GK_LOWER, phi) == lower);
			CHECK(quantile_number(&stream, GK_UPPER, phi) == upper);
			CHECK(quantile_number(&stream, GK_MID, phi) == (lower + upper) / 2);
			CHECK(quantile_number(&stream, GK_CONT, phi) ==
				  from + (place - floor(place)) * (to - from));
		}
		host_reset(GK_SCRATCH);
	}
}

/* The values are 0 to count - 1, so each is its own rank. */
void
test_lines_beat_steps(void)
{
	const int count = 1000000;
	GkStream stream;
	GkCdf cdfs[2];

	gk_stream_init(&stream, host_arena, KEY_TYPE, 0.01, GK_NO_TAILS, 0,
				   GK_LOSSLESS);
	for (int i = 0; i < count; i++)
		gk_stream_add(&stream, (int64_t) random_below(count), 1);
	cdfs[0] = gk_stream_cdf(&stream, &(GkQuantileList){0});
	cdfs[1] = gk_summary_cdf(finish(&stream));

	for (size_t i = 0; i < LENGTH(cdfs); i++)
	{
		double errors[GK_CONT + 1] = {0};

		for (int point = 0; point < 997; point++)
			for (GkMethod method = GK_LOWER; method <= GK_CONT; method++)
				errors[method] += fabs(number_of(gk_find_quantile(
										   &cdfs[i], method, point / 997.0)) /
										   count -
									   point / 997.0);
		CHECK(4 * errors[GK_MID] < errors[GK_LOWER] &&
			  4 * errors[GK_CONT] < errors[GK_LOWER]);
	}
}

static const GkSummary *
summarize(Model *model, double eps, Order order, Weights weights, size_t count)
{
	GkStream stream;

	gk_stream_init(&stream, GK_SCRATCH, KEY_TYPE, eps, GK_FULL_TAILS, 0,
				   GK_LOSSLESS);
	for (size_t i = 0; i < count; i++)
		feed(&stream, model, input_value(order, i, count) / 4,
			 input_weight(weights, i, count));
	return gk_compress(gk_stream_summary(&stream), eps, 0);
}

static void
scale_model(Model *model, double factor)
{
	for (size_t i = 0; i < model->count; i++)
		model->rows[i].weight *= factor;
}

void
test_scaling(void)
{
	static const double factors[] = {3, 0.1, 1e-100, 0x1p60};

	for (int trial = 0; trial < ORDERS * SUBNORMAL; trial++)
	{
		double factor = factors[trial % 7 % 4];
		Model model = {0};
		const GkSummary *summary = summarize(
			&model, trial % 3 * 0.01, trial % ORDERS, trial / ORDERS, 2000);
		bool stays_integral = gk_has_integral_weights(summary) && factor > 1;

		DESCRIBE("scaling %d", trial);
		summary = round_trip(gk_scale(summary, factor));
		scale_model(&model, factor);
		model_check(&model, summary);
		CHECK(gk_has_tails(summary) &&
			  (gk_has_integral_weights(summary) || !stays_integral));
		model_clear(&model);
		host_reset(GK_SCRATCH);
	}
}

/* Ten years, in which the first days' weights fall out of a double's range. */
void
test_decay(void)
{
	for (int drift = 0; drift < 2; drift++)
	{
		GkSummary *kept = NULL;
		Model model = {0};

		for (int day = 0; day < 3650; day++)
		{
			const GkSummary *summary;
			GkStream stream;

			scale_model(&model, 0.7);
			gk_stream_init(&stream, GK_SCRATCH, KEY_TYPE, 0.05, GK_FULL_TAILS,
						   0, GK_LOSSLESS);
			for (int i = 0; i < 10; i++)
				feed(&stream, &model,
					 (int64_t) random_below(1000000) +
						 (int64_t) drift * day * 100000,
					 1);

			summary = gk_stream_summary(&stream);
			if (kept != NULL)
				summary = gk_union(gk_scale(kept, 0.7), summary);
			kept = gk_summary_deep_copy(host_arena, round_trip(summary));
			CHECK(kept->count <= 200);
			host_reset(GK_SCRATCH);
		}
		model_check(&model, kept);
		model_clear(&model);
	}
}

static double
distance_from(GkValue value, void *centre)
{
	return fabs((double) value.key - *(double *) centre);
}

/* The shares of the weight nearer than a distance, and no farther. */
static void
check_mad(const Model *model, const GkSummary *summary)
{
	GkCdf cdf = gk_summary_cdf(summary);
	GkAnswer median = gk_find_quantile(&cdf, GK_MID, 0.5);
	double centre = number_of(median);
	double mad = gk_median_distance(summary, gk_position(summary, median.low),
									distance_from, &centre);
	double error = 2 * gk_error(summary) + SLACK;
	long double nearer = 0;
	long double within = 0;
	long double total = 0;

	for (size_t i = 0; i < model->count; i++)
	{
		double distance =
			distance_from((GkValue){model->rows[i].value, NULL}, &centre);

		total += model->rows[i].weight;
		nearer += distance < mad ? model->rows[i].weight : 0;
		within += distance <= mad ? model->rows[i].weight : 0;
	}
	CHECK(nearer / total <= 0.5 + error && within / total >= 0.5 - error);
}

static double
exact_ks_distance(Model *first, Model *second)
{
	Truth truths[2] = {truth_of(first), truth_of(second)};
	double largest = 0;

	for (int side = 0; side < 2; side++)
	{
		const Truth *own = &truths[side];
		const Truth *other = &truths[!side];

		for (size_t i = 0, j = 0; i < own->count; i++)
		{
			while (j < other->count && other->values[j] <= own->values[i])
				j++;
			largest =
				fmax(largest, fabs(own->shares[i + 1] - other->shares[j]));
		}
	}
	return largest;
}

void
test_distances(void)
{
	for (int trial = 0; trial < 3 * ORDERS * WEIGHT_KINDS; trial++)
	{
		double eps = trial % 3 * 0.02;
		Model models[2] = {{0}};
		const GkSummary *a =
			summarize(&models[0], eps, trial / 3 % ORDERS, trial / 3 / ORDERS,
					  1 + random_below(1500));
		const GkSummary *b =
			summarize(&models[1], eps, random_below(ORDERS),
					  random_below(WEIGHT_KINDS), 1 + random_below(1500));

		DESCRIBE("distances %d", trial);
		check_mad(&models[0], a);
		CHECK(fabs(gk_ks_distance(a, b, host_compare, NULL) -
				   exact_ks_distance(&models[0], &models[1])) <=
			  gk_error(a) + gk_error(b) + SLACK);
		CHECK(gk_ks_distance(a, a, host_compare, NULL) == 0);
		model_clear(&models[0]);
		model_clear(&models[1]);
		host_reset(GK_SCRATCH);
	}
}

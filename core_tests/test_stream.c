/*
 * test_stream.c
 *	  Streams against the exact model.
 */
#include "tests.h"

#include <float.h>

#include "core/query/query.h"

static const double epsilons[] = {0, 0.0007, 0.01, 0.07, 0.9};

static void
check_stream(Model *model, const GkSummary *summary)
{
	model_check(model, summary);

	/* A stream spends only half of the error, or a sixth more if overgrown. */
	CHECK(gk_error(summary) <= summary->eps / 2 *
								   (summary->streams == 1 ? 1 : 7.0 / 6) *
								   (1 + 1e-9));
}

/* Checks the summary after every flush, and with rows pending at the end. */
static void
run_stream(const GkType *type, double eps, GkTails tails, Order order,
		   Weights weights)
{
	size_t count = 3000 + random_below(9000);
	Model model = {0};
	GkStream stream;

	DESCRIBE("stream: %s order, %s weights, eps %g, type %d",
			 order_names[order], weight_names[weights], eps, type->code);
	gk_stream_init(&stream, host_arena, type, eps, tails, 0, GK_LOSSLESS);
	if (random_below(2))
		gk_stream_set_spill_space(&stream,
								  host_spill_space(random_below(40000)));
	for (size_t i = 0; i < count; i++)
	{
		int64_t value = input_value(order, i, count);
		double weight = input_weight(weights, i, count);

		feed(&stream, NULL, value, weight);
		if (i > 0 && gk_stream_pending(&stream) == 1)
			check_stream(&model, gk_spillable_load(stream.pending.spill,
												   stream.flushed));
		model_add(&model, value, weight);
	}
	check_stream(&model, gk_stream_summary(&stream));
	check_stream(&model, round_trip(finish(&stream)));
	CHECK(finish(&stream)->streams == 1 || !gk_same_tails(tails, GK_NO_TAILS));
	model_check_stream(&model, &stream, NULL, NULL);

	model_clear(&model);
	host_reset(GK_SCRATCH);
	host_reset(host_arena);
}

void
test_streams(void)
{
	for (Order order = 0; order < ORDERS; order++)
		for (Weights weights = 0; weights < WEIGHT_KINDS; weights++)
			for (size_t e = 0; e < LENGTH(epsilons); e++)
				for (int plain = 0; plain < 2; plain++)
					run_stream(
						random_below(3) ? KEY_TYPE : BLOB_TYPE, epsilons[e],
						plain ? GK_NO_TAILS : random_tails(), order, weights);
}

/* As a window does, with now and then a few peer rows between two reads. */
void
test_summary_after_every_row(void)
{
	const size_t count = 400;

	for (int trial = 0; trial < ORDERS * WEIGHT_KINDS; trial++)
	{
		Order order = trial % ORDERS;
		Weights weights = trial / ORDERS;
		Model model = {0};
		GkStream stream;

		DESCRIBE("window: %s order, %s weights", order_names[order],
				 weight_names[weights]);
		gk_stream_init(&stream, host_arena, trial % 3 ? KEY_TYPE : BLOB_TYPE,
					   0.07, trial % 2 ? random_tails() : GK_NO_TAILS, 0,
					   GK_LOSSLESS);
		for (size_t i = 0; i < count; i++)
		{
			feed(&stream, &model, input_value(order, i, count),
				 input_weight(weights, i, count));
			if (random_below(8) == 0)
				continue;
			check_stream(&model, gk_stream_absorb(&stream));
			host_reset(GK_SCRATCH);
		}
		CHECK(trial % 2 || gk_stream_absorb(&stream)->count < count * 3 / 4);
		model_clear(&model);
	}
}

void
test_few_values_are_exact(void)
{
	for (int blobs = 0; blobs < 2; blobs++)
	{
		Model model = {0};
		GkStream stream;
		const GkSummary *summary;

		gk_stream_init(&stream, host_arena, blobs ? BLOB_TYPE : KEY_TYPE, 0.2,
					   GK_NO_TAILS, 1000, GK_LOSSLESS);
		for (int i = 0; i < 100000; i++)
			feed(&stream, &model, i * 7 % 1000, input_weight(INTEGRAL, 0, 1));

		summary = gk_stream_summary(&stream);
		CHECK(summary->count == 1000 && gk_error(summary) == 0);
		model_check(&model, summary);
		model_clear(&model);
	}
}

/* With values 0 to 19 equally often, k/20 is reached just at value k - 1. */
void
test_equal_weights(void)
{
	static const double weights[] = {0.1, 1.0 / 3, 0.0007, 1e-200, 1e200, 1e17};

	for (size_t w = 0; w < LENGTH(weights); w++)
		for (int rows = 20; rows <= 2000000; rows *= 10)
		{
			GkStream stream;
			const GkSummary *summary;

			DESCRIBE("%d rows of weight %g", rows, weights[w]);
			gk_stream_init(&stream, host_arena, KEY_TYPE, 0, GK_NO_TAILS, 0,
						   GK_LOSSLESS);
			for (int i = 0; i < rows; i++)
				gk_stream_add(&stream, i * 7 % 20, weights[w]);

			summary = gk_stream_summary(&stream);
			for (int k = 1; k < 20; k++)
			{
				CHECK(lower_quantile(summary, k / 20.0).key == k - 1);
				CHECK(lower_quantile(summary, k / 20.0 + 1e-10).key == k);
			}
		}
}

/* Half of the least double is 0, but it must still count in full. */
void
test_least_weight(void)
{
	GkStream stream;

	gk_stream_init(&stream, host_arena, KEY_TYPE, 0, GK_NO_TAILS, 0,
				   GK_LOSSLESS);
	gk_stream_add(&stream, 1, DBL_TRUE_MIN);
	gk_stream_add(&stream, 2, 1);
	CHECK(lower_quantile(gk_stream_summary(&stream), DBL_TRUE_MIN).key == 1);
	CHECK(lower_quantile(gk_stream_summary(&stream), 2 * DBL_TRUE_MIN).key ==
		  2);
}

void
test_least_error(void)
{
	GkStream stream;

	gk_stream_init(&stream, host_arena, KEY_TYPE, 0.5, GK_NO_TAILS, 0,
				   GK_LOSSLESS);
	gk_stream_add(&stream, 1, 1e-200);
	gk_stream_add(&stream, 2, 1e-200);
	gk_stream_add(&stream, 3, 1e200);
	CHECK(finish(&stream)->count == 2 && gk_error(finish(&stream)) > 0);
}

/*
 * test_pile.c
 *	  Piles and selection against the exact model.
 */
#include "tests.h"

#include "core/read/reading.h"

static void
start_piling(GkStream *stream, const GkType *type, double eps)
{
	gk_stream_init(stream, host_arena, type, eps, 0, GK_BY_SEGMENTS);
	gk_stream_allow_pile(stream);
}

/* By selection, and by sorting for many questions. */
static void
check_both_ways(Model *model, GkStream *stream)
{
	for (size_t questions = 1; questions <= 100; questions *= 100)
	{
		GkRanking ranking = gk_stream_ranking(stream, questions);

		model_check_stream(model, stream, &ranking);
		host_reset(GK_SCRATCH);
	}
}

/* Some trials have so few distinct values that they fold. */
void
test_piles(void)
{
	for (int trial = 0; trial < 2 * ORDERS * WEIGHT_KINDS; trial++)
	{
		size_t count = 1 + random_below(trial % 11 ? 6000 : 20000);
		size_t next_check = 1;
		Model model = {0};
		GkStream stream;

		DESCRIBE("pile %d", trial);
		start_piling(&stream, trial % 7 < 2 ? BLOB_TYPE : KEY_TYPE,
					 trial % 3 ? 0 : 0.001);
		for (size_t i = 0; i < count; i++)
		{
			int64_t value = input_value(trial / 2 % ORDERS, i, count);

			feed(&stream, &model, trial % 2 ? value % 150 : value,
				 input_weight(trial / 2 / ORDERS, i, count));
			if (model.count == next_check || model.count == count)
			{
				check_both_ways(&model, &stream);
				next_check += 1 + random_below(20 * next_check);
			}
		}
		gk_stream_flush(&stream);
		check_both_ways(&model, &stream);
		model_clear(&model);
		host_reset(host_arena);
	}
}

/* Each value comes so many times, in a row or in rounds. */
void
test_pile_memory(void)
{
	static const size_t repeats[] = {1, 4, 100, 10000};
	const size_t count = 1000000;

	for (size_t trial = 0; trial < 2 * LENGTH(repeats); trial++)
	{
		size_t distinct = count / repeats[trial / 2];
		size_t buffer = distinct < 10000 ? 40 * distinct : 200000;
		GkStream stream;
		GkRanking ranking;

		DESCRIBE("pile of %zu values, trial %zu", distinct, trial);
		start_piling(&stream, KEY_TYPE, 0);
		for (size_t i = 0; i < count; i++)
		{
			gk_stream_add(
				&stream,
				gk_double_to_key((double) (trial % 2 ? i % distinct
													 : i / repeats[trial / 2])),
				0.1);
			CHECK(host_bytes(host_arena) <=
				  sizeof(GkRow) *
					  ((distinct == count ? 1 : 2) * distinct + buffer));
		}

		/* The weight splits exactly in half, but for rounding. */
		ranking = gk_stream_ranking(&stream, 1);
		CHECK(2 * gk_key_to_double(gk_read(&ranking, GK_LOWER, 0.5).low.key) ==
			  (double) distinct - 2);
		CHECK(2 * gk_key_to_double(gk_read(&ranking, GK_UPPER, 0.5).low.key) ==
			  (double) distinct);
		CHECK(2 * gk_key_to_double(
					  gk_read(&ranking, GK_LOWER, 0.5 + 1e-9).low.key) ==
			  (double) distinct);
		host_reset(host_arena);
	}
}

/* Three rows of 0.1 for each of 0.3 split in half, though their sums drift. */
void
test_folded_ties(void)
{
	GkStream stream;

	start_piling(&stream, KEY_TYPE, 0);
	for (int i = 1; i <= 400000; i++)
	{
		gk_stream_add(&stream, i % 4 == 0, i % 4 == 0 ? 0.3 : 0.1);
		for (size_t questions = 1; i % 4096 == 4 && questions <= 100;
			 questions *= 100)
		{
			GkRanking ranking = gk_stream_ranking(&stream, questions);
			GkAnswer answer = gk_read(&ranking, GK_MID, 0.5);

			CHECK(answer.low.key == 0 && answer.high.key == 1);
		}
	}
}

/*
 * test_merge.c
 *	  Merges against the exact model.
 */
#include "tests.h"

#include <float.h>

#include "core/merge/merger.h"

#define MAX_LEAVES 40

/* A summary of one of many parts of an input, or of an unrelated input. */
static GkSummary *
make_leaf(const GkType *type, double eps, int trial, size_t part, Model *model)
{
	Order order = trial % 5 ? trial % ORDERS : (int) random_below(ORDERS);
	Weights weights = trial / ORDERS % WEIGHT_KINDS;
	size_t count = 1 + random_below(random_below(4) ? 200 : 1500);
	size_t whole = (size_t) MAX_LEAVES * 1500;
	GkStream stream;

	/* Trials are plain, have tails throughout, or mix the two. */
	bool has_tails = trial % 4 > 1 || (trial % 4 == 1 && random_below(8) > 0);

	gk_stream_init(&stream, host_arena, type, eps,
				   has_tails ? GK_FULL_TAILS : GK_NO_TAILS, 0, GK_LOSSLESS);
	for (size_t i = part * 1500; i < part * 1500 + count; i++)
		feed(&stream, model, input_value(order, i, whole),
			 input_weight(weights, i, whole));
	return finish(&stream);
}

static double
random_eps(int trial)
{
	static const double epsilons[] = {0, 0.004, 0.02, 0.3};

	return epsilons[trial % 7 ? trial % 9 % 4 : (int) random_below(4)];
}

/* Are a summary's gaps within the limit for tails that guarantee.md states? */
static bool
has_narrow_gaps(const GkSummary *summary)
{
	double total = gk_total_weight(summary);

	for (size_t i = 1; i < summary->count; i++)
	{
		double below = gk_least_weight(summary, i) / total;
		double above = 1 - gk_most_weight(summary, i) / total;
		double slack = 0x1p-47 * (double) (summary->roundings + 1);

		if (gk_most_weight(summary, i) / total - below >
			2 * summary->eps * (10 * fmin(below, above) + 0.0001) + slack)
			return false;
	}
	return true;
}

static bool
union_has_tails(const GkSummary *a, const GkSummary *b)
{
	return (gk_has_tails(a) || gk_has_tails(b)) && has_narrow_gaps(a) &&
		   has_narrow_gaps(b);
}

/* Merges two nodes picked at random until one is left, checking each. */
void
test_merge_trees(void)
{
	for (int trial = 0; trial < 2 * ORDERS * WEIGHT_KINDS; trial++)
	{
		const GkType *type = trial % 3 ? KEY_TYPE : BLOB_TYPE;
		size_t count = 2 + random_below(MAX_LEAVES - 1);
		GkSummary *nodes[MAX_LEAVES] = {0};
		Model models[MAX_LEAVES] = {0};

		DESCRIBE("merge tree %d", trial);
		for (size_t i = 0; i < count; i++)
			nodes[i] = make_leaf(type, random_eps(trial), trial, i, &models[i]);

		while (--count > 0)
		{
			size_t into = random_below(count);
			double eps;
			bool tails;

			CHECK(nodes[into] != NULL && nodes[count] != NULL);
			eps = fmax(nodes[into]->eps, nodes[count]->eps);
			tails = union_has_tails(nodes[into], nodes[count]);
			CHECK(gk_has_tails(gk_settle(
					  merge_collected(
						  (const GkSummary *[]){nodes[into], nodes[count]}, 2),
					  true)) == tails);
			nodes[into] = round_trip(gk_union(nodes[into], nodes[count]));
			model_add_all(&models[into], &models[count]);
			model_clear(&models[count]);
			CHECK(nodes[into]->eps == eps &&
				  gk_has_tails(nodes[into]) == tails);
			model_check(&models[into], nodes[into]);
		}
		model_check(&models[0], gk_compress(nodes[0], 0.35, 0));
		CHECK(gk_compress(nodes[0], 0.35, 0)->count <= nodes[0]->count);

		model_clear(&models[0]);
		host_reset(GK_SCRATCH);
		host_reset(host_arena);
	}
}

void
test_merger(void)
{
	for (int trial = 0; trial < ORDERS * WEIGHT_KINDS; trial++)
	{
		const GkType *type = trial % 3 ? KEY_TYPE : BLOB_TYPE;
		Model model = {0};
		GkMerger merger;

		DESCRIBE("merger %d", trial);
		gk_merger_init(&merger, host_arena, NULL, 0);
		for (size_t i = 0; i < MAX_LEAVES / 2; i++)
		{
			GkSummary *leaf =
				make_leaf(type, random_eps(trial), trial, i, &model);

			gk_merger_add(&merger, leaf);
			gk_summary_free(leaf);
			host_reset(GK_SCRATCH);
			model_check(&model, gk_merger_result(&merger, NULL));
		}
		model_clear(&model);
		host_reset(host_arena);
	}
}

/* Returns one of the three ways to merge inputs, before settling. */
static const GkSummary *
merge_somehow(const GkSummary **inputs, size_t count)
{
	GkQueue queue;

	if (random_below(3) == 0)
		return merge_collected(inputs, count);

	/* A queue that nothing has left is only a merger. */
	gk_queue_init(&queue, GK_SCRATCH);
	if (random_below(2) == 0)
		gk_queue_push(&queue, gk_prepare_input(round_trip(inputs[0])));
	for (size_t i = 0; i < count; i++)
	{
		gk_queue_push(&queue, gk_prepare_input(round_trip(inputs[i])));
		if (i == count / 2 && queue.length > i + 1)
			gk_queue_pop(&queue);
	}
	return gk_queue_result(&queue);
}

/*
 * Many exact plain summaries, with or without a tail summary and a plain one
 * that has wide gaps.  They are merged in random order, through partial
 * results.
 */
void
test_tails_in_any_order(void)
{
	for (int trial = 0; trial < ORDERS * WEIGHT_KINDS; trial++)
	{
		const GkSummary *inputs[200];
		size_t count = LENGTH(inputs);
		size_t tail = trial % 2 ? random_below(count) : count;
		size_t coarse =
			trial % 5 ? count : (tail + 1 + random_below(count - 1)) % count;
		const GkSummary *merged;
		Model model = {0};

		DESCRIBE("tails in any order %d", trial);
		for (size_t i = 0; i < count; i++)
		{
			size_t rows =
				i == tail || i == coarse ? 2000 : 1 + random_below(20);
			GkStream stream;

			gk_stream_init(
				&stream, host_arena, trial % 3 ? KEY_TYPE : BLOB_TYPE, 0.02,
				i == tail ? GK_FULL_TAILS : GK_NO_TAILS, 0, GK_LOSSLESS);
			for (size_t row = 0; row < rows; row++)
				feed(&stream, &model,
					 input_value(i == coarse ? RANDOM : trial % ORDERS,
								 20 * i + row, 6000),
					 input_weight(i == coarse ? UNIT : trial / ORDERS,
								  20 * i + row, 6000));
			inputs[i] = finish(&stream);
		}

		for (int partial = 0; partial < trial % 4; partial++)
		{
			size_t some = 1 + random_below(count);

			count -= some;
			merged = gk_settle(merge_somehow(inputs + count, some), false);
			inputs[count++] = round_trip(merged);
		}
		merged = round_trip(gk_settle(merge_somehow(inputs, count), true));

		model_check(&model, merged);
		if (trial % 2 == 0)
			CHECK(!gk_has_tails(merged) && (double) merged->count * 0.02 <= 8);
		else
			CHECK(gk_has_tails(merged) || trial % 5 == 0);
		model_clear(&model);
		host_reset(GK_SCRATCH);
		host_reset(host_arena);
	}
}

void
test_mixed_types(void)
{
	for (int trial = 0; trial < ORDERS * WEIGHT_KINDS; trial++)
	{
		Model model = {0};
		double eps = random_eps(trial);
		GkSummary *keys = make_leaf(KEY_TYPE, eps, trial, 0, &model);
		GkSummary *blobs;

		DESCRIBE("mixed types %d", trial);
		for (size_t i = 0; i < model.count; i++)
			model.rows[i].value = HOST_CAST(model.rows[i].value);
		blobs = make_leaf(BLOB_TYPE, eps, trial, 0, &model);
		model.may_be_inexact = eps > 0;
		model_check(&model, round_trip(gk_union(keys, blobs)));
		model_check(&model, round_trip(gk_union(blobs, keys)));
		model_clear(&model);
	}
}

/* Merges a row with itself until that fails.  Returns how often it worked. */
static int
doublings_until(GkFailure failure, double weight)
{
	static int doublings;
	jmp_buf catcher;

	doublings = 0;
	host_catcher = &catcher;
	switch (setjmp(catcher))
	{
		case 0:
		{
			GkStream stream;
			GkSummary *summary;

			gk_stream_init(&stream, host_arena, KEY_TYPE, 0, GK_NO_TAILS, 0,
						   GK_LOSSLESS);
			gk_stream_add(&stream, 1, weight);
			for (summary = finish(&stream); doublings < 100; doublings++)
				summary = round_trip(gk_union(summary, summary));
			doublings = -1;
			break;
		}
		case HOST_FAILED(GK_WEIGHT_OVERFLOW):
			CHECK(failure == GK_WEIGHT_OVERFLOW);
			break;
		default:
			CHECK(failure == GK_COUNT_OVERFLOW);
	}
	host_catcher = NULL;
	return doublings;
}

void
test_overflow(void)
{
	CHECK(doublings_until(GK_COUNT_OVERFLOW, 1) == 62);
	CHECK(doublings_until(GK_WEIGHT_OVERFLOW, DBL_MAX / 8) == 3);
}

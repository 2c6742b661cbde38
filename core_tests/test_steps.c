/*
 * test_steps.c
 *	  Merging many summaries at once, against the exact model and a merger.
 */
#include "tests.h"

#include <float.h>

#include "core/format/codec.h"
#include "core/merge/steps.h"

#define INPUTS 400
#define ROWS 60

/* What a trial slips in among its ordinary inputs. */
typedef enum Oddity
{
	NONE,
	OTHER_EPS,
	OTHER_TAILS,
	OTHER_TYPE,
	HUGE_WEIGHT,
	LARGE_INPUT,
	ODDITIES
} Oddity;

/* Returns input number part of a trial, and adds its rows to the model. */
static GkSummary *
make_input(int trial, size_t part, Model *model)
{
	Oddity oddity = part % 150 == 149 ? trial % ODDITIES : NONE;
	Weights weights = trial / ORDERS % WEIGHT_KINDS;
	size_t count = oddity == LARGE_INPUT ? 3000 : 1 + random_below(ROWS);
	double eps = oddity == OTHER_EPS ? (part < 200 ? 0.03 : 0.06) : 0.05;
	GkStream stream;

	gk_stream_init(&stream, host_arena,
				   oddity == OTHER_TYPE ? BLOB_TYPE : KEY_TYPE, eps,
				   (trial % 5 > 1) != (oddity == OTHER_TAILS) ? GK_FULL_TAILS
															  : GK_NO_TAILS,
				   0, GK_LOSSLESS);
	for (size_t i = 0; i < count; i++)
	{
		size_t row = part * ROWS + i % ROWS;
		size_t whole = (size_t) INPUTS * ROWS;
		int64_t value = input_value(trial % ORDERS, row, whole);

		feed(&stream, model,
			 trial % ODDITIES == OTHER_TYPE ? HOST_CAST(value) : value,
			 input_weight(weights, row, whole) *
				 (oddity == HUGE_WEIGHT ? 1e14 : 1));
	}
	return finish(&stream);
}

void
test_tallied_merges(void)
{
	int tallied = 0;

	for (int trial = 0; trial < ORDERS * WEIGHT_KINDS; trial++)
	{
		size_t entries = 0; /* of the result so far, and of the batch */
		Model model = {0};
		GkCollector collector;
		GkMerger stack;
		const GkSummary *got;
		const GkSummary *usual;

		DESCRIBE("tallied merge %d", trial);
		gk_collector_init(&collector, host_arena, NULL);
		gk_merger_init(&stack, host_arena, NULL, 0);
		for (size_t part = 0; part < INPUTS; part++)
		{
			const GkSummary *input = make_input(trial, part, &model);

			collect(&collector, input);
			gk_merger_add(&stack, gk_prepare_input(round_trip(input)));
			entries += input->count;
			if (random_below(30) > 0 && part < INPUTS - 1)
				continue;

			/* A step that was tallied has taken no room in the draft. */
			got = gk_collector_result(&collector);
			tallied += got->capacity < entries / 2;
			entries = got->count;
			if (random_below(4) == 0)
				model_check(&model, got);
			gk_collector_flush(&collector);
		}

		got = gk_collector_result(&collector);
		usual = gk_merger_result(&stack, NULL);
		model_check(&model, round_trip(got));
		CHECK(got->eps == usual->eps && got->type == usual->type);
		CHECK(got->streams == usual->streams &&
			  gk_has_tails(got) == gk_has_tails(usual));
		CHECK(got->has_tail_input == usual->has_tail_input);
		CHECK((got->roundings == 0) == (usual->roundings == 0));
		model_clear(&model);
		host_reset(GK_SCRATCH);
		host_reset(host_arena);
	}
	CHECK(tallied > ORDERS * WEIGHT_KINDS);
}

/*
 * Returns a summary of count rows of one weight.  Their values are multiples of
 * stride, and below range.
 */
static GkSummary *
make_random(double eps, size_t count, uint64_t range, int stride, double weight)
{
	GkStream stream;

	gk_stream_init(&stream, GK_SCRATCH, KEY_TYPE, eps, GK_FULL_TAILS, 0,
				   GK_LOSSLESS);
	for (size_t i = 0; i < count; i++)
		feed(&stream, NULL, (int64_t) random_below(range) / stride * stride,
			 weight);
	return round_trip(gk_compress_final(gk_stream_summary(&stream), 0));
}

/* The result is about as small as a merger's. */
void
test_tallied_sizes(void)
{
	static const GkSummary *inputs[2000];
	GkMerger stack;

	gk_merger_init(&stack, host_arena, NULL, 0);
	for (size_t i = 1; i <= LENGTH(inputs); i++)
	{
		inputs[i - 1] = make_random(0.02, 200, 1000000000, 1, 1);
		gk_merger_add(&stack, inputs[i - 1]);
		if (i <= 70 || i % 500 == 0)
			CHECK(merge_collected(inputs, i)->count <=
				  gk_merger_result(&stack, NULL)->count * 11 / 10);
	}
}

/*
 * Would count inputs of 100 rows be tallied into one more?  Their values are
 * below range, but each input's are shift higher than those of the one before.
 */
static bool
would_tally(size_t count, uint64_t range, int64_t shift)
{
	const GkSummary *inputs[101];

	for (size_t i = 0; i <= count; i++)
	{
		GkSummary *input = make_random(0.01, 100, range, 1, 1);

		for (size_t j = 0; j < input->count; j++)
			input->entries[j].value.key += (int64_t) i * shift;
		inputs[i] = input;
	}
	return gk_steps_are_faster(inputs[0], inputs + 1, count);
}

/* Steps are for long merges of many values, and for values that ascend. */
void
test_when_to_tally(void)
{
	const int64_t many = 1000000000;

	CHECK(!would_tally(23, many, 0) && would_tally(24, many, 0));
	CHECK(!would_tally(100, 5, 0));
	CHECK(!would_tally(8, many, many) && would_tally(9, many, many));
}

/* Returns the stored bytes of a merge of inputs, within a budget. */
static GkBytes
merged_within(size_t budget, const GkSummary *const *inputs, size_t count,
			  uint64_t *file_size)
{
	GkSpillSpace *spill = host_spill_space(budget);
	GkCollector collector;
	GkBytes bytes;

	gk_collector_init(&collector, host_arena, spill);
	for (size_t i = 0; i < count; i++)
		collect(&collector, inputs[i]);
	bytes = gk_encode(gk_settle(gk_collector_result(&collector), true));
	*file_size = host_file_size(spill);

	gk_collector_clear(&collector);
	CHECK(spill->used == 0 && gk_collector_result(&collector) == NULL);
	return bytes;
}

/* At an eps of 0, the result grows too large to be merged with each batch. */
void
test_budget_changes_no_merge(void)
{
	static const GkSummary *inputs[1500];

	for (int trial = 0; trial < 2; trial++)
	{
		uint64_t small_file;
		uint64_t large_file;
		GkBytes small;
		GkBytes large;

		for (size_t i = 0; i < LENGTH(inputs); i++)
			inputs[i] = make_random(trial * 0.01, 200, INT64_MAX, 1, 0.1);
		small = merged_within(0, inputs, LENGTH(inputs), &small_file);
		large = merged_within(SIZE_MAX, inputs, LENGTH(inputs), &large_file);
		CHECK(small_file > 0 && large_file == 0);
		CHECK(small.size == large.size &&
			  memcmp(small.data, large.data, small.size) == 0);
		CHECK(gk_host_unpack(small)->rows == 200 * LENGTH(inputs));
		host_reset(GK_SCRATCH);
		host_reset(host_arena);
	}
}

/*
 * A merge of up to 1/eps distinct values is exact, as is any at an eps of 0.
 * Most of the values come late, when they would fit into a gap.
 */
void
test_tallying_keeps_exactness(void)
{
	static const GkSummary *inputs[2000];

	for (int trial = 0; trial < 4; trial++)
	{
		const GkSummary *merged;

		for (size_t i = 0; i < LENGTH(inputs); i++)
			inputs[i] = make_random(trial % 2 ? 0 : 0.01, 5, 100,
									i < 1000 ? 3 : 1, trial < 2 ? 1 : 0.1);
		merged = merge_collected(inputs, LENGTH(inputs));
		CHECK(merged->count == 100 && gk_widest_gap(merged) == 0);
		host_reset(GK_SCRATCH);
	}
}

/* Returns the error from tallying 20 inputs with these rows and weights. */
static int
error_of_tallying(uint64_t rows, double weight)
{
	static const GkSummary *inputs[21];
	GkSummary *input = make_random(0.1, 20, 1000000, 1, weight);
	jmp_buf catcher;
	int error;

	input->rows = rows;
	inputs[0] = make_random(0.1, 2000, 1000000, 1, 1);
	for (size_t i = 1; i < LENGTH(inputs); i++)
		inputs[i] = input;

	host_catcher = &catcher;
	error = setjmp(catcher);
	if (error == 0)
		CHECK(gk_merge_steps(inputs[0], inputs + 1, LENGTH(inputs) - 1)
				  ->roundings > 20);
	host_catcher = NULL;
	return error;
}

/* Steps overflow as any merge does.  Integers past 2^53 count as rounded. */
void
test_overflow_of_steps(void)
{
	CHECK(error_of_tallying(GK_MAX_ROWS, 1) == HOST_FAILED(GK_COUNT_OVERFLOW));
	CHECK(error_of_tallying(20, DBL_MAX / 40) ==
		  HOST_FAILED(GK_WEIGHT_OVERFLOW));
	CHECK(error_of_tallying(20, 0x1p46 + 1) == 0);
}

/* The count of roundings is the longest chain, and not the number of steps. */
void
test_roundings_of_steps(void)
{
	const GkSummary *input = make_random(0, 1000, 10, 1, 0.1);
	const GkSummary *inputs[101];

	for (size_t i = 0; i < LENGTH(inputs); i++)
		inputs[i] = input;

	/* A subtraction, 100 steps in a tally, 10 tallies, and then the base. */
	CHECK(input->count == 10);
	CHECK(
		gk_merge_steps(inputs[0], inputs + 1, LENGTH(inputs) - 1)->roundings ==
		input->roundings + 1 + 99 + 9 + 1);
}

/*
 * Each pass over the steps checks for interrupts.  Rounded steps that ascend
 * take four: to make them, to list them, to insert them and to clamp them.
 */
void
test_steps_can_be_cancelled(void)
{
	const long rows = 1000;
	const long plenty = 1000000;
	const GkSummary *inputs[20];

	for (size_t i = 0; i < LENGTH(inputs); i++)
	{
		GkStream stream;

		gk_stream_init(&stream, host_arena, KEY_TYPE, 0, GK_NO_TAILS, 0,
					   GK_LOSSLESS);
		for (long row = 0; row < rows; row++)
			feed(&stream, NULL, (int64_t) i * rows + row, 0.1);
		inputs[i] = finish(&stream);
	}
	host_spares_interrupts = false;
	host_countdown = plenty;
	gk_merge_steps(inputs[0], inputs + 1, LENGTH(inputs) - 1);
	CHECK(plenty - host_countdown >= 4L * 19 * rows / GK_INTERRUPT_INTERVAL);
	host_countdown = 0;
}

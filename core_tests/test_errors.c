/*
 * test_errors.c
 *	  An error at any allocation, comparison or interrupt check loses nothing.
 *
 * Each operation is tried with its first such point failing, then its second,
 * and so on until it gets through.  An error must leave the state's contents as
 * they were, and in the end the state must agree with the model.
 */
#include "tests.h"

#include "core/codec.h"
#include "core/merge.h"

typedef struct Trial
{
	GkStream stream;
	GkMerger merger;
	const GkSummary *input;
	int64_t value;
	long errors;
} Trial;

static bool
fails_at(long point, void (*operation)(Trial *), Trial *trial)
{
	jmp_buf catcher;
	bool failed;

	host_catcher = &catcher;
	host_countdown = point;
	if (setjmp(catcher) == 0)
	{
		operation(trial);
		failed = false;
	}
	else
		failed = true;
	host_catcher = NULL;
	host_countdown = 0;
	return failed;
}

/*
 * Blobs are compared too often to fail every comparison, so past the first few
 * hundred points some are skipped.  Another run then fails every allocation.
 */
static void
persist(void (*operation)(Trial *), Trial *trial, void (*verify)(Trial *))
{
	bool skip = gk_has_blobs(trial->stream.type) && !host_spares_interrupts;

	for (long point = 1; fails_at(point, operation, trial);
		 point += 1 + (skip ? point / 300 : 0))
	{
		trial->errors++;
		host_reset(GK_SCRATCH);
		verify(trial);
	}
}

/* Runs go in threes: keys, blobs, and blobs with only allocations failing. */
static const GkType *
start_run(size_t run)
{
	host_spares_interrupts = run % 3 == 2;
	return run % 3 == 0 ? KEY_TYPE : BLOB_TYPE;
}

static void
add_row(Trial *trial)
{
	feed(&trial->stream, NULL, trial->value, 1.5);
}

static void
settle(Trial *trial)
{
	gk_stream_settle(&trial->stream);
}

static void
read_and_encode(Trial *trial)
{
	round_trip(gk_stream_read(&trial->stream));
}

static void
verify_stream(Trial *trial)
{
	if (trial->stream.summary != NULL)
		CHECK(gk_summary_fault(trial->stream.summary) == NULL);
}

void
test_errors_in_streams(void)
{
	static const Order orders[] = {RANDOM, DESCENDING, CLOSING_IN};
	const size_t count = 3500;

	for (size_t run = 0; run < 3 * LENGTH(orders); run++)
	{
		Trial trial = {0};
		Model model = {0};

		DESCRIBE("errors in stream %zu", run);
		gk_stream_init(&trial.stream, host_arena, start_run(run), 0.02, 0,
					   GK_BY_SEGMENTS);
		for (size_t i = 0; i < count; i++)
		{
			trial.value = input_value(orders[run / 3], i, count);
			persist(add_row, &trial, verify_stream);
			model_add(&model, trial.value, 1.5);
			if (i == 2200)
				persist(read_and_encode, &trial, verify_stream);
			if (i > count - 200)
				persist(settle, &trial, verify_stream);
		}
		CHECK(trial.errors > 100);
		model_check(&model, gk_stream_read(&trial.stream));
		model_clear(&model);
		host_reset(host_arena);
	}
}

static void
add_summary(Trial *trial)
{
	gk_merger_add(&trial->merger, trial->input);
}

static void
read_merger(Trial *trial)
{
	gk_union(gk_merger_read(&trial->merger), trial->input);
}

static void
verify_merger(Trial *trial)
{
	for (int level = 0; level < trial->merger.depth; level++)
		CHECK(gk_summary_fault(trial->merger.levels[level]) == NULL);
}

void
test_errors_in_merges(void)
{
	for (size_t run = 0; run < 3; run++)
	{
		Trial trial = {0};
		Model model = {0};

		gk_merger_init(&trial.merger, host_arena, 0);
		for (int input = 0; input < 30; input++)
		{
			gk_stream_init(&trial.stream, host_arena, start_run(run), 0.02, 0,
						   GK_BY_SEGMENTS);
			for (size_t i = 1 + random_below(input % 5 ? 10 : 300); i > 0; i--)
				feed(&trial.stream, &model, input_value(RANDOM, i, 1000), 2);
			trial.input = finish(&trial.stream);
			persist(add_summary, &trial, verify_merger);
			persist(read_merger, &trial, verify_merger);
		}
		CHECK(trial.errors > 100);
		model_check(&model, gk_merger_read(&trial.merger));
		model_clear(&model);
	}
}

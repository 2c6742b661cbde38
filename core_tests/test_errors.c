/*
 * test_errors.c
 *	  An error at any allocation, comparison or interrupt check loses nothing.
 *
 * Each operation is tried with its first such point failing, then its second,
 * and so on until it gets through.  An error must leave the state's contents as
 * they were, and in the end the state must agree with the model.
 */
#include "tests.h"

#include "core/format/codec.h"
#include "core/summary/merge.h"
#include "core/read/reading.h"

typedef struct Trial
{
	GkStream stream;
	GkMerger merger;
	GkRunningFrame running;
	SlidingPair sliding;
	QueuePair queue;
	Model input_rows;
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
select_median(Trial *trial)
{
	GkRanking ranking = gk_stream_ranking(&trial->stream, 1);

	gk_read(&ranking, GK_MID, 0.5);
}

static void
flush(Trial *trial)
{
	gk_stream_flush(&trial->stream);
}

/* The first half is folded, and the second is not. */
void
test_errors_in_piles(void)
{
	const size_t count = 10000;
	Trial trial = {0};
	Model model = {0};
	GkRanking ranking;

	gk_stream_init(&trial.stream, host_arena, start_run(0), 0, 0,
				   GK_BY_SEGMENTS);
	gk_stream_allow_pile(&trial.stream);
	for (size_t i = 0; i < count; i++)
	{
		trial.value = (int64_t) random_below(i < count / 2 ? 50 : 1000000);
		persist(add_row, &trial, verify_stream);
		model_add(&model, trial.value, 1.5);
	}
	CHECK(trial.errors > 100 && gk_stream_piled(&trial.stream) < count * 3 / 4);
	persist(select_median, &trial, verify_stream);
	persist(flush, &trial, verify_stream);
	ranking = gk_stream_ranking(&trial.stream, 1);
	model_check_stream(&model, &trial.stream, &ranking);
	model_clear(&model);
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

static void
read_running(Trial *trial)
{
	gk_running_ranking(&trial->running, &trial->stream, 1);
}

static void
slide_in(Trial *trial)
{
	sliding_add(&trial->sliding, trial->value, 1.5);
}

static void
slide_out(Trial *trial)
{
	sliding_remove(&trial->sliding);
}

static void
verify_sliding(Trial *trial)
{
	CHECK(trial->sliding.frame.tree.rows ==
		  trial->sliding.rows.count - trial->sliding.left);
}

void
test_errors_in_frames(void)
{
	for (size_t run = 0; run < 3; run++)
	{
		Trial trial = {0};
		Model model = {0};
		GkRanking ranking;

		gk_stream_init(&trial.stream, host_arena, start_run(run), 0.02, 0,
					   GK_BY_SEGMENTS);
		gk_running_init(&trial.running, &trial.stream);
		gk_sliding_init(&trial.sliding.frame, host_arena, trial.stream.type);
		for (size_t i = 0; i < 2500; i++)
		{
			trial.value = input_value(HEAVY_TIES, i, 2500);
			feed(&trial.stream, &model, trial.value, 1.5);
			persist(read_running, &trial, verify_stream);
			persist(slide_in, &trial, verify_sliding);
			if (i >= 600)
				persist(slide_out, &trial, verify_sliding);
		}
		CHECK(trial.errors > 100);
		sliding_check(&trial.sliding);
		ranking = gk_running_ranking(&trial.running, &trial.stream, 1);
		model_check_stream(&model, &trial.stream, &ranking);
		model_clear(&model);
		model_clear(&trial.sliding.rows);
	}
}

static void
push(Trial *trial)
{
	queue_push(&trial->queue, trial->input, &trial->input_rows);
}

static void
pop(Trial *trial)
{
	queue_pop(&trial->queue);
}

static void
forget(Trial *trial)
{
	gk_queue_forget(&trial->queue.queue);
}

static void
verify_queue(Trial *trial)
{
	const QueuePair *pair = &trial->queue;
	const GkSummary *summary = gk_queue_read(&pair->queue);

	CHECK((summary ? summary->rows : 0) ==
		  pair->rows.count - pair->starts[pair->popped]);
}

void
test_errors_in_queues(void)
{
	for (size_t run = 0; run < 3; run++)
	{
		Trial trial = {0};

		gk_queue_init(&trial.queue.queue, host_arena);
		for (int input = 0; input < 22; input++)
		{
			gk_stream_init(&trial.stream, host_arena, start_run(run), 0.05, 0,
						   GK_BY_SEGMENTS);
			for (size_t i = 1 + random_below(input % 5 ? 4 : 100); i > 0; i--)
				feed(&trial.stream, &trial.input_rows,
					 input_value(RANDOM, i, 1000), 2);
			trial.input = finish(&trial.stream);
			persist(push, &trial, verify_queue);
			model_clear(&trial.input_rows);
			if (input >= 8)
				persist(pop, &trial, verify_queue);
		}
		persist(forget, &trial, verify_queue);
		CHECK(trial.errors > 100);
		queue_check(&trial.queue);
		model_clear(&trial.queue.rows);
	}
}

/*
 * test_errors.c
 *	  An error at any allocation, comparison, interrupt check, read or write
 *	  loses nothing.
 *
 * Each operation is tried with its first such point failing, then its second,
 * and so on until it gets through.  An error must leave the state's contents as
 * they were, and in the end the state must agree with the model.
 */
#include "tests.h"

#include "core/format/codec.h"
#include "core/query/method.h"

typedef struct Trial
{
	GkStream stream;
	GkMerger merger;
	GkCollector collector;
	RunningGroup running;
	SlidingPair sliding;
	QueuePair queue;
	Model input_rows;
	const GkSummary *input;
	int64_t value;
	long errors;
} Trial;

static bool has_blobs; /* in this run */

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
	bool skip = has_blobs && !host_spares_interrupts;

	for (long point = 1; fails_at(point, operation, trial);
		 point += 1 + (skip ? point / 300 : 0))
	{
		trial->errors++;
		host_reset(GK_SCRATCH);
		verify(trial);
	}
}

/* Runs go in threes: keys, blobs, and blobs with interrupts spared. */
static const GkType *
start_run(size_t run)
{
	host_spares_interrupts = run % 3 == 2;
	has_blobs = run % 3 > 0;
	return has_blobs ? BLOB_TYPE : KEY_TYPE;
}

static void
add_row(Trial *trial)
{
	feed(&trial->stream, NULL, trial->value, 1.5);
}

static void
absorb(Trial *trial)
{
	gk_stream_absorb(&trial->stream);
}

static void
read_and_encode(Trial *trial)
{
	round_trip(gk_stream_summary(&trial->stream));
}

static void
verify_stream(Trial *trial)
{
	const GkSummary *summary =
		gk_spillable_load(trial->stream.pending.spill, trial->stream.flushed);

	CHECK(summary == NULL || gk_summary_validate(summary) == NULL);
}

void
test_errors_in_streams(void)
{
	static const Order orders[] = {RANDOM, DESCENDING, CLOSING_IN};
	const size_t count = 3500;

	for (size_t run = 0; run < 6 * LENGTH(orders); run++)
	{
		Trial trial = {0};
		Model model = {0};

		DESCRIBE("errors in stream %zu", run);
		gk_stream_init(&trial.stream, host_arena, start_run(run),
					   run % 2 ? 0.007 : 0.02, GK_NO_TAILS, 0, GK_LOSSLESS);
		if (run % 2)
			gk_stream_set_spill_space(&trial.stream, host_spill_space(0));
		for (size_t i = 0; i < count; i++)
		{
			trial.value = input_value(orders[run / 6], i, count);
			persist(add_row, &trial, verify_stream);
			model_add(&model, trial.value, 1.5);
			if (i == 2200)
				persist(read_and_encode, &trial, verify_stream);
			if (i > count - 200 && run % 2 == 0)
				persist(absorb, &trial, verify_stream);
		}
		CHECK(trial.errors > 100);
		model_check(&model, gk_stream_summary(&trial.stream));
		model_clear(&model);
		host_reset(host_arena);
	}
}

static void
add_to_group(Trial *trial)
{
	running_add(&trial->running, NULL, trial->value, 1.5);
}

static void
select_quartiles(Trial *trial)
{
	gk_select(&trial->running.exact.rows, 0,
			  &(GkQuantileList){GK_MID, (double[]){0.25, 0.5, 0.75}, 3});
}

static void
verify_exact(Trial *trial)
{
	const GkSpool *rows = &trial->running.exact.rows;
	GkQuantileList none = {0};

	if (trial->input_rows.count > 0 && trial->errors % 16 == 0)
		CHECK(gk_select(rows, 0, &none).total ==
			  1.5 * (double) trial->input_rows.count);
}

/* First come few values, which are deduplicated, and then too many. */
void
test_errors_in_exact_rows(void)
{
	static const uint64_t values[] = {20, 50, 1000000};

	for (size_t run = 0; run < 3; run++)
	{
		Trial trial = {.running.is_exact = true};
		size_t count = run == 0 ? 14400 : 3600; /* keys fill fewer pages */
		GkSpillSpace *spill = host_spill_space(20000);

		DESCRIBE("errors in exact rows %zu", run);
		gk_exact_init(&trial.running.exact, spill, start_run(run));
		for (size_t i = 0; i < count; i++)
		{
			trial.value = (int64_t) random_below(
				values[(i >= count / 6) + (i >= count * 7 / 10)]);
			persist(add_to_group, &trial, verify_exact);
			model_add(&trial.input_rows, trial.value, 1.5);
		}
		CHECK(trial.errors > 100 && host_file_size(spill) > 0 &&
			  gk_spool_rows(&trial.running.exact.rows) < count * 3 / 4);
		persist(select_quartiles, &trial, verify_exact);
		model_check_exact(&trial.input_rows, &trial.running.exact);
		model_clear(&trial.input_rows);
		host_reset(host_arena);
	}
}

static void
add_summary(Trial *trial)
{
	gk_merger_add(&trial->merger, trial->input);
}

/* An error can also come just after the summary has been added. */
void
test_errors_in_spilled_merges(void)
{
	for (size_t run = 0; run < 3; run++)
	{
		Trial trial = {0};
		Model model = {0};

		gk_merger_init(&trial.merger, host_arena, host_spill_space(0), 0);
		for (int input = 0; input < 30; input++)
		{
			const GkLevel *before = trial.merger.top;
			GkStream stream;

			gk_stream_init(&stream, host_arena, start_run(run), 0.005,
						   GK_NO_TAILS, 0, GK_LOSSLESS);
			for (size_t i = 1 + random_below(input % 3 ? 60 : 400); i > 0; i--)
				feed(&stream, &model, input_value(RANDOM, i, 1000), 2);
			trial.input = finish(&stream);
			for (long point = 1; trial.merger.top == before;
				 point += 1 + point / 200)
				trial.errors += fails_at(point, add_summary, &trial);
			model_check(&model, gk_merger_result(&trial.merger, NULL));
			host_reset(GK_SCRATCH);
		}
		CHECK(trial.errors > 100 && host_file_size(trial.merger.spill) > 0);
		model_clear(&model);
	}
}

static void
read_merger(Trial *trial)
{
	gk_union(gk_merger_result(&trial->merger, NULL), trial->input);
}

static void
verify_merger(Trial *trial)
{
	const GkSummary *summary = gk_merger_result(&trial->merger, NULL);

	CHECK(summary == NULL || gk_summary_validate(summary) == NULL);
}

void
test_errors_in_merges(void)
{
	for (size_t run = 0; run < 3; run++)
	{
		Trial trial = {0};
		Model model = {0};

		gk_merger_init(&trial.merger, host_arena, NULL, 0);
		for (int input = 0; input < 30; input++)
		{
			gk_stream_init(&trial.stream, host_arena, start_run(run), 0.02,
						   GK_NO_TAILS, 0, GK_LOSSLESS);
			for (size_t i = 1 + random_below(input % 5 ? 10 : 300); i > 0; i--)
				feed(&trial.stream, &model, input_value(RANDOM, i, 1000), 2);
			trial.input = finish(&trial.stream);
			persist(add_summary, &trial, verify_merger);
			persist(read_merger, &trial, verify_merger);
		}
		CHECK(trial.errors > 100);
		model_check(&model, gk_merger_result(&trial.merger, NULL));
		model_clear(&model);
	}
}

static void
collect_input(Trial *trial)
{
	collect(&trial->collector, trial->input);
}

static void
flush_collector(Trial *trial)
{
	gk_collector_flush(&trial->collector);
}

static void
read_collector(Trial *trial)
{
	gk_collector_result(&trial->collector);
}

/* Each input so far counts exactly once. */
static void
verify_collector(Trial *trial)
{
	const GkSummary *summary = gk_collector_result(&trial->collector);

	CHECK((summary ? summary->rows : 0) == trial->input_rows.count);
	CHECK(summary == NULL || gk_summary_validate(summary) == NULL);
}

/* Like persist(), for an operation with too many points to try each of them. */
static void
persist_sparsely(void (*operation)(Trial *), Trial *trial)
{
	for (long point = 1; fails_at(point, operation, trial);
		 point += 1 + point / 4)
	{
		trial->errors++;
		host_reset(GK_SCRATCH);
		verify_collector(trial);
	}
	host_reset(GK_SCRATCH);
}

/* Sets the trial's input to a new summary of count rows, and returns those. */
static Model
make_input(Trial *trial, const GkType *type, double eps, size_t count)
{
	Model rows = {0};

	gk_stream_init(&trial->stream, GK_SCRATCH, type, eps, GK_FULL_TAILS, 0,
				   GK_LOSSLESS);
	for (size_t i = 0; i < count; i++)
		feed(&trial->stream, &rows, (int64_t) random_below(INT64_MAX), 2);
	trial->input = finish(&trial->stream);
	return rows;
}

/* Batches of 25 inputs are tallied if they have no blobs. */
void
test_errors_in_collectors(void)
{
	for (size_t run = 0; run < 6; run++)
	{
		Trial trial = {0};
		GkSpillSpace *spill = run < 3 ? host_spill_space(0) : NULL;

		DESCRIBE("errors in collector %zu", run);
		gk_collector_init(&trial.collector, host_arena, spill);
		for (int input = 1; input <= 50; input++)
		{
			Model rows = make_input(&trial, start_run(run), 0.02,
									1 + random_below(run % 3 ? 40 : 100));

			persist(collect_input, &trial, verify_collector);
			model_add_all(&trial.input_rows, &rows);
			model_clear(&rows);
			if (input % 25 > 0)
				continue;
			persist_sparsely(read_collector, &trial);
			persist(flush_collector, &trial, verify_collector);
		}
		CHECK(trial.errors > 100 && (!spill || host_file_size(spill) > 0));
		model_check(&trial.input_rows, gk_collector_result(&trial.collector));
		model_clear(&trial.input_rows);
	}
}

/*
 * Here the batches fill up by themselves.  The result grows so large that the
 * last ones go onto the merger's stack.
 */
void
test_errors_in_large_collectors(void)
{
	Trial trial = {0};

	start_run(0);
	host_spares_interrupts = true;
	gk_collector_init(&trial.collector, host_arena, host_spill_space(0));
	for (int input = 0; input < 12; input++)
	{
		Model rows = make_input(&trial, KEY_TYPE, 0, input < 2 ? 20000 : 1000);

		persist_sparsely(collect_input, &trial);
		model_add_all(&trial.input_rows, &rows);
		model_clear(&rows);
		if (input % 3 == 1)
			persist_sparsely(flush_collector, &trial);
	}
	CHECK(gk_merger_cost(&trial.collector.merger) == 40000);
	model_check(&trial.input_rows, gk_collector_result(&trial.collector));
	model_clear(&trial.input_rows);
}

static void
read_running(Trial *trial)
{
	running_read(&trial->running);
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
		GkStream *stream = &trial.running.stream;

		gk_stream_init(stream, host_arena, start_run(run), 0.02, GK_NO_TAILS, 0,
					   GK_LOSSLESS);
		running_start(&trial.running, NULL);
		gk_sliding_init(&trial.sliding.frame, host_arena, host_arena,
						stream->pending.type);
		for (size_t i = 0; i < 2500; i++)
		{
			trial.value = input_value(HEAVY_TIES, i, 2500);
			feed(stream, &model, trial.value, 1.5);

			/* After an error the tree is built again, which takes a while. */
			if (i < 40 || i % 1024 < 3 || i % 1024 == 100)
				persist(read_running, &trial, verify_sliding);
			else
				read_running(&trial);
			persist(slide_in, &trial, verify_sliding);
			if (i >= 600)
				persist(slide_out, &trial, verify_sliding);
		}
		CHECK(trial.errors > 100);
		sliding_check(&trial.sliding);
		model_check_stream(&model, stream, running_cdf, &trial.running);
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
stop_holding(Trial *trial)
{
	gk_queue_stop_holding(&trial->queue.queue);
}

static void
verify_queue(Trial *trial)
{
	const QueuePair *pair = &trial->queue;
	const GkSummary *summary = gk_queue_result(&pair->queue);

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
			const GkType *type = start_run(run);

			/* The last run has keys among its blobs, which must be cast. */
			gk_stream_init(&trial.stream, host_arena,
						   run == 2 && input % 11 != 3 ? KEY_TYPE : type, 0.05,
						   GK_NO_TAILS, 0, GK_LOSSLESS);
			for (size_t i = 1 + random_below(input % 5 ? 4 : 100); i > 0; i--)
				feed(&trial.stream, &trial.input_rows,
					 HOST_CAST(input_value(RANDOM, i, 1000)), 2);
			trial.input = finish(&trial.stream);
			persist(push, &trial, verify_queue);
			model_clear(&trial.input_rows);
			if (input >= 8)
				persist(pop, &trial, verify_queue);
		}
		persist(stop_holding, &trial, verify_queue);
		CHECK(trial.errors > 100);
		queue_check(&trial.queue);
		model_clear(&trial.queue.rows);
	}
}

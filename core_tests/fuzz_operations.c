/*
 * fuzz_operations.c
 *	  Any sequence of operations must agree with the exact model.
 *
 * The input is a program, run against one each of a stream with its running
 * frame, a merger, a sliding frame, a queue, and a group of exact rows.  The
 * exact rows, a twin of the stream and a collector have a tiny budget, and any
 * of their parts may fail.
 */
#include <stdio.h>
#include <stdlib.h>

#include "model_frame.h"

/* The model sorts all its rows for each check, so both are rationed. */
#define MAX_ROWS 3000
#define MAX_OPERATIONS 40

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* How many merges have tallied steps.  The script wants this above 0. */
static long tallied_merges;

typedef struct Machine
{
	GkBytes program;
	const GkType *type;
	RunningGroup running;
	GkStream twin;
	Model stream_model;
	GkMerger merger;
	Model merger_model;
	SlidingPair sliding;
	QueuePair queue;
	GkExactRows exact; /* has all that ever entered the sliding frame */
	GkSpillSpace *spill;
	long failing; /* which point of adding a row to those two fails, or 0 */
} Machine;

static unsigned
next_byte(Machine *machine)
{
	if (machine->program.size == 0)
		return 0;
	machine->program.size--;
	return *machine->program.data++;
}

static void
start_stream(Machine *machine)
{
	unsigned eps = next_byte(machine);

	model_clear(&machine->stream_model);
	gk_stream_init(&machine->running.stream, host_arena, machine->type,
				   eps * eps / 65536.0, random_tails(), 0, GK_LOSSLESS);
	machine->twin = machine->running.stream;
	gk_stream_set_spill_space(&machine->twin, machine->spill);
	running_start(&machine->running, NULL);
}

/* After a failure it tries again, as nothing may have been lost or added. */
static void
add_through_file(Machine *machine, bool to_exact, int64_t value, double weight)
{
	jmp_buf catcher;

	host_catcher = &catcher;
	host_countdown = machine->failing;
	if (setjmp(catcher) != 0)
		host_catcher = NULL;
	if (to_exact)
		feed_exact(&machine->exact, NULL, value, weight);
	else
		feed(&machine->twin, NULL, value, weight);
	host_catcher = NULL;
	host_countdown = 0;
}

static void
add_everywhere(Machine *machine, int64_t value, double weight)
{
	feed(&machine->running.stream, &machine->stream_model, value, weight);
	sliding_add(&machine->sliding, value, weight);
	add_through_file(machine, true, value, weight);
	add_through_file(machine, false, value, weight);
}

/* Any value, and a weight from the least double up to 2^970. */
static void
add_row(Machine *machine)
{
	unsigned scale = next_byte(machine);
	int64_t value = (int64_t) ((uint64_t) next_byte(machine) << scale % 57);
	double weight = 1 + next_byte(machine);

	if (scale >= 128)
		weight = ldexp(weight, 8 * (int) next_byte(machine) - 1074);
	add_everywhere(machine, value, weight);
}

static void
add_rows(Machine *machine)
{
	unsigned kind = next_byte(machine);
	size_t count = 1 + (size_t) next_byte(machine) * (kind >= 192 ? 6 : 1);

	for (size_t i = 0; i < count; i++)
		add_everywhere(machine, input_value(kind % ORDERS, i, count),
					   input_weight(kind / ORDERS % WEIGHT_KINDS, i, count));
}

static void
merge_stream(Machine *machine)
{
	const GkSummary *summary = round_trip(finish(&machine->running.stream));

	queue_push(&machine->queue, summary, &machine->stream_model);
	gk_merger_add(&machine->merger, summary);
	model_add_all(&machine->merger_model, &machine->stream_model);
	model_check(&machine->merger_model,
				gk_merger_result(&machine->merger, NULL));
	start_stream(machine);
}

/*
 * Collects an input, and then flushes if asked to.  After a failure it goes on
 * from where it was, as nothing may have been lost or added.
 */
static void
collect_despite_failure(const Machine *machine, GkCollector *collector,
						const GkSummary *input, bool flushes)
{
	volatile bool is_collected = false;
	jmp_buf catcher;

	host_catcher = &catcher;
	host_countdown = machine->failing * (flushes ? machine->failing : 1);
	if (setjmp(catcher) != 0)
		host_catcher = NULL;
	if (!is_collected)
		collect(collector, input);
	is_collected = true;
	if (flushes)
		gk_collector_flush(collector);
	host_catcher = NULL;
	host_countdown = 0;
}

/* Collects many summaries of a few rows each, after the merger's result. */
static void
merge_many(Machine *machine)
{
	unsigned kind = next_byte(machine);
	size_t count = 4 * (size_t) next_byte(machine) + 1;
	size_t each = 1 + next_byte(machine) % 32;
	size_t batch = 1 + next_byte(machine); /* inputs between early flushes */
	const GkSummary *merged = gk_merger_result(&machine->merger, NULL);
	size_t entries = 0; /* of the inputs since the last flush */
	GkCollector collector;
	GkStream part;

	gk_collector_init(&collector, host_arena, machine->spill);
	if (merged != NULL)
		collect(&collector, merged);
	for (size_t i = 0; i < count; i++)
	{
		if (i % each == 0)
		{
			gk_stream_init(&part, GK_SCRATCH, machine->type, machine->twin.eps,
						   gk_same_tails(machine->twin.tails, GK_FULL_TAILS)
							   ? GK_FULL_TAILS
							   : GK_NO_TAILS,
						   0, GK_LOSSLESS);
		}
		feed(&part, &machine->merger_model,
			 input_value(kind % ORDERS, i, count),
			 input_weight(kind / ORDERS % WEIGHT_KINDS, i, count));
		if (i % each == each - 1 || i == count - 1)
		{
			const GkSummary *input = finish(&part);
			bool flushes = i / each % batch == batch - 1;

			collect_despite_failure(machine, &collector, input, flushes);
			entries = flushes ? 0 : entries + input->count;
		}
	}
	merged = gk_collector_result(&collector);
	tallied_merges += merged->capacity < entries / 2;
	merged = round_trip(gk_settle(merged, kind % 2));
	model_check(&machine->merger_model, merged);
	gk_collector_clear(&collector);

	gk_merger_init(&machine->merger, host_arena, NULL, 0);
	gk_merger_add(&machine->merger, merged);
}

/* Replaces the merger's contents with their union with themselves. */
static void
double_merger(Machine *machine)
{
	const GkSummary *summary = gk_merger_result(&machine->merger, NULL);
	double eps = fmax(summary->eps, next_byte(machine) / 256.0);

	summary = gk_union(summary, gk_compress(summary, eps, 0));
	model_add_all(&machine->merger_model, &machine->merger_model);
	model_check(&machine->merger_model, summary);

	gk_merger_init(&machine->merger, host_arena, NULL, 0);
	gk_merger_add(&machine->merger, round_trip(summary));
}

static void
slide(Machine *machine)
{
	for (unsigned count = next_byte(machine);
		 count > 0 && machine->sliding.frame.tree.rows > 0; count--)
		sliding_remove(&machine->sliding);
	sliding_check(&machine->sliding);

	if (machine->queue.queue.length > 2)
		queue_pop(&machine->queue);
	queue_check(&machine->queue);
}

static void
read_stream(Machine *machine)
{
	Model all = {0};

	model_check_stream(&machine->stream_model, &machine->running.stream,
					   next_byte(machine) % 2 ? running_cdf : NULL,
					   &machine->running);
	model_check(&machine->stream_model, gk_stream_summary(&machine->twin));
	model_add_all(&all, &machine->sliding.rows);
	model_check_exact(&all, &machine->exact);
	model_clear(&all);
}

static void
operate(Machine *machine)
{
	unsigned operation = next_byte(machine) % 11;
	Model *model = &machine->stream_model;

	if (operation == 0)
		add_rows(machine);
	else if (operation == 10)
		merge_many(machine);
	else if (operation == 1 && machine->merger_model.count > 0)
		double_merger(machine);
	else if (operation <= 3 || model->count == 0)
		add_row(machine);
	else if (operation == 4)
		model_check(model, gk_stream_summary(&machine->running.stream));
	else if (operation == 5)
		model_check(model, gk_stream_absorb(&machine->running.stream));
	else if (operation == 6)
		merge_stream(machine);
	else if (operation == 7)
		slide(machine);
	else if (operation == 8)
		read_stream(machine);
	else
	{
		gk_stream_flush(&machine->running.stream);
		model_check(model, gk_stream_flushed_summary(&machine->running.stream));
	}
}

static void
report(void)
{
	fprintf(stderr, "%ld tallied merges\n", tallied_merges);
}

int
LLVMFuzzerInitialize(int *argc, char ***argv)
{
	(void) argc;
	(void) argv;
	return atexit(report);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	Machine machine = {.program = {data, size}};
	unsigned seed = next_byte(&machine);

	random_seed(seed);
	machine.type = seed % 4 ? KEY_TYPE : BLOB_TYPE;
	gk_merger_init(&machine.merger, host_arena, NULL, 0);
	gk_sliding_init(&machine.sliding.frame, host_arena, host_arena,
					machine.type);
	gk_queue_init(&machine.queue.queue, host_arena);
	machine.spill = host_spill_space((size_t) next_byte(&machine) * 128);
	machine.failing = next_byte(&machine) % 32;
	gk_exact_init(&machine.exact, machine.spill, machine.type);
	start_stream(&machine);

	for (int i = 0; i < MAX_OPERATIONS && machine.program.size > 0; i++)
	{
		if (machine.stream_model.count + machine.merger_model.count < MAX_ROWS)
			operate(&machine);
		host_reset(GK_SCRATCH);
	}

	model_clear(&machine.stream_model);
	model_clear(&machine.merger_model);
	model_clear(&machine.sliding.rows);
	model_clear(&machine.queue.rows);
	host_reset(host_arena);
	return 0;
}

/*
 * main.c
 *	  Runs the property tests: all of them, or those named as arguments.
 */
#include "tests.h"

#define TEST(name) #name, test_##name

static const struct
{
	const char *name;
	void (*run)(void);
} tests[] = {
	{TEST(bands)},
	{TEST(sort)},
	{TEST(search)},
	{TEST(search_of_round_doubles)},
	{TEST(streams)},
	{TEST(summary_after_every_row)},
	{TEST(few_values_are_exact)},
	{TEST(equal_weights)},
	{TEST(least_weight)},
	{TEST(least_error)},
	{TEST(merge_trees)},
	{TEST(merger)},
	{TEST(mixed_types)},
	{TEST(overflow)},
	{TEST(compress_rules)},
	{TEST(size_bounds)},
	{TEST(stream_sizes)},
	{TEST(merged_sizes)},
	{TEST(tail_sizes)},
	{TEST(memory_is_flat)},
	{TEST(sliding_frames)},
	{TEST(huge_weight_leaves)},
	{TEST(frame_memory)},
	{TEST(compressed_frame)},
	{TEST(running_frames)},
	{TEST(queues)},
	{TEST(queue_memory)},
	{TEST(methods_on_repeats)},
	{TEST(lines_beat_steps)},
	{TEST(scaling)},
	{TEST(decay)},
	{TEST(distances)},
	{TEST(exact_rows)},
	{TEST(exact_rows_memory)},
	{TEST(summed_duplicates)},
	{TEST(many_targets)},
	{TEST(long_values)},
	{TEST(attached_rows)},
	{TEST(exact_rows_keep_to_budget)},
	{TEST(uneven_values_keep_to_budget)},
	{TEST(files_follow_values)},
	{TEST(files_change_no_summary)},
	{TEST(files_of_streams_are_flat)},
	{TEST(buckets)},
	{TEST(holes_after_buckets)},
	{TEST(narrow_heavy_bucket)},
	{TEST(errors_in_streams)},
	{TEST(errors_in_exact_rows)},
	{TEST(errors_in_spilled_merges)},
	{TEST(errors_in_merges)},
	{TEST(errors_in_frames)},
	{TEST(errors_in_queues)},
	{TEST(extents_waste_little)},
	{TEST(long_values_are_not_recopied)},
	{TEST(equal_keys_are_sorted_once)},
	{TEST(bad_luck_takes_no_stack)},
	{TEST(tallied_merges)},
	{TEST(tallied_sizes)},
	{TEST(when_to_tally)},
	{TEST(tallying_keeps_exactness)},
	{TEST(overflow_of_steps)},
	{TEST(roundings_of_steps)},
	{TEST(varints)},
	{TEST(widest_valid_gaps)},
	{TEST(steps_can_be_cancelled)},
	{TEST(tails_in_any_order)},
	{TEST(memory_at_small_eps)},
	{TEST(budget_changes_no_merge)},
	{TEST(errors_in_collectors)},
	{TEST(errors_in_large_collectors)},
};

int
main(int argc, char **argv)
{
	int passed = 0;

	for (size_t i = 0; i < LENGTH(tests); i++)
	{
		bool wanted = argc == 1;

		for (int arg = 1; arg < argc; arg++)
			wanted |= strcmp(argv[arg], tests[i].name) == 0;
		if (!wanted)
			continue;

		DESCRIBE("%s", tests[i].name);
		random_seed(i);
		host_padding = 0;
		tests[i].run();
		host_reset(GK_SCRATCH);
		host_reset(host_arena);
		printf("ok %s\n", tests[i].name);
		fflush(stdout);
		passed++;
	}
	printf("core: %d passed, 0 failed\n", passed);
	return passed == 0;
}

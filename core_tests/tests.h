/*
 * tests.h
 *	  The property tests.  Each aborts at the first check that fails.
 */
#ifndef TEST_TESTS_H
#define TEST_TESTS_H

#include <stdio.h>

#include "model_frame.h"

#define DESCRIBE(...) snprintf(host_context, sizeof(host_context), __VA_ARGS__)
#define LENGTH(array) (sizeof(array) / sizeof((array)[0]))

/* test_stream.c */
extern void test_streams(void);
extern void test_summary_after_every_row(void);
extern void test_few_values_are_exact(void);
extern void test_equal_weights(void);
extern void test_least_weight(void);
extern void test_least_error(void);

/* test_size.c */
extern void test_bands(void);
extern void test_compress_rules(void);
extern void test_size_bounds(void);
extern void test_stream_sizes(void);
extern void test_merged_sizes(void);
extern void test_tail_sizes(void);
extern void test_memory_at_small_eps(void);
extern void test_memory_is_flat(void);

/* test_merge.c */
extern void test_merge_trees(void);
extern void test_merger(void);
extern void test_tails_in_any_order(void);
extern void test_mixed_types(void);
extern void test_overflow(void);

/* test_steps.c */
extern void test_tallied_merges(void);
extern void test_tallied_sizes(void);
extern void test_when_to_tally(void);
extern void test_budget_changes_no_merge(void);
extern void test_tallying_keeps_exactness(void);
extern void test_overflow_of_steps(void);
extern void test_roundings_of_steps(void);
extern void test_steps_can_be_cancelled(void);

/* test_decode.c */
extern void test_varints(void);
extern void test_widest_valid_gaps(void);

/* test_batch.c */
extern void test_sort(void);
extern void test_search(void);
extern void test_search_of_round_doubles(void);

/* test_frame.c */
extern void test_sliding_frames(void);
extern void test_huge_weight_leaves(void);
extern void test_frame_memory(void);
extern void test_compressed_frame(void);
extern void test_running_frames(void);
extern void test_queues(void);
extern void test_queue_memory(void);

/* test_method.c */
extern void test_methods_on_repeats(void);
extern void test_lines_beat_steps(void);
extern void test_scaling(void);
extern void test_decay(void);
extern void test_distances(void);

/* test_exact.c */
extern void test_exact_rows(void);
extern void test_exact_rows_memory(void);
extern void test_summed_duplicates(void);
extern void test_many_targets(void);
extern void test_long_values(void);
extern void test_attached_rows(void);

/* test_budget.c */
extern void test_exact_rows_keep_to_budget(void);
extern void test_uneven_values_keep_to_budget(void);
extern void test_files_follow_values(void);
extern void test_extents_waste_little(void);
extern void test_files_change_no_summary(void);
extern void test_files_of_streams_are_flat(void);

/* test_work.c */
extern void test_long_values_are_not_recopied(void);
extern void test_equal_keys_are_sorted_once(void);
extern void test_bad_luck_takes_no_stack(void);

/* test_buckets.c */
extern void test_buckets(void);
extern void test_holes_after_buckets(void);
extern void test_narrow_heavy_bucket(void);

/* test_errors.c */
extern void test_errors_in_streams(void);
extern void test_errors_in_exact_rows(void);
extern void test_errors_in_spilled_merges(void);
extern void test_errors_in_merges(void);
extern void test_errors_in_collectors(void);
extern void test_errors_in_large_collectors(void);
extern void test_errors_in_frames(void);
extern void test_errors_in_queues(void);

#endif /* TEST_TESTS_H */

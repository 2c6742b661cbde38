/*
 * test_budget.c
 *	  What groups take of memory and of the file, and that neither changes them.
 */
#include "tests.h"

#include "core/format/codec.h"

#define BUDGET ((size_t) 1 << 20)
#define GROUPS 40

/* While the rows arrive and while they are searched, with ties or without. */
void
test_piles_keep_to_budget(void)
{
	static const size_t group_counts[] = {1, GROUPS};
	static GkPile piles[GROUPS];
	const size_t count = 600000;
	double phis[100];

	for (size_t i = 0; i < LENGTH(phis); i++)
		phis[i] = random_fraction();
	for (int trial = 0; trial < 12; trial++)
	{
		static const uint64_t values[] = {1000, 50000, UINT32_MAX};
		size_t groups = group_counts[trial % 2];
		GkStore *store = host_store(BUDGET);

		DESCRIBE("budget of piles %d", trial);
		host_peak = 0;
		for (size_t g = 0; g < groups; g++)
			gk_pile_init(&piles[g], store,
						 trial / 2 % 2 ? BLOB_TYPE : KEY_TYPE);
		for (size_t i = 0; i < count; i++)
			feed_pile(&piles[i % groups], NULL,
					  (int64_t) random_below(values[trial / 4]), 1);
		for (size_t g = 0; g < groups; g++)
		{
			GkQuestions questions = {GK_MID, phis, g % 2 ? 1 : LENGTH(phis)};

			gk_select(&piles[g].rows, 0, &questions);
			host_reset(GK_SCRATCH);
			gk_pile_free(&piles[g]);
		}
		CHECK(host_peak <= BUDGET + BUDGET / 8 + groups * 2 * GK_SMALL_PAGE);
		CHECK(store->budget->used == 0);
		CHECK((host_file_size(store) == 0) == (trial < 4 && groups == 1) ||
			  trial == 1);
		host_reset(host_arena);
	}
}

/* The long values are few among the rows, but lie together at the median. */
void
test_uneven_values_keep_to_budget(void)
{
	for (int ties = 0; ties < 2; ties++)
	{
		GkQuestions median = {GK_LOWER, &(double){0.5}, 1};
		GkRanking ranking;
		GkPile pile;

		host_peak = 0;
		gk_pile_init(&pile, host_store(BUDGET), BLOB_TYPE);
		for (int64_t i = 0; i < 400000; i++)
		{
			host_padding = i % 1000 == 0 ? 16000 : 0;
			feed_pile(&pile, NULL,
					  host_padding ? i / 1000
								   : (i % 2 * 2 - 1) * (ties ? 1000 : 1000 + i),
					  1);
		}
		ranking = gk_select(&pile.rows, 0, &median);
		CHECK(host_number(gk_read(&ranking, GK_LOWER, 0.5).low) == 399);
		CHECK(host_peak <= BUDGET + BUDGET / 4);
		host_reset(GK_SCRATCH);
		host_reset(host_arena);
	}
}

/* The groups' values do not fit in memory together, and each comes 300 times.
 */
void
test_files_follow_values(void)
{
	static GkPile piles[GROUPS];
	const size_t distinct = 300;
	GkStore *store = host_store(BUDGET / 8);

	for (size_t g = 0; g < GROUPS; g++)
		gk_pile_init(&piles[g], store, KEY_TYPE);
	for (size_t i = 0; i < 300 * distinct * GROUPS; i++)
		feed_pile(&piles[i % GROUPS], NULL, (int64_t) random_below(distinct),
				  1);
	CHECK(host_file_size(store) > 0 &&
		  host_file_size(store) < 15 * distinct * GROUPS * sizeof(GkRow));
}

/* Extents of any size take little more of the file than was asked for. */
void
test_extents_waste_little(void)
{
	for (uint64_t size = 1; size < UINT64_C(1) << 47; size += 1 + size / 50)
	{
		GkStore *store = host_store(0);
		GkExtent first = gk_store_claim(store, size);
		GkExtent second = gk_store_claim(store, size);

		DESCRIBE("extent of %llu bytes", (unsigned long long) size);
		CHECK(second.position - first.position >= size &&
			  second.position - first.position <= size + size / 8);
		gk_store_release(store, first);
		CHECK(gk_store_claim(store, size + size / 8 + 1).position !=
			  first.position);
		CHECK(gk_store_claim(store, size).position == first.position);
		host_reset(host_arena);
	}
}

static GkBytes
summary_at(GkStore *store, int trial, double *median)
{
	const size_t count = 40000;
	GkQuestions questions = {GK_MID, &(double){0.5}, 1};
	GkRanking ranking;
	GkStream stream;

	random_seed(trial);
	gk_stream_init(&stream, host_arena, trial % 3 ? KEY_TYPE : BLOB_TYPE,
				   trial % 4 ? 0.004 : 0.00005, 0, GK_BY_SEGMENTS);
	stream.tails = random_tails();
	stream.selects = trial % 2 == 0;
	if (store != NULL)
		gk_stream_use_store(&stream, store);
	for (size_t i = 0; i < count; i++)
		feed(&stream, NULL, input_value(trial % ORDERS, i, count),
			 input_weight(FRACTIONAL, i, count));

	ranking = gk_stream_ranking(&stream, &questions);
	*median = (double) host_number(gk_read(&ranking, GK_MID, 0.5).low);
	return gk_encode(gk_stream_read(&stream));
}

void
test_files_change_no_summary(void)
{
	for (int trial = 0; trial < 3 * ORDERS; trial++)
	{
		GkStore *store = host_store(random_below(30000));
		double medians[2];
		GkBytes wanted = summary_at(NULL, trial, &medians[0]);
		GkBytes got = summary_at(store, trial, &medians[1]);

		DESCRIBE("summary through a file %d", trial);
		CHECK(host_file_size(store) > 0 && medians[0] == medians[1]);
		CHECK(got.size == wanted.size &&
			  memcmp(got.data, wanted.data, got.size) == 0);
		host_reset(GK_SCRATCH);
		host_reset(host_arena);
	}
}

/* Four times the rows take no more file, and the memory is within the budget.
 */
void
test_files_of_streams_are_flat(void)
{
	static GkStream streams[GROUPS];
	const size_t count = 6000000;
	GkStore *store = host_store(BUDGET / 4);
	uint64_t early = 0;

	for (size_t g = 0; g < GROUPS; g++)
	{
		gk_stream_init(&streams[g], host_arena, KEY_TYPE, 0.01, 0,
					   GK_BY_SEGMENTS);
		gk_stream_use_store(&streams[g], store);
	}
	for (size_t i = 0; i < count; i++)
	{
		gk_stream_add(&streams[i % GROUPS], input_value(RANDOM, i, count), 1);
		CHECK(host_bytes(host_arena) <= BUDGET / 4 + GK_SMALL_PAGE * GROUPS);
		early = i == count / 4 ? host_file_size(store) : early;
	}
	CHECK(early > 0 && host_file_size(store) <= early + early / 10);
}

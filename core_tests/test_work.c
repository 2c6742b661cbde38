/*
 * test_work.c
 *	  Inputs on which a careless threshold or search would take far too long.
 *
 * Work is counted in bytes moved or in comparisons, never in time.
 */
#include "tests.h"

#include "core/merge/merger.h"

#define LONG_ROWS 200
#define SHORT_ROWS 200000

/* With the most padding, a number that is 1008 past a multiple of 1009. */
static int64_t
long_number(int64_t i)
{
	uint64_t zero = (uint64_t) INT64_MIN % 1009;

	return 1009 * (i + 1) + 1008 - (int64_t) zero;
}

/* Adds one row to whichever of the three is given. */
static void
add_to(GkExactRows *exact, GkStream *stream, GkMerger *merger, int64_t number)
{
	GkStream single;

	if (exact != NULL)
		feed_exact(exact, NULL, number, 1);
	else if (stream != NULL)
		feed(stream, NULL, number, 1);
	else
	{
		gk_stream_init(&single, GK_SCRATCH, BLOB_TYPE, 0, GK_NO_TAILS, 0,
					   GK_LOSSLESS);
		feed(&single, NULL, number, 1);
		gk_merger_add(merger, gk_stream_summary(&single));
	}
	host_reset(GK_SCRATCH);
}

/*
 * Short rows after a few long ones must not each pay for copying those: the
 * work for both is about the sum of the work for each alone.
 */
void
test_long_values_are_not_recopied(void)
{
	for (int kind = 0; kind < 3; kind++)
	{
		uint64_t traffic[2];

		for (int has_long = 0; has_long < 2; has_long++)
		{
			GkExactRows exact;
			GkStream stream;
			GkMerger merger;

			gk_exact_init(&exact, host_spill_space((size_t) 32 << 20),
						  BLOB_TYPE);
			gk_stream_init(&stream, host_arena, BLOB_TYPE, 0.0001, GK_NO_TAILS,
						   0, GK_LOSSLESS);
			gk_merger_init(&merger, host_arena, NULL, 0);
			host_traffic = 0;
			for (int64_t i = 0; i < LONG_ROWS + SHORT_ROWS; i++)
			{
				host_padding = has_long && i < LONG_ROWS ? 16000 : 0;
				add_to(kind == 0 ? &exact : NULL, kind == 1 ? &stream : NULL,
					   &merger,
					   i < LONG_ROWS ? long_number(i)
					   : kind == 2	 ? -(i % 150)
									 : 0);
			}
			traffic[has_long] = host_traffic;
			host_reset(host_arena);
		}
		DESCRIBE("kind %d: %llu bytes with long values, %llu without", kind,
				 (unsigned long long) traffic[1],
				 (unsigned long long) traffic[0]);
		CHECK(traffic[1] <= 2 * traffic[0] + 20 * (uint64_t) LONG_ROWS * 16000);
	}
}

static size_t comparisons;

static int
count_comparison(const GkType *type, const GkBlob *a, const GkBlob *b)
{
	comparisons++;
	return BLOB_TYPE->compare(type, a, b);
}

/* All rows but one share a key, so only a sort can tell them apart. */
void
test_equal_keys_are_sorted_once(void)
{
	static const double phis[] = {0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8};
	const GkType type = {.compare = count_comparison};
	const int64_t count = 4096;
	GkSpool rows;

	gk_spool_init(&rows, host_arena, NULL, &type);
	for (int64_t i = 0; i < count; i++)
	{
		GkInput input = gk_input(host_value(BLOB_TYPE, i * 1237 % count), 1);

		input.key = i > 0;
		gk_spool_add(&rows, input);
	}
	comparisons = 0;
	gk_select(&rows, 0, &(GkQuantileList){GK_LOWER, phis, LENGTH(phis)});
	CHECK(comparisons > (size_t) count && comparisons <= (size_t) count * 13);
}

/*
 * An adversary in the manner of McIlroy's: a value gets its rank only when it
 * is compared with another that has none, and is then the least still to come.
 * So every sample turns out to be the smallest rows, whatever its seed.
 */
#define UNLUCKY_ROWS 3000

static int ranks[UNLUCKY_ROWS];
static int ranks_given;
static uintptr_t deepest_frame;

static int
compare_unluckily(const GkType *type, const GkBlob *a, const GkBlob *b)
{
	int *first = &ranks[host_number((GkValue){0, a})];
	int *second = &ranks[host_number((GkValue){0, b})];
	uintptr_t frame = (uintptr_t) __builtin_frame_address(0);

	(void) type;
	deepest_frame = frame < deepest_frame ? frame : deepest_frame;
	if (*first == UNLUCKY_ROWS && *second == UNLUCKY_ROWS)
		*second = ranks_given++;
	return *first - *second;
}

void
test_bad_luck_takes_no_stack(void)
{
	const GkType type = {.compare = compare_unluckily};
	uintptr_t start = (uintptr_t) __builtin_frame_address(0);
	GkCdf cdf;
	GkSpool rows;

	gk_spool_init(&rows, host_arena, host_spill_space(0), &type);
	for (int i = 0; i < UNLUCKY_ROWS; i++)
	{
		GkInput input = gk_input(host_value(BLOB_TYPE, i), 1);

		input.key = 0;
		ranks[i] = UNLUCKY_ROWS;
		gk_spool_add(&rows, input);
	}
	deepest_frame = start;
	host_traffic = 0;
	cdf = gk_select(&rows, 0, &(GkQuantileList){GK_LOWER, &(double){1}, 1});

	CHECK(ranks[host_number(gk_find_quantile(&cdf, GK_LOWER, 1).low)] >=
		  ranks_given - 1);
	CHECK(host_traffic > 300 * gk_spool_bytes(&rows));
	CHECK(start - deepest_frame < (uintptr_t) 48 * 1024);
}

/*
 * test_size.c
 *	  Bands, and the sizes that compression achieves.
 */
#include "tests.h"

#include "core/format/codec.h"
#include "core/query/query.h"
#include "core/merge/pair.h"

/*
 * The paper's definition: an entry starts in band 0, and at each later time
 * that is a multiple of 2^band it moves up by one.
 */
void
test_bands(void)
{
	for (uint64_t born = 0; born < 300; born++)
	{
		int band = 0;

		CHECK(gk_band(born, born) == 0);
		for (uint64_t now = born + 1; now < 5000; now++)
		{
			band += now % (UINT64_C(1) << band) == 0;
			CHECK(gk_band(now, born) == band);
		}
	}
}

static void
fill(GkStream *stream, double eps, GkTails tails, Order order, Weights weights,
	 size_t count)
{
	gk_stream_init(stream, host_arena, KEY_TYPE, eps, tails, 0, GK_LOSSLESS);
	for (size_t i = 0; i < count; i++)
		gk_stream_add(stream, input_value(order, i, count),
					  input_weight(weights, i, count));
}

/* With integer weights, a clock that ticks once for each unit will do. */
static int
band_of(const GkSummary *summary, size_t i)
{
	return gk_band((uint64_t) gk_total_weight(summary),
				   (uint64_t) summary->entries[i].born);
}

/*
 * The paper's rule, word for word, deleting from the array as it goes.  Without
 * by_segments, it is the paper's simpler rule, which gives larger summaries.
 */
static void
compress_naively(GkSummary *summary, bool by_segments)
{
	GkEntry *entries = summary->entries;
	GkLimit limit =
		gk_limit(summary->tails, summary->eps, gk_total_weight(summary));

	for (size_t i = summary->count - 2; i > 0; i--)
	{
		size_t start = i;

		while (by_segments && start > 1 &&
			   band_of(summary, start - 1) < band_of(summary, i))
			start--;
		if (band_of(summary, i) > band_of(summary, i + 1) ||
			!gk_gap_fits(&limit, entries[start - 1].upto, entries[i + 1].below))
			continue;

		memmove(&entries[start], &entries[i + 1],
				(summary->count - i - 1) * sizeof(GkEntry));
		summary->count -= i + 1 - start;
		i = start;
	}
}

void
test_compress_rules(void)
{
	int disagreements = 0;

	for (int trial = 0; trial < 10 * ORDERS; trial++)
	{
		GkSummary *got;
		GkSummary *wanted;
		GkSummary *greedy;
		GkStream stream;

		fill(&stream, 0.01, trial / ORDERS % 2 ? GK_FULL_TAILS : GK_NO_TAILS,
			 trial % ORDERS, INTEGRAL, 5000 + random_below(20000));
		got = gk_summary_shallow_copy(GK_SCRATCH, gk_stream_summary(&stream));
		wanted = gk_summary_shallow_copy(GK_SCRATCH, got);
		greedy = gk_summary_shallow_copy(GK_SCRATCH, got);

		gk_compress_stream(got);
		compress_naively(wanted, true);
		compress_naively(greedy, false);
		CHECK(got->count == wanted->count);
		for (size_t i = 0; i < got->count; i++)
			CHECK(got->entries[i].value.key == wanted->entries[i].value.key);
		disagreements += greedy->count != wanted->count;
	}

	/* Otherwise these inputs could not tell the rules apart. */
	CHECK(disagreements > 0);
}

/* The paper's bound, with 2 for the constant.  No weight here is below 1. */
void
test_size_bounds(void)
{
	static const Weights kinds[] = {UNIT, INTEGRAL, HEAVY_TAILED, GEOMETRIC};
	const double eps = 0.01;

	for (Order order = 0; order < ORDERS; order++)
		for (size_t w = 0; w < LENGTH(kinds); w++)
		{
			GkStream stream;
			double levels;

			DESCRIBE("size: %s order, %s weights", order_names[order],
					 weight_names[kinds[w]]);
			fill(&stream, eps, GK_NO_TAILS, order, kinds[w], 200000);
			gk_stream_flush(&stream);
			levels =
				log2(eps * gk_total_weight(gk_stream_flushed_summary(&stream)));
			CHECK((double) gk_stream_flushed_summary(&stream)->count <=
				  2 / eps * levels);
		}
}

void
test_stream_sizes(void)
{
	GkStream stream;

	for (Order order = RANDOM; order <= CLOSING_IN; order++)
		for (Weights weights = UNIT; weights <= INTEGRAL; weights++)
		{
			DESCRIBE("size: %s order, %s weights", order_names[order],
					 weight_names[weights]);
			fill(&stream, 0.001, GK_NO_TAILS, order, weights, 4000000);
			gk_stream_flush(&stream);
			CHECK(gk_stream_flushed_summary(&stream)->count <=
				  (order == CLOSING_IN ? 10000 : 2000));
		}
}

/* The size of count summaries merged in groups of fan_in, level by level. */
static size_t
size_after_tree(const GkSummary **leaves, size_t count, size_t fan_in)
{
	const GkSummary **nodes =
		gk_host_alloc(GK_SCRATCH, count * sizeof(GkSummary *));

	memcpy(nodes, leaves, count * sizeof(GkSummary *));
	for (; count > 1; count /= fan_in)
		for (size_t group = 0; group < count / fan_in; group++)
			nodes[group] =
				round_trip(merge_collected(nodes + group * fan_in, fan_in));
	return nodes[0]->count;
}

/* With tails, each may be three times as large. */
void
test_merged_sizes(void)
{
	static const GkSummary *leaves[4096];

	for (size_t factor = 1; factor <= 3; factor += 2)
	{
		const GkSummary *chain;

		for (size_t i = 0; i < LENGTH(leaves); i++)
		{
			GkStream stream;

			fill(&stream, 0.01, factor > 1 ? GK_FULL_TAILS : GK_NO_TAILS,
				 RANDOM, INTEGRAL, 1000);
			leaves[i] = finish(&stream);
		}
		CHECK(size_after_tree(leaves, LENGTH(leaves), 2) <= 2000 * factor);
		CHECK(size_after_tree(leaves, LENGTH(leaves), 16) <= 1000 * factor);
		CHECK(size_after_tree(leaves, LENGTH(leaves), 4096) <= 400 * factor);

		chain = leaves[0];
		for (size_t i = 1; i < LENGTH(leaves); i++)
			chain = gk_union(chain, leaves[i]);
		CHECK(chain->count <= 400 * factor);
		host_reset(GK_SCRATCH);
		host_reset(host_arena);
	}
}

/* Tails cost a few times the entries, and those for one phi far less. */
void
test_tail_sizes(void)
{
	GkTails one = GK_NO_TAILS;
	GkStream stream;

	for (Order order = 0; order < ORDERS; order++)
	{
		DESCRIBE("size with tails: %s order", order_names[order]);
		fill(&stream, 0.01, GK_FULL_TAILS, order, INTEGRAL, 1000000);
		CHECK(finish(&stream)->count <= (order <= DESCENDING ? 500 : 1000));
		CHECK(order > DESCENDING || finish(&stream)->streams == 1);
	}

	/* Values that keep arriving in new places, with tails and without. */
	for (int trial = 0; trial < 6; trial++)
	{
		DESCRIBE("size after a long drift: %d", trial);
		fill(&stream, 0.01, trial % 2 ? GK_FULL_TAILS : GK_NO_TAILS,
			 RECOVERING + trial / 2, UNIT, trial % 2 ? 16000000 : 4000000);
		CHECK(finish(&stream)->count <= 1000);
	}

	gk_tails_cover(&one, 0.5);
	gk_tails_cover(&one, 0.9);
	gk_tails_cover(&one, 1);
	CHECK(gk_same_tails(one, GK_NO_TAILS));
	gk_tails_cover(&one, 0.999);
	fill(&stream, 0.01, one, RANDOM, INTEGRAL, 1000000);
	CHECK(finish(&stream)->count <= 300);
}

/* With its batch and its scratch memory, a large summary takes little more. */
void
test_memory_at_small_eps(void)
{
	GkStream stream;
	const GkSummary *summary;

	gk_stream_init(&stream, host_arena, KEY_TYPE, 0.0001, GK_FULL_TAILS, 0,
				   GK_LOSSLESS);
	host_peak = 0;
	for (size_t i = 0; i < 6000000; i++)
		gk_stream_add(&stream, (int64_t) random_below(INT64_MAX), 1);

	/* The rows end with a full batch. */
	while (gk_stream_pending(&stream) < (size_t) 1 << stream.batch_bits)
		gk_stream_add(&stream, (int64_t) random_below(INT64_MAX), 1);
	summary = gk_stream_summary(&stream);
	CHECK(summary->count < 100000);
	CHECK(host_peak < 8 * gk_summary_bytes(summary));
}

/* Dropped blobs are freed, and a flush leaves nothing in scratch memory. */
void
test_memory_is_flat(void)
{
	GkStream stream;
	size_t peaks[2] = {0};

	gk_stream_init(&stream, host_arena, BLOB_TYPE, 0.01, GK_NO_TAILS, 0,
				   GK_LOSSLESS);
	for (size_t i = 0; i < 1000000; i++)
	{
		size_t *peak = &peaks[i >= 100000];

		feed(&stream, NULL, input_value(RANDOM, i, 1000000), 1);
		if (host_bytes(host_arena) > *peak)
			*peak = host_bytes(host_arena);
	}
	CHECK(peaks[1] <= peaks[0] * 5 / 4);
	CHECK(host_bytes(GK_SCRATCH) == 0);
}

/*
 * sample.c
 *	  Selection among more rows than fit in memory.
 *
 * Sorting the rows in a file would write all of them at least once more.  But
 * only the rows near a target matter.  So this is selection by sampling, in the
 * manner of Floyd and Rivest.  A round takes three passes over its rows:
 *
 * 1. Take a random sample.  Its distinct values are the "splitters".
 * 2. Add up the weight on each splitter, and in each gap between two.
 * 3. Copy the rows of each gap that has a target to a "partition".  That is
 *    searched in memory if it fits, or else in another round.
 *
 * A target on a splitter is found in the second pass, so duplicates are never
 * copied.  The sample goes by rows and not by weight, so a gap has its share of
 * the rows however little they weigh.  Only the comparator is needed, so this
 * also works if all keys are equal.  If there are more targets than there can
 * be partitions, a partition takes a run of gaps, which makes this a sample
 * sort.
 *
 * The host seeds each sample, so no order of rows is unlucky every time.  A
 * round costs the bytes of its rows, and is expected to pass on a small
 * fraction of them, so the total work is linear.  Partitions wait in a list, so
 * even a long run of bad luck takes no stack.
 */
#include "core/select/target.h"

#include "core/hash.h"
#include "core/rows/search.h"

/*
 * Beyond this many rows a round is faster than loading them, as it stays in the
 * processor's cache.  Without this limit, queries take 1.6 times as long.
 */
#define MAX_LOADED_ROWS ((uint64_t) 1 << 18)

/* The fewest rows in a sample: with three, a round still halves its rows. */
#define MIN_SAMPLE 3

/* The most rows in a sample: a larger search index would leave the cache. */
#define MAX_SAMPLE 16384

/*
 * The memory for a splitter's tallies, index and partition, without its value.
 */
#define BYTES_PER_SPLITTER 256

/*
 * A sample is this many times as large as average gaps would need in order to
 * fit in memory.  A target's gap is then very unlikely to need another round.
 */
#define SAMPLE_MARGIN 16

/* The memory that gk_select_in_memory() takes for a row, besides the row. */
#define SELECT_BYTES (3 * sizeof(GkRow))

/* A partition that is being filled has pages of about this much in all. */
#define BYTES_PER_PARTITION (4 * GK_SMALL_PAGE)

/* In partition_of, this marks a slot whose rows are not copied. */
#define NO_PARTITION UINT32_MAX

/* The state of the first pass. */
typedef struct Sampler
{
	GkSample sample;
	uint64_t stride; /* one row is taken from each run of this many */
	uint64_t seed;
	uint64_t seen;
	uint64_t next; /* the number of the row to take */
} Sampler;

/* What the second pass has found in one slot. */
typedef struct Tally
{
	GkSum weight;
	uint64_t bytes; /* that gk_select_in_memory() would take for its rows */
} Tally;

/* The rows of a run of slots, and the targets among them. */
typedef struct Partition
{
	GkSlot first;
	GkSlot last;
	GkTargets targets;
	GkSpool rows;
	struct Partition *next; /* in the list of those still to be searched */
} Partition;

/* The state of the second and third passes. */
typedef struct Round
{
	const GkSpool *rows;
	GkValue *splitters; /* distinct, in ascending order */
	size_t splitter_count;
	GkSearchIndex *search;
	Tally *tallies; /* by slot */
	Partition *partitions;
	size_t partition_count;
	uint32_t *partition_of; /* by slot */
} Round;

/*
 * Returns the memory that selecting among count of these rows takes on average.
 */
static double
select_bytes(const GkSpool *rows, uint64_t count)
{
	return (double) count *
		   ((double) gk_spool_bytes(rows) / (double) gk_spool_rows(rows) +
			SELECT_BYTES);
}

/*
 * Should these rows be loaded and searched in memory, rather than sampled?
 * That depends on their size, and on the scratch memory that their budget has
 * left.
 */
bool
gk_fits_in_memory(const GkSpool *rows)
{
	uint64_t count = gk_spool_rows(rows);

	return count <= MIN_SAMPLE || (count <= MAX_LOADED_ROWS &&
								   select_bytes(rows, count) <=
									   (double) gk_scratch_limit(rows->spill));
}

/*
 * Returns how many rows to sample for this many targets.  It is no more than is
 * needed, since each doubling can cost every row another comparison.
 */
static uint64_t
sample_count(const GkSpool *rows, size_t targets)
{
	double work = (double) gk_scratch_limit(rows->spill);
	double loaded = fmin(work, select_bytes(rows, MAX_LOADED_ROWS));
	double enough = SAMPLE_MARGIN * (double) targets *
					select_bytes(rows, gk_spool_rows(rows)) / loaded;
	double most = work / 2 / (2 * select_bytes(rows, 1) + BYTES_PER_SPLITTER);

	return (uint64_t) fmax(fmin(fmin(enough, most), MAX_SAMPLE), MIN_SAMPLE);
}

/* Returns a random row number in the run that begins at start. */
static uint64_t
row_to_take(const Sampler *sampler, uint64_t start)
{
	return start + (gk_mix(start + sampler->seed) >> 8) % sampler->stride;
}

/* Adds up the weights of rows, and copies those that are picked. */
static void
sample_rows(void *arg, const GkRow *rows, size_t count)
{
	Sampler *sampler = arg;
	GkSpool *sample = &sampler->sample.rows;

	gk_add_weights(&sampler->sample.weights, sample->type, rows, count);
	while (sampler->next < sampler->seen + count)
	{
		gk_spool_add(sample, gk_row_input(&rows[sampler->next - sampler->seen],
										  gk_has_blobs(sample->type)));
		sampler->next = row_to_take(
			sampler, (sampler->next / sampler->stride + 1) * sampler->stride);
	}
	sampler->seen += count;
}

/*
 * The first pass over a spool that is not empty: returns its total weight, and
 * a sample in scratch memory that is large enough for this many targets.
 */
GkSample
gk_take_sample(const GkSpool *rows, size_t targets)
{
	Sampler sampler = {
		.stride = (gk_spool_rows(rows) - 1) / sample_count(rows, targets) + 1,
		.seed = gk_host_random_seed()};

	GK_ASSERT(gk_spool_rows(rows) > 0);

	sampler.next = row_to_take(&sampler, 0);
	gk_spool_init(&sampler.sample.rows, GK_SCRATCH, NULL, rows->type);
	gk_spool_scan(rows, sample_rows, &sampler);
	return sampler.sample;
}

/* Sets the round's splitters to the sample's distinct values. */
static void
choose_splitters(Round *round, GkLoadedRows sample)
{
	const GkType *type = round->rows->type;
	GkRow *sorted = gk_sort_rows(type, sample.rows, sample.count);
	GkValue *splitters =
		gk_host_alloc(GK_SCRATCH, sample.count * sizeof(GkValue));
	size_t count = 0;

	for (size_t i = 0; i < sample.count; i++)
	{
		GkValue value = gk_row_value(&sorted[i], gk_has_blobs(type));

		if (count == 0 || gk_compare(type, splitters[count - 1], value) < 0)
			splitters[count++] = value;
	}
	gk_host_free(sorted);
	round->splitters = splitters;
	round->splitter_count = count;
}

/* Scans the round's rows, with a search index on the splitters for visit. */
static void
scan_with_index(Round *round, GkVisitRows visit)
{
	round->search = gk_search_index_create(round->rows->type, round->splitters,
										   round->splitter_count,
										   gk_spool_rows(round->rows));
	gk_spool_scan(round->rows, visit, round);
	gk_search_index_free(round->search);
}

/* Returns the number of slots.  The last gap has two; see GkSlot. */
static size_t
slot_count(const Round *round)
{
	return 2 * round->splitter_count + 2;
}

/* Adds rows to the tallies of their slots.  This is a GkVisitRows. */
static void
tally_rows(void *arg, const GkRow *rows, size_t count)
{
	const Round *round = arg;
	bool has_blobs = gk_has_blobs(round->rows->type);
	GkSlot slots[GK_VISIT_ROWS];

	gk_find_slots(round->search, rows, count, slots);
	for (size_t i = 0; i < count; i++)
	{
		Tally *tally = &round->tallies[slots[i]];

		gk_sum_add(&tally->weight, gk_row_weight(&rows[i], has_blobs));
		tally->bytes +=
			SELECT_BYTES +
			(has_blobs ? gk_record_bytes(rows[i].blob->size) : sizeof(GkRow));
	}
}

/* The second pass: sets the weight and the bytes of each slot. */
static void
tally_slots(Round *round)
{
	Tally *twin;

	round->tallies =
		gk_alloc_zeros(GK_SCRATCH, slot_count(round) * sizeof(Tally));
	scan_with_index(round, tally_rows);

	twin = &round->tallies[slot_count(round) - 1];
	gk_sum_add(&twin[-1].weight, gk_sum_total(twin->weight));
	twin[-1].bytes += twin->bytes;
}

/*
 * Gives the targets on splitters their hits, and makes a partition of each gap
 * that has any of the others.
 */
static void
place_targets(Round *round, GkTargets targets)
{
	uint64_t bytes_left =
		gk_spool_bytes(round->rows) + SELECT_BYTES * gk_spool_rows(round->rows);
	GkSum sum = {targets.before, 0};

	for (GkSlot slot = 0; targets.count > 0; slot++)
	{
		const Tally *tally = &round->tallies[slot];
		GkTargets own = {targets.items, 0, gk_sum_total(sum)};
		GkHit hit = {0};

		if (tally->bytes == 0)
			continue;
		bytes_left -= tally->bytes;
		gk_sum_add(&sum, gk_sum_total(tally->weight));
		hit.upto = gk_sum_total(sum);
		if (slot % 2 == 1)
			hit.value = round->splitters[slot / 2];

		gk_hit_targets(&targets, hit, bytes_left == 0 ? targets.count : 0);
		own.count = (size_t) (targets.items - own.items);
		if (slot % 2 == 0 && own.count > 0)
			round->partitions[round->partition_count++] =
				(Partition){.first = slot, .last = slot, .targets = own};
	}
}

/*
 * Joins neighbouring partitions, and the slots between them, until no more than
 * most are left.
 */
static void
join_partitions(Round *round, size_t most)
{
	size_t run = (round->partition_count - 1) / most + 1;
	size_t count = 0;

	for (size_t i = 0; i < round->partition_count; i++)
	{
		Partition partition = round->partitions[i];
		Partition *joined = &round->partitions[i / run];

		if (i % run == 0)
			round->partitions[count++] = partition;
		joined->last = partition.last;
		joined->targets.count =
			(size_t) (partition.targets.items - joined->targets.items) +
			partition.targets.count;
	}
	round->partition_count = count;
}

/*
 * Keeps only the splitters at the ends of partitions, so that the third pass
 * has fewer to search.  Each partition is then a single gap, and partition_of
 * maps the new slots to partitions:
 *
 *     splitters        A     B     C     D     E     F     G
 *     partitions        [ 0 ]       [    1    ] [ 2 ]
 *     kept             A     B     C           E     F
 *     new slots      0 1  2  3  4  5     6     7  8  9  10
 *     partition_of   - -  0  -  -  -     1     -  2  -  -
 */
static void
map_partitions(Round *round)
{
	GkValue *splitters = round->splitters;
	size_t all = round->splitter_count;
	size_t kept = 0;
	size_t next = 0; /* the first splitter that has not been passed */

	round->partition_of =
		gk_host_alloc(GK_SCRATCH, slot_count(round) * sizeof(uint32_t));
	memset(round->partition_of, 0xFF, slot_count(round) * sizeof(uint32_t));
	for (uint32_t i = 0; i < round->partition_count; i++)
	{
		size_t after_low = round->partitions[i].first / 2;
		size_t high = round->partitions[i].last / 2;

		if (after_low > next)
			splitters[kept++] = splitters[after_low - 1];
		round->partition_of[2 * kept] = i;
		if (high < all)
			splitters[kept++] = splitters[high];
		next = high + 1;
	}
	round->partition_of[2 * kept + 1] = round->partition_of[2 * kept];
	round->splitter_count = kept;
}

/* Copies rows to their partitions, if they have one.  This is a GkVisitRows. */
static void
copy_rows(void *arg, const GkRow *rows, size_t count)
{
	const Round *round = arg;
	bool has_blobs = gk_has_blobs(round->rows->type);
	GkSlot slots[GK_VISIT_ROWS];

	gk_find_slots(round->search, rows, count, slots);
	for (size_t i = 0; i < count; i++)
	{
		uint32_t partition = round->partition_of[slots[i]];

		if (partition != NO_PARTITION)
			gk_spool_add(&round->partitions[partition].rows,
						 gk_row_input(&rows[i], has_blobs));
	}
}

/* The third pass: copies the rows of each partition to its spool. */
static void
fill_partitions(Round *round)
{
	join_partitions(
		round, gk_scratch_limit(round->rows->spill) / BYTES_PER_PARTITION + 2);
	for (size_t i = 0; i < round->partition_count; i++)
		gk_spool_init(&round->partitions[i].rows, GK_SCRATCH,
					  round->rows->spill, round->rows->type);

	map_partitions(round);
	scan_with_index(round, copy_rows);
	gk_host_free(round->partition_of);

	/* The searches need memory, so spilled partitions give up their pages. */
	for (size_t i = 0; i < round->partition_count; i++)
		if (!gk_spool_in_memory(&round->partitions[i].rows))
			gk_spool_spill(&round->partitions[i].rows);
}

/*
 * Runs the second and third passes, and frees the sample.  Adds the partitions
 * that still have to be searched to *list.
 */
static void
run_round(const GkSpool *rows, GkSpool *sample, GkTargets targets,
		  Partition **list)
{
	GkLoadedRows sampled = gk_spool_load(sample);
	size_t most =
		targets.count <= sampled.count ? targets.count : sampled.count + 1;
	Round round = {.rows = rows,
				   .partitions =
					   gk_host_alloc(GK_SCRATCH, most * sizeof(Partition))};

	choose_splitters(&round, sampled);
	tally_slots(&round);
	place_targets(&round, targets);
	if (round.partition_count > 0)
		fill_partitions(&round);
	for (size_t i = 0; i < round.partition_count; i++)
	{
		round.partitions[i].next = *list;
		*list = memcpy(gk_host_alloc(GK_SCRATCH, sizeof(Partition)),
					   &round.partitions[i], sizeof(Partition));
	}
	gk_host_free(round.partitions);
	gk_host_free(round.tallies);
	gk_host_free(round.splitters);
	gk_loaded_rows_free(sampled);
	gk_spool_free(sample);
}

/*
 * Sets the hit of each target among rows.  The caller must have set the
 * targets' weights, in ascending order and not lifted, and targets.before.  Any
 * blob in a hit is a copy in scratch memory.  sample has the rows from
 * gk_take_sample(), and is freed.
 */
void
gk_select_by_sampling(const GkSpool *rows, GkSpool *sample, GkTargets targets)
{
	Partition *list = NULL;

	run_round(rows, sample, targets, &list);
	while (list != NULL)
	{
		Partition partition = *list;

		gk_host_free(list);
		list = partition.next;
		if (gk_fits_in_memory(&partition.rows))
		{
			GkLoadedRows all = gk_spool_load(&partition.rows);

			gk_select_in_memory(rows->type, all.rows, all.count,
								partition.targets);
			gk_loaded_rows_free(all);
		}
		else
		{
			GkSample own =
				gk_take_sample(&partition.rows, partition.targets.count);

			run_round(&partition.rows, &own.rows, partition.targets, &list);
		}
		gk_spool_free(&partition.rows);
	}
}

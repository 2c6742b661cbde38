/*
 * radix.c
 *	  Selection among rows in memory, by radix.
 *
 * A pass adds up the weight by the leading bits of the keys, which tells in
 * which bucket a target is reached.  That bucket's rows are copied out and
 * treated in the same way, until a handful are left to sort.  Each pass takes
 * at least three bits off the range of the keys, whatever their order.  Sorting
 * all the rows instead takes 1.4 times as long.
 */
#include "core/select/target.h"

/* This few rows are sorted faster than another pass would split them. */
#define HANDFUL 12

/*
 * The bits of a key that a pass goes by: enough to limit the number of passes,
 * and few enough that the buckets stay in the L1 cache.
 */
#define MIN_BITS 3
#define MAX_BITS 10

/* For more targets than this, one sort is faster than a selection each. */
#define MAX_SELECTIONS 8

/*
 * Weights are added up in blocks of this many rows, so that no chain of
 * additions is longer than GK_SELECT_ROUNDINGS.
 */
#define BLOCK 8192

/* The rows among which a target is known to lie. */
typedef struct Candidates
{
	const GkRow *rows;
	size_t count;
	bool has_blobs;
	uint64_t least; /* the least key, as unsigned */
	uint64_t range; /* from there to the greatest key */
	double before;	/* the weight of the rows below them */
} Candidates;

/* The rows whose keys have the same leading bits. */
typedef struct Bucket
{
	double weight;
	double recent; /* in this block, and not yet in weight */
	size_t count;
} Bucket;

/* Returns the end of the block that begins at start.  Checks for interrupts. */
static inline size_t
block_end(size_t start, size_t count)
{
	gk_host_check_interrupts();
	return count - start > BLOCK ? start + BLOCK : count;
}

/* Adds the weights of rows to a total, and notes if any is not an integer. */
void
gk_add_weights(GkWeightTotal *weights, const GkType *type, const GkRow *rows,
			   size_t count)
{
	bool has_blobs = gk_has_blobs(type);
	bool integral = !weights->has_fractions;

	for (size_t i = 0; i < count;)
	{
		double sum = 0;

		for (size_t end = block_end(i, count); i < end; i++)
		{
			double weight = gk_row_weight(&rows[i], has_blobs);

			sum += weight;
			integral = integral && gk_is_integral(weight);
		}
		gk_sum_add(&weights->total, sum);
	}
	weights->has_fractions = !integral;
}

/* Returns the number of the bucket that a key falls in. */
static inline size_t
bucket_of(int64_t key, uint64_t least, int shift)
{
	return (size_t) (((uint64_t) key - least) >> shift);
}

/* Sets the weight and the number of rows of each of count buckets. */
static void
fill_buckets(Candidates from, int shift, Bucket *buckets, size_t count)
{
	memset(buckets, 0, count * sizeof(Bucket));
	for (size_t i = 0; i < from.count;)
	{
		for (size_t end = block_end(i, from.count); i < end; i++)
		{
			Bucket *bucket =
				&buckets[bucket_of(from.rows[i].key, from.least, shift)];

			bucket->recent += gk_row_weight(&from.rows[i], from.has_blobs);
			bucket->count++;
		}
		for (Bucket *bucket = buckets; bucket < buckets + count; bucket++)
		{
			bucket->weight += bucket->recent;
			bucket->recent = 0;
		}
	}
}

/*
 * Copies the rows of one bucket to to, which may be the candidates' own array.
 * It has no branch, and so needs room for one more row.
 */
static void
copy_bucket(Candidates from, int shift, size_t bucket, GkRow *to)
{
	for (size_t i = 0; i < from.count;)
		for (size_t end = block_end(i, from.count); i < end; i++)
		{
			GkRow row = from.rows[i];

			*to = row;
			to += bucket_of(row.key, from.least, shift) == bucket;
		}
}

/*
 * Narrows the candidates down to the bucket in which weight is reached.  They
 * are copied to *copy, which the first call allocates.
 */
static void
keep_bucket(Candidates *left, double weight, GkRow **copy)
{
	Bucket buckets[1 << MAX_BITS];
	int range_bits = gk_bit_length(left->range);
	int bits = gk_bit_length(left->count) - 2;
	int shift;
	size_t last;
	size_t chosen = 0;

	bits = bits < MIN_BITS ? MIN_BITS : bits > MAX_BITS ? MAX_BITS : bits;
	shift = range_bits > bits ? range_bits - bits : 0;
	last = (size_t) (left->range >> shift);
	fill_buckets(*left, shift, buckets, last + 1);

	/* This never stops at an empty bucket: the first and last have rows. */
	while (chosen < last && left->before + buckets[chosen].weight < weight)
		left->before += buckets[chosen++].weight;

	if (*copy == NULL)
		*copy = gk_host_alloc(GK_SCRATCH,
							  (buckets[chosen].count + 1) * sizeof(GkRow));
	copy_bucket(*left, shift, chosen, *copy);
	left->rows = *copy;
	left->count = buckets[chosen].count;
	left->range = gk_key_range(left->rows, left->count, &left->least);
}

/*
 * Sorts the candidates, and gives a hit to every target that they reach.  The
 * first "due" targets are known to lie among them, so the last row takes any of
 * those that rounding has left over.
 */
static void
sort_and_walk(const GkType *type, Candidates from, GkTargets *targets,
			  size_t due)
{
	const GkTarget *not_due = targets->items + due;
	GkRow *sorted = gk_sort_rows(type, from.rows, from.count);
	GkSum upto = {from.before, 0};
	GkHit hit = {0};

	for (size_t i = 0; i < from.count && targets->count > 0; i++)
	{
		gk_check_interrupts_at(i);
		gk_sum_add(&upto, gk_row_weight(&sorted[i], from.has_blobs));
		hit = (GkHit){gk_row_value(&sorted[i], from.has_blobs),
					  gk_sum_total(upto)};
		gk_hit_targets(targets, hit, 0);
	}
	if (targets->items < not_due)
		gk_hit_targets(targets, hit, (size_t) (not_due - targets->items));
	gk_host_free(sorted);
}

/*
 * Finds the first target, and any others that lie close to it.  Rows whose keys
 * are equal are thus sorted once, however many targets lie among them.
 */
static void
select_first(const GkType *type, Candidates left, GkTargets *targets)
{
	GkRow *copy = NULL;

	while (left.range > 0 && left.count > HANDFUL)
		keep_bucket(&left, targets->items->weight, &copy);
	sort_and_walk(type, left, targets, 1);
	if (copy != NULL)
		gk_host_free(copy);
}

/*
 * Sets the hit of each target, among one or more rows in any order.  The
 * targets must be set up as for gk_select_by_sampling().  The rows are not
 * changed, and the search takes up to three times their size in scratch memory.
 */
void
gk_select_in_memory(const GkType *type, const GkRow *rows, size_t count,
					GkTargets targets)
{
	Candidates all = {rows, count, gk_has_blobs(type),
					  .before = targets.before};

	GK_ASSERT(count > 0);

	all.range = gk_key_range(rows, count, &all.least);
	if (targets.count > MAX_SELECTIONS)
		sort_and_walk(type, all, &targets, targets.count);
	while (targets.count > 0)
		select_first(type, all, &targets);
}

/*
 * select.c
 *	  Finding a quantile among unsorted rows.
 *
 * A pass adds up the weight by the leading bits of the keys, which tells in
 * which bucket the target is reached.  That bucket's rows are copied out and
 * treated alike, until a handful are left.  Each round takes at least three
 * bits off the range of the keys, whatever their order.  Blobs are compared
 * only among the last few, or among rows of one key.
 */
#include "core/rows/pile.h"

#define HANDFUL 12
#define MIN_BITS 3
#define MAX_BITS 10

/* Summing in blocks keeps every chain of additions under MAX_ROUNDINGS. */
#define BLOCK 8192
#define MAX_ROUNDINGS 32768

/* The rows that are still in question. */
typedef struct Candidates
{
	GkChunk rows;
	bool has_blobs;
	size_t count;
	int64_t min;
	int64_t max;
	double before; /* the weight of the rows below them */
	double weight;
} Candidates;

typedef struct Bucket
{
	double weight;
	double recent; /* in this block, and not yet in weight */
	size_t count;
} Bucket;

static inline size_t
block_end(const GkChunk *chunk, size_t start)
{
	gk_host_check_interrupts();
	return chunk->count - start > BLOCK ? start + BLOCK : chunk->count;
}

/* Sets all but before.  Returns whether the weights are whole. */
static bool
survey(Candidates *all)
{
	int64_t min = INT64_MAX;
	int64_t max = INT64_MIN;
	bool has_blobs = all->has_blobs;
	bool whole = true;

	all->count = 0;
	all->weight = 0;
	for (const GkChunk *chunk = &all->rows; chunk; chunk = chunk->older)
	{
		for (size_t i = 0; i < chunk->count;)
		{
			double sum = 0;

			for (size_t end = block_end(chunk, i); i < end; i++)
			{
				GkRow row = chunk->rows[i];
				double weight = gk_row_weight(&row, has_blobs);

				min = row.key < min ? row.key : min;
				max = row.key > max ? row.key : max;
				sum += weight;
				whole = whole && gk_is_whole(weight);
			}
			all->weight += sum;
		}
		all->count += chunk->count;
	}
	all->min = min;
	all->max = max;
	return whole;
}

static inline size_t
bucket_of(int64_t key, int64_t min, int shift)
{
	return (size_t) (((uint64_t) key - (uint64_t) min) >> shift);
}

static void
fill_buckets(const Candidates *from, int shift, Bucket *buckets, size_t count)
{
	int64_t min = from->min;
	bool has_blobs = from->has_blobs;

	memset(buckets, 0, count * sizeof(Bucket));
	for (const GkChunk *chunk = &from->rows; chunk; chunk = chunk->older)
		for (size_t i = 0; i < chunk->count;)
		{
			for (size_t end = block_end(chunk, i); i < end; i++)
			{
				Bucket *bucket =
					&buckets[bucket_of(chunk->rows[i].key, min, shift)];

				bucket->recent += gk_row_weight(&chunk->rows[i], has_blobs);
				bucket->count++;
			}
			for (Bucket *bucket = buckets; bucket < buckets + count; bucket++)
			{
				bucket->weight += bucket->recent;
				bucket->recent = 0;
			}
		}
}

/* Without a branch, and so with room for one more row.  to may be the rows. */
static void
copy_bucket(const Candidates *from, int shift, size_t bucket, GkRow *to)
{
	int64_t min = from->min;

	for (const GkChunk *chunk = &from->rows; chunk; chunk = chunk->older)
		for (size_t i = 0; i < chunk->count;)
			for (size_t end = block_end(chunk, i); i < end; i++)
			{
				GkRow row = chunk->rows[i];

				*to = row;
				to += bucket_of(row.key, min, shift) == bucket;
			}
}

/* One round.  *copy is allocated in the first, and reused in the others. */
static void
narrow(Candidates *left, double weight, GkRow **copy)
{
	Bucket buckets[1 << MAX_BITS];
	int range_bits =
		gk_bit_length(((uint64_t) left->max - (uint64_t) left->min) | 1);
	int bits = gk_bit_length(left->count) - 2;
	int shift;
	size_t last;
	size_t chosen = 0;

	bits = bits < MIN_BITS ? MIN_BITS : bits > MAX_BITS ? MAX_BITS : bits;
	shift = range_bits > bits ? range_bits - bits : 0;
	last = bucket_of(left->max, left->min, shift);
	fill_buckets(left, shift, buckets, last + 1);

	/* The first and the last are not empty, and no empty one reaches more. */
	while (chosen < last && left->before + buckets[chosen].weight < weight)
		left->before += buckets[chosen++].weight;

	if (*copy == NULL)
		*copy = gk_host_alloc(GK_SCRATCH,
							  (buckets[chosen].count + 1) * sizeof(GkRow));
	copy_bucket(left, shift, chosen, *copy);
	left->rows = (GkChunk){NULL, *copy, buckets[chosen].count};
	survey(left);
}

/* For a few rows in one chunk, comparing all pairs beats mispredicting. */
static GkHit
pick(const Candidates *left, double weight)
{
	const GkRow *rows = left->rows.rows;
	GkHit hit = {{left->max, NULL}, left->before + left->weight};

	for (size_t i = 0; left->min < left->max && i < left->count; i++)
	{
		double upto = 0;
		bool is_better;

		for (size_t j = 0; j < left->count; j++)
			upto += rows[j].weight * (rows[j].key <= rows[i].key);
		upto += left->before;
		is_better = (upto >= weight) & (rows[i].key < hit.value.key);
		hit.value.key = is_better ? rows[i].key : hit.value.key;
		hit.upto = is_better ? upto : hit.upto;
	}
	return hit;
}

/* The same for rows with blobs, of which there may be many. */
static GkHit
pick_blob(const GkType *type, const Candidates *left, double weight)
{
	GkRow *rows = gk_sort_rows(type, left->rows.rows, left->count);
	GkHit hit = {.upto = left->before};
	size_t i = 0;

	do
	{
		hit.value = gk_row_value(&rows[i], true);
		hit.upto += gk_row_weight(&rows[i], true);
	} while (++i < left->count && hit.upto < weight);
	gk_host_free(rows);
	return hit;
}

static GkHit
select_row(const GkRanking *ranking, double target)
{
	Candidates left = *(const Candidates *) ranking->source;
	double weight = gk_target_weight(ranking->total, target);
	GkRow *copy = NULL;
	GkHit hit;

	while (left.rows.older != NULL ||
		   (left.min < left.max && left.count > HANDFUL))
		narrow(&left, weight, &copy);
	hit = left.has_blobs ? pick_blob(ranking->type, &left, weight)
						 : pick(&left, weight);
	if (copy != NULL)
		gk_host_free(copy);
	return hit;
}

/* There must be rows.  Their weights have been rounded so many times. */
GkRanking
gk_unsorted_ranking(const GkType *type, GkChunk rows, uint64_t roundings)
{
	Candidates *all = gk_host_alloc(GK_SCRATCH, sizeof(Candidates));

	*all = (Candidates){.rows = rows, .has_blobs = gk_has_blobs(type)};
	if (!survey(all) || all->weight >= GK_WHOLE_LIMIT)
		roundings += all->count < MAX_ROUNDINGS ? all->count : MAX_ROUNDINGS;
	if (!isfinite(all->weight))
		gk_host_fail(GK_WEIGHT_OVERFLOW);

	return (GkRanking){.find = select_row,
					   .source = all,
					   .type = type,
					   .total = all->weight,
					   .roundings = roundings,
					   .exact = true};
}

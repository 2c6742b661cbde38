/*
 * sort.c
 *	  Sorting rows: a radix sort of the keys, then a merge sort of any blobs
 *	  that share a key.
 *
 * The radix sort starts from the most significant digit, and takes each digit
 * from the range that the keys really span.  With about as many buckets as
 * rows, one or two passes leave every row close to its place, and an insertion
 * sort finishes the job.
 */
#include "core/rows/row.h"

/* Up to this many rows, an insertion sort is faster than another radix pass. */
#define SMALL_BUCKET 24

/* The counters for a digit of this many bits, 8 kB, stay in the L1 cache. */
#define MAX_DIGIT_BITS 11

/* Sorts rows by key.  This is fast only if each is close to its place. */
static void
insertion_sort(GkRow *rows, size_t count)
{
	for (size_t i = 1; i < count; i++)
	{
		GkRow row = rows[i];
		size_t place = i;

		gk_check_interrupts_at(i);
		for (; place > 0 && rows[place - 1].key > row.key; place--)
			rows[place] = rows[place - 1];
		rows[place] = row;
	}
}

/*
 * Returns the greatest key of one or more rows minus the least, and sets *least
 * to the least.  Both are unsigned, so that any key minus *least is right even
 * if the difference exceeds INT64_MAX.
 */
uint64_t
gk_key_range(const GkRow *rows, size_t count, uint64_t *least)
{
	int64_t min = rows[0].key;
	int64_t max = min;

	GK_ASSERT(count > 0);

	for (size_t i = 1; i < count; i++)
	{
		min = rows[i].key < min ? rows[i].key : min;
		max = rows[i].key > max ? rows[i].key : max;
	}
	*least = (uint64_t) min;
	return (uint64_t) max - (uint64_t) min;
}

/*
 * Copies rows from from to to, sorted by key except within small buckets.
 * spare has room for count rows, and may be from itself.  Each level of
 * recursion takes at least five bits off the range, so there are at most 13.
 */
static void
distribute(const GkRow *from, GkRow *to, GkRow *spare, size_t count)
{
	uint32_t ends[1 << MAX_DIGIT_BITS];
	uint64_t least;
	uint64_t range = gk_key_range(from, count, &least);
	int bits = gk_bit_length(count);
	int shift;
	size_t buckets;
	uint32_t start = 0;

	gk_host_check_interrupts();
	if (bits > MAX_DIGIT_BITS)
		bits = MAX_DIGIT_BITS;
	shift = range >> bits ? gk_bit_length(range) - bits : 0;
	buckets = (range >> shift) + 1;

	memset(ends, 0, buckets * sizeof(*ends));
	for (size_t i = 0; i < count; i++)
		ends[((uint64_t) from[i].key - least) >> shift]++;
	for (size_t bucket = 0; bucket < buckets; bucket++)
	{
		uint32_t size = ends[bucket];

		ends[bucket] = start;
		start += size;
	}
	for (size_t i = 0; i < count; i++)
	{
		gk_check_interrupts_at(i);
		to[ends[((uint64_t) from[i].key - least) >> shift]++] = from[i];
	}

	/* Without a shift, each bucket has one key. */
	start = 0;
	for (size_t bucket = 0; bucket < buckets && shift > 0; bucket++)
	{
		size_t size = ends[bucket] - start;

		if (size > SMALL_BUCKET)
		{
			gk_copy(spare, to + start, size * sizeof(GkRow));
			distribute(spare, to + start, spare, size);
		}
		start = ends[bucket];
	}
}

/* Merge sorts rows by their blobs.  spare has room for half of them. */
static void
sort_blobs(const GkType *type, GkRow *rows, GkRow *spare, size_t count)
{
	size_t half = count / 2;
	size_t left = 0;
	size_t right = half;

	if (count < 2)
		return;
	sort_blobs(type, rows, spare, half);
	sort_blobs(type, rows + half, spare, count - half);
	if (type->compare(type, rows[half - 1].blob, rows[half].blob) <= 0)
		return;

	memcpy(spare, rows, half * sizeof(GkRow));
	for (size_t out = 0; left < half; out++)
	{
		if (right < count &&
			type->compare(type, rows[right].blob, spare[left].blob) < 0)
			rows[out] = rows[right++];
		else
			rows[out] = spare[left++];
	}
}

/*
 * Returns a sorted copy of rows in scratch memory.  The sort is stable.  The
 * copy points to the same blobs, and count may be 0.
 */
GkRow *
gk_sort_rows(const GkType *type, const GkRow *rows, size_t count)
{
	GkRow *sorted = gk_host_alloc(GK_SCRATCH, count * sizeof(GkRow));
	GkRow *spare = gk_host_alloc(GK_SCRATCH, count * sizeof(GkRow));

	if (count > SMALL_BUCKET)
		distribute(rows, sorted, spare, count);
	else
		memcpy(sorted, rows, count * sizeof(GkRow));
	insertion_sort(sorted, count);

	if (gk_has_blobs(type))
	{
		for (size_t first = 0, end = 1; first < count; first = end++)
		{
			while (end < count && sorted[end].key == sorted[first].key)
				end++;
			sort_blobs(type, sorted + first, spare, end - first);
		}
	}
	gk_host_free(spare);
	return sorted;
}

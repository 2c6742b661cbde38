/*
 * table.h
 *	  The total weight of each distinct bucket.
 *
 * A bucket reaches from low to high, with its weight spread evenly.  If the two
 * are equal it is a point.  If one is infinite, all the weight lies there.
 */
#ifndef GK_BUCKET_TABLE_H
#define GK_BUCKET_TABLE_H

#include "core/hash.h"
#include "core/host.h"
#include "core/sum.h"

/* Buckets never spill, so this bounds a group's memory, at about 200 MB. */
#define GK_MAX_BUCKETS 1000000

/* A distinct bucket, and the sum of its weights. */
typedef struct GkBucket
{
	double low;
	double high;
	GkSum weight;
} GkBucket;

/* An array in the order of arrival, and a hash table that points into it. */
typedef struct GkBucketTable
{
	GkBucket *buckets;
	uint32_t *slots; /* twice capacity of them: 0, or 1 more than an index */
	uint32_t count;
	uint32_t capacity;
	bool has_fractions; /* has any weight not been an integer? */
	GkArena *arena;
} GkBucketTable;

extern void gk_bucket_table_init(GkBucketTable *table, GkArena *arena);
extern void gk_bucket_add(GkBucketTable *table, double low, double high,
						  double weight);

/*
 * Returns the slot that has this bucket, or else the free slot for it.  The
 * pointer is valid until a bucket is added.
 */
static inline uint32_t *
gk_bucket_slot(const GkBucketTable *table, double low, double high)
{
	size_t size = (size_t) 2 * table->capacity;
	uint64_t hash = gk_mix(gk_mix((uint64_t) gk_double_to_key(low)) +
						   (uint64_t) gk_double_to_key(high));

	for (size_t i = gk_hash_slot(hash, size);; i = (i + 1) & (size - 1))
	{
		uint32_t *slot = &table->slots[i];

		if (*slot == 0 || (table->buckets[*slot - 1].low == low &&
						   table->buckets[*slot - 1].high == high))
			return slot;
	}
}

/*
 * Adds weight to a bucket that is in the table.  Returns false if it is not.
 * The weight must be positive and finite.
 */
static inline bool
gk_bucket_add_again(GkBucketTable *table, double low, double high,
					double weight)
{
	uint32_t slot = *gk_bucket_slot(table, low, high);

	if (slot == 0)
		return false;
	gk_sum_add(&table->buckets[slot - 1].weight, weight);
	table->has_fractions |= !gk_is_integral(weight);
	return true;
}

#endif /* GK_BUCKET_TABLE_H */

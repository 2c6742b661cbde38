/*
 * table.c
 *	  The total weight of each distinct bucket.
 */
#include "core/buckets/table.h"

/* Most histograms have about this many buckets. */
#define FIRST_CAPACITY 16

/* Moves the table to new arrays with room for capacity buckets. */
static void
resize(GkBucketTable *table, uint32_t capacity)
{
	GkBucketTable old = *table;
	GkBucketTable larger = old;

	larger.capacity = capacity;
	larger.buckets = gk_host_alloc(old.arena, capacity * sizeof(GkBucket));
	larger.slots = gk_alloc_zeros(old.arena, sizeof(uint32_t) * 2 * capacity);
	for (uint32_t i = 0; i < old.count; i++)
	{
		gk_check_interrupts_at(i);
		larger.buckets[i] = old.buckets[i];
		*gk_bucket_slot(&larger, old.buckets[i].low, old.buckets[i].high) =
			i + 1;
	}

	*table = larger;
	if (old.buckets != NULL)
	{
		gk_host_free(old.buckets);
		gk_host_free(old.slots);
	}
}

/* Initializes an empty table, which allocates its buckets in arena. */
void
gk_bucket_table_init(GkBucketTable *table, GkArena *arena)
{
	*table = (GkBucketTable){.arena = arena};
	resize(table, FIRST_CAPACITY);
}

/*
 * Adds a positive, finite weight to the bucket from low to high, creating the
 * bucket if need be.  low must be at most high, and one of them finite.  It is
 * an error if that would make more than GK_MAX_BUCKETS.
 */
void
gk_bucket_add(GkBucketTable *table, double low, double high, double weight)
{
	GK_ASSERT(low <= high && (isfinite(low) || isfinite(high)));
	GK_ASSERT(weight > 0 && isfinite(weight));

	if (gk_bucket_add_again(table, low, high, weight))
		return;
	if (table->count == GK_MAX_BUCKETS)
		gk_host_fail(GK_TOO_MANY_BUCKETS);
	if (table->count == table->capacity)
		resize(table, 2 * table->capacity);

	/* Adding 0 makes -0 into 0. */
	table->buckets[table->count] = (GkBucket){low + 0.0, high + 0.0, {0, 0}};
	*gk_bucket_slot(table, low, high) = table->count + 1;
	table->count++;
	gk_bucket_add_again(table, low, high, weight);
}

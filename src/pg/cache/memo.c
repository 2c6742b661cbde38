/*
 * memo.c
 *	  Remembering the statistics that take a pass over a summary's entries.
 *
 * The planner pulls a call such as gk_mad(s) up out of a subquery, and runs it
 * for each row of a join.  So its results are kept in a hash table, until the
 * outermost statement ends.  A summary is known there by its id in the cache.
 * Ids are never used again, so an evicted summary's results do no harm.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "core/hash.h"
#include "pg/arguments.h"
#include "pg/cache/memo.h"
#include "pg/executor.h"

/*
 * The table is emptied when its results take this part of the cache's budget.
 * That is a result for each 20 entries of the summaries that the cache can
 * hold.
 */
#define BUDGET_DIVISOR 16

/* A GkStatistic as numbers.  It has no padding. */
typedef struct GkMemoKey
{
	uint64 compute;
	uint64 first_id;
	uint64 second_id;
	uint64 low_phi;
	uint64 high_phi;
} GkMemoKey;

/* A remembered result. */
typedef struct GkMemoEntry
{
	GkMemoKey key;
	double result;
	char status;
} GkMemoEntry;

/* Returns a key's hash. */
static inline uint32
hash_key(GkMemoKey key)
{
	uint64 hash = gk_mix(key.compute + key.first_id);

	hash = gk_mix(hash + key.second_id);
	hash = gk_mix(hash + key.low_phi);
	hash = gk_mix(hash + key.high_phi);
	return (uint32) (hash >> 32);
}

#define SH_PREFIX results
#define SH_ELEMENT_TYPE GkMemoEntry
#define SH_KEY_TYPE GkMemoKey
#define SH_KEY key
#define SH_HASH_KEY(table, key) hash_key(key)
#define SH_EQUAL(table, a, b) (memcmp(&(a), &(b), sizeof(GkMemoKey)) == 0)
#define SH_SCOPE static inline
#define SH_DECLARE
#define SH_DEFINE
#include "lib/simplehash.h"

/* The table, or NULL if the statement has not needed it yet. */
static results_hash *results = NULL;

/* Notes that the table's memory context has been deleted. */
static void
forget_results(void *arg)
{
	results = NULL;
}

/* Creates an empty table, which lasts until the outermost statement ends. */
static void
create_results(void)
{
	MemoryContext context = AllocSetContextCreate(
		gk_statement_context(), "gk_summary statistics", ALLOCSET_SMALL_SIZES);
	MemoryContextCallback *on_delete =
		MemoryContextAllocZero(context, sizeof(MemoryContextCallback));

	on_delete->func = forget_results;
	MemoryContextRegisterResetCallback(context, on_delete);
	results = results_create(context, 16, NULL);
}

/* Is this a summary that is not in the cache, and so has no id? */
static bool
is_uncached(const GkDecoded *decoded)
{
	return decoded->cdf.summary != NULL && decoded->id == 0;
}

/* Returns a statistic's result, and computes it only if it is not known. */
double
gk_memoized(const GkStatistic *statistic)
{
	GkMemoKey key = {.compute = (uintptr_t) statistic->compute,
					 .first_id = statistic->first.id,
					 .second_id = statistic->second.id,
					 .low_phi = gk_bits_of(statistic->low_phi),
					 .high_phi = gk_bits_of(statistic->high_phi)};
	GkMemoEntry *entry;
	double result;
	bool found;

	if (is_uncached(&statistic->first) || is_uncached(&statistic->second))
		return statistic->compute(statistic);

	if (results == NULL)
		create_results();
	entry = results_lookup(results, key);
	if (entry != NULL)
		return entry->result;

	/* This comes first, so that an error leaves no entry without a result. */
	result = statistic->compute(statistic);

	if (results->members >=
		get_hash_memory_limit() / BUDGET_DIVISOR / sizeof(GkMemoEntry))
		results_reset(results);
	entry = results_insert(results, key, &found);
	entry->result = result;
	return result;
}

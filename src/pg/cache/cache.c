/*
 * cache.c
 *	  Keeping summaries decoded from one row to the next.
 *
 * A summary that is decoded only once is not kept.  One that is decoded again
 * is kept in one of two ways:
 *
 * 1. If a call is still using the summary, it is "pinned": kept outside the
 *	  budget, whatever its size, until no call is using it.  That serves a
 *	  table that is ranked against its own summary, and several calls on one
 *	  row's summary.  Neither takes any room from other summaries.
 * 2. If the rows have come back to the summary after others, it is "admitted":
 *	  kept within the budget, which is that of any hash table.  A full cache
 *	  admits only a summary that has been decoded many times.  So a loop over
 *	  too many summaries costs little more than having no cache.
 *
 * cache.h says how long the cache and its summaries last.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "core/hash.h"
#include "core/query/query.h"
#include "pg/advice.h"
#include "pg/arena.h"
#include "pg/arguments.h"
#include "pg/cache/cache.h"
#include "pg/cache/callers.h"
#include "pg/cache/decodes.h"
#include "pg/cache/key.h"
#include "pg/compat.h"
#include "pg/executor.h"
#include "pg/summary/io.h"

/*
 * A full cache admits a summary once in this many decodes of it.  That still
 * follows a change in what is looked up, but spends little time on copying.
 */
#define ADMISSION_INTERVAL 16

/* A summary that is decoded this often cannot get into the cache, or stay. */
#define THRASHING_DECODES (4 * ADMISSION_INTERVAL)

/* gk_expect_lookup() keeps at most this many entries, or about 100 kB. */
#define MAX_EXPECTED_ENTRIES 2048

/* A summary in the cache.  The hash table moves its entries as it pleases. */
typedef struct GkCacheEntry
{
	GkCacheKey key;
	uint32 hash;
	char status;
	bool was_found; /* see pick_victim() */
	size_t bytes;	/* what it counts for in the budget, or 0 if it is pinned */
	GkDecoded decoded;
} GkCacheEntry;

#define SH_PREFIX entries
#define SH_ELEMENT_TYPE GkCacheEntry
#define SH_KEY_TYPE GkCacheKey
#define SH_KEY key
#define SH_HASH_KEY(table, key) gk_cache_key_hash(key)
#define SH_EQUAL(table, kept, wanted) gk_cache_key_matches(kept, wanted)
#define SH_STORE_HASH
#define SH_GET_HASH(table, element) ((element)->hash)
#define SH_SCOPE static inline
#define SH_DECLARE
#define SH_DEFINE
#include "lib/simplehash.h"

/* The cache, and what decides which summaries enter it. */
typedef struct GkCache
{
	MemoryContext context;
	MemoryContextCallback on_delete;
	entries_hash *pinned;
	entries_hash *admitted;
	size_t admitted_bytes;
	GkCallers callers;
	GkDecodes *decodes; /* leaves out those of a summary in use */

	/* A summary from gk_expect_lookup(), or NULL, and its encoding. */
	GkSummary *expected;
	struct varlena *expected_datum;
} GkCache;

/* The cache, or NULL if the statement has looked nothing up yet. */
static GkCache *cache = NULL;

/* Notes that the cache's memory context has been deleted. */
static void
forget_cache(void *arg)
{
	cache = NULL;
}

/* Creates an empty cache, which lasts until the outermost statement ends. */
static void
create_cache(void)
{
	MemoryContext context = AllocSetContextCreate(
		gk_statement_context(), "gk_summary cache", ALLOCSET_DEFAULT_MINSIZE,
		ALLOCSET_DEFAULT_INITSIZE, (Size) 128 * 1024);
	GkCache *created = MemoryContextAllocZero(context, sizeof(GkCache));

	created->context = context;
	created->pinned = entries_create(context, 4, NULL);
	created->admitted = entries_create(context, 16, NULL);
	created->decodes = gk_decodes_create(context);
	gk_callers_init(&created->callers);
	created->on_delete.func = forget_cache;
	MemoryContextRegisterResetCallback(context, &created->on_delete);
	cache = created;
}

/* Returns the most that an allocation of size bytes takes, once rounded up. */
static size_t
space_for(size_t size)
{
	return size > ALLOCSET_SEPARATE_THRESHOLD ? size : 2 * size;
}

/* Returns what a summary and its key count for in the budget. */
static size_t
bytes_for(GkCacheKey key, const GkSummary *summary)
{
	return 2 * sizeof(GkCacheEntry) + space_for(VARSIZE_ANY(key.datum)) +
		   space_for(gk_summary_bytes(summary));
}

/* Puts a copy of a decoded summary into a table, which must not have it. */
static GkCacheEntry *
add_entry(entries_hash *table, GkCacheKey key, uint32 hash, GkDecoded decoded)
{
	static uint64 last_id = 0;
	GkArena *arena = gk_arena_of(cache->context);
	GkSummary *copy = gk_summary_deep_copy(arena, decoded.cdf.summary);
	GkCacheEntry *entry;
	bool found;

	gk_add_fences(arena, copy);
	entry = entries_insert_hash(table, gk_cache_key_copy(key, cache->context),
								hash, &found);
	Assert(!found);
	entry->was_found = false;
	entry->bytes = 0;
	entry->decoded = decoded;
	entry->decoded.cdf.summary = copy;
	entry->decoded.id = ++last_id;
	return entry;
}

/* Removes an entry from its table, and frees its summary and its key. */
static void
remove_entry(entries_hash *table, GkCacheEntry *entry)
{
	cache->admitted_bytes -= entry->bytes;
	gk_summary_free(unconstify(GkSummary *, entry->decoded.cdf.summary));
	gk_cache_key_free(entry->key);
	entries_delete_item(table, entry);
}

/* Frees the pinned summaries that no call is using any more. */
static void
release_pinned(void)
{
	entries_iterator iterator;
	GkCacheEntry *entry;

	if (cache->pinned->members == 0)
		return;
	entries_start_iterate(cache->pinned, &iterator);
	while ((entry = entries_iterate(cache->pinned, &iterator)) != NULL)
	{
		if (!gk_is_in_use(&cache->callers, entry->hash))
			remove_entry(cache->pinned, entry);
	}
}

/*
 * Returns an admitted entry that no call is using, or NULL if there is none.
 * The search starts at random, since evicting the least recently used would
 * never let a loop over slightly too many summaries find one.  An entry that
 * has been found since the last search met it gets a second chance.
 */
static GkCacheEntry *
pick_victim(void)
{
	uint32 start = gk_mix(cache->callers.lookups + cache->admitted_bytes) >> 32;
	GkCacheEntry *last_unused = NULL;
	entries_iterator iterator;
	GkCacheEntry *entry;

	entries_start_iterate_at(cache->admitted, &iterator, start);
	while ((entry = entries_iterate(cache->admitted, &iterator)) != NULL)
	{
		if (gk_is_in_use(&cache->callers, entry->hash))
			continue;
		if (!entry->was_found)
			return entry;
		entry->was_found = false;
		last_unused = entry;
	}
	return last_unused;
}

/*
 * Admits a copy of a summary that has been decoded this often, if the rules
 * allow.  That may evict others.  Returns whether the summary was admitted.
 */
static bool
admit(GkCacheKey key, uint32 hash, GkDecoded decoded, unsigned decodes)
{
	size_t budget = get_hash_memory_limit();
	size_t bytes = bytes_for(key, decoded.cdf.summary);
	bool may_evict = decodes % ADMISSION_INTERVAL == 0 && bytes <= budget;

	while (cache->admitted_bytes + bytes > budget)
	{
		GkCacheEntry *victim = may_evict ? pick_victim() : NULL;

		if (victim == NULL)
			return false;
		remove_entry(cache->admitted, victim);
	}
	add_entry(cache->admitted, key, hash, decoded)->bytes = bytes;
	cache->admitted_bytes += bytes;
	return true;
}

/* Tells the user, once for each call, that the cache is too small. */
static void
report_thrashing(FunctionCallInfo fcinfo)
{
	if (gk_advice_is_new(GK_ADVICE_CACHE, gk_call_location(fcinfo)))
		ereport(NOTICE,
				errmsg("summaries do not fit in the cache, and are decoded again and again"),
				errhint("Raise work_mem, or sort the rows by summary, as OVER (PARTITION BY ...) does."));
}

/*
 * Keeps a summary that has just been encoded as flat, in place of the last one
 * that was kept.  A query such as gk_quantile(gk_merge(s), phi) then need not
 * decode it again.  It keeps copies of both, and only if that is cheap.
 */
void
gk_expect_lookup(const struct varlena *flat, const GkSummary *summary)
{
	GkSummary *copy;

	if (summary->count > MAX_EXPECTED_ENTRIES || gk_has_blobs(summary->type))
		return;
	if (cache == NULL)
		create_cache();
	if (cache->expected != NULL)
	{
		pfree(cache->expected_datum);
		gk_summary_free(cache->expected);
		cache->expected = NULL;
	}
	copy = gk_summary_shallow_copy(gk_arena_of(cache->context), summary);
	cache->expected_datum = gk_copy(
		MemoryContextAlloc(cache->context, VARSIZE(flat)), flat, VARSIZE(flat));
	cache->expected = copy;
}

/* Decodes a gk_summary value, unless it is the one that was expected. */
static GkDecoded
decode(struct varlena *datum)
{
	const GkSummary *summary = cache->expected;

	if (summary == NULL || !gk_same_bytes(datum, cache->expected_datum))
		summary = gk_summary_unpack(PointerGetDatum(datum));
	return (GkDecoded){.cdf = gk_summary_cdf(summary),
					   .has_integral_weights =
						   gk_has_integral_weights(summary)};
}

/*
 * Decodes argument argno, which is the summary with this key and hash, and is
 * not in the cache.  Keeps a copy if the rules say so, and may free others.
 */
static GkDecoded
decode_and_keep(FunctionCallInfo fcinfo, int argno, GkCacheKey key, uint32 hash)
{
	bool was_in_use = gk_is_in_use(&cache->callers, hash);
	bool is_repeated = gk_note_lookup(&cache->callers, fcinfo, argno, hash);
	unsigned decodes = was_in_use ? 0 : gk_count_decode(cache->decodes, hash);
	GkDecoded decoded;

	if (decodes == THRASHING_DECODES)
		report_thrashing(fcinfo);

	release_pinned();
	decoded = decode(key.datum);
	if (decodes > 1 && admit(key, hash, decoded, decodes))
		return decoded;

	/* A call that runs in few rows can repeat a summary that is not in use. */
	if (was_in_use || is_repeated)
		add_entry(cache->pinned, key, hash, decoded);
	return decoded;
}

/*
 * Returns the summary in argument argno, which must not be NULL.  It comes from
 * the cache if possible, and is otherwise decoded into the current memory
 * context.  A damaged summary is an error.
 */
GkDecoded
gk_look_up_summary(FunctionCallInfo fcinfo, int argno)
{
	GkCacheKey key = {.datum = gk_comparable_argument(fcinfo, argno)};
	uint32 hash = gk_cache_key_hash(key);
	GkCacheEntry *entry;

	if (cache == NULL)
		create_cache();
	entry = entries_lookup_hash(cache->admitted, key, hash);
	if (entry == NULL)
		entry = entries_lookup_hash(cache->pinned, key, hash);
	if (entry == NULL)
		return decode_and_keep(fcinfo, argno, key, hash);

	gk_note_lookup(&cache->callers, fcinfo, argno, hash);
	entry->was_found = true;
	return entry->decoded;
}

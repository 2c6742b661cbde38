/*
 * cache.c
 *	  Keeping summaries decoded from one row to the next.
 *
 * The cache is a hash table, and may take as much memory as any other hash
 * table.  Three rules say which summaries are in it:
 *
 * 1. A summary enters only when it is decoded a second time.  So a scan of
 *	  summaries that all differ fills no memory.
 * 2. A full cache admits few new summaries, and evicts at random.  So a loop
 *	  over too many summaries costs little more than having no cache.
 * 3. A summary that a call meets in row after row is kept whatever its size, or
 *	  ranking a table against its own summary would be quadratic.  So the cache
 *	  can exceed its budget, but only by the summary that each call has now.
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
#include "pg/compat.h"
#include "pg/executor.h"
#include "pg/summary/cache.h"
#include "pg/summary/cache_key.h"
#include "pg/summary/callers.h"
#include "pg/summary/io.h"

/*
 * A bitmap of hashes tells which summaries were decoded before.  It takes 16
 * kB, and is cleared before more than 3% of new summaries would seem familiar.
 */
#define SEEN_BITS (1 << 17)
#define MAX_SEEN (SEEN_BITS / 32)

/*
 * A full cache admits one new summary in this many.  That still follows a
 * change in what is looked up, but spends little time on copying.
 */
#define ADMISSION_INTERVAL 16

/* gk_expect_lookup() keeps at most this many entries, or about 100 kB. */
#define MAX_EXPECTED_ENTRIES 2048

/* A summary in the cache.  The hash table moves its entries as it pleases. */
typedef struct GkCacheEntry
{
	GkCacheKey key;
	uint32 hash;
	char status;
	size_t bytes; /* what it counts for in the budget */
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
	entries_hash *table;
	size_t bytes;
	GkCallers callers;
	uint32 refused; /* summaries for which there was no room */
	uint32 seen_count;
	uint8 seen[SEEN_BITS / BITS_PER_BYTE];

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
	created->table = entries_create(context, 16, NULL);
	gk_callers_init(&created->callers);
	created->on_delete.func = forget_cache;
	MemoryContextRegisterResetCallback(context, &created->on_delete);
	cache = created;
}

/* Notes a summary's hash, and returns whether it was noted lately before. */
static bool
was_seen(uint32 hash)
{
	uint8 *byte = &cache->seen[hash % SEEN_BITS / BITS_PER_BYTE];
	int bit = 1 << hash % BITS_PER_BYTE;

	if (*byte & bit)
		return true;
	if (++cache->seen_count % MAX_SEEN == 0)
		memset(cache->seen, 0, sizeof(cache->seen));
	*byte |= bit;
	return false;
}

/* Would this many more bytes keep the cache within its budget? */
static bool
has_room(size_t bytes)
{
	return cache->bytes + bytes <= get_hash_memory_limit();
}

/*
 * Returns a random entry that no call is using, or NULL if there is none.
 * Evicting the least recently used would never let a loop over slightly too
 * many summaries find one.
 */
static GkCacheEntry *
pick_victim(void)
{
	uint32 start = gk_mix(cache->callers.lookups + cache->bytes) >> 32;
	entries_iterator iterator;
	GkCacheEntry *entry;

	entries_start_iterate_at(cache->table, &iterator, start);
	while ((entry = entries_iterate(cache->table, &iterator)) != NULL)
	{
		if (!gk_is_in_use(&cache->callers, entry->hash))
			return entry;
	}
	return NULL;
}

/* Evicts summaries until this many more bytes fit.  Returns whether they do. */
static bool
make_room(size_t bytes)
{
	while (!has_room(bytes))
	{
		GkCacheEntry *victim = pick_victim();

		if (victim == NULL)
			return false;
		cache->bytes -= victim->bytes;
		gk_summary_free(unconstify(GkSummary *, victim->decoded.cdf.summary));
		gk_cache_key_free(victim->key);
		entries_delete_item(cache->table, victim);
	}
	return true;
}

/*
 * May a summary of this many bytes enter the cache?  If so, makes room for it.
 * is_repeated says that its call also had it in the row before.
 */
static bool
is_admitted(size_t bytes, bool is_repeated)
{
	if (has_room(bytes))
		return true;
	if (is_repeated)
	{
		make_room(bytes);
		return true;
	}
	return ++cache->refused % ADMISSION_INTERVAL == 0 &&
		   bytes <= get_hash_memory_limit() && make_room(bytes);
}

/* Returns the most that an allocation of size bytes takes, once rounded up. */
static size_t
space_for(size_t size)
{
	return size > ALLOCSET_SEPARATE_THRESHOLD ? size : 2 * size;
}

/* Puts a copy of a decoded summary into the cache, if it is admitted. */
static void
offer(GkCacheKey key, uint32 hash, GkDecoded decoded, bool is_repeated)
{
	static uint64 last_id = 0;
	GkArena *arena = gk_arena_of(cache->context);
	size_t bytes = 2 * sizeof(GkCacheEntry) +
				   space_for(VARSIZE_ANY(key.datum)) +
				   space_for(gk_summary_bytes(decoded.cdf.summary));
	GkSummary *copy;
	GkCacheEntry *entry;
	bool found;

	if (!is_admitted(bytes, is_repeated))
		return;
	copy = gk_summary_deep_copy(arena, decoded.cdf.summary);
	gk_add_fences(arena, copy);

	entry = entries_insert_hash(
		cache->table, gk_cache_key_copy(key, cache->context), hash, &found);
	Assert(!found);
	entry->bytes = bytes;
	entry->decoded = decoded;
	entry->decoded.cdf.summary = copy;
	entry->decoded.id = ++last_id;
	cache->bytes += bytes;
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
 * Returns the summary in argument argno, which must not be NULL.  It comes from
 * the cache if possible, and is otherwise decoded into the current memory
 * context.  A damaged summary is an error.
 */
GkDecoded
gk_look_up_summary(FunctionCallInfo fcinfo, int argno)
{
	GkCacheKey key = {.datum = gk_comparable_argument(fcinfo, argno)};
	uint32 hash = gk_cache_key_hash(key);
	GkCaller *caller;
	GkCacheEntry *entry;
	GkDecoded decoded;

	if (cache == NULL)
		create_cache();
	caller = gk_note_lookup(&cache->callers, fcinfo, argno, hash);
	entry = entries_lookup_hash(cache->table, key, hash);
	if (entry != NULL)
		return entry->decoded;

	if (!caller->is_repeating && cache->refused > 0 && gk_note_miss(caller))
		report_thrashing(fcinfo);

	/* Drop what was kept beyond the budget, if its calls have moved on. */
	make_room(0);

	decoded = decode(key.datum);
	if (was_seen(hash) || caller->is_repeating)
		offer(key, hash, decoded, caller->is_repeating);
	return decoded;
}

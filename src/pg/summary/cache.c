/*
 * cache.c
 *	  Keeping summaries decoded from one row to the next.
 *
 * A process has one cache for all its calls.  It is a hash table, and may take
 * as much memory as any other hash table.  It lasts until the last call or the
 * transaction ends.
 *
 * A summary enters the cache only when it is decoded a second time, so a scan
 * of summaries that all differ fills no memory.  A full cache admits few new
 * summaries, so a loop over too many costs little more than having no cache.
 *
 * A summary that a call meets in row after row must be kept whatever its size,
 * or ranking a table against its own summary would be quadratic.  So the cache
 * can exceed its budget, but only by the summary that each call is using now.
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
#include "pg/summary/cache.h"
#include "pg/summary/io.h"

/*
 * A bitmap of hashes tells which summaries were decoded before.  It takes 16
 * kB, and is cleared before more than 3% of new summaries would seem familiar.
 */
#define SEEN_BITS (1 << 17)
#define MAX_SEEN (SEEN_BITS / 32)

/*
 * A call that has made none of the last this many lookups is no longer using
 * its summary: it may be for a partition that has been scanned.  Few queries
 * take turns among more calls.
 */
#define IN_USE_LOOKUPS 64

/*
 * A full cache admits one new summary in this many.  That still follows a
 * change in what is looked up, but spends little time on copying.
 */
#define ADMISSION_INTERVAL 16

/* A call that has decoded its probes again this often gets a NOTICE. */
#define MAX_REPEATS 10

/*
 * Comparing a longer summary in full at every row would be quadratic, so only
 * END_BYTES at each end are compared if its address is the same.
 */
#define LONG_SUMMARY ((size_t) 64 * 1024)
#define END_BYTES 1024

/* What identifies a summary in the cache. */
typedef struct GkCacheKey
{
	struct varlena *datum; /* as it arrived, perhaps a TOAST pointer */
	const void *address;   /* at which it last arrived */
} GkCacheKey;

/* A decoded summary, which is cdf.summary. */
typedef struct GkCacheEntry
{
	GkCacheKey key;
	uint32 hash;
	char status;
	size_t bytes;
	GkCdf cdf;
} GkCacheEntry;

/*
 * Hashes the last bytes of a summary, which are its checksum, or of a TOAST
 * pointer, which identify its value.
 */
static inline uint32
hash_datum(const struct varlena *datum)
{
	size_t size = VARSIZE_ANY(datum);
	uint64 tail[2] = {0};

	if (size >= sizeof(tail))
		memcpy(tail, (const char *) datum + size - sizeof(tail), sizeof(tail));
	return (uint32) (gk_mix(gk_mix(tail[0] + size) + tail[1]) >> 32);
}

/*
 * Are two keys for the same summary?  A long summary is taken to be the one
 * that was last at its address, if it has the same length and the same bytes at
 * both ends.  Those include its counts and its checksum.
 */
static bool
same_key(GkCacheKey a, GkCacheKey b)
{
	size_t size = VARSIZE_ANY(a.datum);

	if (size <= LONG_SUMMARY || a.address != b.address)
		return gk_same_bytes(a.datum, b.datum);
	return size == VARSIZE_ANY(b.datum) &&
		   memcmp(a.datum, b.datum, END_BYTES) == 0 &&
		   memcmp((char *) a.datum + size - END_BYTES,
				  (char *) b.datum + size - END_BYTES, END_BYTES) == 0;
}

#define SH_PREFIX entries
#define SH_ELEMENT_TYPE GkCacheEntry
#define SH_KEY_TYPE GkCacheKey
#define SH_KEY key
#define SH_HASH_KEY(table, key) hash_datum((key).datum)
#define SH_EQUAL(table, a, b) same_key(a, b)
#define SH_STORE_HASH
#define SH_GET_HASH(table, element) ((element)->hash)
#define SH_SCOPE static inline
#define SH_DECLARE
#define SH_DEFINE
#include "lib/simplehash.h"

/* The cache, and what decides who enters it. */
typedef struct GkCache
{
	MemoryContext context;
	MemoryContextCallback on_delete;
	entries_hash *table;
	size_t bytes;
	uint32 refused; /* summaries for which there was no room */
	uint32 seen_count;
	uint8 seen[SEEN_BITS / BITS_PER_BYTE];
} GkCache;

static GkCache *cache = NULL;
static uint64 lookups = 0;

/* The calls that use the cache.  The latest to make a lookup comes first. */
static dlist_head users = DLIST_STATIC_INIT(users);

/* Notes that the cache's memory context has been deleted. */
static void
forget_cache(void *arg)
{
	cache = NULL;
}

/* Creates an empty cache, which lasts at most until the transaction ends. */
static void
create_cache(void)
{
	MemoryContext context = AllocSetContextCreate(
		TopTransactionContext, "gk_summary cache", ALLOCSET_DEFAULT_MINSIZE,
		ALLOCSET_DEFAULT_INITSIZE, (Size) 128 * 1024);
	GkCache *created = MemoryContextAllocZero(context, sizeof(GkCache));

	created->context = context;
	created->table = entries_create(context, 16, NULL);
	created->on_delete.func = forget_cache;
	MemoryContextRegisterResetCallback(context, &created->on_delete);
	cache = created;
}

/* Notes that a call has ended.  The last to do so deletes the cache. */
static void
end_user(void *arg)
{
	dlist_delete(&((GkCacheUser *) arg)->node);
	if (dlist_is_empty(&users) && cache != NULL)
		MemoryContextDelete(cache->context);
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

/* Is this the summary that some call has just looked up? */
static bool
is_in_use(const GkCacheEntry *entry)
{
	dlist_iter iter;

	dlist_foreach(iter, &users)
	{
		const GkCacheUser *user = dlist_container(GkCacheUser, node, iter.cur);

		if (lookups - user->last_lookup >= IN_USE_LOOKUPS)
			break;
		if (user->last_hash == entry->hash)
			return true;
	}
	return false;
}

/*
 * Evicts summaries until this many more bytes fit, and returns whether they do.
 * The victims are picked at random.  Evicting the least recently used would
 * never let a loop over slightly too many summaries find one.
 */
static bool
make_room(size_t bytes)
{
	while (!has_room(bytes))
	{
		entries_iterator iterator;
		const GkCacheEntry *each;
		GkCacheEntry victim;

		entries_start_iterate_at(
			cache->table, &iterator,
			(uint32) (gk_mix(lookups + cache->bytes) >> 32));
		do
			each = entries_iterate(cache->table, &iterator);
		while (each != NULL && is_in_use(each));
		if (each == NULL)
			return false;

		victim = *each;
		entries_delete(cache->table, victim.key);
		gk_summary_free(unconstify(GkSummary *, victim.cdf.summary));
		pfree(victim.key.datum);
		cache->bytes -= victim.bytes;
	}
	return true;
}

/*
 * Returns the most that an allocation of size bytes takes, after rounding up.
 */
static size_t
space_for(size_t size)
{
	return size > ALLOCSET_SEPARATE_THRESHOLD ? size : 2 * size;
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

/* Puts a copy of a decoded summary into the cache, if it is admitted. */
static void
offer(struct varlena *datum, uint32 hash, GkCdf cdf, bool is_repeated)
{
	size_t size = VARSIZE_ANY(datum);
	size_t bytes = 2 * sizeof(GkCacheEntry) + space_for(size) +
				   space_for(gk_summary_bytes(cdf.summary));
	GkSummary *deep_copy;
	struct varlena *copy;
	GkCacheEntry *entry;
	bool found;

	if (!is_admitted(bytes, is_repeated))
		return;
	deep_copy = gk_summary_deep_copy(gk_arena_of(cache->context), cdf.summary);
	gk_add_fences(gk_arena_of(cache->context), deep_copy);
	copy = gk_copy(MemoryContextAlloc(cache->context, size), datum, size);

	entry = entries_insert_hash(cache->table, (GkCacheKey){copy, datum}, hash,
								&found);
	entry->bytes = bytes;
	entry->cdf = cdf;
	entry->cdf.summary = deep_copy;
	cache->bytes += bytes;
}

/*
 * Notes that a call has to decode the summary with this hash, and says so if it
 * keeps decoding the same ones for lack of room.  The bitmap cannot tell: it
 * errs, and it is shared by all calls.  So the call watches for one summary,
 * its "probe", and picks a new one whenever its misses have doubled.
 */
static void
note_miss(GkCacheUser *user, FunctionCallInfo fcinfo, uint32 hash)
{
	if (hash == user->probe && cache->refused > 0 &&
		++user->repeats == MAX_REPEATS &&
		gk_advice_is_new(GK_ADVICE_CACHE, gk_call_location(fcinfo)))
		ereport(NOTICE,
				errmsg("summaries do not fit in the cache, and are decoded again and again"),
				errhint("Raise work_mem, or sort the rows by summary, as OVER (PARTITION BY ...) does."));
	user->misses++;
	if (user->misses == gk_round_up_to_power(user->misses))
		user->probe = hash;
}

/*
 * Returns the CDF of the summary in argument argno, which is not NULL, from the
 * cache if possible.  user is the cache's record of that argument.  It must
 * start as zeros in fn_extra, as gk_fn_extra() leaves it.  The CDF is valid for
 * this call of the function, but not after other SQL has run, such as a
 * domain's constraints.  Its summary must not be changed or freed.
 */
GkCdf
gk_cached_cdf(GkCacheUser *user, FunctionCallInfo fcinfo, int argno)
{
	struct varlena *datum = gk_comparable_argument(fcinfo, argno);
	uint32 hash = hash_datum(datum);
	bool is_repeated = hash == user->last_hash;
	GkCacheEntry *entry;
	GkCdf cdf;

	if (user->on_end.func == NULL)
	{
		user->on_end = (MemoryContextCallback){.func = end_user, .arg = user};
		MemoryContextRegisterResetCallback(fcinfo->flinfo->fn_mcxt,
										   &user->on_end);
		dlist_push_head(&users, &user->node);
	}
	if (cache == NULL)
		create_cache();
	user->last_hash = hash;
	user->last_lookup = ++lookups;
	dlist_move_head(&users, &user->node);

	entry = entries_lookup_hash(cache->table, (GkCacheKey){datum, datum}, hash);
	if (entry != NULL)
	{
		entry->key.address = datum;
		return entry->cdf;
	}

	if (!is_repeated)
		note_miss(user, fcinfo, hash);
	make_room(0);
	cdf = gk_summary_cdf(gk_summary_unpack(PointerGetDatum(datum)));
	if (was_seen(hash) || is_repeated)
		offer(datum, hash, cdf, is_repeated);
	return cdf;
}

/*
 * Returns the summary in argument 0, for a function with no other fn_extra.
 * That argument must not be NULL.  The summary may be the cache's own, so it
 * must not be changed or freed.  It is valid for as long as the result of
 * gk_cached_cdf().
 */
const GkSummary *
gk_summary_argument(FunctionCallInfo fcinfo)
{
	return gk_cached_cdf(gk_fn_extra(fcinfo, sizeof(GkCacheUser)), fcinfo, 0)
		.summary;
}

/*
 * cache.c
 *	  Keeping summaries decoded from one row to the next.
 *
 * A process has one shelf for all its calls: a hash table that may take as much
 * memory as any other.  It lasts until the last call or the transaction ends.
 *
 * A summary goes on it only when it is decoded a second time, so a scan of
 * summaries that all differ fills no memory.  A full shelf takes few newcomers,
 * so a loop over too many costs little more than having none.
 *
 * One that a call meets in row after row must be kept whatever its size, or
 * ranking a table against its own summary would be quadratic.  So the shelf can
 * go over its budget, but only by the summary that each call is using now.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "core/hash.h"
#include "core/query/query.h"
#include "pg/arena.h"
#include "pg/arguments.h"
#include "pg/compat.h"
#include "pg/summary/cache.h"
#include "pg/summary/io.h"

/* The bits that tell what was seen before, and how many may be set. */
#define SEEN_BITS (1 << 17)
#define MAX_SEEN (SEEN_BITS / 32)

/*
 * A call that has made none of this many lookups is no longer using a summary.
 * It may be the call for a partition that has been scanned.
 */
#define IN_USE_LOOKUPS 64

/* A full shelf takes one newcomer in so many. */
#define ADMISSION_INTERVAL 16

/* Of a summary that is longer than this, only both ends may be compared. */
#define LONG_SUMMARY ((size_t) 64 * 1024)
#define END_BYTES 1024

typedef struct GkCacheKey
{
	struct varlena *datum; /* as it came, perhaps a TOAST pointer */
	const void *address;   /* at which it last came */
} GkCacheKey;

typedef struct GkCacheEntry
{
	GkCacheKey key;
	uint32 hash;
	char status;
	size_t bytes;
	GkCdf cdf;
} GkCacheEntry;

/* A summary ends in its checksum, and a TOAST pointer in its identity. */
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
 * A long summary is taken for the one that was last at its address, if it has
 * the same length and both the same ends.  Those hold its counts and checksum.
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

typedef struct GkCache
{
	MemoryContext context;
	MemoryContextCallback on_delete;
	entries_hash *table;
	size_t bytes;
	uint32 refused; /* newcomers for which it was too full */
	uint32 seen_count;
	uint8 seen[SEEN_BITS / BITS_PER_BYTE];
} GkCache;

static GkCache *cache = NULL;
static uint64 lookups = 0;

/* The calls that use the shelf.  The latest to make a lookup comes first. */
static dlist_head users = DLIST_STATIC_INIT(users);

static void
forget_cache(void *arg)
{
	cache = NULL;
}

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

static void
end_user(void *arg)
{
	dlist_delete(&((GkCacheUser *) arg)->node);
	if (dlist_is_empty(&users) && cache != NULL)
		MemoryContextDelete(cache->context);
}

/* Notes a hash, and returns whether that was done lately. */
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
 * Returns whether there is room now.  The victims are as good as random: taking
 * the least recently used would never let a loop over slightly too many
 * summaries find one.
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

/* Allocations are rounded up to a power of two while they are small. */
static size_t
space_for(size_t size)
{
	return size > ALLOCSET_SEPARATE_THRESHOLD ? size : 2 * size;
}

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

/* Puts a copy on the shelf, if it is to have a place. */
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
 * The result is good for this call of the function, unless that runs other SQL,
 * such as a domain's constraints.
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

	make_room(0);
	cdf = gk_summary_cdf(gk_summary_unpack(PointerGetDatum(datum)));
	if (was_seen(hash) || is_repeated)
		offer(datum, hash, cdf, is_repeated);
	return cdf;
}

/* Argument 0, for a function that keeps nothing else in its gk_fn_extra(). */
const GkSummary *
gk_summary_argument(FunctionCallInfo fcinfo)
{
	return gk_cached_cdf(gk_fn_extra(fcinfo, sizeof(GkCacheUser)), fcinfo, 0)
		.summary;
}

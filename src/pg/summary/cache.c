/*
 * cache.c
 *	  Keeping summaries decoded from one row to the next.
 *
 * A call keeps the last summary that it decoded.  One that it has to decode a
 * second time, as in a join, goes on a shelf: a hash table that may take as
 * much memory as any other.  A scan of summaries that all differ thus fills
 * next to no memory.  Two are the same only if all their bytes are.
 */
#include "postgres.h"

#include "common/hashfn.h"
#include "miscadmin.h"
#include "utils/memutils.h"

#include "core/read/query.h"
#include "pg/arena.h"
#include "pg/arguments.h"
#include "pg/compat.h"
#include "pg/summary/cache.h"
#include "pg/summary/io.h"

/* The bits that tell what was seen before, and how many may be set. */
#define SEEN_BITS (1 << 17)
#define MAX_SEEN (SEEN_BITS / 32)

/* A summary ends in its checksum, and a TOAST pointer is shorter than this. */
#define HASHED_BYTES 32

typedef struct Shelved
{
	struct varlena *datum;
	uint32 hash;
	char status;
	size_t bytes;
	GkRanking ranking;
} Shelved;

static uint32
hash_datum(const struct varlena *datum)
{
	size_t size = VARSIZE_ANY(datum);
	size_t hashed = Min(size, HASHED_BYTES);

	return hash_bytes((const unsigned char *) datum + size - hashed,
					  (int) hashed);
}

static bool
same_datum(const struct varlena *a, const struct varlena *b)
{
	return VARSIZE_ANY(a) == VARSIZE_ANY(b) &&
		   memcmp(a, b, VARSIZE_ANY(a)) == 0;
}

#define SH_PREFIX shelved
#define SH_ELEMENT_TYPE Shelved
#define SH_KEY_TYPE struct varlena *
#define SH_KEY datum
#define SH_HASH_KEY(table, key) hash_datum(key)
#define SH_EQUAL(table, a, b) same_datum(a, b)
#define SH_STORE_HASH
#define SH_GET_HASH(table, element) ((element)->hash)
#define SH_SCOPE static inline
#define SH_DECLARE
#define SH_DEFINE
#include "lib/simplehash.h"

struct Shelf
{
	MemoryContext context;
	shelved_hash *table;
	size_t bytes;
	uint32 seen_count;
	uint8 seen[SEEN_BITS / BITS_PER_BYTE];
};

static Shelf *
shelf_create(MemoryContext parent)
{
	MemoryContext context = AllocSetContextCreate(
		parent, "gk_summary shelf", ALLOCSET_DEFAULT_MINSIZE,
		ALLOCSET_DEFAULT_INITSIZE, (Size) 128 * 1024);
	Shelf *shelf = MemoryContextAllocZero(context, sizeof(Shelf));

	shelf->context = context;
	shelf->table = shelved_create(context, 16, NULL);
	return shelf;
}

/* Notes a hash, and returns whether that was done lately. */
static bool
was_seen(Shelf *shelf, uint32 hash)
{
	uint8 *byte = &shelf->seen[hash % SEEN_BITS / BITS_PER_BYTE];
	int bit = 1 << hash % BITS_PER_BYTE;

	if (*byte & bit)
		return true;
	if (++shelf->seen_count % MAX_SEEN == 0)
		memset(shelf->seen, 0, sizeof(shelf->seen));
	*byte |= bit;
	return false;
}

/*
 * The victims are as good as random.  Taking the least recently used would
 * never let a loop over slightly too many summaries find one.
 */
static void
make_room(Shelf *shelf, size_t bytes, uint32 start)
{
	while (shelf->bytes + bytes > get_hash_memory_limit())
	{
		shelved_iterator iterator;
		Shelved victim;

		start = murmurhash32(start + 1);
		shelved_start_iterate_at(shelf->table, &iterator, start);
		victim = *shelved_iterate(shelf->table, &iterator);
		shelved_delete(shelf->table, victim.datum);
		gk_summary_free(unconstify(GkSummary *, victim.ranking.summary));
		pfree(victim.datum);
		shelf->bytes -= victim.bytes;
	}
}

/* Allocations are rounded up to a power of two while they are small. */
static size_t
space_for(size_t size)
{
	return size > ALLOCSET_SEPARATE_THRESHOLD ? size : 2 * size;
}

static void
shelve(Shelf *shelf, const SummaryCache *cache, uint32 hash)
{
	const GkSummary *summary = cache->ranking.summary;
	size_t size = VARSIZE_ANY(cache->datum);
	size_t bytes = 2 * sizeof(Shelved) + space_for(size) +
				   space_for(gk_summary_size(summary));
	GkSummary *clone;
	struct varlena *datum;
	Shelved *shelved;
	bool found;

	if (bytes > get_hash_memory_limit())
		return;
	make_room(shelf, bytes, hash);

	clone = gk_summary_clone(arena_of(shelf->context), summary);
	gk_add_fences(arena_of(shelf->context), clone);
	datum =
		gk_copy(MemoryContextAlloc(shelf->context, size), cache->datum, size);
	shelved = shelved_insert_hash(shelf->table, datum, hash, &found);
	shelved->ranking = cache->ranking;
	shelved->ranking.summary = clone;
	shelved->bytes = bytes;
	shelf->bytes += bytes;
}

static void
decode(SummaryCache *cache, struct varlena *datum)
{
	size_t size = VARSIZE_ANY(datum);
	MemoryContext caller;

	cache->datum = NULL;
	MemoryContextReset(cache->context);
	caller = MemoryContextSwitchTo(cache->context);
	cache->ranking = gk_summary_ranking(summary_unpack(PointerGetDatum(datum)));
	cache->datum = gk_copy(palloc(size), datum, size);
	MemoryContextSwitchTo(caller);
}

/* The result is good until the cache is next used. */
const GkRanking *
cached_ranking(SummaryCache *cache, FunctionCallInfo fcinfo, int argno)
{
	MemoryContext lasting = fcinfo->flinfo->fn_mcxt;
	struct varlena *datum = PG_GETARG_RAW_VARLENA_P(argno);
	const Shelved *shelved;
	uint32 hash;

	/* A pointer to disk identifies its value, but a pointer to memory not. */
	if (VARATT_IS_EXTERNAL(datum) && !VARATT_IS_EXTERNAL_ONDISK(datum))
		datum = pg_detoast_datum(datum);

	if (cache->context == NULL)
	{
		cache->context = AllocSetContextCreate(lasting, "gk_summary cache",
											   ALLOCSET_DEFAULT_SIZES);
		decode(cache, datum);
	}
	if (cache->datum != NULL && same_datum(cache->datum, datum))
		return &cache->ranking;

	if (cache->shelf == NULL)
		cache->shelf = shelf_create(lasting);
	hash = hash_datum(datum);
	shelved = shelved_lookup_hash(cache->shelf->table, datum, hash);
	if (shelved != NULL)
		return &shelved->ranking;

	decode(cache, datum);
	if (was_seen(cache->shelf, hash))
		shelve(cache->shelf, cache, hash);
	return &cache->ranking;
}

/* Argument 0, for a function that keeps nothing else in its call_state(). */
const GkSummary *
summary_argument(FunctionCallInfo fcinfo)
{
	return cached_ranking(call_state(fcinfo, sizeof(SummaryCache)), fcinfo, 0)
		->summary;
}

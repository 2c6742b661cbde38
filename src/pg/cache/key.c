/*
 * key.c
 *	  Recognizing a gk_summary value without reading all of it.
 *
 * A summary is known by its bytes as they arrive.  For a large one in a table,
 * those are only a TOAST pointer.  But a summary that the query has computed
 * arrives whole, and comparing a long one in every row would be quadratic.  So
 * a long summary is compared in full only once at each address.  After that it
 * need only have the same length, and the same bytes at both ends.  Those
 * include its counts and its checksum.
 */
#include "postgres.h"

#include "core/hash.h"
#include "pg/arguments.h"
#include "pg/cache/key.h"
#include "pg/compat.h"

/* A summary of more bytes than this is long. */
#define LONG_SUMMARY ((size_t) 64 * 1024)

/* The bytes at each end of a long summary that are always compared. */
#define END_BYTES 1024

/* Each subquery or hash table can hold a copy, and few queries have more. */
#define MAX_ADDRESSES 64

struct GkAddresses
{
	const void *known[MAX_ADDRESSES]; /* the unused ones are NULL */
	int next;						  /* the one to overwrite */
};

/*
 * Returns a key's hash.  That covers the last bytes of a summary, which are its
 * checksum, or of a TOAST pointer, which identify its value.
 */
uint32
gk_cache_key_hash(GkCacheKey key)
{
	size_t size = VARSIZE_ANY(key.datum);
	uint64 tail[2] = {0};

	if (size >= sizeof(tail))
		memcpy(tail, (char *) key.datum + size - sizeof(tail), sizeof(tail));
	return (uint32) (gk_mix(gk_mix(tail[0] + size) + tail[1]) >> 32);
}

/* Has the summary been compared in full at this address? */
static bool
is_known(const GkAddresses *addresses, const void *address)
{
	for (int i = 0; i < MAX_ADDRESSES; i++)
	{
		if (addresses->known[i] == address)
			return true;
	}
	return false;
}

/* Does other have the length of a long summary, and the bytes at its ends? */
static bool
has_same_ends(const struct varlena *summary, const struct varlena *other)
{
	size_t size = VARSIZE_ANY(summary);
	size_t last = size - END_BYTES;

	return VARSIZE_ANY(other) == size &&
		   memcmp(summary, other, END_BYTES) == 0 &&
		   memcmp((const char *) summary + last, (const char *) other + last,
				  END_BYTES) == 0;
}

/*
 * Are two keys for the same summary?  kept must come from gk_cache_key_copy().
 * If the summary is long and they are, kept remembers the address of wanted.
 */
bool
gk_cache_key_matches(GkCacheKey kept, GkCacheKey wanted)
{
	GkAddresses *addresses = kept.addresses;

	if (addresses != NULL && is_known(addresses, wanted.datum))
		return has_same_ends(kept.datum, wanted.datum);
	if (!gk_same_bytes(kept.datum, wanted.datum))
		return false;

	if (addresses != NULL)
	{
		addresses->known[addresses->next] = wanted.datum;
		addresses->next = (addresses->next + 1) % MAX_ADDRESSES;
	}
	return true;
}

/* Returns a copy of a key in context, for the cache to keep. */
GkCacheKey
gk_cache_key_copy(GkCacheKey key, MemoryContext context)
{
	size_t size = VARSIZE_ANY(key.datum);
	GkCacheKey copy = {.datum = MemoryContextAlloc(context, size)};

	gk_copy(copy.datum, key.datum, size);
	if (size > LONG_SUMMARY)
		copy.addresses = MemoryContextAllocZero(context, sizeof(GkAddresses));
	return copy;
}

/* Frees a key that came from gk_cache_key_copy(). */
void
gk_cache_key_free(GkCacheKey key)
{
	pfree(key.datum);
	if (key.addresses != NULL)
		pfree(key.addresses);
}

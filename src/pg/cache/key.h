/*
 * key.h
 *	  Recognizing a gk_summary value without reading all of it.
 */
#ifndef GK_CACHE_KEY_H
#define GK_CACHE_KEY_H

/* Where a long summary has been met. */
typedef struct GkAddresses GkAddresses;

/* What identifies a summary.  A key that is only looked up needs only datum. */
typedef struct GkCacheKey
{
	struct varlena *datum;	/* from gk_comparable_argument() */
	GkAddresses *addresses; /* NULL unless this is a copy of a long key */
} GkCacheKey;

extern uint32 gk_cache_key_hash(GkCacheKey key);
extern bool gk_cache_key_matches(GkCacheKey kept, GkCacheKey wanted);
extern GkCacheKey gk_cache_key_copy(GkCacheKey key, MemoryContext context);
extern void gk_cache_key_free(GkCacheKey key);

#endif /* GK_CACHE_KEY_H */

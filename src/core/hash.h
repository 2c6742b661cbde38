/*
 * hash.h
 *	  Mixing the bits of a key.
 */
#ifndef GK_HASH_H
#define GK_HASH_H

#include <stddef.h>
#include <stdint.h>

/*
 * Returns a hash in which every bit of the input affects the high bits.  Keys
 * often differ only in their high bits, or only in their low ones.
 */
static inline uint64_t
gk_mix(uint64_t bits)
{
	const uint64_t golden_ratio = UINT64_C(0x9E3779B97F4A7C15);

	bits = (bits ^ bits >> 32) * golden_ratio;
	return (bits ^ bits >> 29) * golden_ratio;
}

/* Maps a hash to a number below slots, which must be under 2^32. */
static inline size_t
gk_hash_slot(uint64_t hash, size_t slots)
{
	return (size_t) ((hash >> 32) * slots >> 32);
}

#endif /* GK_HASH_H */

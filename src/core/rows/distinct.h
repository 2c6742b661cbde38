/*
 * distinct.h
 *	  Hashing rows, and estimating how many distinct values they have.
 *
 * Here values are the same only if their bytes are, so no comparator is needed.
 * 1.0 and 1.00 count as two, which costs some room and changes no answer.
 */
#ifndef GK_DISTINCT_H
#define GK_DISTINCT_H

#include "core/hash.h"
#include "core/rows/spool.h"

/* With this many, the estimate errs by about a tenth and takes 512 bytes. */
#define GK_DISTINCT_BUCKETS 126

/* The state of an estimate.  The order of rows and repeats do not affect it. */
typedef struct GkDistinct
{
	uint32_t least_hashes[GK_DISTINCT_BUCKETS];
} GkDistinct;

/* Returns a hash of a row's value.  Each seed gives an independent function. */
static inline uint64_t
gk_hash_input(const GkInput *input, uint64_t seed)
{
	const uint8_t *bytes = input->blob.data;
	uint64_t hash = gk_mix((uint64_t) input->key + seed);
	size_t done = 0;

	for (uint64_t word; done + sizeof(word) <= input->blob.size;
		 done += sizeof(word))
	{
		memcpy(&word, bytes + done, sizeof(word));
		hash = gk_mix(hash + word);
	}
	if (done < input->blob.size)
	{
		uint64_t rest = 1;

		while (done < input->blob.size)
			rest = rest << 8 | bytes[done++];
		hash = gk_mix(hash + rest);
	}
	return hash;
}

/* Adds a row's value to an estimate. */
static inline void
gk_distinct_add(GkDistinct *distinct, const GkInput *input)
{
	uint64_t hash = gk_hash_input(input, 0);
	uint32_t *least =
		&distinct->least_hashes[gk_hash_slot(hash, GK_DISTINCT_BUCKETS)];
	uint32_t fraction = (uint32_t) (hash >> 20);

	*least = fraction < *least ? fraction : *least;
}

extern void gk_distinct_init(GkDistinct *distinct, const GkSpool *spool);
extern uint64_t gk_distinct_estimate(const GkDistinct *distinct);

#endif /* GK_DISTINCT_H */

/*
 * decodes.c
 *	  Counting how often each summary has been decoded.
 *
 * Two summaries with one hash share a count.  That can cost time or memory, but
 * cannot change an answer.
 */
#include "postgres.h"

#include "pg/cache/decodes.h"

/* The counts start again after this many summaries, so they fit in 512 kB. */
#define MAX_SUMMARIES 50000

/* The count of one summary. */
typedef struct GkDecodeCount
{
	uint32 hash;
	uint16 count;
	char status;
} GkDecodeCount;

#define SH_PREFIX decodes
#define SH_ELEMENT_TYPE GkDecodeCount
#define SH_KEY_TYPE uint32
#define SH_KEY hash
#define SH_HASH_KEY(table, key) (key)
#define SH_EQUAL(table, a, b) ((a) == (b))
#define SH_SCOPE static inline
#define SH_DECLARE
#define SH_DEFINE
#include "lib/simplehash.h"

/* Returns an empty table of counts, which lasts as long as context. */
GkDecodes *
gk_decodes_create(MemoryContext context)
{
	return decodes_create(context, 16, NULL);
}

/*
 * Adds one to the count of the summary with this hash, and returns that count.
 * It may first forget all the counts.  A count wraps around at 65,536.
 */
unsigned
gk_count_decode(GkDecodes *decodes, uint32 hash)
{
	GkDecodeCount *summary;
	bool found;

	if (decodes->members >= MAX_SUMMARIES)
		decodes_reset(decodes);
	summary = decodes_insert(decodes, hash, &found);
	if (!found)
		summary->count = 0;
	return ++summary->count;
}

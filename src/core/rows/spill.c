/*
 * spill.c
 *	  A spill space: memory up to a budget, and then extents of a file.
 */
#include "core/rows/spill.h"

/*
 * Extents come in 16 sizes for each doubling, so rounding wastes at most a
 * sixteenth of the file.  An extent holds one allocation, which is under 2^48.
 */
#define CLASSES_PER_DOUBLING 16
#define SIZE_CLASSES ((size_t) 48 * CLASSES_PER_DOUBLING)

/* A freed extent, in the free list of its size class. */
struct GkFreeExtent
{
	GkFreeExtent *next;
	uint64_t position;
};

/*
 * May groups take this many more bytes of memory?  They always may if spill is
 * NULL.
 */
bool
gk_budget_allows(const GkSpillSpace *spill, size_t more_bytes)
{
	size_t limit;

	if (spill == NULL)
		return true;
	limit = spill->budget->limit / 4 * 3;
	return more_bytes <= limit && spill->budget->used <= limit - more_bytes;
}

/*
 * Counts memory that a group has allocated.  This is never refused, even beyond
 * the budget, so ask gk_budget_allows() first.  If spill is NULL, it does
 * nothing.
 */
void
gk_budget_charge(GkSpillSpace *spill, size_t bytes)
{
	if (spill != NULL)
	{
		spill->used += bytes;
		spill->budget->used += bytes;
	}
}

/*
 * Counts memory that a group has freed.  It must have been charged to the same
 * spill space.  If spill is NULL, it does nothing.
 */
void
gk_budget_refund(GkSpillSpace *spill, size_t bytes)
{
	GK_ASSERT(spill == NULL || bytes <= spill->used);

	if (spill != NULL)
	{
		spill->used -= bytes;
		spill->budget->used -= bytes;
	}
}

/*
 * Returns the scratch memory that deduplicating or selecting may take.  That is
 * what the groups have left of the budget, and at least a quarter of it.  It is
 * in bytes, and is SIZE_MAX if spill is NULL.
 */
size_t
gk_scratch_limit(const GkSpillSpace *spill)
{
	size_t work;

	if (spill == NULL)
		return SIZE_MAX;
	work = gk_budget_allows(spill, 0)
			   ? spill->budget->limit - spill->budget->used
			   : spill->budget->limit / 4;
	return work > GK_MIN_SCRATCH ? work : GK_MIN_SCRATCH;
}

/*
 * Returns the size class of an extent, and sets *span to the bytes it occupies.
 */
static int
size_class(uint64_t size, uint64_t *span)
{
	int shift = gk_bit_length((size - 1) / CLASSES_PER_DOUBLING | 1) - 1;
	int units = (int) ((size - 1) >> shift) + 1;

	*span = (uint64_t) units << shift;
	return shift * CLASSES_PER_DOUBLING + units;
}

/*
 * Allocates an extent of at least one byte in the file, reusing a freed one if
 * possible.  Here spill must not be NULL.
 */
GkExtent
gk_extent_alloc(GkSpillSpace *spill, uint64_t size)
{
	GkExtent extent = {spill->end, size};
	uint64_t span;
	int class = size_class(size, &span);
	GkFreeExtent *free_extent =
		spill->free_lists ? spill->free_lists[class] : NULL;

	GK_ASSERT(size > 0 && (size_t) class < SIZE_CLASSES);

	if (free_extent == NULL)
		spill->end += span;
	else
	{
		extent.position = free_extent->position;
		spill->free_lists[class] = free_extent->next;
		gk_host_free(free_extent);
	}
	return extent;
}

/*
 * Puts an extent on a free list.  This allocates, and so can fail: the caller
 * must have dropped its references to the extent first.  The extent must come
 * from gk_extent_alloc() on the same spill space.
 */
void
gk_extent_free(GkSpillSpace *spill, GkExtent extent)
{
	GkFreeExtent *free_extent =
		gk_host_alloc(spill->arena, sizeof(GkFreeExtent));
	uint64_t span;
	int class = size_class(extent.size, &span);

	if (spill->free_lists == NULL)
		spill->free_lists =
			gk_alloc_zeros(spill->arena, SIZE_CLASSES * sizeof(GkFreeExtent *));
	*free_extent = (GkFreeExtent){spill->free_lists[class], extent.position};
	spill->free_lists[class] = free_extent;
}

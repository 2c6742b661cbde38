/*
 * store.c
 *	  Where groups keep what they hold: memory up to a budget, and then a file.
 */
#include "core/rows/store.h"

#define SIZE_CLASSES 64

/* A stack of the positions of extents of one size. */
struct GkVacancies
{
	uint64_t *positions;
	size_t count;
	size_t capacity;
};

bool
gk_store_allows(const GkStore *store, size_t more_bytes)
{
	size_t limit;

	if (store == NULL)
		return true;
	limit = store->budget->limit / 4 * 3;
	return more_bytes <= limit && store->budget->used <= limit - more_bytes;
}

void
gk_store_charge(GkStore *store, size_t bytes)
{
	if (store != NULL)
	{
		store->used += bytes;
		store->budget->used += bytes;
	}
}

void
gk_store_refund(GkStore *store, size_t bytes)
{
	if (store != NULL)
	{
		store->used -= bytes;
		store->budget->used -= bytes;
	}
}

/* The scratch memory that one step may take. */
size_t
gk_store_work(const GkStore *store)
{
	size_t work;

	if (store == NULL)
		return SIZE_MAX;
	work = gk_store_allows(store, 0)
			   ? store->budget->limit - store->budget->used
			   : store->budget->limit / 4;
	return work > GK_MIN_WORK ? work : GK_MIN_WORK;
}

/* The extent takes 2 to this power bytes. */
static int
size_class(uint64_t size)
{
	return gk_bit_length((size - 1) | 1);
}

/* The size is positive. */
GkExtent
gk_store_claim(GkStore *store, uint64_t size)
{
	GkExtent extent = {store->end, size};
	GkVacancies *stack =
		store->vacancies ? &store->vacancies[size_class(size)] : NULL;

	if (stack != NULL && stack->count > 0)
		extent.position = stack->positions[--stack->count];
	else
		store->end += UINT64_C(1) << size_class(size);
	return extent;
}

/* This can fail, so it comes after the extent has been let go of. */
void
gk_store_release(GkStore *store, GkExtent extent)
{
	GkVacancies *stack;

	if (store->vacancies == NULL)
		store->vacancies =
			gk_alloc_zeros(store->arena, SIZE_CLASSES * sizeof(GkVacancies));

	stack = &store->vacancies[size_class(extent.size)];
	if (stack->count == stack->capacity)
	{
		size_t capacity = stack->capacity > 0 ? 2 * stack->capacity : 16;
		uint64_t *positions =
			gk_host_alloc(store->arena, capacity * sizeof(uint64_t));

		if (stack->positions != NULL)
		{
			gk_copy(positions, stack->positions,
					stack->count * sizeof(uint64_t));
			gk_host_free(stack->positions);
		}
		stack->positions = positions;
		stack->capacity = capacity;
	}
	stack->positions[stack->count++] = extent.position;
}

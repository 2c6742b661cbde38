/*
 * store.c
 *	  Where groups keep what they hold: memory up to a budget, and then a file.
 */
#include "core/rows/store.h"

/*
 * Extents come in eight sizes for each doubling, so rounding wastes at most an
 * eighth of the file.  An extent holds one allocation, which is under 2^48.
 */
#define CLASSES_PER_DOUBLING 8
#define SIZE_CLASSES (48 * CLASSES_PER_DOUBLING)

/* An extent that was given back, in the list for its size class. */
struct GkVacancy
{
	GkVacancy *next;
	uint64_t position;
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

/* Returns the size class of an extent, and sets *span to the file it takes. */
static int
size_class(uint64_t size, uint64_t *span)
{
	int shift =
		gk_bit_length((size - 1) / (2 * CLASSES_PER_DOUBLING) * 2 + 1) - 1;
	int steps = (int) ((size - 1) >> shift) + 1;

	*span = (uint64_t) steps << shift;
	return shift * CLASSES_PER_DOUBLING + steps;
}

/* The size is positive. */
GkExtent
gk_store_claim(GkStore *store, uint64_t size)
{
	GkExtent extent = {store->end, size};
	uint64_t span;
	int class = size_class(size, &span);
	GkVacancy *vacancy = store->vacancies ? store->vacancies[class] : NULL;

	if (vacancy == NULL)
		store->end += span;
	else
	{
		extent.position = vacancy->position;
		store->vacancies[class] = vacancy->next;
		gk_host_free(vacancy);
	}
	return extent;
}

/* This can fail, so it comes after the extent has been let go of. */
void
gk_store_release(GkStore *store, GkExtent extent)
{
	GkVacancy *vacancy = gk_host_alloc(store->arena, sizeof(GkVacancy));
	uint64_t span;
	int class = size_class(extent.size, &span);

	if (store->vacancies == NULL)
		store->vacancies =
			gk_alloc_zeros(store->arena, SIZE_CLASSES * sizeof(GkVacancy *));
	*vacancy = (GkVacancy){store->vacancies[class], extent.position};
	store->vacancies[class] = vacancy;
}

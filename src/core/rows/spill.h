/*
 * spill.h
 *	  A spill space: memory up to a budget, and then extents of a file.
 *
 * A spill space serves all the groups in one arena, and goes away with the
 * arena.  Several spill spaces may share a budget.  The groups get three
 * quarters of the budget, first come first served, so that some is always left
 * for scratch memory.
 *
 * The file is handed out in extents.  A freed extent is used again, so the file
 * grows only with what it holds at one time.
 *
 * Wherever a spill space is asked for, NULL stands for memory without a limit.
 */
#ifndef GK_ROWS_SPILL_H
#define GK_ROWS_SPILL_H

#include "core/host.h"

/*
 * A group may have a page this large whatever the budget.  A smaller write
 * would cost about as much, and save little memory.
 */
#define GK_SMALL_PAGE ((size_t) 4096)

/*
 * The scratch memory that is allowed whatever the budget: with less, selection
 * would take too many rounds.  The tests lower it, to get many rounds.
 */
#ifndef GK_MIN_SCRATCH
#define GK_MIN_SCRATCH ((size_t) 96 * 1024)
#endif

/* A limit on memory, and how much of it is in use. */
typedef struct GkBudget
{
	size_t limit; /* in bytes */
	size_t used;
} GkBudget;

/* A range of bytes in a file. */
typedef struct GkExtent
{
	uint64_t position;
	uint64_t size; /* as asked for; 0 for no extent */
} GkExtent;

typedef struct GkFreeExtent GkFreeExtent;

/*
 * The host sets budget, arena and file.  It may set end to leave the start of
 * the file alone.
 */
typedef struct GkSpillSpace
{
	GkBudget *budget;
	GkArena *arena;
	GkFile *file;
	uint64_t end;			   /* of all the extents */
	size_t used;			   /* its part of budget->used */
	size_t groups;			   /* the number of groups that share it */
	GkFreeExtent **free_lists; /* one for each size class, or NULL */
} GkSpillSpace;

extern bool gk_budget_allows(const GkSpillSpace *spill, size_t more_bytes);
extern void gk_budget_charge(GkSpillSpace *spill, size_t bytes);
extern void gk_budget_refund(GkSpillSpace *spill, size_t bytes);
extern size_t gk_scratch_limit(const GkSpillSpace *spill);
extern GkExtent gk_extent_alloc(GkSpillSpace *spill, uint64_t size);
extern void gk_extent_free(GkSpillSpace *spill, GkExtent extent);

#endif /* GK_ROWS_SPILL_H */

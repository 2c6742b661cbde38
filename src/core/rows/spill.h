/*
 * spill.h
 *	  Where groups keep what they hold: memory up to a budget, and then a file.
 *
 * A store serves all the groups in one arena, and goes with it.  Several stores
 * may share a budget.  Groups get three quarters of that, first come first
 * served, so that some is always left to work in.
 *
 * The file is handed out in extents of a few fixed sizes.  One that is given
 * back is used again, so the file grows only with what it holds at one time.
 *
 * Wherever a store is asked for, NULL stands for memory without a limit.
 */
#ifndef GK_ROWS_SPILL_H
#define GK_ROWS_SPILL_H

#include "core/host.h"

/* What a group may take whatever the budget: less is not worth a write. */
#define GK_SMALL_PAGE ((size_t) 4096)

/* The same for work.  The tests lower it, so that small inputs go deep. */
#ifndef GK_MIN_SCRATCH
#define GK_MIN_SCRATCH ((size_t) 96 * 1024)
#endif

typedef struct GkBudget
{
	size_t limit; /* in bytes */
	size_t used;
} GkBudget;

typedef struct GkExtent
{
	uint64_t position;
	uint64_t size; /* as asked for; 0 for no extent */
} GkExtent;

typedef struct GkFreeExtent GkFreeExtent;

/* The host sets the first three, and may set end to skip a part of the file. */
typedef struct GkSpillSpace
{
	GkBudget *budget;
	GkArena *arena;
	GkFile *file;
	uint64_t end;			   /* of all the extents */
	size_t used;			   /* its part of the budget's */
	size_t groups;			   /* how many share it */
	GkFreeExtent **free_lists; /* a list for each size class, or NULL */
} GkSpillSpace;

extern bool gk_budget_allows(const GkSpillSpace *spill, size_t more_bytes);
extern void gk_budget_charge(GkSpillSpace *spill, size_t bytes);
extern void gk_budget_refund(GkSpillSpace *spill, size_t bytes);
extern size_t gk_scratch_limit(const GkSpillSpace *spill);
extern GkExtent gk_extent_alloc(GkSpillSpace *spill, uint64_t size);
extern void gk_extent_free(GkSpillSpace *spill, GkExtent extent);

#endif /* GK_ROWS_SPILL_H */

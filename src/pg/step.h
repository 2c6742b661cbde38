/*
 * step.h
 *	  Freeing the garbage of each step of a loop.
 *
 * Arithmetic on numerics, and most casts, allocate memory and never free it.  A
 * loop over an array or over entries would keep all that until it returns.
 */
#ifndef GK_STEP_H
#define GK_STEP_H

#include "utils/memutils.h"

/*
 * Returns a new child of the current memory context, for the steps of a loop.
 * Each step switches to it, and ends with gk_end_step().  The loop deletes it.
 */
static inline MemoryContext
gk_create_step_context(void)
{
	return AllocSetContextCreate(CurrentMemoryContext, "gkquant step",
								 ALLOCSET_DEFAULT_SIZES);
}

/* Switches back to the caller's memory context, and empties the step's. */
static inline void
gk_end_step(MemoryContext step, MemoryContext caller)
{
	Assert(CurrentMemoryContext == step);

	MemoryContextSwitchTo(caller);
	MemoryContextReset(step);
}

#endif /* GK_STEP_H */

/*
 * garbage.h
 *	  Freeing the garbage of each iteration of a loop.
 *
 * Arithmetic on numerics, and most casts, allocate memory and never free it.  A
 * loop over an array or over entries would keep all that until it returns.
 */
#ifndef GK_GARBAGE_H
#define GK_GARBAGE_H

#include "utils/memutils.h"

/*
 * Returns a new child of the current memory context, for a loop's garbage.
 * Each iteration switches to it, and ends with gk_drop_garbage().  The loop
 * deletes it.
 */
static inline MemoryContext
gk_create_garbage_context(void)
{
	return AllocSetContextCreate(CurrentMemoryContext, "gkquant garbage",
								 ALLOCSET_DEFAULT_SIZES);
}

/* Switches back to the caller's memory context, and empties garbage. */
static inline void
gk_drop_garbage(MemoryContext garbage, MemoryContext caller)
{
	Assert(CurrentMemoryContext == garbage);

	MemoryContextSwitchTo(caller);
	MemoryContextReset(garbage);
}

#endif /* GK_GARBAGE_H */

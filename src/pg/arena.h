/*
 * arena.h
 *	  Memory contexts as the core's arenas.
 */
#ifndef GK_ARENA_H
#define GK_ARENA_H

#include "core/host.h"

/*
 * Returns the arena for a memory context.  GK_SCRATCH is CurrentMemoryContext.
 */
static inline GkArena *
gk_arena_of(MemoryContext context)
{
	return (GkArena *) context;
}

#endif /* GK_ARENA_H */

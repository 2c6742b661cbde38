/*
 * arena.h
 *	  Memory contexts as the core's arenas.
 */
#ifndef GK_ARENA_H
#define GK_ARENA_H

#include "core/host.h"

/* An arena is a memory context, and GK_SCRATCH is CurrentMemoryContext. */
static inline GkArena *
gk_arena_of(MemoryContext context)
{
	return (GkArena *) context;
}

#endif /* GK_ARENA_H */

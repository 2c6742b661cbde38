/*
 * host.h
 *	  The server as the core's host.
 */
#ifndef GK_PG_HOST_H
#define GK_PG_HOST_H

#include "core/host.h"

/* An arena is a memory context, and GK_SCRATCH is CurrentMemoryContext. */
static inline GkArena *
arena_of(MemoryContext context)
{
	return (GkArena *) context;
}

#endif /* GK_PG_HOST_H */

/*
 * callers.h
 *	  Which summary each call has looked up last.
 */
#ifndef GK_CALLERS_H
#define GK_CALLERS_H

#include "fmgr.h"
#include "lib/ilist.h"
#include "nodes/nodes.h"

/*
 * The callers that are remembered.  One that has made none of this many lookups
 * is no longer using its summary: it may be for a partition that has been
 * scanned.  Few queries take turns among more calls.
 */
#define GK_MAX_CALLERS 64

/* One summary argument of one call. */
typedef struct GkCaller
{
	dlist_node node;
	const Node *expression; /* of the call; it may have been freed */
	int argno;

	/* Its last lookup, and the hash of that summary. */
	uint64 lookup_number;
	uint32 hash;
} GkCaller;

/* The callers that have made the latest lookups. */
typedef struct GkCallers
{
	uint64 lookups;
	dlist_head latest_first;
	GkCaller slots[GK_MAX_CALLERS];
} GkCallers;

extern void gk_callers_init(GkCallers *callers);
extern bool gk_note_lookup(GkCallers *callers, FunctionCallInfo fcinfo,
						   int argno, uint32 hash);
extern bool gk_is_in_use(GkCallers *callers, uint32 hash);

#endif /* GK_CALLERS_H */

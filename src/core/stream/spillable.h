/*
 * spillable.h
 *	  A summary that is kept in memory if the budget allows, or else spilled.
 *
 * A spilled summary comes back just as it was, with the ages of its entries.
 */
#ifndef GK_STREAM_SPILLABLE_H
#define GK_STREAM_SPILLABLE_H

#include "core/rows/spill.h"
#include "core/summary/summary.h"

/* Wherever one of these is asked for, NULL stands for no summary. */
typedef struct GkSpillable
{
	GkSummary *summary; /* if it is in memory */
	GkExtent extent;	/* if not */
	size_t blob_bytes;	/* of the summary, wherever it is */
} GkSpillable;

extern GkSpillable *gk_spillable_create(GkArena *arena, GkSpillSpace *spill,
										GkSummary *draft,
										const GkSpillable *replaced);
extern const GkSummary *gk_spillable_load(const GkSpillSpace *spill,
										  const GkSpillable *spillable);
extern void gk_spillable_unload(const GkSpillable *spillable,
								const GkSummary *loaded);
extern void gk_spillable_free(GkSpillSpace *spill, GkSpillable *spillable);

#endif /* GK_STREAM_SPILLABLE_H */

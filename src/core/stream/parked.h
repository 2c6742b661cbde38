/*
 * parked.h
 *	  Summaries that wait in memory if their store allows, or else in its file.
 *
 * One comes back just as it was, with the ages of its entries.
 */
#ifndef GK_PARKED_H
#define GK_PARKED_H

#include "core/rows/store.h"
#include "core/summary/summary.h"

/* Wherever one of these is asked for, NULL stands for no summary. */
typedef struct GkParked
{
	GkSummary *summary; /* if it is in memory */
	GkExtent extent;	/* if not */
	size_t blob_bytes;	/* of the summary, wherever it is */
} GkParked;

extern GkParked *gk_park(GkArena *arena, GkStore *store, GkSummary *draft,
						 const GkParked *replaced);
extern const GkSummary *gk_parked_read(const GkStore *store,
									   const GkParked *parked);
extern void gk_parked_done(const GkParked *parked, const GkSummary *read);
extern void gk_parked_free(GkStore *store, GkParked *parked);

#endif /* GK_PARKED_H */

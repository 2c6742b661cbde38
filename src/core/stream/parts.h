/*
 * parts.h
 *	  The summaries that a group is sent by others who had some of its rows.
 */
#ifndef GK_PARTS_H
#define GK_PARTS_H

#include "core/stream/stream.h"

/* NULL is none.  They are kept where the group's stream keeps its own. */
typedef struct GkParts GkParts;

extern void gk_parts_add(GkParts **parts, const GkStream *stream,
						 const GkSummary *summary);
extern const GkSummary *gk_parts_read(const GkParts *parts,
									  const GkStream *stream);

#endif /* GK_PARTS_H */

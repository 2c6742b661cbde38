/*
 * pair.h
 *	  Merging two summaries.
 */
#ifndef GK_MERGE_PAIR_H
#define GK_MERGE_PAIR_H

#include "core/merge/rules.h"

extern GkSummary *gk_interleave(GkArena *arena, const GkSummary *a,
								const GkSummary *b);
extern GkSummary *gk_merge_pair(const GkSummary *a, const GkSummary *b);
extern GkSummary *gk_union(const GkSummary *a, const GkSummary *b);

#endif /* GK_MERGE_PAIR_H */

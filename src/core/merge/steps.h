/*
 * steps.h
 *	  Merging many summaries at once, without interleaving each.
 */
#ifndef GK_MERGE_STEPS_H
#define GK_MERGE_STEPS_H

#include "core/summary/summary.h"

extern const GkSummary *gk_merge_all(const GkSummary *const *inputs,
									 size_t count);

#endif /* GK_MERGE_STEPS_H */

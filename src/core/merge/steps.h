/*
 * steps.h
 *	  Merging many summaries at once, without interleaving each.
 */
#ifndef GK_MERGE_STEPS_H
#define GK_MERGE_STEPS_H

#include "core/summary/summary.h"

extern bool gk_steps_are_faster(const GkSummary *base,
								const GkSummary *const *inputs, size_t count);
extern GkSummary *gk_merge_steps(const GkSummary *base,
								 const GkSummary *const *inputs, size_t count);

#endif /* GK_MERGE_STEPS_H */

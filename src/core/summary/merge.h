/*
 * merge.h
 *	  Merging two summaries, and compressing a summary that is finished.
 */
#ifndef GK_MERGE_H
#define GK_MERGE_H

#include "core/summary/summary.h"

extern GkSummary *gk_interleave(GkArena *arena, const GkSummary *a,
								const GkSummary *b);
extern GkSummary *gk_union(const GkSummary *a, const GkSummary *b);
extern const GkSummary *gk_compress(const GkSummary *summary, double eps,
									size_t min_exact);
extern const GkSummary *gk_compress_final(const GkSummary *summary,
										  size_t min_exact);
extern GkSummary *gk_prepare_input(GkSummary *input);
extern const GkSummary *gk_settle(const GkSummary *merged, bool is_final);

#endif /* GK_MERGE_H */
